"""The search for the recipe that meets all requirements with the least level spread."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wigglewell.physics.rice import Factors
from wigglewell.recommending.estimates import Row, Surrogate, corners_of, ratio_of
from wigglewell.recommending.order import highest_ge, thinnest_ml
from wigglewell.recommending.recipes import Recipe
from wigglewell.request.request import Request
from wigglewell.request.requirements import (
    GUARANTEE,
    ORBITAL,
    requirements_of,
)

PRICE_OF_A_SLAB = 0.05  # the share by which one more must lower the level spread
MARGIN = 1.03  # by which an estimate should clear a bound
FEW_RUNS, MORE_RUNS = 12, 40  # of an estimate, before and after a recipe has turned out to stand at a cliff
AT_A_CLIFF = 1.25  # by which its guarantee then falls short of the estimate
FAR = 0.3  # an excess over the need, beyond which more of it hardly counts
LARGEST_LESSON = 1.12  # the most by which one verdict corrects the estimates of other recipes


class Rank(NamedTuple):
    """The lowest is the best. Each excess is the sum of the logarithms of the factors by which bounds are missed."""

    excess: float  # beyond any hope
    likely_excess: float  # with a margin, with the loss to real atoms, and with the nearness of further states
    cost: float


def _excess(uses: Iterable[float]) -> float:
    """The first use is that of the need. Where it is far out of reach, a wafer should at least keep the limits."""
    need, *limits = (math.log(max(use, 1)) for use in uses)
    return min(need, FAR + need / 50) + sum(limits)


@dataclass(eq=False)
class Search:
    """It ranks recipes by their estimates, and learns from each verdict how far those are off.

    `likely` are the factors by which the final model probably changes ν and σ, and `hoped` are the mildest possible.
    """

    request: Request
    likely: Factors = field(default_factory=Factors)
    hoped: Factors = field(default_factory=Factors)
    _runs: int = FEW_RUNS
    _estimates: dict[Recipe, Surrogate] = field(default_factory=dict)
    _corrections: dict[str, float] = field(default_factory=dict)
    _own_corrections: dict[Recipe, dict[str, float]] = field(default_factory=dict)
    _unexplained: dict[str, float] = field(default_factory=dict)
    _ranks: dict[tuple[Recipe, bool], Rank] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.requirements = [one for one in requirements_of(self.request) if one.key != ORBITAL]  # no recipe changes it
        self._corners = corners_of(self.request)

    def estimate(self, recipe: Recipe) -> Surrogate:
        if recipe not in self._estimates:
            self._estimates[recipe] = Surrogate(recipe, self.request, self._corners)
        return self._estimates[recipe]

    @property
    def solves(self) -> int:
        return sum(estimate.solves for estimate in self._estimates.values())

    def allowed(self, recipes: Iterable[Recipe]) -> list[Recipe]:
        return [
            one for one in dict.fromkeys(recipes) if one.is_allowed(thinnest_ml(self.request), highest_ge(self.request))
        ]

    def _uses(self, recipe: Recipe, factors: Factors, *tables: list[Row]) -> dict[str, float]:
        return {one.key: ratio_of(one, self.estimate(recipe).value(one, factors, *tables)) for one in self.requirements}

    def _cost(self, recipe: Recipe) -> float:
        return self.estimate(recipe).level_spread_meV * (1 + PRICE_OF_A_SLAB * recipe.slabs)

    def rank(self, recipe: Recipe, as_planned: bool = False) -> Rank:
        """As planned, it is quicker to find, and at least as good."""
        if (recipe, as_planned) not in self._ranks:
            estimate, corrections = self.estimate(recipe), self._own_corrections.get(recipe, self._corrections)
            tables = [estimate.planned] if as_planned else [estimate.planned, estimate.runs(self._runs)]
            hoped, likely = (
                [
                    use * corrections.get(key, 1.0) * self._unexplained.get(key, 1.0)
                    for key, use in self._uses(recipe, factors, *tables).items()
                ]
                for factors in (self.hoped, self.likely)
            )
            likely_excess = _excess([*(MARGIN * use for use in likely), estimate.doubt])
            self._ranks[recipe, as_planned] = Rank(_excess(hoped), likely_excess, self._cost(recipe))
        return self._ranks[recipe, as_planned]

    def _beats(self, recipe: Recipe, rank: Rank) -> bool:
        """The quickest checks come first."""
        return (
            Rank(0, 0, self._cost(recipe)) < rank
            and self.rank(recipe, as_planned=True) < rank
            and self.rank(recipe) < rank
        )

    def best_of(self, recipes: Sequence[Recipe]) -> Recipe:
        best, *others = sorted(recipes, key=lambda recipe: self.rank(recipe, as_planned=True))
        for recipe in others:
            best = recipe if self._beats(recipe, self.rank(best)) else best
        return best

    def improved(self, recipe: Recipe, most_solves: int) -> Recipe:
        """It takes each move that helps, and goes on with the next, until none does or the work is spent."""
        end, move, failures = self.solves + most_solves, 0, 0
        while self.solves < end and failures < len(moves := list(recipe.neighbours())):
            other = moves[move % len(moves)]
            if self.allowed([other]) and self._beats(other, self.rank(recipe)):
                recipe, failures = other, 0
            else:
                move, failures = move + 1, failures + 1
        return recipe

    def _misjudged(self, recipe: Recipe, uses: Mapping[str, float], factors: Factors) -> dict[str, float]:
        """Each true use over the estimated one."""
        estimate = self.estimate(recipe)
        estimated = self._uses(recipe, factors, estimate.planned, estimate.runs(self._runs))
        return {key: use / estimated[key] if estimated[key] else 1.0 for key, use in uses.items() if key in estimated}

    def learn(self, recipe: Recipe, uses: Mapping[str, float]) -> None:
        """From the true uses of a recipe with averaged planes."""
        own = self._own_corrections[recipe] = self._misjudged(recipe, uses, Factors())
        self._ranks.clear()
        if own[GUARANTEE] > AT_A_CLIFF:  # which says nothing of other recipes, except that they need a closer look
            self._runs = MORE_RUNS
            self._own_corrections[recipe] = self._misjudged(recipe, uses, Factors())
            return
        for key, correction in own.items():
            before = self._corrections.get(key, 1.0)
            self._corrections[key] = min(max(correction, before / LARGEST_LESSON), LARGEST_LESSON * before)

    def learn_from_real_atoms(self, recipe: Recipe, uses: Mapping[str, float], factors: Factors) -> None:
        """They have changed ν and σ by these factors. Whatever those do not explain is expected of all recipes too."""
        self.likely = self.hoped = factors
        averaged = self._own_corrections[recipe]
        self._unexplained = {
            key: one / averaged.get(key, 1.0) for key, one in self._misjudged(recipe, uses, factors).items()
        }
        self._ranks.clear()
