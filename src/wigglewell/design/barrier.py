"""A primal-dual interior-point method (Nocedal and Wright, Numerical Optimization, ch. 19) with the exact Hessian.

The budget is eliminated and every iterate keeps strictly inside the other limits, so even a run that stops early
returns a feasible design. benchmarks/solvers.py shows why SciPy's solvers are not used.

The barrier is 2/√slack, summed over the constraint points. Along a smooth profile that comes within ε of a bound,
that sum grows as −ln ε. The sum of the usual −ln slack stays finite there, and lets iterates creep along the bound
for several times as many iterations.

With the smooth cost F, the barrier's weight `mu` and the rows A of the bounds, each iteration solves

    (∇∇F + Aᵀ diag(POWER · dual/slack) A) step = −(∇F + Aᵀ push),    push = ±mu/slack^POWER,

in the directions that keep the budget. `dual` estimates the size of `push`, and the duality gap is Σ dual · slack.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh, null_space
from scipy.linalg.blas import dsyrk
from scipy.linalg.lapack import dposv

from wigglewell.design.bundle import Tangent, bundle_step
from wigglewell.design.cost import Cost, Point
from wigglewell.design.curvature import SmoothCost
from wigglewell.design.limits import Polytope
from wigglewell.design.run import Run
from wigglewell.physics.constants import Array

FIRST_WEIGHT, FALL = 0.7, 4.0  # of the barrier, from one stage to the next
WARM_WEIGHT = FIRST_WEIGHT / FALL**4
CENTRED = 0.003  # a stage ends when Newton's step promises less than this share of the duality gap
OPTIMALITY = 1e-4  # on the gradient of the Lagrangian and on the gap, which is the share by which the cost is off
POWER = 1.5  # the barrier pushes with μ/slack^POWER
MOST_LOST = 0.8  # of a slack, in one step
DUAL_FALL = 4.0  # the most by which a multiplier falls in one step
ARMIJO, HALVINGS = 1e-4, 30  # the share of its promise that a step must keep, and how often it is halved for that
ROUNDING = 1e-11  # a rise of the barrier function that is no rise
FIRST_SMOOTHING, SMOOTHING_PER_GAP = 0.1, 0.2  # τ, which then follows the duality gap down
LATE_GAP = 0.01  # below this gap, the weight falls twice in each stage
HOPE = 1.5  # the share of its cost that a centred run may still lose, in gaps
TOO_SHORT = 0.1  # a step that the bounds cut to less than this share is damped too
MOST_STIFFENING, RELAXATION = 10.0, 2.0  # of the damping, in one step
VANISHED = 1e-7  # a cost that falls by this factor has reached zero, or else needs a smaller unit


def _descent(matrix: Array, gradient: Array, damping: float) -> Array:
    """Newton's step, from the upper triangle. Negative curvature is mirrored, so that the step leads downhill."""
    _, step, indefinite = dposv(matrix + damping * np.eye(len(matrix)), -gradient)
    if not indefinite:
        return step
    values, vectors = eigh(matrix, lower=False, check_finite=False, driver="evd")
    return -(vectors / np.maximum(abs(values) + damping, 1e-8)) @ (vectors.T @ gradient)


class _NewtonStep(NamedTuple):
    """`decrease` is what it promises, and `residual` is that of the first-order conditions where it starts."""

    step: Array
    decrease: float
    residual: float


class _Search:
    """One run. The first axis of `slack` and `dual` is for the lower and the upper bounds."""

    def __init__(self, cost: Cost, limits: Polytope, x: Array, weight: float) -> None:
        self.cost, self.space, self.x = cost, limits.space, x
        self.free = null_space(limits.budget_row[None])  # the directions that keep the budget
        self.rows = np.asfortranarray(limits.rows @ self.free)
        self.basis = np.asfortranarray(self.space.grown_matrix @ self.free)
        values = limits.rows @ x
        self.slack = np.array([values - limits.lower, limits.upper - values])
        self.mu = weight / self.slack.size
        self.dual = self.mu / self.slack**POWER
        unknowns = self.free.shape[1]
        self.model_curvature = np.zeros((unknowns, unknowns))
        self.damping = 0.0
        self.was_cut_short = False  # the last step, by the line search
        self.point: Point = cost.at(self.space.grown(x))

    @property
    def gap(self) -> float:
        return float(np.vdot(self.dual, self.slack))

    def newton_step(self, smooth: SmoothCost, renew: bool) -> _NewtonStep:
        """Without `renew`, the models' curvature is that of the last iterate that had it."""
        gradient, hessian, model_curvature = smooth.parts(self.point, self.basis, renew)
        if renew:
            self.model_curvature = model_curvature
        hessian = hessian + self.model_curvature

        push = self.mu / self.slack**POWER
        by_dual, by_barrier = np.array([self.dual[1] - self.dual[0], push[1] - push[0]]) @ self.rows
        stiffness = np.sqrt(POWER * (self.dual / self.slack).sum(axis=0))
        barrier_hessian = dsyrk(1.0, self.rows * stiffness[:, None], trans=1)
        residual = max(float(abs(gradient + by_dual).max()), self.gap)
        if self.cost.reads_the_profile:
            inverse = -_descent(hessian + barrier_hessian, np.eye(len(gradient)), self.damping)
            return _NewtonStep(*bundle_step(inverse, gradient + by_barrier, partial(self._tangent, smooth)), residual)
        step = _descent(hessian + barrier_hessian, gradient + by_barrier, self.damping)
        return _NewtonStep(step, float(-(gradient + by_barrier) @ step), residual)

    def _within_the_bounds(self, step: Array) -> tuple[Array, float]:
        """Return the change of the slacks along a step, and the share of the step that they allow."""
        change = np.outer([1, -1], self.rows @ step)
        return change, MOST_LOST / max(MOST_LOST, (-change / self.slack).max())

    def _tangent(self, smooth: SmoothCost, step: Array) -> Tangent:
        """Of what the objective itself reads of the profile, as far along the step as the bounds allow."""
        step = step * self._within_the_bounds(step)[1]
        ge = self.space.grown(self.x) + self.basis @ step
        return Tangent(step, *smooth.of_the_profile(self.point, ge, self.basis))

    def _next_dual(self, slack: Array, change: Array, length: float) -> Array:
        """Newton's step on dual · slack^POWER = mu. It may overshoot, so each multiplier has a floor."""
        newton = (self.mu / self.slack**0.5 - POWER * length * self.dual * change) / self.slack
        floor = np.maximum(self.mu / slack**POWER, self.dual) / DUAL_FALL
        return np.maximum(newton, floor)

    def _adapt_damping(self, newton: _NewtonStep, length: float) -> None:
        """Levenberg and Marquardt's rule: add the curvature that would have given the step its right length.

        Layers have nearly flat directions, such as a slab's position. Newton's step runs far along those, where the
        quadratic model does not hold, and cutting the whole step short would also cut its useful part.
        """
        if not self.space.is_damped:
            return
        if self.was_cut_short or length < TOO_SHORT:
            curvature = newton.decrease / (newton.step @ newton.step)
            self.damping += min(1 / length - 1, MOST_STIFFENING) * curvature
        else:
            self.damping /= RELAXATION

    def advance(self, smooth: SmoothCost, newton: _NewtonStep) -> bool:
        """Backtrack along the step until the barrier function F + 2 mu Σ 1/√slack falls enough."""
        change, length = self._within_the_bounds(newton.step)
        before = smooth.value(self.point)
        for halvings in range(HALVINGS):
            x = self.x + length * (self.free @ newton.step)
            slack = self.slack + length * change
            if trial := self.cost.trial(self.space.grown(x), self.point):
                barrier_rise = 2 * self.mu * (slack**-0.5 - self.slack**-0.5).sum()
                if smooth.value(trial) - before + barrier_rise < ROUNDING - ARMIJO * length * newton.decrease:
                    self.dual = self._next_dual(slack, change, length)
                    self.x, self.slack, self.point = x, slack, trial
                    self.was_cut_short = halvings > 0
                    self._adapt_damping(newton, length)
                    return True
            length /= 2
        return False


def descend(
    cost: Cost, limits: Polytope, start: Array, iterations: int, to_beat: float = np.inf, is_warm: bool = False
) -> Run:
    """Minimise from a strictly feasible start. It gives up once the gap shows that it will not get below `to_beat`.

    A start that `is_warm` lies near the optimum, so the first stages are left out.
    """
    run, search = (
        Run(stop_reason="iteration limit"),
        _Search(cost, limits, start, WARM_WEIGHT if is_warm else FIRST_WEIGHT),
    )
    stage, tau = 0, min(FIRST_SMOOTHING, SMOOTHING_PER_GAP * search.gap) if is_warm else FIRST_SMOOTHING
    size = abs(search.point.value) or 1.0  # of the cost, which sets the unit of its smooth form
    run.record(stage, cost.evaluations, search.point.value)
    for iteration in range(iterations):
        smooth = SmoothCost(cost, unit=1e-3 * VANISHED * size, tau=tau)
        newton = search.newton_step(smooth, renew=search.was_cut_short or iteration % limits.space.curvature_every == 0)
        run.optimality = newton.residual
        if newton.residual < OPTIMALITY:
            run.converged, run.stop_reason = True, "converged"
            break
        if max(newton.decrease, search.gap) < max(limits.space.negligible, OPTIMALITY * cost.reads_the_profile):
            run.converged, run.stop_reason = True, "converged: further steps gain less than rounding costs"
            break

        advanced = search.advance(smooth, newton)
        value = search.point.value
        run.record(stage, cost.evaluations, value)
        if 0 <= value < VANISHED * size:
            if cost.is_at_a_zero(search.point):  # where its logarithm has no minimum
                run.converged, run.stop_reason, run.optimality = True, "converged: the cost reached zero", 0.0
                break
            size = value

        is_centred = newton.decrease < CENTRED * search.gap or not advanced
        if search.gap > OPTIMALITY and is_centred:
            if value - HOPE * search.gap * abs(value) > to_beat:
                run.stop_reason = "outdone by an earlier start"
                break
            stage, tau = stage + 1, min(tau, SMOOTHING_PER_GAP * search.gap)
            search.mu /= FALL if search.gap > LATE_GAP else FALL**2
        elif not advanced:
            run.stop_reason = "stalled: no step lowers the cost"
            break
    run.coefficients = search.x
    return run
