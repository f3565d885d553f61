"""A recipe as its file reads back, judged in full against every requirement."""

from dataclasses import dataclass, replace
from functools import cached_property

from wigglewell.answers.evaluating import evaluate_profile
from wigglewell.answers.evaluation import Evaluation
from wigglewell.answers.workers import Workers
from wigglewell.ordering.estimates import Estimate
from wigglewell.ordering.requirements import LEVEL_SPREAD, NEED, SHUTTLE, Requirement, requirements_of
from wigglewell.physics.bands import no_bands
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.rice import Factors
from wigglewell.reading.sources import read_text
from wigglewell.storage.comments import condition_lines
from wigglewell.storage.export import recipe_csv

CLEARANCE = 2.0  # standard errors by which a guarantee should pass the need
ONE_CORE = Workers(1)


@dataclass(eq=False)
class Verdict:
    """Each part is solved when it is first read."""

    estimate: Estimate
    model: str = AVERAGED
    workers: Workers = ONE_CORE

    def _csv(self, conditions: list[str]) -> str:
        setup = self.estimate.order.setup
        return recipe_csv(self.estimate.recipe.profile(setup.well.barrier_ge), 1, setup.growth, conditions)

    @cached_property
    def evaluation(self) -> Evaluation:
        """What was assumed in reading our own file is of no interest."""
        order, setup = self.estimate.order, self.estimate.order.setup
        found = evaluate_profile(
            replace(read_text(self._csv([])), assumptions=[], layout=()),
            setup.device,
            self.model,
            setup.tolerances,
            bands=no_bands,
            cells=order.cells,
            workers=self.workers,
            statistics=setup.statistics,
            roughness=setup.roughness,
            remarks_of_a_setup=(list(order.assumptions), list(order.warnings)),
            models=[AVERAGED],
            shuttling=setup.shuttling,
            progress=lambda _: None,
        )
        said = found.of_the_source
        return replace(found, advises=False, assumptions=said.notes, warnings=said.warnings)

    @property
    def factors(self) -> Factors:
        return real.factors if (real := self.evaluation.real_atoms) else Factors()

    @property
    def error_ueV(self) -> float:
        return self.evaluation.guaranteed_sampling_error_ueV or 0.0

    def _value(self, requirement: Requirement) -> float:
        if requirement.key in (NEED, LEVEL_SPREAD):
            return getattr(self.evaluation, requirement.key)
        if requirement.key == SHUTTLE:
            return 1.0 if (chance := self.evaluation.shuttle_excitation) is None else chance
        return self.estimate.value(requirement, self.factors, *self.estimate.thorough)

    @cached_property
    def values(self) -> dict[Requirement, float]:
        return {one: self._value(one) for one in requirements_of(self.estimate.order)}

    @property
    def uses(self) -> dict[str, float]:
        """Of each bound, with the guarantee at the low end of its error."""
        lowered = {NEED: CLEARANCE * self.error_ueV}
        return {one.key: one.use(value - lowered.get(one.key, 0.0)) for one, value in self.values.items()}

    @property
    def missed(self) -> list[Requirement]:
        return [one for one, value in self.values.items() if one.use(value) > 1]

    @property
    def misses(self) -> list[str]:
        return [one.missed_with(self.values[one]) for one in self.missed]

    @property
    def is_in_doubt(self) -> bool:
        return self.evaluation.is_in_doubt

    @property
    def is_sure(self) -> bool:
        return max(self.uses.values()) <= 1 and not self.is_in_doubt

    @property
    def status(self) -> str:
        return "infeasible" if self.missed else "recommended"

    @property
    def csv(self) -> str:
        """With its conditions, and with its guarantee in the model that solves it directly."""
        misses = " ".join(f"It has {text.replace(',', '')}." for text in self.misses)
        record = replace(self.evaluation.record, status=self.status, misses=misses)
        return self._csv(list(condition_lines(record, self.evaluation.guaranteed[AVERAGED].splitting_ueV)))
