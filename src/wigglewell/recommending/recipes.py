"""Tidy recipes: pure Si and slabs of SiGe between two barriers, in whole monolayers and whole per cent of Ge."""

import hashlib
import math
from collections.abc import Container, Iterator
from operator import mul
from typing import NamedTuple

import numpy as np

from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.stack import Stack
from wigglewell.physics.well import SHARP_STEP, Grid, Profile, Well

USUAL_BARRIER = Well.barrier_ge


class Recipe(NamedTuple):
    """`monolayers` are the thicknesses in growth order.

    The first, third and so on are pure Si, and the rest are slabs, whose Ge is in `percents`.
    """

    monolayers: tuple[int, ...]
    percents: tuple[float, ...] = ()
    barrier_ge: float = USUAL_BARRIER

    @property
    def slabs(self) -> int:
        return len(self.monolayers) // 2

    @property
    def width_ml(self) -> int:
        return sum(self.monolayers)

    @property
    def mean_ge(self) -> float:
        return math.fsum(map(mul, self.levels, self.monolayers)) / self.width_ml

    @property
    def levels(self) -> list[float]:
        """Each layer's Ge fraction."""
        return [self.percents[number // 2] / 100 if number % 2 else 0.0 for number in range(len(self.monolayers))]

    @property
    def name(self) -> str:
        """No other stack has it."""
        if self.slabs:
            layers = f"{self.monolayers} {self.levels} {self.barrier_ge:g}"
            return f"slabs_{self.slabs}_{hashlib.sha256(layers.encode()).hexdigest()[:6]}"
        return f"plain_{self.width_ml}" + (f"_ge{100 * self.barrier_ge:g}" if self.barrier_ge != USUAL_BARRIER else "")

    def __str__(self) -> str:
        barriers = f"between barriers of {100 * self.barrier_ge:g} % Ge"
        if not self.slabs:
            return f"a plain well of {self.width_ml} monolayers {barriers}"
        slabs = "1 slab" if self.slabs == 1 else f"{self.slabs} slabs"
        alloys = " to ".join(dict.fromkeys(f"{end(self.percents):g}" for end in (min, max)))
        return f"a well of {self.width_ml} monolayers with {slabs} of {alloys} % Ge {barriers}"

    @property
    def stack(self) -> Stack:
        edges = MONOLAYER * (np.cumsum([0, *self.monolayers]) - self.width_ml / 2)
        return Stack(edges, np.array([[level, level] for level in (self.barrier_ge, *self.levels, self.barrier_ge)]))

    @property
    def grid(self) -> Grid:
        """With as much of each barrier as the reader of a file takes."""
        half_width = self.width_ml * MONOLAYER / 2
        beyond = Well(barrier_ge=min(max(self.barrier_ge, 0.05), 0.3)).extent_nm - Well().width_nm / 2 + 1
        return Grid(SHARP_STEP, math.ceil((half_width + beyond) / SHARP_STEP), half_width)

    @property
    def profile(self) -> Profile:
        return Profile(self.grid, self.stack.ge[np.searchsorted(self.stack.edges, self.grid.z), 0])

    def grown_by(self, changes: dict[int, int]) -> "Recipe":
        """With so many more monolayers in each of these layers."""
        return self._replace(monolayers=tuple(size + changes.get(i, 0) for i, size in enumerate(self.monolayers)))

    def enriched_by(self, points: int, slabs: Container[int]) -> "Recipe":
        return self._replace(percents=tuple(one + points * (i in slabs) for i, one in enumerate(self.percents)))

    def neighbours(self) -> Iterator["Recipe"]:
        """With another alloy, with one layer, edge or slab moved, or with all slabs thicker and leaner."""
        layers = range(len(self.monolayers))
        for step in (1, -1):
            yield from (self.enriched_by(size * step, range(self.slabs)) for size in (1, 3))
            yield from (self.enriched_by(step, [slab]) for slab in range(self.slabs))
            yield from (self.grown_by({i: step}) for i in layers)
            yield from (self.grown_by({i: step, i + 1: -step}) for i in layers[:-1])
            yield from (self.grown_by({i: step, i + 2: -step}) for i in layers[:-2:2])
            yield from (self.grown_by({i: 4 * step}) for i in (layers[0], layers[-1]))
            for side in (1, -1):
                thicker = self.grown_by({j: step if j == i else -step for i in layers[1::2] for j in (i, i + side)})
                if thicker.mean_ge > 0:
                    yield thicker
                    factor = self.mean_ge / thicker.mean_ge
                    yield thicker._replace(percents=tuple(round(factor * one) for one in self.percents))
