"""Every model against published chips, with no shear and nothing fitted."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import special
from scipy.optimize import brentq

from wigglewell.errors import WigglewellError
from wigglewell.fitting.region import LEVEL
from wigglewell.guarantee.scenarios import Scenario, splittings
from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.mobility import MASS_T, sigma_limit_ueV
from wigglewell.physics.models import MODELS, find_model, make_model
from wigglewell.physics.models.base import dot_length
from wigglewell.physics.rice import Splitting
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Well
from wigglewell.reading.chips import Chip
from wigglewell.storage.export import as_spreadsheet_text
from wigglewell.storage.schema import result
from wigglewell.workflow.config.settings import Chips

MOST_GE = 2 / 3  # of the barriers', that the inference tries in the well
NO_MOBILITY = {"missing": "where no mobility is published"}
LATTICE_OFFSETS_ML = (0.0, 0.5)  # grown interfaces are too wide to feel more
GE_STEP = 2e-5  # to which it is found


@dataclass(frozen=True, eq=False)
class ChipInModel:
    """One chip in one model. The substrate has the barriers' Ge, and the well's Ge is uniform."""

    chip: Chip
    unknowns: Chips
    model: str
    _solved: dict[float, tuple[float, float]] = field(default_factory=dict, init=False, repr=False)

    def _tried(self, key: str) -> tuple[float, ...]:
        return getattr(self.unknowns, key) if (given := getattr(self.chip, key)) is None else (given,)

    @cached_property
    def _device(self) -> Device:
        return Device(strain=Strain(substrate_ge=self.chip.ge_barrier, xy=0.0))

    @cached_property
    def _scenarios(self) -> list[Scenario]:
        energies = self._tried("orbital_mev")
        if radius := self.chip.dot_radius_nm:
            model = make_model(self.model, Well().grid, compute_bands(self._device.strain), self._device)
            energies = (self._device.orbital_energy_mev * (model.dot_nm / radius) ** 2,)  # each has its own mass
        offsets = LATTICE_OFFSETS_ML if find_model(self.model).has_lattice else (None,)
        return [
            Scenario(field_mv_nm, orbital_energy_mev=energy, lattice_offset_ml=offset)
            for offset, field_mv_nm, energy in product(offsets, self._tried("field_mv_nm"), energies)
        ]

    def means(self, ge_in_well: float) -> tuple[float, float]:
        """The least and the largest, among the cases that bind an electron. The searches for Ge share many."""
        if ge_in_well in self._solved:
            return self._solved[ge_in_well]
        found: list[float] = []
        for four_tau in self._tried("four_tau_nm"):
            well = Well(self.chip.well_nm / MONOLAYER, four_tau / 2, four_tau / 2, self.chip.ge_barrier)
            laws = splittings(well.filled(ge_in_well), self._device, self._scenarios, self.model, compute_bands)
            found.extend(laws.mean_ueV[laws.sigma_ueV > 0])
        if not found:
            raise WigglewellError("the well binds no electron at these fields")
        return self._solved.setdefault(ge_in_well, (min(found), max(found)))

    def _ge_that_gives_the_mean(self, end: int) -> float:
        """At one end of the range: 0 if pure Si is enough, and NaN if no Ge is. The mean's square is nearly linear."""

        def excess(ge: float) -> float:
            return self.means(ge)[end] ** 2 - self.chip.measured_ueV**2

        with suppress(ValueError):  # no root, or no electron
            return brentq(excess, 0, MOST_GE * self.chip.ge_barrier, xtol=GE_STEP) if excess(0) < 0 else 0.0
        return math.nan

    def to_dict(self) -> dict[str, Any]:
        try:
            low, high = self.means(self.chip.ge_in_well)
        except WigglewellError as error:
            nothing = (math.nan, math.nan)
            return {"mean_range_ueV": nothing, "verdict": f"no answer: {error}", "inferred_ge_in_well": nothing}
        most = math.nan if is_lower_bound(self.chip) else self._ge_that_gives_the_mean(0)
        return {
            "mean_range_ueV": (low, high),
            "verdict": verdict(self.chip, low, high),
            "inferred_ge_in_well": (self._ge_that_gives_the_mean(1), most),
        }


def is_lower_bound(chip: Chip) -> bool:
    return chip.quantity == "singlet-triplet"


def mean_interval(chip: Chip) -> tuple[float, float]:
    """From the number of dots alone, as if ν were 0, which scatters most. NaN if that number is not known."""
    law, dots = Splitting(0.0, 1.0), chip.dots or len(chip.values_ueV) or math.nan
    share = float(special.ndtri((1 + LEVEL) / 2) * law.std_ueV / law.mean_ueV / math.sqrt(dots))
    return chip.measured_ueV / (1 + share), chip.measured_ueV / (1 - share)


def verdict(chip: Chip, low: float, high: float) -> str:
    least, most = mean_interval(chip)
    if high < chip.measured_ueV:
        return "too low, within the sampling error" if high >= least else "too low"
    if low > chip.measured_ueV and not is_lower_bound(chip):
        return "too high, within the sampling error" if low <= most else "too high"
    return "consistent"


def _sigma_limit(chip: Chip, unknowns: Chips) -> float:
    """For the smallest dot that is tried, which allows the most."""
    of_the_radius = chip.dot_radius_nm and (dot_length(MASS_T, 1.0) / chip.dot_radius_nm) ** 2
    energy = chip.orbital_mev or of_the_radius or max(unknowns.orbital_mev)
    return sigma_limit_ueV(chip.mobility_cm2_Vs, energy) if chip.mobility_cm2_Vs else math.nan


def chips_result(chips: list[Chip], unknowns: Chips) -> xr.Dataset:
    rows = [[ChipInModel(chip, unknowns, model).to_dict() for model in MODELS] for chip in chips]

    def column(key: str) -> list[list[Any]]:
        return [[one[key] for one in row] for row in rows]

    ranged = ("chip", "model", "end")
    variables = {
        "end": ["low", "high"],
        "model": list(MODELS),
        **{key: ("chip", [getattr(chip, key) for chip in chips]) for key in ("chip", "source", "read", "note")},
        "ge_in_well": ("chip", [chip.ge_in_well for chip in chips]),
        "well_width_nm": ("chip", [chip.well_nm for chip in chips]),
        "singlet_triplet": ("chip", np.array(list(map(is_lower_bound, chips)), np.int8)),
        "mean_ueV": ("chip", [chip.measured_ueV for chip in chips]),
        "mean_interval_ueV": (("chip", "end"), list(map(mean_interval, chips)), {"missing": "with no count of dots"}),
        "mobility_cm2_Vs": ("chip", [chip.mobility_cm2_Vs or math.nan for chip in chips], NO_MOBILITY),
        "sigma_limit_ueV": ("chip", [_sigma_limit(chip, unknowns) for chip in chips], NO_MOBILITY),
        "mean_range_ueV": (ranged, column("mean_range_ueV"), {"missing": "where a model has no answer"}),
        "verdict": (("chip", "model"), column("verdict")),
        "inferred_ge_in_well": (
            ranged,
            column("inferred_ge_in_well"),
            {"missing": "where no Ge content sets that end"},
        ),
    }
    return result("chips", {"unknowns": unknowns, "chips": chips}, variables)


def chips_csv(data: xr.Dataset) -> str:
    """A row for each chip and model."""

    def ends(name: str, title: str) -> dict[str, xr.DataArray]:
        return {title.format(end): data[name].sel(end=end, drop=True) for end in data.end.values}

    columns = {"measured_mean_ueV": data.mean_ueV, **ends("mean_interval_ueV", "measured_{}_ueV")}
    columns |= {"singlet_triplet": data.singlet_triplet, **ends("mean_range_ueV", "model_{}_ueV")}
    columns |= {"verdict": data.verdict, "ge_in_well": data.ge_in_well, **ends("inferred_ge_in_well", "inferred_ge_{}")}
    columns |= {name: data[name] for name in ("source", "read", "note")}
    if "mobility_cm2_Vs" in data:  # an older file has none
        columns |= {"mobility_cm2_Vs": data.mobility_cm2_Vs, "untested_sigma_limit_ueV": data.sigma_limit_ueV}
    frame: pd.DataFrame = xr.Dataset(columns).to_dataframe(["chip", "model"]).reset_index()
    return frame.map(as_spreadsheet_text).to_csv(index=False, float_format="%.4g", lineterminator="\n")
