"""Files of format 1, which have no record of their own."""

import json
from typing import TYPE_CHECKING

from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.strain import Strain

if TYPE_CHECKING:
    import xarray as xr


def origin_of(data: "xr.Dataset") -> tuple[Growth, Device | None, bool]:
    """The growth response, the device and whether it is grown: from the parameters, and from a map's axes."""
    parameters = json.loads(data.attrs.get("parameters", "{}"))
    problem = parameters.get("problem") or parameters
    if "problems" in parameters:  # a comparison of studies
        problem = parameters["problems"][data.design.item()]
    growth, device = Growth(**problem.get("growth", {})), None
    if nominal := problem.get("device"):
        at_point = {str(name): axis.item() for name, axis in data.coords.items() if not axis.dims}
        device = Device(strain=Strain(**nominal.pop("strain")), **nominal).changed(
            parameters.get("fixed", {}) | at_point
        )
    was_measured = "status" in data and data.status.item() == "measured"
    return growth, device, was_measured or (bool(growth) and "recipe_ge_fraction" not in data)
