"""A study's designs side by side."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from wigglewell.analysis.settings import Assessment
from wigglewell.errors import under
from wigglewell.physics.bands import BandSource
from wigglewell.physics.coupling import dot_length
from wigglewell.physics.models import MODELS, make_model
from wigglewell.physics.rice import Splitting
from wigglewell.physics.scenarios import guarantee
from wigglewell.physics.shuttling import passage
from wigglewell.storage.profile import stored_profile, stored_recipe
from wigglewell.storage.schema import parameters_of, result

PER_MODEL = ("nu{}_ueV", "sigma{}_ueV", "guaranteed{}_ueV", "limiting_scenario{}")
LEADING = ["nu_ueV", "sigma_ueV", "mean_ueV", "std_ueV"]


def _row(design: xr.Dataset, how: Assessment, bands: BandSource) -> dict[str, Any]:
    profile, device, valley = stored_profile(design), how.device, bands(how.device.strain)
    row = {name: design[name].item() for name in ("mean_ge_fraction", "max_slope_per_nm", "status")}
    for model in MODELS:
        both = make_model(model, profile.grid, valley, device).solve(profile.ge).nu_sigma
        found = dict(zip(PER_MODEL, (*both, *guarantee(profile, device, how.tolerances, model, bands)), strict=True))
        row |= {name.format(f"_{model}"): value for name, value in found.items()}
        if model == how.model:
            row = {name.format(""): value for name, value in found.items()} | row
    inner = guarantee(profile, device, how.tolerances, how.model, bands, inner=True)
    grown = guarantee(how.growth.grow(stored_recipe(design)), device, how.tolerances, how.model, bands)
    shuttle = passage(
        Splitting(row["nu_ueV"], row["sigma_ueV"]), dot_length(valley, device.orbital_energy_mev), how.shuttling
    )
    row |= {"guaranteed_inner_ueV": inner.splitting_ueV, "guaranteed_after_growth_ueV": grown.splitting_ueV}
    return row | {f"shuttle_{name}": value for name, value in shuttle._asdict().items()}


def design_table(designs: Mapping[str, xr.Dataset], how: Assessment, bands: BandSource) -> xr.Dataset:
    rows = []
    for name, design in designs.items():
        with under(name):
            rows.append(_row(design, how, bands))
    columns = {name: ("design", [row[name] for row in rows]) for name in rows[0]}
    parameters = {"assessment": how, "designs": parameters_of(designs)}
    return result("design table", parameters, {"design": list(designs)} | columns)


def summary_csv(table: xr.Dataset) -> str:
    """One row per design, from the table with its statistics."""
    frame = table.drop_dims("probability").to_dataframe()
    for p in table.probability.values:
        frame[f"quantile_{p:g}_ueV"] = table.quantile_ueV.sel(probability=p).values
    frame = frame[[*LEADING, *frame.columns.drop([*LEADING, "status"]), "status"]]
    return frame.to_csv(float_format="%.6g")
