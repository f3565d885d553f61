"""The record of one run of an optimiser."""

import time
from dataclasses import dataclass, field

import numpy as np

from wigglewell.physics.constants import Array


@dataclass(eq=False)
class Run:
    """`history` has one row per iteration: stage, evaluations so far, processor seconds so far, objective."""

    coefficients: Array = field(default_factory=lambda: np.empty(0))
    history: list[tuple[int, int, float, float]] = field(default_factory=list)
    stop_reason: str = ""
    converged: bool = False
    optimality: float = np.inf
    _began: float = field(default_factory=time.process_time)

    def record(self, stage: int, evaluations: int, objective: float) -> None:
        self.history.append((stage, evaluations, time.process_time() - self._began, objective))

    @property
    def objective(self) -> float:
        return self.history[-1][3]
