"""A smooth, scale-free form of the cost, with its exact gradient and Hessian.

Each cost J becomes T = asinh(J/unit), which is ln J up to a constant but also allows J ≤ 0. The largest T is smoothed
to F = τ ln Σ exp(T/τ).
"""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from wigglewell.design.cost import STEP, Cost, Point
from wigglewell.physics.constants import Array

NEGLIGIBLE = 1e-12  # the weight below which a call of the objective needs no derivatives


@dataclass(frozen=True)
class SmoothCost:
    cost: Cost
    unit: float
    tau: float

    def _scaled(self, costs: list[float] | list[list[float]]) -> Array:
        return np.arcsinh(np.array(costs) / self.unit)

    def value(self, point: Point) -> float:
        return self.tau * float(np.logaddexp.reduce(self._scaled(point.costs).ravel() / self.tau))

    def _stencil(self, values: list[float], centre: Array) -> tuple[Array, Array]:
        """First and second derivatives of one call's T by the logarithms of its arguments. The last axis is T's."""

        def either_side(*which: int) -> Array:
            return self._scaled([self.cost.moved(values, step, *which) for step in (STEP, -STEP)]) - centre

        count = len(values)
        sides = np.array([either_side(i) for i in range(count)])
        second = np.zeros((count, count, len(centre)))
        second[range(count), range(count)] = sides.sum(1)
        for i, j in combinations(range(count), 2):
            second[i, j] = second[j, i] = (either_side(i, j).sum(0) - second[i, i] - second[j, j]) / 2
        return (sides[:, 0] - sides[:, 1]) / (2 * STEP), second / STEP**2

    def derivatives(self, point: Point, basis: Array) -> tuple[Array, Array]:
        """Gradient and Hessian of F along the columns of `basis`, which are changes of X."""
        scaled, span = self._scaled(point.costs), self.cost.span
        weights = np.exp((scaled - scaled.max()) / self.tau)
        weights /= weights.sum()
        hessian, slopes = np.zeros((basis.shape[1],) * 2), []
        active = np.flatnonzero(weights.max(1) > NEGLIGIBLE)
        for call in active:
            first, second = self._stencil(point.arguments[call], scaled[call])
            jacobians = []
            for i, by_logs in enumerate((first @ weights[call]).reshape(span, 2), int(call) * span):
                model, scale = self.cost.cases[i]
                jacobian, inner = model.curvature(point.states[i], basis, *by_logs)
                jacobians.append(scale * jacobian)
                hessian += scale**2 * inner
            jacobian = np.vstack(jacobians)
            hessian += jacobian.T @ (second @ weights[call]) @ jacobian
            slopes.append(first.T @ jacobian)
        shares, each = weights[active].ravel(), np.vstack(slopes)
        gradient = shares @ each
        spread = each - gradient
        return gradient, hessian + (spread.T * shares) @ spread / self.tau
