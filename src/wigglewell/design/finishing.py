"""From freely optimised monolayers to those that a grower programs: thick enough, shuttered, and in round numbers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, product

import numpy as np

from wigglewell.design import barrier
from wigglewell.design.cost import Cost
from wigglewell.design.layers import LayerSpace
from wigglewell.design.limits import Limits
from wigglewell.design.run import Run
from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import RECIPE_DECIMALS, Array

NEAR_A_BOUND = (2e-3, 2e-4)  # the barrier method stops about this short of the bounds that hold a layer
HARMLESS = 5e-4  # the share of the cost that rounding may add
SHIFTS = (0, -1 / 3, 1 / 3)  # ML; each rounds the free layers to other shuttered ones
GAIN = 1e-4  # the least share of the cost for which a shuttered edge moves


def segments(levels: Array, thinnest: int, allowed: Array | None = None, price: float = 0.0) -> tuple[Array, Array]:
    """The edges and levels of the nearest layers that are thick enough, by dynamic programming.

    Each has its mean level, or the best of those `allowed`. `price` is what a monolayer's Ge adds to the squared error.
    """
    sums, best = np.append(0, levels.cumsum()), {0: (0.0, [0], [0.0])}
    for stop in range(thinnest, len(levels) + 1):
        ways = []
        for start in (start for start in best if start <= stop - thinnest):
            (error, edges, chosen), total, size = best[start], sums[stop] - sums[start], stop - start
            for level in [total / size] if allowed is None else allowed:
                ways.append((error + level * (size * (level + price) - 2 * total), [*edges, stop], [*chosen, level]))
        best[stop] = min(ways, key=lambda way: (round(way[0], 12), -len(way[1])))
    _, edges, chosen = best[len(levels)]
    return np.array(edges), np.array(chosen[1:])


def _edges(is_ge: Array) -> Array:
    """Where shuttered layers change, between barriers on either side."""
    return np.flatnonzero(np.diff(is_ge, prepend=True, append=True))


def _moves(is_ge: Array, thinnest: int) -> Iterator[Array]:
    """A thinnest layer flipped; a run of edges shifted by a monolayer; any two edges shifted."""
    sites, edges = np.arange(len(is_ge)), _edges(is_ge)
    for site in sites:
        yield is_ge ^ ((sites >= site) & (sites < site + thinnest))
    index = np.arange(len(edges))
    runs = (sign * ((index >= i) & (index < j)) for i, j in combinations(range(len(edges) + 1), 2) for sign in (1, -1))
    pairs = (
        a * (index == i) + b * (index == j) for i, j in combinations(index, 2) for a, b in product((1, -1), (1, -1))
    )
    for shifts in (*runs, *pairs):
        yield (sites[:, None] >= edges + shifts).sum(1) % 2 == 0


@dataclass(frozen=True, eq=False)
class Finisher:
    """Its results are coefficients of `space`, one for each monolayer."""

    cost: Cost
    limits: Limits
    space: LayerSpace
    thinnest: int
    iterations: int

    def finished(self, run: Run) -> Run:
        """The run, with one more stage."""
        stage, evaluations, _, _ = run.history[-1]
        self.cost.evaluations, done = evaluations, replace(run, history=list(run.history))
        if self.space.spare:
            done.coefficients = self._shuttered(run.coefficients[:-1])
        elif self.thinnest > 1:
            done.coefficients, last = self._thickened(run.coefficients)
            done.converged, done.stop_reason, done.optimality = last.converged, last.stop_reason, last.optimality
        else:
            done.coefficients = _rounded(self.cost, self.limits, self.space, run.coefficients)
        value = self.cost.at(self.space.grown(done.coefficients)).value
        done.record(stage + 1, self.cost.evaluations, value)
        return done

    def _thickened(self, free: Array) -> tuple[Array, Run]:
        """The edges stay where they fit the free layers best, and the levels are optimised again."""
        edges, levels = segments(free, self.thinnest)
        space = self.space.regrouped(edges)
        limits = Limits(space, self.limits.budget)
        change = levels - limits.interior
        change -= limits.budget_row * (limits.budget_row @ change) / (limits.budget_row @ limits.budget_row)
        run = barrier.descend(self.cost, limits, limits.towards(change, 0.9), self.iterations)
        return np.repeat(_rounded(self.cost, limits, space, run.coefficients), np.diff(edges)), run

    def _with_spare(self, is_ge: Array) -> Array:
        levels = self.space.highest * is_ge
        return np.append(levels, self.limits.budget_value - self.limits.budget_row[:-1] @ levels)

    def _nearest_shuttered(self, free: Array) -> Array:
        """Ge gets dearer until the budget holds."""
        for price in np.linspace(0, 1.05 * self.space.highest, 22):
            edges, levels = segments(free, self.thinnest, np.array([0, self.space.highest]), price)
            if self._with_spare(is_ge := np.repeat(levels > 0, np.diff(edges)))[-1] >= 0:
                return is_ge
        raise WigglewellError(f"budget = {self.limits.budget:g} cannot be reached {self.space.described}")

    def _shuttered(self, free: Array) -> Array:
        sites = np.arange(len(free))
        rounded = (self._nearest_shuttered(np.interp(sites - shift, sites, free)) for shift in SHIFTS)
        ends = map(self._improved, {is_ge.tobytes(): is_ge for is_ge in rounded}.values())
        return self._with_spare(min(ends, key=lambda end: end[0])[1])

    def _improved(self, is_ge: Array) -> tuple[float, Array]:
        """Take any move that lowers the cost, until there is none."""
        tried = set()
        point = self.cost.at(self.space.grown(self._with_spare(is_ge)))
        while True:
            ceiling = point.value - GAIN * abs(point.value)
            for other in _moves(is_ge, self.thinnest):
                coefficients, thinnest = self._with_spare(other), np.diff(_edges(other)).min(initial=len(other))
                if coefficients[-1] < 0 or thinnest < self.thinnest or other.tobytes() in tried:
                    continue
                tried.add(other.tobytes())
                trial = self.cost.trial(self.space.grown(coefficients), point, ceiling)
                if trial and trial.value < ceiling:
                    is_ge, point = other, trial
                    break
            else:
                return point.value, is_ge


def _rounded(cost: Cost, limits: Limits, space: LayerSpace, levels: Array) -> Array:
    """Levels near a bound go to it, so that neighbours merge, and the others restore the budget."""
    point, row = cost.at(space.grown(levels)), limits.budget_row
    for near in NEAR_A_BOUND:
        snapped = np.where(levels < near, 0, np.where(levels > space.highest - near, space.highest, levels))
        room = row * snapped * (space.highest - snapped)
        snapped += room * (limits.budget_value - row @ snapped) / (row @ room or math.inf)
        snapped = snapped.round(RECIPE_DECIMALS)
        if limits.holds(snapped) and cost.trial(space.grown(snapped), point, point.value + HARMLESS * abs(point.value)):
            return snapped
    return levels.round(RECIPE_DECIMALS)
