"""The predictors that sample for a long time, and so run only when they are asked for. A new one needs one entry."""

from collections.abc import Callable
from dataclasses import dataclass, field

from wigglewell.physics.models import REAL_ATOMS, ROUGH
from wigglewell.physics.rough.dot import Dots
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.predictor import Predictor
from wigglewell.predict.real_atoms import RealAtoms, on_the_terminal
from wigglewell.predict.rough import Rough
from wigglewell.predict.workers import Workers


@dataclass(frozen=True)
class Resources:
    """Where the samples come from."""

    workers: Workers = field(default_factory=Workers)
    dots: list[Dots] | None = None  # of rough landscapes that a workflow has solved already
    progress: Callable[[str], None] = on_the_terminal  # of real atoms


# Each is made from the predictor of the model that it builds on.
SAMPLED: dict[str, Callable[[Prediction, Resources], Predictor]] = {
    REAL_ATOMS: lambda averaged, resources: RealAtoms.of(averaged, resources.workers, resources.progress),
    ROUGH: lambda flat, resources: Rough.of(flat, resources.workers, resources.dots),
}
