"""From freely optimised monolayers to those that a grower programs: thick enough, shuttered, and in round numbers.

Thick and shuttered layers come from local searches, so a better recipe may exist.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations, pairwise, product
from typing import Protocol

import numpy as np

from wigglewell.design import barrier
from wigglewell.design.cost import Cost, Point
from wigglewell.design.layers import BEYOND, LayerSpace
from wigglewell.design.limits import Polytope
from wigglewell.design.run import Run
from wigglewell.errors import UnreachableError
from wigglewell.physics.constants import RECIPE_DECIMALS, Array

NEAR_A_BOUND = (2e-3, 2e-4)  # the barrier method stops about this short of the bounds that hold a layer
HARMLESS = 5e-4  # the share of the cost that rounding may add
MANY_EDGES = 18  # beyond these, as with single planes of Ge, only near neighbours or whole ends move together
SHIFTS = (0, -1 / 3, 1 / 3)  # ML; each rounds the free layers to other shuttered ones
GAIN = 1e-4  # the least share of the cost for which a shuttered edge moves


class Judge(Protocol):
    def below(self, coefficients: Array, ceiling: float) -> float | None:
        """The cost if it lies below the ceiling, which makes this the accepted recipe."""

    def promise(self, coefficients: Array) -> float:
        """Moves are tried in the rising order of this."""


@dataclass(eq=False)
class _AsPlanned:
    cost: Cost
    space: LayerSpace
    accepted: Point | None = None

    def below(self, coefficients: Array, ceiling: float) -> float | None:
        ge = self.space.grown(coefficients)
        if self.accepted and not self.cost.trial(ge, self.accepted, ceiling):
            return None
        if not (point := self.cost.trial(ge, None)) or point.value >= ceiling:  # from scratch, as it will be judged
            return None
        self.accepted = point
        return point.value

    def promise(self, coefficients: Array) -> float:
        return 0.0


def segments(levels: Array, thinnest: int, allowed: Array | None = None, price: float = 0.0) -> tuple[Array, Array]:
    """The edges and levels of the nearest layers that are thick enough, by dynamic programming.

    Each has its mean level, or the best of those `allowed`. Up to a constant, a layer of `size` monolayers adds

        Σ (level − levels)² + price · Σ level  =  level · (size · (level + price) − 2 Σ levels)

    to the error, so `price` is a penalty on Ge. Among equally near results, the one with the most layers wins.
    """
    sums, count = np.append(0, levels.cumsum()), len(levels)
    # Of the best layers that end at each edge: their error, their number, and the last one's start and level.
    error, layers = np.append(0, np.full(count, np.inf)), np.zeros(count + 1, int)
    start, level = np.zeros(count + 1, int), np.zeros(count + 1)
    for stop in range(thinnest, count + 1):
        starts = np.arange(stop - thinnest + 1)[:, None]
        total, size = sums[stop] - sums[starts], stop - starts
        tried = total / size if allowed is None else np.tile(allowed, (len(starts), 1))
        errors = error[starts] + tried * (size * (tried + price) - 2 * total)
        is_nearest = errors.round(12) == errors.round(12).min()
        best = np.unravel_index(np.where(is_nearest, layers[starts], -1).argmax(), errors.shape)
        error[stop], layers[stop], start[stop], level[stop] = errors[best], layers[best[0]] + 1, best[0], tried[best]
    edges = [count]
    while edges[0]:
        edges.insert(0, start[edges[0]])
    return np.array(edges), level[edges[1:]]


def _edges(is_alloy: Array) -> Array:
    """Where shuttered layers change, between barriers on either side."""
    return np.flatnonzero(np.diff(is_alloy, prepend=True, append=True))


def _edge_shifts(count: int) -> Iterator[Array]:
    """In monolayers, for each of `count` edges: a run of neighbours moves together, or any two move either way."""
    index = np.arange(count)
    for first, stop in combinations(range(count + 1), 2):
        if count > MANY_EDGES and stop - first > 4 and first > 0 and stop < count:
            continue
        is_in_run = (index >= first) & (index < stop)
        yield np.where(is_in_run, 1, 0)
        yield np.where(is_in_run, -1, 0)
    for pair in combinations(range(count), 2) if count <= MANY_EDGES else pairwise(range(count)):
        for directions in product((1, -1), repeat=2):
            shifts = np.zeros(count, int)
            shifts[list(pair)] = directions
            yield shifts


@cache
def _all_edge_shifts(count: int) -> Array:
    return np.array(list(_edge_shifts(count)), int).reshape(-1, count) if count else np.zeros((0, 0), int)


def _moves(is_alloy: Array, thinnest: int) -> Array:
    """The neighbours of a shuttered recipe, as rows: with a thinnest layer flipped, or with some edges shifted."""
    sites, edges = np.arange(len(is_alloy)), _edges(is_alloy)
    is_flipped = (sites >= sites[:, None]) & (sites < sites[:, None] + thinnest)
    edges_below = (sites[:, None] >= edges + _all_edge_shifts(len(edges))[:, None]).sum(axis=2)
    return np.vstack([is_alloy ^ is_flipped, edges_below % 2 == 0])  # the stack begins in the barrier's alloy


@dataclass(frozen=True, eq=False)
class Finisher:
    """Its results are coefficients of `space`, one for each monolayer."""

    cost: Cost
    limits: Polytope
    space: LayerSpace
    thinnest: int
    iterations: int
    shifts: tuple[float, ...] = SHIFTS

    def finished(self, run: Run) -> Run:
        """The run, with one more stage."""
        done = replace(run, history=list(run.history))
        self.cost.evaluations = run.history[-1].evaluations
        if self.space.spare:
            done.coefficients = self._shuttered(run.coefficients[:-1])
        elif self.thinnest > 1:
            done.coefficients, last = self._thickened(run.coefficients)
            done.converged, done.stop_reason, done.optimality = last.converged, last.stop_reason, last.optimality
        else:
            done.coefficients = _rounded(self.cost, self.limits, self.space, run.coefficients)
        value = self.cost.at(self.space.grown(done.coefficients)).value
        done.record(run.history[-1].stage + 1, self.cost.evaluations, value)
        return done

    def improved(self, run: Run, judge: Judge | None = None) -> Run:
        """A shuttered run after a new local search, from where it stands."""
        done = replace(run, history=list(run.history))
        done.coefficients = self._with_spare(self._improved(run.coefficients[:-1] > 0, judge)[1])
        value = self.cost.at(self.space.grown(done.coefficients)).value
        done.record(run.history[-1].stage + 1, run.history[-1].evaluations + self.cost.evaluations, value)
        return done

    def _thickened(self, free: Array) -> tuple[Array, Run]:
        """The edges stay where they fit the free layers best, and the levels are optimised again."""
        edges, levels = segments(free, self.thinnest)
        space = self.space.regrouped(edges)
        limits = Polytope(space, self.limits.budget)
        change = limits.keeping_the_budget(levels - limits.interior)
        run = barrier.descend(self.cost, limits, limits.towards(change, 0.9), self.iterations)
        return np.repeat(_rounded(self.cost, limits, space, run.coefficients), np.diff(edges)), run

    def _with_spare(self, is_alloy: Array) -> Array:
        """The coefficients of a shuttered recipe. The last is the budget that it leaves, which must not be negative."""
        levels = self.space.highest * is_alloy
        return np.append(levels, self.limits.budget_value - self.limits.budget_row[:-1] @ levels)

    def _allowed(self, recipes: Array) -> Iterator[Array]:
        """Those that hold the budget, and have no layer that is too thin."""
        is_within = self.space.highest * recipes @ self.limits.budget_row[:-1] <= self.limits.budget_value
        for is_alloy in recipes[is_within]:
            if self.thinnest == 1 or np.diff(_edges(is_alloy)).min(initial=len(is_alloy)) >= self.thinnest:
                yield is_alloy

    def _nearest_shuttered(self, free: Array) -> Array:
        """The penalty on Ge rises until the budget holds."""
        for penalty in np.linspace(0, 1.05 * self.space.highest, 22):
            edges, levels = segments(free, self.thinnest, np.array([0, self.space.highest]), penalty)
            is_alloy = np.repeat(levels > 0, np.diff(edges))
            if self._with_spare(is_alloy)[-1] >= 0:
                return is_alloy
        raise UnreachableError(f"budget = {self.limits.budget:g} cannot be reached {self.space.described}")

    def _shuttered(self, free: Array) -> Array:
        """Round the free layers in a few ways, improve each, and keep the best."""
        sites = np.arange(len(free))
        rounded = [self._nearest_shuttered(np.interp(sites - shift, sites, free)) for shift in self.shifts]
        distinct = {is_alloy.tobytes(): is_alloy for is_alloy in rounded}.values()
        value, best = min(map(self._improved, distinct), key=lambda cost_and_recipe: cost_and_recipe[0])
        if value == math.inf:  # rounding has left Si beyond the well, into which the electron leaks
            is_beyond = (sites < BEYOND) | (sites >= len(free) - BEYOND)
            _, best = self._improved(self._nearest_shuttered(np.where(is_beyond, self.space.highest, free)))
        return self._with_spare(best)

    def _improved(self, is_alloy: Array, judge: Judge | None = None) -> tuple[float, Array]:
        """Take any move that lowers the cost, until there is none. Returns the cost and the recipe."""
        tried, judge = set(), judge or _AsPlanned(self.cost, self.space)
        if (value := judge.below(self._with_spare(is_alloy), math.inf)) is None:
            return math.inf, is_alloy
        while True:
            ceiling = value - GAIN * abs(value)
            moves = {other.tobytes(): other for other in self._allowed(_moves(is_alloy, self.thinnest))}
            untried = (other for key, other in moves.items() if key not in tried)
            for other in sorted(untried, key=lambda other: judge.promise(self._with_spare(other))):
                tried.add(other.tobytes())
                if (lower := judge.below(self._with_spare(other), ceiling)) is not None:
                    is_alloy, value = other, lower
                    break
            else:
                return value, is_alloy


def _rounded(cost: Cost, limits: Polytope, space: LayerSpace, levels: Array) -> Array:
    """Levels near a bound go to it, so that neighbours merge, and the others restore the budget."""
    point, row = cost.at(space.grown(levels)), limits.budget_row
    ceiling = point.value + HARMLESS * abs(point.value)
    for near in NEAR_A_BOUND:
        snapped = np.select([levels < near, levels > space.highest - near], [0, space.highest], levels)
        room = row * snapped * (space.highest - snapped)  # zero at either bound
        missing = limits.budget_value - row @ snapped
        if row @ room:
            snapped += room * missing / (row @ room)
        snapped = snapped.round(RECIPE_DECIMALS)
        if limits.holds(snapped) and cost.trial(space.grown(snapped), point, ceiling):
            return snapped
    return levels.round(RECIPE_DECIMALS)
