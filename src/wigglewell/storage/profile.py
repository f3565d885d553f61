"""What a design file holds, as the physics' own objects."""

import json
from typing import TYPE_CHECKING, Any

from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Grid, Profile

if TYPE_CHECKING:
    import xarray as xr


def stored_profile(design: "xr.Dataset") -> Profile:
    n = design.sizes["z"] // 2
    return Profile(Grid(float(design.z[n + 1]), n, design.well_width_nm.item() / 2), design.ge_fraction.values)


def stored_recipe(design: "xr.Dataset") -> Profile:
    """What to program. It differs from the profile only in a design made through a growth response."""
    return Profile(stored_profile(design).grid, design.get("recipe_ge_fraction", design.ge_fraction).values)


def _parameter(design: "xr.Dataset", name: str) -> dict[str, Any]:
    parameters = json.loads(design.attrs.get("parameters", "{}"))
    return parameters.get("problem", parameters).get(name, {})


def stored_growth(design: "xr.Dataset") -> Growth:
    return Growth(**_parameter(design, "growth")) if "recipe_ge_fraction" in design else Growth()


def stored_device(design: "xr.Dataset") -> Device | None:
    device = _parameter(design, "device")
    return Device(strain=Strain(**device.pop("strain")), **device) if device else None
