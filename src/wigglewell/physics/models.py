"""The two forms of the coupling, by name."""

from wigglewell.errors import WigglewellError, choices
from wigglewell.physics.bands import Bands
from wigglewell.physics.coupling import LocalModel
from wigglewell.physics.device import Device
from wigglewell.physics.exact import ExactModel
from wigglewell.physics.well import Grid

MODELS = ("local", "exact")
Model = LocalModel | ExactModel


def make_model(name: str, grid: Grid, bands: Bands, device: Device) -> Model:
    if name not in MODELS:
        raise WigglewellError(f"model = {name!r} is unknown. {choices(name, MODELS)}")
    return LocalModel(grid, bands, device) if name == "local" else ExactModel(grid, bands, device)
