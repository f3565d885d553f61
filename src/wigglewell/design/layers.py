"""The second design space: layers of whole monolayers, each with a Ge fraction of its own.

Each monolayer of the well, and eight beyond either interface, is free. Two families of optima compete: slabs at 2k1,
which need shear, and single planes at 2k0, which need a sharp reactor.
"""

from dataclasses import replace

import numpy as np

from wigglewell.design.space import Inequalities, LinearSpace
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import MONOLAYER, Array
from wigglewell.physics.growth import Growth
from wigglewell.physics.stack import Stack
from wigglewell.physics.well import SHARP_STEP, Well

BEYOND = 8  # free monolayers beyond either interface
FAINTEST = 1e-3  # the share of a wave that the blur must leave, for starts to try that wave
POINTS_PER_BLUR = 4  # on the optimiser's grid


def monolayers(well: Well) -> int:
    """How many are free."""
    return round(well.width_ml) + 2 * BEYOND


class LayerSpace(LinearSpace):
    """The coefficients are the layers' Ge fractions, from 0 to `highest`. Around the layers lies the barriers' alloy.

    `edges` count monolayers from the lowest free one, and by default each is a layer. The well's interfaces only weight
    the budget. With `spare`, a last coefficient takes up unused budget, which makes that an upper limit.
    """

    described = "with these layers"
    curvature_every = 3  # with so many unknowns, that takes a tenth more steps and a third less time
    is_damped = True
    negligible = 1e-4  # rounding the levels may cost five times as much
    slack = 2e-5, 1e-5  # the levels are rounded

    def __init__(
        self, well: Well, growth: Growth, highest: float, spare: bool = False, edges: Array | None = None
    ) -> None:
        fine = replace(well, max_step_nm=min(well.max_step_nm, SHARP_STEP))
        self.highest, self.spare, self._given_well = highest, spare, well
        self.edges = np.arange(monolayers(well) + 1) if edges is None else edges
        self.count, step = len(self.edges) - 1, fine.grid.step
        heights = self._heights = MONOLAYER * (self.edges - BEYOND) - well.width_nm / 2
        above = ((fine.grid.z[:, None] - heights) / step + 0.5).clip(0, 1)  # each cell's share above each edge
        shares = -np.diff(above)  # each cell's share in each layer
        if spare:
            shares = np.column_stack([shares, np.zeros(len(shares))])
        barriers = well.barrier_ge * (1 - shares.sum(axis=1))
        optimisers_step = min(growth.blur_nm / POINTS_PER_BLUR, well.max_step_nm)
        super().__init__(fine, growth, barriers, shares, every=max(int(optimisers_step / step + 1e-9), 1))
        if spare:
            self.budget_row[-1] = 1

    def regrouped(self, edges: Array) -> "LayerSpace":
        """Thicker layers, on the same grid."""
        return LayerSpace(self._given_well, self.growth, self.highest, edges=edges)

    def stack(self, coefficients: Array) -> Stack:
        return Stack.of_levels(
            self._heights, np.pad(coefficients[: self.count], 1, constant_values=self.well.barrier_ge)
        )

    def _steps(self) -> tuple[Array, Array]:
        """The slope from each monolayer to the next is matrix · coefficients + constant."""
        matrix = np.diff(np.eye(self.count + 2, len(self.budget_row), -1), axis=0) / MONOLAYER
        constant = np.zeros(self.count + 1)
        constant[[0, -1]] = -self.well.barrier_ge / MONOLAYER, self.well.barrier_ge / MONOLAYER
        return matrix, constant

    def steepest(self, coefficients: Array) -> float:
        levels = np.pad(coefficients[: self.count], 1, constant_values=self.well.barrier_ge)
        return float(abs(np.diff(levels)).max() / MONOLAYER)

    def bounds(self, max_slope: float | None) -> list[Inequalities]:
        size = len(self.budget_row)
        found = [Inequalities(np.eye(size), np.zeros(size), np.full(size, self.highest))]
        if max_slope:
            matrix, constant = self._steps()
            found.append(Inequalities(matrix, -max_slope - constant, max_slope - constant))
        return found

    def excess(self, coefficients: Array, max_slope: float | None) -> float:
        steep = (self.steepest(coefficients) - (max_slope or np.inf)) * MONOLAYER
        return float(max(-coefficients.min(), coefficients.max() - self.highest, steep))

    def uniform(self) -> Array:
        levels = np.ones(self.count)
        return np.append(levels, 0.1) if self.spare else levels

    def filtered(self, x: Array) -> Array:
        return x @ self.matrix / np.maximum(self.matrix.sum(0), 1)

    def resonances(self, bands: Bands) -> list[float]:
        """Slabs couple the valleys at 2k1 if there is shear, and single planes at 2k0 if the reactor is sharp."""
        is_sharp = np.exp(-((2 * bands.k0 * self.growth.blur_nm) ** 2) / 2) > FAINTEST
        return [2 * bands.k1, 2 * bands.k0] if is_sharp else [2 * bands.k1]

    def details(self, coefficients: Array) -> dict[str, float]:
        return {"max_slope_per_nm": self.steepest(coefficients)}
