"""A smooth, scale-free form of the cost, with its gradient and Hessian.

Each cost J becomes T = asinh(J/unit), which is ln J up to a constant but also allows J ≤ 0, and each limit's penalty P
becomes T = ln P. The largest of either kind is smoothed:

    F = τ ln Σ_costs exp(T/τ) + τ ln (1 + Σ_penalties exp(T/τ)).

With the weights w = ∂F/∂T, ∇F = Σ w ∇T. The Hessian is Σ w ∇∇T, plus 1/τ times each kind's covariance of ∇T under w.
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from wigglewell.design.cost import STEP, Cost, Key, Observed, Point, keys_of
from wigglewell.physics.constants import Array

NEGLIGIBLE = 1e-12  # the weight below which a call of the objective needs no derivatives


@dataclass(frozen=True)
class SmoothCost:
    cost: Cost
    unit: float
    tau: float

    def _scaled(self, costs: list[list[float]]) -> Array:
        values = np.array(costs)
        scaled = np.arcsinh(values / self.unit)
        if limits := self.cost.limits:
            scaled[:, -limits:] = np.log(values[:, -limits:])
        return scaled

    def _log_sums(self, scaled: Array) -> tuple[Array, float, float]:
        """Which columns are penalties, and the two logarithms in F."""
        is_penalty = np.arange(scaled.shape[1]) >= scaled.shape[1] - self.cost.limits
        of_costs = np.logaddexp.reduce(scaled[:, ~is_penalty].ravel() / self.tau)
        of_penalties = np.logaddexp.reduce(scaled[:, is_penalty].ravel() / self.tau, initial=0.0)
        return is_penalty, float(of_costs), float(of_penalties)

    def value(self, point: Point) -> float:
        return self.tau * sum(self._log_sums(self._scaled(point.costs))[1:])

    def _stencil(self, arguments: list[Observed], centre: Array) -> tuple[Array, Array]:
        """First and second derivatives of one call's T by the logarithms of what it reads. The last axis is T's."""

        def either_side(*which: Key) -> Array:
            return self._scaled([self.cost.moved(arguments, step, *which) for step in (STEP, -STEP)]) - centre

        keys = keys_of(arguments)
        count, sides = len(keys), np.array([either_side(key) for key in keys])
        second = np.zeros((count, count, len(centre)))
        second[range(count), range(count)] = sides.sum(1)
        for i, j in combinations(range(count), 2):
            second[i, j] = second[j, i] = (either_side(keys[i], keys[j]).sum(0) - second[i, i] - second[j, j]) / 2
        return (sides[:, 0] - sides[:, 1]) / (2 * STEP), second / STEP**2

    def _of_scenario(
        self, number: int, seen: Observed, basis: Array, by_logs: Array, boost: float
    ) -> tuple[Array, Array]:
        """The Jacobian of the logarithms that were read, and the Hessian of their weighted sum.

        A further observable is the length of a vector, which the Hessian takes as linear in the profile.
        `boost` multiplies the model's own curvature.
        """
        model, scale, step = self.cost.cases[number]
        basis = step.mixed(basis)
        if boost:
            jacobian, hessian = model.curvature(seen.state, basis, boost * by_logs[0], boost * by_logs[1])
        else:
            jacobian, hessian = model.jacobian(seen.state, basis), np.zeros((basis.shape[1],) * 2)
        for name, weight in zip(seen.others, by_logs[2:], strict=True):
            vector, gradients = model.components(seen.state, name)
            changes = gradients @ basis / np.linalg.norm(vector)
            slope = vector @ changes / np.linalg.norm(vector)
            jacobian = np.vstack([jacobian, slope])
            hessian = hessian + weight * (changes.T @ changes - 2 * np.outer(slope, slope))
        return scale * jacobian, scale**2 * hessian

    def _boosts(self, weights: Array) -> Array:
        """For each call. Where curvature is costly, the weighty calls stand in for the others, which get 0."""
        minor = np.array([case.model.minor_weight for case in self.cost.cases[:: self.cost.span]])
        costly, weighty = minor > 0, weights >= minor * weights.max()
        standing_in = weights[costly & weighty].sum()
        return weighty * np.where(costly, weights[costly].sum() / (standing_in or 1), 1)

    def derivatives(self, point: Point, basis: Array) -> tuple[Array, Array]:
        """Gradient and Hessian of F along the columns of `basis`, which are changes of X."""
        gradient, hessian, of_models = self.parts(point, basis)
        return gradient, hessian + of_models

    def parts(self, point: Point, basis: Array, with_models: bool = True) -> tuple[Array, Array, Array]:
        """The gradient, the cheap part of the Hessian, and the part that is the models' own curvature."""
        scaled, span = self._scaled(point.costs), self.cost.span
        is_penalty, of_costs, of_penalties = self._log_sums(scaled)
        weights = np.exp(scaled / self.tau - np.where(is_penalty, of_penalties, of_costs))
        (hessian, of_models), slopes = np.zeros((2, basis.shape[1], basis.shape[1])), []
        active, boosts = np.flatnonzero(weights.max(1) > NEGLIGIBLE), self._boosts(weights.max(1)) * with_models
        for call in active.tolist():
            arguments = point.arguments[call]
            first, second = self._stencil(arguments, scaled[call])
            owners, jacobians = np.array([i for i, _ in keys_of(arguments)]), []
            for i, seen in enumerate(arguments):
                by_logs = first[owners == i] @ weights[call]
                jacobian, inner = self._of_scenario(call * span + i, seen, basis, by_logs, boosts[call])
                jacobians.append(jacobian)
                of_models += inner
            jacobian = np.vstack(jacobians)
            hessian += jacobian.T @ (second @ weights[call]) @ jacobian
            slopes.append(first.T @ jacobian)

        gradient = np.zeros(basis.shape[1])
        for kind in (~is_penalty, is_penalty):
            shares, each = weights[active][:, kind].ravel(), np.array(slopes)[:, kind].reshape(-1, len(gradient))
            mean = shares @ each
            spread, share_of_the_one = each - mean, 1 - shares.sum()  # the 1 among the penalties has no slope
            hessian += ((spread.T * shares) @ spread + share_of_the_one * np.outer(mean, mean)) / self.tau
            gradient += mean
        return gradient, hessian, of_models
