"""The record of one run of an optimiser."""

import time
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wigglewell.physics.constants import Array


class Iteration(NamedTuple):
    """The `evaluations` and the processor's `seconds` count from the start of the run."""

    stage: int
    evaluations: int
    seconds: float
    objective: float


@dataclass(eq=False)
class Run:
    """Where a run ended and why. `optimality` is the residual of the first-order conditions there."""

    coefficients: Array = field(default_factory=lambda: np.empty(0))
    history: list[Iteration] = field(default_factory=list)
    stop_reason: str = ""
    converged: bool = False
    optimality: float = np.inf
    _began: float = field(default_factory=time.process_time)

    def record(self, stage: int, evaluations: int, objective: float) -> None:
        self.history.append(Iteration(stage, evaluations, time.process_time() - self._began, objective))

    @property
    def objective(self) -> float:
        return self.history[-1].objective
