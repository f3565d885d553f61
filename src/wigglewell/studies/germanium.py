"""What each budget of Ge guarantees at several shears, and what it costs."""

from collections.abc import Sequence

import xarray as xr

from wigglewell.config.entries import GeSweep
from wigglewell.physics.scenarios import Tolerances
from wigglewell.storage.schema import labelled, parameters_of
from wigglewell.studies.reactors import with_guarantees
from wigglewell.studies.series import stacked


def ge_sweep(winners: Sequence[xr.Dataset], settings: GeSweep, tolerances: Tolerances) -> xr.Dataset:
    """`winners` come shear by shear, each from the least Ge to the most."""
    axes = {"shear": settings.shears, "budget": settings.budgets}
    parameters = {"tolerances": tolerances} | parameters_of({"problem": winners[0]})
    return labelled(with_guarantees(stacked("Ge sweep", parameters, axes, winners), winners, tuple(axes), tolerances))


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
