"""A recipe as its file reads back, with the verdict on it."""

from dataclasses import dataclass, replace
from functools import cached_property

from wigglewell.physics.bands import no_bands
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.rice import Factors
from wigglewell.predict.evaluating import evaluate_profile
from wigglewell.predict.evaluation import Evaluation
from wigglewell.predict.sampled import Resources
from wigglewell.predict.verdict import Verdict
from wigglewell.predict.workers import Workers
from wigglewell.reading.sources import read_text
from wigglewell.recommending.estimates import Surrogate, ratio_of
from wigglewell.recommending.order import warnings_on
from wigglewell.request.requirements import GUARANTEE
from wigglewell.storage.comments import condition_lines
from wigglewell.storage.export import recipe_csv

CLEARANCE = 2.0  # standard errors by which a guarantee should pass the need
ONE_CORE = Workers(1)


@dataclass(eq=False)
class Judged:
    """Each part is solved when it is first read."""

    estimate: Surrogate
    model: str = AVERAGED
    workers: Workers = ONE_CORE

    def _csv(self, conditions: list[str]) -> str:
        request = self.estimate.request
        return recipe_csv(self.estimate.recipe.profile(request.well.barrier_ge), 1, request.growth, conditions)

    @cached_property
    def evaluation(self) -> Evaluation:
        """What was assumed in reading our own file is of no interest."""
        request = self.estimate.request
        wafer = replace(read_text(self._csv([])), assumptions=[], warnings=list(warnings_on(request)), layout=())
        resources = Resources(self.workers, progress=lambda _: None)
        result = evaluate_profile(wafer, replace(request, model=self.model), no_bands, resources, [AVERAGED])
        return replace(result, advises=False, warnings=result.of_the_source.warnings)

    @property
    def verdict(self) -> Verdict:
        return self.evaluation.judged or Verdict.on(self.estimate.request, lambda _: 0.0)

    @property
    def factors(self) -> Factors:
        return real.factors if (real := self.evaluation.real_atoms) else Factors()

    @property
    def uses(self) -> dict[str, float]:
        """The ratio to each limit, with the guarantee at the low end of its error."""
        lowered = {GUARANTEE: CLEARANCE * (self.evaluation.guaranteed_sampling_error_ueV or 0.0)}
        return {
            one.key: ratio_of(
                one, (0.0 if one.is_least else 1e3 * one.limit) if value is None else value - lowered.get(one.key, 0.0)
            )
            for one, value, _ in self.verdict.findings
        }

    @property
    def missed(self) -> list[str]:
        return [str(finding) for finding in self.verdict.missed.values()]

    @property
    def is_sure(self) -> bool:
        return max(self.uses.values()) <= 1 and not self.evaluation.is_in_doubt

    @property
    def status(self) -> str:
        return "recommended" if self.verdict.is_met else "infeasible"

    @property
    def csv(self) -> str:
        """With its conditions, and with its guarantee in the model that solves it directly."""
        misses = " ".join(f"It has {text.replace(',', '')}." for text in self.missed)
        record = replace(self.evaluation.record, status=self.status, misses=misses)
        return self._csv(list(condition_lines(record, self.evaluation.guaranteed[AVERAGED].splitting_ueV)))
