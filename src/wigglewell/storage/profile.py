"""The profile in a design file."""

import xarray as xr

from wigglewell.physics.well import Grid, Profile


def stored_profile(design: xr.Dataset) -> Profile:
    n = design.sizes["z"] // 2
    return Profile(Grid(float(design.z[n + 1]), n, design.well_width_nm.item() / 2), design.ge_fraction.values)
