"""The models of the valley splitting, by name. Everything else asks this registry, so a new model needs one entry."""

from wigglewell.errors import WigglewellError, choices
from wigglewell.physics.bands import Bands, BandSource, no_bands
from wigglewell.physics.device import Device
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.physics.models.base import Differentiable, Model
from wigglewell.physics.models.exact import ExactModel
from wigglewell.physics.models.local import LocalModel
from wigglewell.physics.well import Grid

MODELS: dict[str, type[Model]] = {"local": LocalModel, "exact": ExactModel, "atomistic": AtomisticModel}
DEFAULT_MODEL = "local"  # the paper's
REAL_ATOMS, ROUGH, AVERAGED = "real_atoms", "rough", "atomistic"
# These predictors sample for minutes, so they are no `Model`. Each builds on one that is.
BUILDS_ON = {REAL_ATOMS: AVERAGED, ROUGH: AVERAGED}


def without_sampling(name: str) -> str:
    """The model to use where only a `Model` will do."""
    return BUILDS_ON.get(name, name)


def find_model(name: str) -> type[Model]:
    if name in BUILDS_ON:
        raise WigglewellError(
            f"the model {name} is sampled at random, so an optimiser, a sweep or a map cannot use it. "
            f"Use {BUILDS_ON[name]}, and check the result with `evaluate --model {name}`"
        )
    if name not in MODELS:
        raise WigglewellError(f"model = {name!r} is unknown. {choices(str(name), [*MODELS, *BUILDS_ON])}")
    return MODELS[name]


def make_model(name: str, grid: Grid, bands: Bands, device: Device) -> Model:
    return find_model(name)(grid, bands, device)


def model_in(device: Device, name: str, grid: Grid, bands: BandSource) -> Model:
    """It asks for the device's bands only if the model uses them."""
    source = bands if find_model(name).uses_bands else no_bands
    return make_model(name, grid, source(device.strain), device)


def find_differentiable(name: str) -> type[Differentiable]:
    if not issubclass(model := find_model(name), Differentiable):
        others = " or ".join(key for key, other in MODELS.items() if issubclass(other, Differentiable))
        raise WigglewellError(f"the {name} model has no derivatives, so it cannot be optimised. Use {others}")
    return model


def make_differentiable(name: str, grid: Grid, bands: Bands, device: Device) -> Differentiable:
    model = find_differentiable(name)(grid, bands, device)
    model.tighten()
    return model
