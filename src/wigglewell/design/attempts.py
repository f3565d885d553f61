"""A design as a search sees it: what it guarantees, and whether that can be trusted."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from wigglewell.design.declarations import Objective
from wigglewell.design.optimize import Optimum, Progress, solve
from wigglewell.design.prices import prediction_of, within_prices
from wigglewell.design.problem import Problem
from wigglewell.parameters import to_json
from wigglewell.physics.bands import BandSource
from wigglewell.predict.predictions import Prediction
from wigglewell.request.request import Request


@dataclass(frozen=True, eq=False)
class Attempt:
    optimum: Optimum
    request: Request
    bands: BandSource

    @cached_property
    def guaranteed_ueV(self) -> float:
        """The lowest among the problem's models."""
        return min(prediction.guarantee.splitting_ueV for prediction in self.predictions)

    @cached_property
    def predictions(self) -> list[Prediction]:
        return [prediction_of(self.optimum, self.request, self.bands, model) for model in self.optimum.problem.models]

    @property
    def ge(self) -> float:
        return float(self.optimum.space.well.budget_weights @ self.optimum.recipe.ge)

    @cached_property
    def is_in_doubt(self) -> bool:
        """Whether the well's next state is too near for the model."""
        return self.predictions[0].is_past_the_rice_law

    @property
    def is_sound(self) -> bool:
        return self.optimum.status != "infeasible" and not self.is_in_doubt

    @property
    def reaches(self) -> bool:
        return self.is_sound and not any(prediction.verdict.missed for prediction in self.predictions)

    @property
    def rank(self) -> tuple[int, float]:
        """The lowest is the best."""
        if not self.optimum.problem.target_ueV:
            return not self.is_sound, self.optimum.best.objective
        if not self.is_sound:
            return 2, max((miss.use for miss in self.optimum.misses), default=1.0)
        return (0, self.ge) if self.reaches else (1, -self.guaranteed_ueV)


@dataclass(eq=False)
class Designer:
    """It makes each design of one search, and keeps them all."""

    request: Request
    bands: BandSource
    objective: Objective | None
    progress: Progress
    made: list[Attempt] = field(default_factory=list)
    _solved: dict[str, Attempt] = field(default_factory=dict)

    @property
    def best(self) -> Attempt:
        return min(self.made, key=lambda found: found.rank)

    def _is_bound_to_fail(self, problem: Problem) -> bool:
        """More Ge only brings the free optimum nearer to the further states."""
        earlier = (found.optimum.problem for found in self.made)
        return any(one.heeds_warnings and one.well == problem.well and one.budget <= problem.budget for one in earlier)

    def designed(self, problem: Problem) -> Attempt:
        if (key := to_json(problem)) not in self._solved:
            if self._solved and problem.shutter and problem.feels_the_lattice:  # slow, so one start for each resonance
                problem = replace(
                    problem, optimizer=replace(problem.optimizer, starts=min(problem.optimizer.starts, 2))
                )
            optimum = within_prices(
                problem, self.request, self.bands, lambda one: solve(one, self.bands, self.objective)
            )
            self._solved[key] = Attempt(optimum, self.request, self.bands)
        return self._solved[key]

    def sound(self, problem: Problem) -> Attempt:
        """If the free optimum lies where the model fails, it is solved again with the warnings as limits."""
        if self._is_bound_to_fail(problem) or (found := self.designed(problem)).is_in_doubt:
            found = self.designed(replace(problem, heeds_warnings=True))
        result = f"costs {found.optimum.best.objective:.6g}"
        if problem.target_ueV:
            result = f"guarantees {found.guaranteed_ueV:.0f} µeV"
        flaw = "" if found.is_sound else ", but misses a limit"
        self.progress(f"{100 * found.ge:.2f} % of Ge in {problem.well.width_ml:g} ML {result}{flaw}")
        self.made.append(found)
        return found
