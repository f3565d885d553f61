"""A recipe as layers, so that each can be grown with a thickness of its own."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.growth import Crystal, Growth
from wigglewell.physics.well import SHARP_STEP, Grid, Profile

BEND = 1e-7  # a second difference of the Ge fraction that rounding does not explain
WIDEST_EDGE = 6  # cells of the grid
THINNEST_NM = 1e-4  # a graded layer keeps this much, so that its slope is finite
SAME_ALLOY = 0.01  # of the Ge fraction
POINTS_PER_BLUR, COARSEST_STEP = 6, 0.03  # of a grid that resolves a blurred crystal, the latter in nm


@lru_cache(maxsize=16)
def responses_of(growth: Growth) -> tuple[Array, Array, Array]:
    """Heights, what the reactor makes of a unit step at zero, and what it adds to a ramp that starts there."""
    count = round(growth.reach_nm / SHARP_STEP) + 2
    z = SHARP_STEP * (np.arange(-count, count) + 0.5)
    step = growth.convolve((z > 0).astype(float), SHARP_STEP)
    excess = step - (z > 0)
    return z, step, SHARP_STEP * (excess.cumsum() - excess / 2)


def resolving(grid: Grid, growth: Growth) -> Grid:
    """The coarsest grid, on some of this one's points, that resolves what the reactor leaves of a step."""
    every = max(int(min(growth.blur_nm / POINTS_PER_BLUR, COARSEST_STEP) / grid.step + 1e-9), 1)
    return Grid(every * grid.step, grid.n // every, grid.half_width)


@dataclass(frozen=True, eq=False)
class Stack:
    """`edges` are heights in nm. `ge` has a row for each layer, with its Ge fraction at the bottom and at the top.

    Its first and last rows are the barriers, which have no end.
    """

    edges: Array
    ge: Array

    @classmethod
    def of_levels(cls, edges: Array, levels: Array) -> "Stack":
        """Of layers that are not graded. Equal neighbours are one layer."""
        differs = np.diff(levels) != 0
        return cls(edges[differs], np.repeat(levels[np.append(True, differs), None], 2, axis=1))

    @classmethod
    def of(cls, recipe: Profile) -> "Stack | None":
        """The layers whose averages the cells hold, or None for a profile that is curved."""
        z, ge, step = recipe.grid.z, recipe.ge, recipe.grid.step
        bent = 1 + np.flatnonzero(abs(np.diff(ge, 2)) > BEND)
        groups = np.split(bent, np.flatnonzero(np.diff(bent) > 2) + 1)
        if len(groups) < 2 or max(group[-1] - group[0] for group in groups) >= WIDEST_EDGE:
            return None
        edges, sides = [], []
        for first, last in ((group[0], group[-1]) for group in groups):
            cells, slopes = slice(first, last + 1), (ge[first] - ge[first - 1], ge[last + 1] - ge[last])
            below, above = (
                ge[at] + slope * (z[cells] - z[at]) / step for at, slope in zip((first, last), slopes, strict=True)
            )
            jump, edge = (below - above).mean(), z[cells].mean()
            if abs(jump) > 2 * abs(slopes[1] - slopes[0]):
                edge = z[first] + step * ((ge[cells] - above).sum() / jump - 0.5)
            edges.append(edge)
            sides += [ge[first] + slopes[0] * (edge - z[first]) / step, ge[last] + slopes[1] * (edge - z[last]) / step]
        return cls(np.array(edges), np.reshape([sides[0], *sides, sides[-1]], (-1, 2)))

    @property
    def thicknesses(self) -> Array:
        return np.diff(self.edges)

    @property
    def mean_ge(self) -> float:
        """Of the layers between the barriers. An outer layer that is nearly the barrier's alloy belongs to that."""
        levels = self.ge.mean(axis=1)
        first, last = (int((abs(side - side[0]) > SAME_ALLOY).argmax()) for side in (levels, levels[::-1]))
        inner = slice(first, len(levels) - last) if 0 < first < len(levels) - last and last else slice(1, -1)
        return float(np.average(levels[inner], weights=np.pad(self.thicknesses, 1)[inner]))

    @property
    def is_flat(self) -> bool:
        """Whether no layer is graded."""
        return bool(abs(np.diff(self.ge)).max() < BEND)

    def edges_with(self, thicknesses: Array) -> Array:
        """Along the last axis. No layer becomes thinner than zero, and the stack's middle stays where it is."""
        heights = np.cumulative_sum(np.maximum(thicknesses, THINNEST_NM), axis=-1, include_initial=True)
        return heights + (self.edges[0] + self.edges[-1] - heights[..., -1:]) / 2

    def with_thicknesses(self, thicknesses: Array) -> "Stack":
        return replace(self, edges=self.edges_with(thicknesses))

    def crystal(self, grid: Grid, growth: Growth) -> Crystal:
        """Each edge adds the reactor's response to its step, and to its change of slope."""
        z, step, rounding = responses_of(growth)
        above = grid.z[:, None] - self.edges
        ge = self.ge[0, 0] + np.interp(above, z, step) @ (self.ge[1:, 0] - self.ge[:-1, 1])
        rises = np.diff(self.ge[1:-1]).ravel()
        if abs(rises).max(initial=0) > BEND:
            bends = np.diff(np.pad(rises / self.thicknesses, 1))
            ge += (np.maximum(above, 0) + np.interp(above, z, rounding)) @ bends
        return Crystal(grid, ge, partial(self._regrown, grid, growth))

    def _regrown(self, grid: Grid, growth: Growth, blur_scale: float, residual_ge: float) -> Array:
        stack = replace(self, ge=np.maximum(self.ge, residual_ge)) if residual_ge else self
        return stack.crystal(grid, growth.with_blur_scaled(blur_scale)).ge
