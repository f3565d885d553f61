"""The paper's method: penalties for range and budget, and L-BFGS in stages of rising β."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.linalg.blas import dasum, daxpy

from wigglewell.design import lbfgs
from wigglewell.design.cost import Cost, Point
from wigglewell.design.limits import Polytope
from wigglewell.design.problem import Optimizer
from wigglewell.design.run import Run
from wigglewell.design.space import LinearSpace
from wigglewell.physics.constants import Array

# α and β suit the paper's objectives, whose sizes lie between these. Any other objective is scaled.
SMALLEST_OBJECTIVE, USUAL_OBJECTIVE, LARGEST_OBJECTIVE = 1e-3, 0.1, 100.0


@dataclass(frozen=True)
class Penalised:
    """J = J0 + (α/h) ∫ g(X) dz + (β/2)(X̄ − x_Ge)², where g is X's distance from its range.

    J0 is the objective times `scale`, X̄ is the well's mean Ge fraction, and x_Ge is the `budget`. A slope limit joins
    g, as the excess of |X′| times 1 nm.
    """

    cost: Cost
    space: LinearSpace
    budget: float
    alpha: float
    beta: float
    adjoint: bool = True
    scale: float = 1.0
    max_slope: float | None = None

    def sample(
        self, x: Array, near: "PenalisedPoint | None" = None, ceiling: float = math.inf
    ) -> "PenalisedPoint | None":
        """Most trials of a line search fail by their penalties alone, and those need no solve."""
        sample = PenalisedPoint(self, x)
        if near and sample.with_penalties(near.least_objective_at(sample.grown)) >= ceiling:
            return None
        point = self.cost.trial(sample.grown, near.point) if near else self.cost.at(sample.grown)
        return sample.solved(point) if point else None


class PenalisedPoint:
    """J at one design. It has its `point` and its `value` once it is solved, and its gradient when that is read."""

    point: Point
    value: float

    def __init__(self, total: Penalised, x: Array) -> None:
        space, well = total.space, total.space.well
        ge = space.ge(x)
        self.total, self.x, self.grown = total, x, space.grown(x) if space.growth else ge
        self.outside = ge - np.minimum(np.maximum(ge, 0.0), well.barrier_ge)
        self.excess = float(well.budget_weights.dot(ge)) - total.budget
        self.weight = total.alpha * well.grid.step / well.width_nm
        self.penalties = [self.weight * dasum(self.outside), total.beta / 2 * self.excess**2]
        if total.max_slope:
            slope = np.diff(ge) / well.grid.step
            self.too_steep = slope - slope.clip(-total.max_slope, total.max_slope)
            self.penalties.append(self.weight * dasum(self.too_steep))

    def with_penalties(self, objective: float) -> float:
        value = self.total.scale * objective
        for penalty in self.penalties:
            value += penalty
        return value

    def solved(self, point: Point) -> "PenalisedPoint":
        self.point, self.value = point, self.with_penalties(point.value)
        return self

    @cached_property
    def objective_gradient(self) -> Array:
        """By X in the crystal."""
        return self.total.cost.gradient(self.point, self.total.adjoint)

    def least_objective_at(self, grown: Array) -> float:
        """Return what the objective would be, to first order, if the change in every cell lowered it."""
        return self.point.value - dasum(self.objective_gradient * (grown - self.grown))

    @cached_property
    def gradient(self) -> Array:
        """By X, then through the window and the filter."""
        total, space = self.total, self.total.space
        by_ge = daxpy(np.sign(self.outside), total.beta * self.excess * space.well.budget_weights, a=self.weight)
        if total.max_slope:
            by_ge -= self.weight / space.well.grid.step * np.diff(np.sign(self.too_steep), prepend=0, append=0)
        if space.growth:
            return by_ge.dot(space.matrix) + total.scale * self.objective_gradient.dot(space.grown_matrix)
        return daxpy(self.objective_gradient, by_ge, a=total.scale).dot(space.matrix)


def first_start(limits: Polytope, optimizer: Optimizer) -> Array:
    """The coefficients of x = x_Ge Ξ, or of x = 0."""
    level = limits.budget if optimizer.start == "uniform" else 0.0
    return limits.space.filtered(level * limits.space.well.indicator)


def _scale(cost: Cost, point: Point) -> float:
    """The factor on the objective for one stage. An objective that has reached zero needs none."""
    size = abs(point.value)
    if size < SMALLEST_OBJECTIVE and not cost.is_at_a_zero(point):
        return USUAL_OBJECTIVE / size
    return LARGEST_OBJECTIVE / max(size, LARGEST_OBJECTIVE)


def descend(cost: Cost, limits: Polytope, optimizer: Optimizer, start: Array | None = None) -> Run:
    """L-BFGS on the penalised cost, begun afresh for each of the optimiser's stages."""
    run, space, adjoint = Run(), limits.space, optimizer.gradient == "adjoint"
    x = first_start(limits, optimizer) if start is None else start

    def record(stage: int, sample: PenalisedPoint) -> None:
        run.record(stage, cost.evaluations, sample.point.value)

    for number, stage in enumerate(optimizer.stages):
        point = cost.at(space.grown(x))
        scale = _scale(cost, point)
        total = Penalised(cost, space, limits.budget, optimizer.alpha, stage.beta, adjoint, scale, limits.max_slope)
        here = PenalisedPoint(total, x).solved(point)
        record(number, here)
        here, run.stop_reason = lbfgs.minimize(
            total.sample, here, stage.iterations, stage.memory, partial(record, number)
        )
        x = here.x
    run.coefficients, run.converged = x, run.stop_reason == "converged"
    run.optimality = float(np.linalg.norm(here.gradient))
    return run
