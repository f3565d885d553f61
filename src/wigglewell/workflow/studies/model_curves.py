"""Two families of wells, in every model."""

from contextlib import suppress

import numpy as np
import xarray as xr

from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import K_UNIT, Array
from wigglewell.physics.device import Device
from wigglewell.physics.models import MODELS, make_model
from wigglewell.physics.shapes import Shape
from wigglewell.physics.well import Well
from wigglewell.storage.schema import result

PERIODS_NM = np.linspace(1.2, 2.4, 121)
MISSING = {"missing": "where a model refuses the well or the strain"}


def _along(shapes: list[Shape], model: str, well: Well, device: Device, bands: Bands) -> Array:
    values, state = np.full((2, len(shapes)), np.nan), None
    for i, shape in enumerate(shapes):
        with suppress(WigglewellError):
            state = make_model(model, well.grid, bands, device).solve(shape.profile(well, bands.k1).ge, state)
            values[:, i] = state.nu_sigma
    return values


def model_curves(well: Well, device: Device, budget: float, bands: Bands) -> xr.Dataset:
    """σ of uniform Ge, up to a third of the barrier's; and ν of the conventional wiggle well against its period."""
    contents = np.linspace(0, 1, 41) ** 2 * well.barrier_ge / 3  # σ rises as the root of the content
    amplitude = Shape(wiggle_budget=budget).amplitude(well, bands.k1)
    uniform = [Shape(uniform=content) for content in contents]
    wiggles = [Shape(wiggle_amplitude=amplitude, wiggle_q=2 * np.pi / period / K_UNIT) for period in PERIODS_NM]
    variables = {
        "model": list(MODELS),
        "uniform_ge": contents,
        "wiggle_period_nm": PERIODS_NM,
        "wiggle_amplitude": amplitude,
        "sigma_ueV": (("model", "uniform_ge"), [_along(uniform, m, well, device, bands)[1] for m in MODELS], MISSING),
        "nu_ueV": (
            ("model", "wiggle_period_nm"),
            [_along(wiggles, m, well, device, bands)[0] for m in MODELS],
            MISSING,
        ),
    }
    return result("model curves", {"well": well, "device": device, "budget": budget}, variables)
