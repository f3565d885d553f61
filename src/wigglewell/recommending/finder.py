"""Search with estimates, judge the winner in full, and search again if it fails."""

from collections.abc import Callable
from dataclasses import dataclass, field

from wigglewell.physics.models import AVERAGED, REAL_ATOMS
from wigglewell.physics.rice import Factors
from wigglewell.predict.real_atoms import USUAL_FACTORS
from wigglewell.predict.workers import Workers
from wigglewell.recommending.kinds import Groups
from wigglewell.recommending.recipes import Recipe
from wigglewell.recommending.search import Search
from wigglewell.recommending.verdicts import Judged
from wigglewell.request.request import Request
from wigglewell.request.requirements import (
    GUARANTEE,
)

MOST_GLANCES, MOST_VERDICTS, MOST_CHECKS = 15, 3, 2  # as planned, over the runs, and with real atoms
HOPELESS = 0.15  # an excess that no better estimate would remove
ROUNDS = 2  # of starts


def search_for(request: Request) -> Search:
    return Search(request, USUAL_FACTORS if request.model == REAL_ATOMS else Factors())


@dataclass(eq=False)
class Finder:
    """It keeps the verdicts with averaged planes, for a further round."""

    search: Search
    groups: Groups
    solves: int
    verdicts: dict[Recipe, Judged] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.groups = [allowed for group in self.groups if (allowed := self.search.allowed(group))]
        self._unused = [list(group) for group in self.groups]  # as starts
        self._rounds = 0

    def _leader(self) -> Recipe:
        return self.search.best_of([recipe for group in self.groups for recipe in group])

    def _start_afresh(self) -> None:
        """From the best recipe of each group that no search has started from."""
        self._rounds += 1
        for group, unused in zip(self.groups, self._unused, strict=True):
            if unused:
                unused.remove(start := self.search.best_of(unused))
                group.append(self.search.improved(start, self.solves))

    def best(self) -> Recipe:
        """The leader is improved with what was learnt since. If it still misses a bound, other starts are tried."""
        if self._rounds:
            self.groups[0].append(self.search.improved(self._leader(), self.solves // 3))
        while self._rounds < ROUNDS and (not self._rounds or self.search.rank(self._leader()).excess):
            self._start_afresh()
        return self._leader()

    def _fails_as_planned(self, verdict: Judged) -> bool:
        """Between the corners, ν can dip to zero. That shows without any run."""
        need, recipe = self.search.requirements[0], verdict.estimate.recipe
        use = need.ratio(verdict.evaluation.chosen.part("as_planned").splitting_ueV)
        if is_a_surprise := use > 1 and not self.search.rank(recipe).excess:
            self.search.learn(recipe, {GUARANTEE: use})
        return is_a_surprise

    def settled(self) -> Judged:
        """With averaged planes."""
        search, judged = self.search, 0
        for _ in range(MOST_GLANCES):
            if (recipe := self.best()) in self.verdicts:
                break
            verdict = self.verdicts[recipe] = Judged(search.estimate(recipe))
            if self._fails_as_planned(verdict):
                continue
            is_hopeless = search.rank(recipe).excess > HOPELESS
            search.learn(recipe, verdict.uses)
            is_hopeless &= verdict.evaluation.guaranteed_ueV > 0  # any other recipe would be nearer than this one
            if (judged := judged + 1) == MOST_VERDICTS or is_hopeless or not search.rank(recipe).likely_excess:
                break
        return self.verdicts[min(self.verdicts, key=search.rank)]


def checked(finder: Finder, workers: Workers, progress: Callable[[str], None]) -> Judged:
    """With real atoms. A recipe that fails shows what they take, and another is sought with that in mind."""
    search = finder.search
    checks: dict[Recipe, Judged] = {}
    while len(checks) < MOST_CHECKS and (recipe := (averaged := finder.settled()).estimate.recipe) not in checks:
        progress(
            f"{recipe} guarantees {averaged.evaluation.guaranteed_ueV:.0f} µeV in the {AVERAGED} model. "
            "Real atoms check it now"
        )
        check = checks[recipe] = Judged(averaged.estimate, REAL_ATOMS, workers)
        if check.is_sure or averaged.missed:
            break
        search.learn_from_real_atoms(recipe, check.uses, check.factors)
    return min(checks.values(), key=lambda one: (bool(one.missed), not one.is_sure, max(one.uses.values())))
