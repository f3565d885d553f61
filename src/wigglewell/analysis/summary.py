"""A study's designs side by side."""

import json
from collections.abc import Mapping

import xarray as xr

from wigglewell.storage.schema import result

COLUMNS = ("nu_ueV", "sigma_ueV", "mean_ge_fraction", "max_slope_per_nm", "status")
LEADING = ["nu_ueV", "sigma_ueV", "mean_ueV", "std_ueV"]


def design_table(designs: Mapping[str, xr.Dataset]) -> xr.Dataset:
    columns = {name: ("design", [design[name].item() for design in designs.values()]) for name in COLUMNS}
    made = {name: json.loads(design.attrs["parameters"]) for name, design in designs.items()}
    return result("design table", {"designs": made}, {"design": list(designs)} | columns)


def summary_csv(table: xr.Dataset) -> str:
    """One row per design, from the table with its statistics."""
    frame = table.drop_dims("probability").to_dataframe()
    for p in table.probability.values:
        frame[f"quantile_{p:g}_ueV"] = table.quantile_ueV.sel(probability=p).values
    frame = frame[[*LEADING, *frame.columns.drop([*LEADING, "status"]), "status"]]
    return frame.to_csv(float_format="%.6g")
