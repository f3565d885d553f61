"""The paper's method: penalties for range and budget, and L-BFGS in stages of rising β."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.linalg.blas import dasum, daxpy

from wigglewell.design import lbfgs
from wigglewell.design.cost import Cost, Point
from wigglewell.design.problem import Optimizer
from wigglewell.design.run import Run
from wigglewell.design.space import Space
from wigglewell.physics.constants import Array

LARGEST_OBJECTIVE = 100.0  # α and β suit the paper's objectives, so a larger one is scaled down to this


@dataclass(frozen=True)
class Penalised:
    """J = J0 + (α/h) ∫ g(X) dz + (β/2)(X̄ − x_Ge)², where g is X's distance from its range."""

    cost: Cost
    space: Space
    budget: float
    alpha: float
    beta: float
    adjoint: bool = True
    scale: float = 1.0

    def sample(self, x: Array, near: "Sample | None" = None) -> "Sample | None":
        ge = self.space.ge(x)
        point = self.cost.trial(ge, near.point) if near else self.cost.at(ge)
        return Sample(self, x, ge, point) if point else None


class Sample:
    """J at one design. The gradient is computed when it is first needed."""

    def __init__(self, total: Penalised, x: Array, ge: Array, point: Point) -> None:
        well = total.space.well
        self.total, self.x, self.point = total, x, point
        self.outside = ge - np.minimum(np.maximum(ge, 0.0), well.barrier_ge)
        self.excess = float(well.budget_weights.dot(ge)) - total.budget
        self.weight = total.alpha * well.grid.step / well.width_nm
        self.value = total.scale * point.value + self.weight * dasum(self.outside) + total.beta / 2 * self.excess**2

    @cached_property
    def gradient(self) -> Array:
        total = self.total
        by_ge = total.scale * total.cost.gradient(self.point, total.adjoint)
        by_ge = daxpy(np.sign(self.outside), by_ge, a=self.weight)
        by_ge = daxpy(total.space.well.budget_weights, by_ge, a=total.beta * self.excess)
        return by_ge.dot(total.space.matrix)  # the window, then the filter


def descend(cost: Cost, space: Space, budget: float, optimizer: Optimizer) -> Run:
    run = Run()
    x = space.filtered(budget * space.well.indicator * (optimizer.start == "uniform"))

    def record(stage: int, sample: Sample) -> None:
        run.record(stage, cost.evaluations, sample.point.value)

    for number, stage in enumerate(optimizer.stages):
        ge = space.ge(x)
        point = cost.at(ge)
        scale = LARGEST_OBJECTIVE / max(abs(point.value), LARGEST_OBJECTIVE)
        total = Penalised(cost, space, budget, optimizer.alpha, stage.beta, optimizer.gradient == "adjoint", scale)
        here = Sample(total, x, ge, point)
        record(number, here)
        here, run.stop_reason = lbfgs.minimize(
            total.sample, here, stage.iterations, stage.memory, partial(record, number)
        )
        x = here.x
    run.coefficients, run.converged = x, run.stop_reason == "converged"
    run.optimality = float(np.linalg.norm(here.gradient))
    return run
