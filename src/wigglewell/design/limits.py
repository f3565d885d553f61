"""Range, budget, slope and the bound on x_K, as linear constraints on a design's coefficients."""

import math
from functools import cached_property

import numpy as np

from wigglewell.design.space import Space
from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array

OVERSHOOT = 4e-5  # the most by which X may leave its range between two constraint points
SLOPE_PHASE = 0.12  # the slope's fastest wave number times the spacing of its points
OUTER_PHASE = 0.15  # k_c times the spacing of the points outside the well


class Limits:
    """lower ≤ rows · c ≤ upper, and budget_row · c = budget_value.

    X ≤ X_b means x_K ≤ X_b, and X ≥ 0 means x_K ≥ −X_b (1 − Ξ)/Ξ. Outside the well, x_K ≥ −X_b takes over.
    Bernstein's inequality |x_K″| ≤ k_c² X_b bounds what happens between the points: near the well they lie close
    enough for OVERSHOOT, and further out the bounds are drawn in by as much as x_K can bulge.
    """

    def __init__(self, space: Space, budget: float, max_slope: float | None = None) -> None:
        well = space.well
        self.space, self.budget, self.max_slope = space, budget, max_slope
        barrier = well.barrier_ge
        reach = well.width_nm / 2 + 2 * max(well.lower_interface_nm, well.upper_interface_nm)
        spacing = min(math.sqrt(8 * OVERSHOOT / barrier) / space.k_cutoff, well.grid.step / 2, 0.015)
        near = np.linspace(-reach, reach, math.ceil(2 * reach / spacing) + 1)
        outside = space.period - 2 * reach
        far = reach + np.linspace(0, outside, math.ceil(outside * space.k_cutoff / OUTER_PHASE) + 1)
        indicator = np.maximum(well.indicator_at(near), 0.5)
        drawn_in = np.full(len(far), barrier * (1 - OUTER_PHASE**2 / 8))
        self.rows = space.waves(np.concatenate([near, far]))
        self.lower = np.concatenate([-barrier * (1 - indicator) / indicator, -drawn_in])
        self.upper = np.concatenate([np.full(len(near), barrier), drawn_in])
        self.budget_row = well.budget_weights @ space.matrix
        self.budget_value = budget - well.budget_weights @ well.base
        if max_slope:
            self._limit_slope(max_slope)

    def _limit_slope(self, limit: float) -> None:
        """X′ = Ξ′ (x_K − X_b) + Ξ x_K′, wherever Ξ is not negligible."""
        space, well = self.space, self.space.well
        widths = well.lower_interface_nm, well.upper_interface_nm
        reach, fastest = well.width_nm / 2 + 5 * max(widths), space.k_cutoff + 2 / min(widths)
        z = np.linspace(-reach, reach, math.ceil(2 * reach * fastest / SLOPE_PHASE) + 1)
        rise = (well.indicator_at(z + 1e-5) - well.indicator_at(z - 1e-5)) / 2e-5
        rows = rise[:, None] * space.waves(z) + well.indicator_at(z)[:, None] * space.slopes(z)
        drawn_in = limit * (1 - SLOPE_PHASE**2 / 8)
        self.rows = np.vstack([self.rows, rows])
        self.lower = np.append(self.lower, rise * well.barrier_ge - drawn_in)
        self.upper = np.append(self.upper, rise * well.barrier_ge + drawn_in)

    def clearance(self, coefficients: Array) -> float:
        """The distance to the nearest bound, as a share of its range. Negative when a bound is broken."""
        values = self.rows @ coefficients
        return float((np.minimum(values - self.lower, self.upper - values) / (self.upper - self.lower)).min())

    @cached_property
    def interior(self) -> Array:
        """A design that holds the budget and keeps clear of every bound."""
        uniform = np.zeros(len(self.budget_row))
        uniform[0] = self.budget_value / self.budget_row[0]
        if self.clearance(uniform) > 1e-3:
            return uniform
        return self._widest()

    def _widest(self) -> Array:
        """The design with the largest clearance, by linear programming on the bounds that turn out to matter."""
        from scipy.optimize import linprog

        span = self.upper - self.lower
        rows = np.column_stack([np.vstack([self.rows, -self.rows]), np.tile(span, 2)])
        bounds = np.concatenate([self.upper, -self.lower])
        used = np.arange(len(rows)) % 12 == 0
        clearance = -np.eye(rows.shape[1])[-1]
        equality = {"A_eq": [[*self.budget_row, 0]], "b_eq": [self.budget_value]}
        while True:
            best = linprog(clearance, rows[used], bounds[used], bounds=(None, None), **equality)
            if not best.success or best.x[-1] < 1e-6:
                raise WigglewellError(self._unreachable(rows[used, :-1], bounds[used]))
            tight = rows @ best.x - bounds > best.x[-1] * rows[:, -1] / 2
            if not (tight & ~used).any():
                return best.x[:-1]
            used |= tight

    def _unreachable(self, rows: Array, bounds: Array) -> str:
        from scipy.optimize import linprog

        ends = [linprog(sign * self.budget_row, rows, bounds, bounds=(None, None)) for sign in (1, -1)]
        if not all(end.success for end in ends):
            return f"max_slope_per_nm = {self.max_slope} cannot be reached at this cutoff with this well's interfaces"
        low, high = (self.budget - self.budget_value + self.budget_row @ end.x for end in ends)
        slope = f" and with max_slope_per_nm = {self.max_slope:g}" if self.max_slope else ""
        return (
            f"budget = {self.budget:g} cannot be reached: in this well, at this cutoff{slope}, "
            f"it must be from about {low:.4f} to {high:.4f} (a fraction, not percent)"
        )
