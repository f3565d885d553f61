"""Tidy recipes: pure Si and slabs of one alloy, in whole monolayers and whole per cent of Ge."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.stack import Stack
from wigglewell.physics.well import SHARP_STEP, Grid, Profile, Well

NARROWEST_ML, WIDEST_ML = 8, 120  # of all layers together
THICKEST_SLAB_ML = 6  # half a period of the wiggle. A thicker one is a barrier, with a well of no use beyond it


class Recipe(NamedTuple):
    """`monolayers` are the thicknesses in growth order.

    The first, third and so on are pure Si, and the rest are slabs.
    """

    monolayers: tuple[int, ...]
    slab_percent: int = 0

    @property
    def slabs(self) -> int:
        return len(self.monolayers) // 2

    @property
    def width_ml(self) -> int:
        return sum(self.monolayers)

    def __str__(self) -> str:
        if not self.slabs:
            return f"a plain well of {self.width_ml} monolayers"
        slabs = "1 slab" if self.slabs == 1 else f"{self.slabs} slabs"
        return f"a well of {self.width_ml} monolayers with {slabs} of {self.slab_percent} % Ge"

    def stack(self, barrier_ge: float) -> Stack:
        edges = MONOLAYER * (np.cumsum([0, *self.monolayers]) - self.width_ml / 2)
        levels = [self.slab_percent / 100 * (number % 2) for number in range(len(self.monolayers))]
        return Stack.of_levels(edges, np.array([barrier_ge, *levels, barrier_ge]))

    def grid(self, barrier_ge: float) -> Grid:
        """With as much of each barrier as the reader of a file takes."""
        half_width = self.width_ml * MONOLAYER / 2
        beyond = Well(barrier_ge=min(max(barrier_ge, 0.05), 0.3)).extent_nm - Well().width_nm / 2 + 1
        return Grid(SHARP_STEP, math.ceil((half_width + beyond) / SHARP_STEP), half_width)

    def profile(self, barrier_ge: float) -> Profile:
        stack, grid = self.stack(barrier_ge), self.grid(barrier_ge)
        return Profile(grid, stack.ge[np.searchsorted(stack.edges, grid.z), 0])

    def is_allowed(self, thinnest_ml: int, highest_ge: float) -> bool:
        return (
            NARROWEST_ML <= self.width_ml <= max(WIDEST_ML, thinnest_ml)
            and min(self.monolayers) >= thinnest_ml
            and max(self.monolayers[1::2], default=0) <= max(THICKEST_SLAB_ML, thinnest_ml)
            and (not self.slabs or 1 <= self.slab_percent <= 100 * highest_ge + 1e-6)
        )

    def _changed(self, changes: dict[int, int]) -> "Recipe":
        return self._replace(monolayers=tuple(size + changes.get(i, 0) for i, size in enumerate(self.monolayers)))

    def neighbours(self) -> Iterator["Recipe"]:
        """With another alloy, with one layer a monolayer thicker or thinner, or with one edge or one slab moved."""
        layers = range(len(self.monolayers))
        if self.slabs:
            yield from (self._replace(slab_percent=self.slab_percent + step) for step in (-4, 4, -1, 1))
        for step in (1, -1):
            yield from (self._changed({i: step}) for i in reversed(layers))
            yield from (self._changed({i: step, i + 1: -step}) for i in reversed(layers[:-1]))
            yield from (self._changed({i: step, i + 2: -step}) for i in reversed(layers[:-2:2]))
