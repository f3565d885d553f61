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
        """First and second derivatives of one call's T by the logarithms u of what it reads. The last axis is T's.

        With rise(i) = T(u + STEP e_i) + T(u − STEP e_i) − 2 T(u), and rise(i, j) the same along e_i + e_j,

            STEP² ∂²T/∂u_i² = rise(i),    STEP² ∂²T/∂u_i∂u_j = [rise(i, j) − rise(i) − rise(j)]/2.
        """

        def either_side(*which: Key) -> Array:
            return self._scaled([self.cost.moved(arguments, step, *which) for step in (STEP, -STEP)]) - centre

        keys = keys_of(arguments)
        count, sides = len(keys), np.array([either_side(key) for key in keys])
        first = (sides[:, 0] - sides[:, 1]) / (2 * STEP)
        second = np.zeros((count, count, len(centre)))
        second[range(count), range(count)] = sides.sum(axis=1)
        for i, j in combinations(range(count), 2):
            along_both = either_side(keys[i], keys[j]).sum(axis=0)
            second[i, j] = second[j, i] = (along_both - second[i, i] - second[j, j]) / 2
        return first, second / STEP**2

    def _of_scenario(
        self, number: int, seen: Observed, basis: Array, by_logs: Array, boost: float
    ) -> tuple[Array, Array]:
        """The Jacobian of the logarithms that were read, and the Hessian of their weighted sum.

        A further observable is the length of a vector, which the Hessian takes as linear in the profile.
        `boost` multiplies the model's own curvature.
        """
        model, scale, step, _ = self.cost.cases[number]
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
        """The factor on each call's model curvature.

        Where that is costly, calls of little weight get 0, and the weighty ones stand in for them.
        """
        least_share = np.array([case.model.minor_weight for case in self.cost.cases[:: self.cost.span]])
        is_costly, is_weighty = least_share > 0, weights >= least_share * weights.max()
        standing_in = weights[is_costly & is_weighty].sum() or 1
        boosts = np.where(is_costly, weights[is_costly].sum() / standing_in, 1)
        return np.where(is_weighty, boosts, 0.0)

    def derivatives(self, point: Point, basis: Array) -> tuple[Array, Array]:
        """Gradient and Hessian of F along the columns of `basis`, which are changes of X."""
        gradient, hessian, of_models = self.parts(point, basis)
        return gradient, hessian + of_models

    def _of_call(
        self, point: Point, call: int, by_logs: Array, basis: Array, boost: float
    ) -> tuple[Array, list[Array]]:
        """The Jacobian of all the logarithms that a call reads, and the model curvature of each of its scenarios."""
        arguments = point.arguments[call]
        owners = np.array([argument for argument, _ in keys_of(arguments)])
        jacobians, curvatures = [], []
        for i, seen in enumerate(arguments):
            jacobian, curvature = self._of_scenario(call * self.cost.span + i, seen, basis, by_logs[owners == i], boost)
            jacobians.append(jacobian)
            curvatures.append(curvature)
        return np.vstack(jacobians), curvatures

    def _weights(self, point: Point) -> tuple[Array, Array, Array]:
        """Return T, its weights w, and which of its columns are penalties."""
        is_penalty, of_costs, of_penalties = self._log_sums(scaled := self._scaled(point.costs))
        return scaled, np.exp(scaled / self.tau - np.where(is_penalty, of_penalties, of_costs)), is_penalty

    def _with_the_profile(self, point: Point, call: int, ge: Array, basis: Array) -> tuple[Array, Array]:
        """Return one call's T and ∇T, by what the objective itself reads of `ge`."""
        costs, slopes = self.cost.with_the_profile(point.arguments[call], ge, basis)
        is_penalty = np.arange(len(costs)) >= len(costs) - self.cost.limits
        by_cost = 1 / np.where(is_penalty, costs, np.hypot(costs, self.unit))
        return self._scaled([costs.tolist()])[0], by_cost[:, None] * slopes

    def of_the_profile(self, point: Point, ge: Array, basis: Array) -> tuple[float, Array]:
        """Return F and its gradient if the objective reads this `ge`, while the splittings stay those of the point."""
        _, weights, _ = self._weights(point)
        call = int(weights.sum(axis=1).argmax())  # the others read the same profile
        costs, slopes = self._with_the_profile(point, call, ge, basis)
        return float(weights.sum(axis=0) @ costs), weights.sum(axis=0) @ slopes

    def parts(self, point: Point, basis: Array, with_models: bool = True) -> tuple[Array, Array, Array]:
        """The gradient, the cheap part of the Hessian, and the part that is the models' own curvature."""
        (scaled, weights, is_penalty), unknowns = self._weights(point), basis.shape[1]
        active = np.flatnonzero(weights.max(axis=1) > NEGLIGIBLE)
        boosts = self._boosts(weights.max(axis=1)) if with_models else np.zeros(len(weights))

        hessian, model_curvature = np.zeros((2, unknowns, unknowns))
        slopes = []  # ∇T, by call and by entry of its costs
        for call in active.tolist():
            first, second = self._stencil(point.arguments[call], scaled[call])
            jacobian, curvatures = self._of_call(point, call, first @ weights[call], basis, boosts[call])
            for curvature in curvatures:
                model_curvature += curvature
            hessian += jacobian.T @ (second @ weights[call]) @ jacobian
            slopes.append(first.T @ jacobian)
            if profile := point.arguments[call][0].profile:
                slopes[-1] += self._with_the_profile(point, call, profile.ge, basis)[1]

        gradient = np.zeros(unknowns)
        for kind in (~is_penalty, is_penalty):
            shares = weights[active][:, kind].ravel()
            each_slope = np.array(slopes)[:, kind].reshape(-1, unknowns)
            mean = shares @ each_slope
            deviations = each_slope - mean
            share_of_the_one = 1 - shares.sum()  # the 1 among the penalties has no slope
            covariance = (deviations.T * shares) @ deviations + share_of_the_one * np.outer(mean, mean)
            hessian += covariance / self.tau
            gradient += mean
        return gradient, hessian, model_curvature
