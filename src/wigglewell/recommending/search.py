"""The one search: it climbs among tidy recipes with the chain's forecasts, and lets the full model correct those."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from enum import IntEnum
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.ranking import Ranker
from wigglewell.guarantee.scenarios import Scenario
from wigglewell.physics.rice import Splitting
from wigglewell.recommending.forecasts import (
    CHEAP,
    Forecast,
    bad_corners,
    factors_of,
    feels_the_lattice,
    prediction_of,
    use_of,
)
from wigglewell.recommending.question import Question, barriers_of
from wigglewell.recommending.recipes import Recipe
from wigglewell.recommending.starts import starts
from wigglewell.request.requirements import BETA, GUARANTEE, MOBILITY, requirements_of

Uses = Mapping[str, float]
CAUTION: Uses = {GUARANTEE: 0.02, MOBILITY: 0.05, BETA: 0.03}  # since a verdict has runs that the search has not seen
CROWDED = 0.1  # the use that stands for a next state that is too near for the Rice law
OF_THE_MARGIN, OF_A_LIMIT = 3, 12  # by how many per cent the cost may rise to gain one per cent on either
SOFTNESSES = (0.06, 0.015)  # of the bounds. Soft ones let a climb slide along them
HOPE = 1.02  # by which a neighbour may keep more in its runs
STEPS_AFTER_A_GLANCE = 4  # that are always allowed, to act on its lesson
LOOKED_AT, MOST_TRIES = 10, 10  # of the starts, and of the neighbours whose runs one step solves
SURPRISE, AT_A_CLIFF = 0.12, 0.7  # errors of the chain: one that adds a scenario, and one that tells nothing of others
HOPELESS = 1.0  # a use of the guarantee from which no climb reaches the need
OUT_OF_THE_RACE = 0.3  # by which the best start between some barriers may trail that between others
RICHER = 0.6  # the margin that richer barriers must gain, for each Ge fraction, since they have more dislocations


class Effort(NamedTuple):
    """The most that one search may take. Counting the work, and not the time, gives one result on every machine."""

    climbs: int  # for one slab. More slabs get fewer
    steps: int
    glances: int


USUAL, BRIEF = Effort(6, 90, 6), Effort(1, 14, 2)  # the latter for a probe, and where each solve takes much longer


class Depth(IntEnum):
    """Each further part of a forecast costs more time, and can only make a recipe look worse."""

    PLAN, PRICES, RUNS = range(3)


Key = Callable[[Recipe, Depth], Any]  # by which the least recipe is the best


class Tier(IntEnum):
    WITH_MARGIN, MEETS, NARROWLY, MISSES = range(4)


class Rank(NamedTuple):
    """The least is the best. `excess` is over the limits, and `shortfall` is from the need with its margin."""

    excess: float
    shortfall: float
    cost: float


class Lead(NamedTuple):
    """The best recipe that a search has found, with what it expects of it."""

    recipe: Recipe
    rank: Rank
    uses: Uses

    @property
    def tier(self) -> Tier:
        if self.rank.excess or self.uses[GUARANTEE] > 0:
            return Tier.MISSES
        return Tier.MEETS if self.rank.shortfall else Tier.WITH_MARGIN


def _softly_above_zero(use: float, softness: float) -> float:
    return max(use, 0) + softness * math.log1p(math.exp(-abs(use) / softness))


class Search:
    """Between one pair of barriers. `lessons` are added to every use, and the recipes in `judged` are passed over."""

    def __init__(self, question: Question, lessons: Uses, judged: Collection[Recipe]) -> None:
        self.question, self.request, self.lessons, self.judged = question, question.request, lessons, judged
        self.requirements = requirements_of(self.request)
        self._corrections: Uses = {}  # of the chain, by the latest glance
        self._glances: dict[Recipe, Uses] = {}  # the full model's uses, as planned
        self._kept_in_runs = 1.0  # that is hoped of a recipe
        self._effort, self._steps = BRIEF if question.near or feels_the_lattice(self.request) else USUAL, 0
        self._watch(bad_corners(self.request))

    def _watch(self, scenarios: list[Scenario]) -> None:
        self._scenarios, self._forecasts = scenarios, dict[Recipe, Forecast]()
        self._ranker = Ranker(
            self.request.device, self.request.growth, [*scenarios, Scenario()], feels_the_lattice(self.request)
        )

    def forecast(self, recipe: Recipe) -> Forecast:
        if recipe not in self._forecasts:
            self._forecasts[recipe] = Forecast(recipe, self.request, self._ranker)
        return self._forecasts[recipe]

    def _of_the_chain(self, recipe: Recipe, depth: Depth = Depth.PRICES) -> dict[str, float]:
        forecast = self.forecast(recipe)
        return {one.key: use_of(one, forecast.value(one.key)) for one in self.requirements if depth or one.key in CHEAP}

    def uses(self, recipe: Recipe, depth: Depth = Depth.RUNS) -> dict[str, float]:
        planned = self._glances.get(recipe) or {
            key: use + self._corrections.get(key, 0) for key, use in self._of_the_chain(recipe, depth).items()
        }
        uses = {key: use + self.lessons.get(key, 0) for key, use in planned.items()}
        uses[GUARANTEE] -= math.log(self.forecast(recipe).kept_in_runs if depth == Depth.RUNS else self._kept_in_runs)
        return uses

    def _parts(self, recipe: Recipe, depth: Depth) -> tuple[list[float], float, float]:
        """Return the uses of the limits and of the margin, and the logarithm of the cost."""
        uses, forecast = self.uses(recipe, depth), self.forecast(recipe)
        of_the_margin = uses.pop(GUARANTEE) + math.log(self.question.margin)
        cost = recipe.mean_ge if self.question.spares_ge else forecast.level_spread_meV
        return [*uses.values(), *[CROWDED] * forecast.is_crowded], of_the_margin, math.log(cost + 1e-6)

    def rank(self, recipe: Recipe, depth: Depth = Depth.RUNS) -> Rank:
        of_the_limits, of_the_margin, cost = self._parts(recipe, depth)
        return Rank(sum(max(use, 0) for use in of_the_limits), max(of_the_margin, 0), cost)

    def _merit(self, softness: float, recipe: Recipe, depth: Depth) -> float:
        of_the_limits, of_the_margin, cost = self._parts(recipe, depth)
        over_the_limits = sum(_softly_above_zero(use, softness / 3) for use in of_the_limits)
        return cost + OF_THE_MARGIN * _softly_above_zero(of_the_margin, softness) + OF_A_LIMIT * over_the_limits

    def lead(self, recipe: Recipe) -> Lead:
        return Lead(recipe, self.rank(recipe), self.uses(recipe))

    def _allowed(self, recipes: Iterable[Recipe]) -> list[Recipe]:
        fitted = dict.fromkeys(filter(None, map(self.question.fitted, recipes)))
        return [one for one in fitted if one not in self.judged and self.forecast(one).planned_ueV]

    def _improvements(self, best: Recipe, others: list[Recipe], key: Key, most: int | None = None) -> Iterator[Recipe]:
        """Yield ever better ones. The most promising come first, and the cheapest parts of their forecasts."""
        hopes = {one: key(one, Depth.PLAN) for one in others}
        to_beat = key(best, Depth.RUNS)
        promising = (one for one in sorted(others, key=hopes.__getitem__) if hopes[one] < to_beat)
        for one in islice((one for one in promising if key(one, Depth.PRICES) < to_beat), most):
            if key(one, Depth.RUNS) < to_beat:
                to_beat = key(one, Depth.RUNS)
                yield one

    def _best_of(self, recipes: list[Recipe], key: Key) -> Recipe:
        self._kept_in_runs = 1.0
        first = min(recipes, key=lambda one: key(one, Depth.PLAN))
        return [first, *self._improvements(first, recipes, key)][-1]

    def _climbed(self, recipe: Recipe, key: Key) -> Recipe:
        while self._steps < self._effort.steps:
            lead = self.lead(recipe)
            if self.question.near and (lead.tier != Tier.MISSES or lead.uses[GUARANTEE] > HOPELESS):
                break
            self._kept_in_runs = min(HOPE * self.forecast(recipe).kept_in_runs, 1.0)
            improvements = self._improvements(recipe, self._allowed(recipe.neighbours()), key, MOST_TRIES)
            if not (better := next(improvements, None)):
                break
            recipe, self._steps = better, self._steps + 1
        return recipe

    def _glance(self, recipe: Recipe) -> None:
        """Solve it as planned in the full model, within all tolerances, and learn how far the chain was off."""
        full, factors = prediction_of(recipe, self.request), factors_of(self.request)
        try:
            values = {one.key: full.value_of(one.key, factors) for one in self.requirements}
            worst = full.worst_case.lowest.scenario
            if values[GUARANTEE]:
                nu, sigma = full.worst_case.at(worst)
                values[GUARANTEE] = factors.on(Splitting(abs(nu), sigma)).quantile_ueV(self.request.tolerances.quantile)
        except WigglewellError:  # outside the model
            self._glances[recipe] = {one.key: use_of(one, None) for one in self.requirements}
            return
        true = self._glances[recipe] = {one.key: use_of(one, values[one.key]) for one in self.requirements}
        if true[GUARANTEE] - self._of_the_chain(recipe)[GUARANTEE] > SURPRISE and worst not in self._scenarios:
            self._watch([*self._scenarios, worst])
        errors = {key: true[key] - use for key, use in self._of_the_chain(recipe).items()}
        self._corrections = {key: min(max(error, -AT_A_CLIFF), AT_A_CLIFF) for key, error in errors.items()}

    def firsts(self, slabs: int) -> list[Recipe]:
        """Return the allowed starts that hold an electron, with the most promising first."""
        merit = partial(self._merit, SOFTNESSES[0])
        found = sorted(self._allowed(starts(self.question, slabs)), key=lambda one: merit(one, Depth.PLAN))
        return sorted(found[:LOOKED_AT], key=lambda one: merit(one, Depth.RUNS)) if slabs else found

    def best(self, seen: list[Recipe]) -> Lead:
        """From these starts. Plain wells are all among them, and need no climb."""
        coarse, fine = (partial(self._merit, softness) for softness in SOFTNESSES)
        if slabs := seen[0].slabs:
            climbs = max(self._effort.climbs // slabs, 1)
            seen = [self._best_of([self._climbed(one, coarse) for one in seen[:climbs]], coarse)]
        for _ in range((self._effort if slabs or self.question.near else USUAL).glances):
            leader = self._best_of(seen, self.rank)
            if slabs:
                seen.append(self._climbed(leader, fine) if len(self._glances) < 2 else leader)
                seen.append(self._climbed(seen[-1], self.rank))
                leader = self._best_of(seen, self.rank)
            if self.question.near and sum(self.rank(leader)[:2]) > SURPRISE:  # which no glance would undo
                return self.lead(leader)
            if leader in self._glances:
                break
            self._glance(leader)
            self._steps = min(self._steps, self._effort.steps - STEPS_AFTER_A_GLANCE)
        return self.lead(min(self._glances, key=self.rank))


def lead_of(question: Question, slabs: int, lessons: Uses = CAUTION, judged: Collection[Recipe] = ()) -> Lead | None:
    """Return the best recipe with so many slabs, between the leanest barriers that give it its margin.

    It is None if the limits rule out this number of slabs, or if no such recipe holds an electron.
    """
    searches = (Search(question.between(barrier), lessons, judged) for barrier in barriers_of(question.request))
    firsts = {search: recipes for search in searches if (recipes := search.firsts(slabs))}
    behind = {search: sum(search.rank(recipes[0])[:2]) for search, recipes in firsts.items()}
    leads = []
    for search, recipes in firsts.items():
        if not slabs or behind[search] <= min(behind.values()) + OUT_OF_THE_RACE:
            leads.append(search.best(recipes))
            if leads[-1].tier == Tier.WITH_MARGIN:
                break
    return min(leads, key=_preference, default=None)


def _preference(lead: Lead) -> tuple[Tier, float, float]:
    return lead.tier, lead.rank.excess, lead.rank.shortfall + RICHER * lead.recipe.barrier_ge
