"""A small view of a map, read without holding the whole in memory."""

import math
from pathlib import Path

import xarray as xr

from wigglewell.storage.netcdf import opened

MOST_PIXELS = 500


def preview(path: str | Path) -> xr.Dataset:
    """The two longest axes, thinned to what a figure can show, with the others at their middle."""
    with opened(path, "map") as data:
        sizes = data.point_status.sizes
        shown = sorted(sizes, key=lambda dim: -sizes[dim])[:2]
        cuts = {
            dim: slice(None, None, math.ceil(size / MOST_PIXELS))
            if dim in shown and (size > 1 or dim == shown[0])
            else size // 2
            for dim, size in sizes.items()
        }
        of_designs = ["cost", "ge_fraction", "well_width_nm"] if "cost" in data else []
        return data[["nu_ueV", "sigma_ueV", "quantile_ueV", "point_status", *of_designs]].isel(cuts).load()
