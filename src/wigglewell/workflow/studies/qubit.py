"""What some designs do to the qubit, in the atomistic model: to its spin, and to a shuttle at each speed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.guarantee.worst_shuttle import Shuttle
from wigglewell.physics.bands import no_bands
from wigglewell.physics.device import Device
from wigglewell.physics.models import AVERAGED, make_model
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Well
from wigglewell.predict import views
from wigglewell.predict.predictions import Prediction
from wigglewell.storage.record import read_record
from wigglewell.storage.schema import parameters_of, result
from wigglewell.workflow.config.settings import Assessment

SPEEDS_M_S = np.geomspace(0.1, 100, 10)
OF_THE_SPIN = (
    "guaranteed_ueV",
    "dresselhaus_ueV_nm",
    "spin_valley_neV",
    "frequency_spread_MHz",
    "g_mean",
    "g_shear",
    "g_valley",
)
OF_THE_SHUTTLE = ("shuttle_excitation", "shuttle_good_share", "shuttle_spin_flips")
# Two dots of an Intel well, from a summary of Jacobson et al., arXiv:2604.16713, which does not give the well's Ge.
MEASURED_NEV = (50.4, 57.1)


def _like_the_measured_well() -> float:
    """4.6 nm with 2.8 % of Ge, as in Intel's well of `config/measured.csv`, in the default device with no shear."""
    profile = Well(width_nm=4.6).filled(0.028)  # type: ignore[call-arg]
    model = make_model(AVERAGED, profile.grid, no_bands(Strain()), Device(strain=Strain(xy=0.0)))
    return model.solve(profile.ge).spin_valley_neV  # type: ignore[attr-defined]


def _prediction(design: xr.Dataset, how: Assessment) -> Prediction:
    return Prediction.of(read_record(design), replace(how.request, shuttling=None), AVERAGED, no_bands)


def _shuttle(prediction: Prediction, shuttling: Shuttling) -> Shuttle | None:
    """A design that binds no electron in some scenario has none."""
    return track.shuttle(shuttling) if (track := prediction.attempt("track")) else None


def qubit_table(designs: Mapping[str, xr.Dataset], how: Assessment) -> xr.Dataset:
    predictions = [_prediction(design, how) for design in designs.values()]
    entries = [views.entries(prediction) for prediction in predictions]
    variables: dict[str, Any] = views.columns([{key: row[key] for key in OF_THE_SPIN} for row in entries], "design")
    shuttles = [
        [_shuttle(prediction, replace(how.shuttling, speed_m_s=speed)) for speed in SPEEDS_M_S.tolist()]
        for prediction in predictions
    ]
    for key in OF_THE_SHUTTLE:
        values = [
            [row[key].storable(row[key].read(shuttle=one)) for one in by_speed]
            for row, by_speed in zip(entries, shuttles, strict=True)
        ]
        variables[key] = ("design", "speed_m_s"), values, entries[0][key].attributes
    ours = {
        "units": "neV",
        "long_name": "mean spin-valley coupling, atomistic model",
        "comment": "It is that of a well like the measured one.",
    }
    variables |= {
        "design": list(designs),
        "speed_m_s": SPEEDS_M_S,
        "measured_spin_valley_neV": ("measured_dot", list(MEASURED_NEV)),
        "like_measured_spin_valley_neV": ((), _like_the_measured_well(), ours),
    }
    return result("qubit", {"assessment": how, "designs": parameters_of(designs)}, variables, model=AVERAGED)
