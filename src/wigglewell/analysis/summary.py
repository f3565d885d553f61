"""A study's designs side by side."""

import json
from collections.abc import Mapping
from typing import Any

import xarray as xr

from wigglewell.errors import under
from wigglewell.physics.bands import BandSource
from wigglewell.physics.device import Device
from wigglewell.physics.models import MODELS, make_model
from wigglewell.storage.profile import stored_profile
from wigglewell.storage.schema import result

LEADING = ["nu_ueV", "sigma_ueV", "mean_ueV", "std_ueV"]


def _row(design: xr.Dataset, device: Device, model: str, bands: BandSource) -> dict[str, Any]:
    profile = stored_profile(design)
    row = {name: design[name].item() for name in ("mean_ge_fraction", "max_slope_per_nm", "status")}
    for name in MODELS:
        state = make_model(name, profile.grid, bands(device.strain), device).solve(profile.ge)
        row[f"nu_{name}_ueV"], row[f"sigma_{name}_ueV"] = state.nu_sigma
    return row | {"nu_ueV": row[f"nu_{model}_ueV"], "sigma_ueV": row[f"sigma_{model}_ueV"]}


def design_table(designs: Mapping[str, xr.Dataset], device: Device, model: str, bands: BandSource) -> xr.Dataset:
    """Each design under both models. `model` is the one that the plain ν and σ come from."""
    rows = []
    for name, design in designs.items():
        with under(name):
            rows.append(_row(design, device, model, bands))
    columns = {name: ("design", [row[name] for row in rows]) for name in rows[0]}
    made = {name: json.loads(design.attrs["parameters"]) for name, design in designs.items()}
    parameters = {"device": device, "model": model, "designs": made}
    return result("design table", parameters, {"design": list(designs)} | columns)


def summary_csv(table: xr.Dataset) -> str:
    """One row per design, from the table with its statistics."""
    frame = table.drop_dims("probability").to_dataframe()
    for p in table.probability.values:
        frame[f"quantile_{p:g}_ueV"] = table.quantile_ueV.sel(probability=p).values
    frame = frame[[*LEADING, *frame.columns.drop([*LEADING, "status"]), "status"]]
    return frame.to_csv(float_format="%.6g")
