"""A recipe as its file reads back, with the full model's verdict on it. One that fails is replaced."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from wigglewell.physics.models import REAL_ATOMS, without_sampling
from wigglewell.predict.evaluating import evaluate_profile
from wigglewell.predict.evaluation import Evaluation
from wigglewell.predict.sampled import Resources
from wigglewell.predict.verdict import Verdict
from wigglewell.predict.workers import Workers
from wigglewell.reading.sources import read_text
from wigglewell.recommending.forecasts import use_of
from wigglewell.recommending.order import warnings_on
from wigglewell.recommending.question import Question
from wigglewell.recommending.recipes import Recipe
from wigglewell.recommending.search import CAUTION, Lead, Tier, lead_of
from wigglewell.request.request import Request
from wigglewell.request.requirements import GUARANTEE
from wigglewell.storage.comments import condition_lines
from wigglewell.storage.export import recipe_csv

CLEARANCE = 2.0  # standard errors by which a guarantee should pass the need
MOST_VERDICTS, MOST_CHECKS = 3, 2  # for one lead and its replacements, with averaged planes and with real atoms
LARGEST_LESSON = 0.3  # a recipe that misses by more stands at a cliff of its own
ONE_CORE = Workers(1)


@dataclass(eq=False)
class Judged:
    """Each part is solved when it is first read."""

    recipe: Recipe
    question: Question
    workers: Workers = ONE_CORE

    @cached_property
    def request(self) -> Request:
        return self.question.between(self.recipe.barrier_ge).request

    def _csv(self, conditions: list[str]) -> str:
        return recipe_csv(self.recipe.profile, 1, self.request.growth, conditions)

    @cached_property
    def evaluation(self) -> Evaluation:
        """What was assumed in reading our own file is of no interest."""
        warnings = list(warnings_on(self.request, self.recipe))
        wafer = replace(read_text(self._csv([])), assumptions=[], warnings=warnings, layout=())
        resources, models = Resources(self.workers, progress=lambda _: None), [without_sampling(self.request.model)]
        result = evaluate_profile(wafer, self.request, resources=resources, models=models)
        return replace(result, advises=False, warnings=result.of_the_source.warnings)

    @property
    def verdict(self) -> Verdict:
        return self.evaluation.judged or Verdict.on(self.request, lambda _: 0.0)

    @property
    def uses(self) -> dict[str, float]:
        """With the guarantee at the low end of its error."""
        lowered = {GUARANTEE: CLEARANCE * (self.evaluation.guaranteed_sampling_error_ueV or 0.0)}
        return {
            one.key: use_of(one, value and value - lowered.get(one.key, 0)) for one, value, _ in self.verdict.findings
        }

    @property
    def tier(self) -> Tier:
        if not self.verdict.is_met:
            return Tier.MISSES
        if max(self.uses.values()) > 0 or self.evaluation.is_in_doubt:
            return Tier.NARROWLY
        has_margin = self.evaluation.guaranteed_ueV >= self.question.margin * self.request.statistics.needed_ueV
        return Tier.WITH_MARGIN if has_margin else Tier.MEETS

    @property
    def missed(self) -> list[str]:
        return [str(finding) for finding in self.verdict.missed.values()]

    @property
    def misses(self) -> str:
        """As a file of ours records them."""
        return " ".join(f"It has {text.replace(',', '')}." for text in self.missed)

    @property
    def status(self) -> str:
        return "recommended" if self.verdict.is_met else "infeasible"

    @property
    def csv(self) -> str:
        """With its conditions, and with its guarantee in the model that solves it directly."""
        record = replace(self.evaluation.record, status=self.status, misses=self.misses)
        return self._csv(list(condition_lines(record, self.evaluation.solved.guarantee.splitting_ueV)))


def settled(question: Question, lead: Lead, workers: Workers = ONE_CORE, model: str | None = None) -> Iterator[Judged]:
    """Yield the lead's verdict. If it is worse than expected, search again with that lesson, and yield the next.

    A `model` gives the verdicts in place of the request's.
    """
    lessons, recipes = CAUTION, []
    most = MOST_CHECKS if question.request.model == REAL_ATOMS else MOST_VERDICTS
    to_judge = replace(question, request=replace(question.request, model=model)) if model else question
    while True:
        recipes.append(lead.recipe)
        yield (judged := Judged(lead.recipe, to_judge, workers))
        passes_a_limit = bool(judged.verdict.missed.keys() - {GUARANTEE}) and not lead.rank.excess
        if (judged.tier <= lead.tier and not passes_a_limit) or len(recipes) == most:
            return
        errors = {key: min(max(use - lead.uses[key], 0), LARGEST_LESSON) for key, use in judged.uses.items()}
        lessons = {key: lessons.get(key, 0) + error for key, error in errors.items()}
        other = lead_of(question, lead.recipe.slabs, lessons, recipes)
        if not other or (other.tier >= judged.tier and not passes_a_limit):
            return
        lead = other
