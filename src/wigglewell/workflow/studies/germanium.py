"""What each budget of Ge guarantees at several shears, and what it costs."""

from collections.abc import Sequence

import xarray as xr

from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.well import Well
from wigglewell.predict import views
from wigglewell.predict.predictions import Prediction
from wigglewell.request.request import Request
from wigglewell.storage.record import read_record
from wigglewell.storage.schema import labelled, parameters_of
from wigglewell.workflow.config.entries import GeSweep
from wigglewell.workflow.studies.reactors import with_guarantees
from wigglewell.workflow.studies.series import stacked

OF_THE_PLAIN_WELL = ("guaranteed_ueV", "mobility_limit_cm2_Vs", "dresselhaus_ueV_nm")


def _plain_well(winner: xr.Dataset, width_ml: float, tolerances: Tolerances) -> dict[str, views.Entry]:
    """A well of pure Si, with the barriers, the reactor and the device of this winner."""
    made = read_record(winner)
    assert made.device
    well = Well(width_ml, 0, 0, barrier_ge=round(float(made.crystal.ge[0]), 5))
    plain = Prediction(
        made.model, made.growth.grow(well.filled(0.0)), Request(made.device, made.growth, tolerances), compute_bands
    )
    return {f"plain_{key}": entry for key, entry in views.entries(plain).items() if key in OF_THE_PLAIN_WELL}


def ge_sweep(winners: Sequence[xr.Dataset], settings: GeSweep, tolerances: Tolerances) -> xr.Dataset:
    """`winners` come shear by shear, each from the least Ge to the most."""
    axes = {"shear": settings.shears, "budget": settings.budgets}
    parameters = {"tolerances": tolerances} | parameters_of({"problem": winners[0]})
    sweep = with_guarantees(stacked("Ge sweep", parameters, axes, winners), winners, tuple(axes), tolerances)
    plain = [_plain_well(winner, settings.plain_width_ml, tolerances) for winner in winners[:: len(settings.budgets)]]
    return labelled(sweep.assign(views.columns(plain, "shear")).assign_attrs(plain_width_ml=settings.plain_width_ml))


def ge_csv(sweep: xr.Dataset) -> str:
    """One row for each recipe, with the number that `export --select` takes."""
    frame = sweep.drop_dims("z").to_dataframe(["shear", "budget"]).assign(mobility_limit_note="untested")
    wanted = [
        "guaranteed_ueV",
        "nu_ueV",
        "sigma_ueV",
        "mean_ge_fraction",
        "mobility_limit_cm2_Vs",
        "mobility_limit_note",
    ]
    wanted += ["dresselhaus_ueV_nm", "next_state_meV", "guaranteed_at_step_ueV", "status", "notes"]
    frame = frame[[name for name in wanted if name in frame]].assign(model=sweep.model)
    return frame.reset_index().to_csv(index_label="select", float_format="%.6g", lineterminator="\n")
