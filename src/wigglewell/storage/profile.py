"""The profile and the device in a design file."""

import json
from typing import TYPE_CHECKING

from wigglewell.physics.device import Device
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Grid, Profile

if TYPE_CHECKING:
    import xarray as xr


def stored_profile(design: "xr.Dataset") -> Profile:
    n = design.sizes["z"] // 2
    return Profile(Grid(float(design.z[n + 1]), n, design.well_width_nm.item() / 2), design.ge_fraction.values)


def stored_device(design: "xr.Dataset") -> Device | None:
    parameters = json.loads(design.attrs.get("parameters", "{}"))
    device = parameters.get("problem", parameters).get("device")
    return Device(**device | {"strain": Strain(**device["strain"])}) if device else None
