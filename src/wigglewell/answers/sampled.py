"""The predictors that sample for a long time, and so run only when they are asked for. A new one needs one entry."""

from collections.abc import Callable
from dataclasses import dataclass, field

from wigglewell.answers.predictions import Prediction
from wigglewell.answers.real_atoms import RealAtoms, on_the_terminal
from wigglewell.answers.rough import Rough
from wigglewell.answers.workers import Workers
from wigglewell.physics.models import REAL_ATOMS, ROUGH
from wigglewell.physics.real_atoms.check import Cells
from wigglewell.physics.rough.dot import Dots
from wigglewell.quantities.predictor import Predictor


@dataclass(frozen=True)
class Sampling:
    """How finely to sample, and on how many cores."""

    cells: Cells = field(default_factory=Cells)
    workers: Workers = field(default_factory=Workers)
    dots: list[Dots] | None = None  # of rough landscapes that a workflow has solved already
    progress: Callable[[str], None] = on_the_terminal  # of real atoms


# Each is made from the predictor of the model that it builds on.
SAMPLED: dict[str, Callable[[Prediction, Sampling], Predictor]] = {
    REAL_ATOMS: lambda averaged, sampling: RealAtoms.of(averaged, sampling.cells, sampling.workers, sampling.progress),
    ROUGH: lambda flat, sampling: Rough.of(flat, sampling.cells, sampling.workers, sampling.dots),
}
