"""A design space's bounds and the budget, as linear constraints on a design's coefficients."""

from functools import cached_property

import numpy as np

from wigglewell.design.problem import Problem
from wigglewell.design.space import LinearSpace
from wigglewell.errors import UnreachableError
from wigglewell.physics.constants import Array


class Polytope:
    """lower ≤ rows · c ≤ upper, and budget_row · c = budget_value."""

    def __init__(self, space: LinearSpace, budget: float, max_slope: float | None = None) -> None:
        self.space, self.budget, self.max_slope = space, budget, max_slope
        bounds = space.bounds(max_slope)
        self.rows = np.concatenate([one.rows for one in bounds])
        self.lower = np.concatenate([one.lower for one in bounds])
        self.upper = np.concatenate([one.upper for one in bounds])
        self.budget_row = space.budget_row
        self.budget_value = budget - space.well.budget_weights @ space.base

    def holds(self, coefficients: Array, slack: tuple[float, float] | None = None) -> bool:
        """Whether the recipe itself is feasible, give or take a `slack` in its range and in its budget."""
        in_range, in_budget = slack or self.space.slack
        missed = abs(self.budget_row @ coefficients - self.budget_value)
        return bool(self.space.excess(coefficients, self.max_slope) < in_range and missed < in_budget)

    def clearance(self, coefficients: Array) -> float:
        """The distance to the nearest bound, as a share of its range. Negative when a bound is broken."""
        values = self.rows @ coefficients
        return float((np.minimum(values - self.lower, self.upper - values) / (self.upper - self.lower)).min())

    @cached_property
    def interior(self) -> Array:
        """A design that holds the budget and keeps clear of every bound."""
        even = self.space.uniform()
        uniform = even * (self.budget_value / (self.budget_row @ even))
        if self.clearance(uniform) > 1e-3:
            return uniform
        return self._widest()

    def keeping_the_budget(self, change: Array) -> Array:
        """The part of a change of the coefficients that leaves the mean Ge fraction as it is."""
        row = self.budget_row
        return change - row * (row @ change) / (row @ row)

    def towards(self, change: Array, share: float) -> Array:
        """From the interior along `change`, this share of the way to the first bound."""
        values, moved = self.rows @ self.interior, self.rows @ change
        share_of_room = np.maximum(moved / (self.upper - values), moved / (self.lower - values))
        return self.interior + share / share_of_room.max() * change

    def _widest(self) -> Array:
        """The design with the largest clearance, by linear programming on the bounds that turn out to matter.

        The unknowns are the coefficients c and the clearance t, with lower + t · span ≤ rows · c ≤ upper − t · span.
        """
        from scipy.optimize import linprog

        span = self.upper - self.lower
        rows = np.column_stack([np.vstack([self.rows, -self.rows]), np.tile(span, 2)])
        bounds = np.concatenate([self.upper, -self.lower])
        used = np.arange(len(rows)) % 12 == 0  # neighbouring bounds are nearly the same
        minus_clearance = -np.eye(rows.shape[1])[-1]
        equality = {"A_eq": [[*self.budget_row, 0]], "b_eq": [self.budget_value]}
        while True:
            best = linprog(minus_clearance, rows[used], bounds[used], bounds=(None, None), **equality)
            if not best.success or best.x[-1] < 1e-6:
                raise UnreachableError(self._unreachable(rows[used, :-1], bounds[used]))
            coefficients, clearance = best.x[:-1], best.x[-1]
            loses_half_its_clearance = rows @ best.x - bounds > clearance * rows[:, -1] / 2
            if not (loses_half_its_clearance & ~used).any():
                return coefficients
            used |= loses_half_its_clearance

    def _range_within(self, rows: Array, bounds: Array) -> tuple[float, float]:
        from scipy.optimize import linprog

        ends = [linprog(sign * self.budget_row, rows, bounds, bounds=(None, None)) for sign in (1, -1)]
        if not all(end.success for end in ends):
            max_slope = Problem.named("max_slope_per_nm")
            raise UnreachableError(
                f"{max_slope} = {self.max_slope} cannot be reached in this well, {self.space.described}"
            )
        low, high = (float(self.budget - self.budget_value + self.budget_row @ end.x) for end in ends)
        return low, high

    def _unreachable(self, rows: Array, bounds: Array) -> str:
        budget, max_slope = Problem.named("budget"), Problem.named("max_slope_per_nm")
        low, high = self._range_within(rows, bounds)
        slope = f" and with {max_slope} = {self.max_slope:g}" if self.max_slope else ""
        return (
            f"{budget} = {self.budget:g} cannot be reached: in this well, {self.space.described}{slope}, "
            f"it must be from about {low:.4f} to {high:.4f} (a fraction, not percent)"
        )
