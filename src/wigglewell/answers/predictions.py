"""The predictor of each model that is solved directly, and a view of all their guarantees."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.least_shear import least_shear, with_shear
from wigglewell.physics.models import AVERAGED, MODELS, model_in
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.rice import Factors, Splitting, Statistics, zeeman_ueV
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.rough.level import Level, level_of
from wigglewell.physics.runs import OverRuns, over_runs, with_usual_errors
from wigglewell.physics.scenarios import Guarantee, Tolerances
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.stack import Stack
from wigglewell.physics.steps import CENTRED, Step
from wigglewell.physics.well import Profile
from wigglewell.physics.worst_case import Low, WorstCase, as_guarantee, guarantee
from wigglewell.physics.worst_shuttle import Shuttle, Track, searches_of, track_of
from wigglewell.quantities.predictor import Predictor
from wigglewell.quantities.quantity import Quantity

PROBE_STEP = 0.1


@dataclass(eq=False)
class Prediction(Predictor):
    """The parts of a model that solves a profile directly."""

    probes: Sequence[Array] = ()  # independent errors of the profile
    statistics: Statistics = field(default=Statistics(), kw_only=True)
    recipe: Profile | None = field(default=None, kw_only=True)  # of which `growth` has made the profile
    growth: Growth = field(default=Growth(), kw_only=True)
    roughness: Roughness = field(default=Roughness(), kw_only=True)
    shuttling: Shuttling | None = field(default=None, kw_only=True)

    @cached_property
    def solver(self) -> Model:
        return model_in(self.device, self.model, self.profile.grid, self.bands)

    @cached_property
    def solution(self) -> Solution:
        return self.solver.solve(self.profile.ge)

    @property
    def law(self) -> Splitting:
        return self.solution.splitting

    @property
    def is_past_the_rice_law(self) -> bool:
        return self.solver.is_past_the_rice_law(self.solution)

    @cached_property
    def uncertainties(self) -> tuple[float, float]:
        """One standard error of ν and of σ, from a small step along each probe."""
        state = self.solution
        if not self.probes:
            return 0.0, 0.0
        moved = [self.solver.solve(self.profile.ge + PROBE_STEP * probe, state) for probe in self.probes]
        of_nu = math.hypot(*(other.nu_ueV - state.nu_ueV for other in moved)) / PROBE_STEP
        of_gamma = math.hypot(*(other.gamma - state.gamma for other in moved)) / PROBE_STEP  # Γ is the linear one
        return of_nu, math.sqrt(state.sigma_ueV**2 + 2e6 * of_gamma) - state.sigma_ueV

    @cached_property
    def worst_case(self) -> WorstCase:
        return WorstCase(self.profile, self.device, self.tolerances, self.model, self.bands)

    @cached_property
    def stack(self) -> Stack | None:
        return Stack.of(self.recipe) if self.recipe else None

    @cached_property
    def as_planned(self) -> Guarantee:
        """The guarantee if each layer has its thickness."""
        return as_guarantee(self.worst_case.lowest)

    @cached_property
    def runs(self) -> OverRuns | None:
        if not (self.tolerances.has_layer_errors and self.stack):
            return None
        return over_runs(self.worst_case, self.stack, self.growth)

    @cached_property
    def guarantee(self) -> Guarantee:
        return self.runs.guarantee if self.runs else self.as_planned

    @cached_property
    def with_usual_errors(self) -> float | None:
        if self.tolerances.has_layer_errors or not self.stack:
            return None
        return with_usual_errors(self.worst_case, self.stack, self.growth)

    def _guaranteed_at(self, shear: float) -> Low:
        device, tolerances = with_shear(shear, self.device, self.tolerances)
        other = replace(self, device=device, tolerances=tolerances)
        return Low(other.guarantee.splitting_ueV, other.worst_case.lowest.scenario)

    @cached_property
    def _least_shears(self) -> dict[float, float | None]:
        return {}

    def shear_for(self, needed_ueV: float) -> float | None:
        """The least shear that guarantees this splitting."""
        if needed_ueV not in self._least_shears:
            self._least_shears[needed_ueV] = least_shear(self.worst_case, needed_ueV, self._guaranteed_at)
        return self._least_shears[needed_ueV]

    @cached_property
    def level(self) -> Level | None:
        """With a stated roughness, in the model whose band offset is that of a real wafer."""
        if self.roughness.roughness_nm is None or self.model != AVERAGED or not self.stack:
            return None
        return level_of(self.solver, self.stack, self.growth, self.roughness)

    @cached_property
    def _searches(self) -> list[WorstCase]:
        return searches_of(self.worst_case, self.stack, self.growth)

    def track_with(self, factors: Factors) -> Track:
        """In a model that changes this one's ν and σ by these factors."""
        return track_of(self._searches, self.solver, zeeman_ueV(self.statistics.magnetic_field_t), factors)

    @cached_property
    def track(self) -> Track:
        return self.track_with(Factors())

    @cached_property
    def shuttle(self) -> Shuttle | None:
        return self.track.shuttle(self.shuttling) if self.shuttling else None

    @cached_property
    def without_shear(self) -> Solution:
        solver = model_in(self.device.changed({"shear": 0.0}), self.model, self.profile.grid, self.bands)
        return solver.solve(self.profile.ge, self.solution)

    @cached_property
    def at_step(self) -> Solution:
        """The solution with a monolayer step through the dot's centre."""
        return self.solver.solve(Step(CENTRED, self.profile.grid.step).mixed(self.profile.ge).clip(0, 1), self.solution)

    @cached_property
    def guarantee_at_step(self) -> Guarantee:
        """As planned."""
        tolerances = replace(self.tolerances, step_share=(CENTRED,))
        return guarantee(self.profile, self.device, tolerances, self.model, self.bands)

    @property
    def sampling(self) -> dict[str, Any]:
        return {"run_share": self.tolerances.run_share} if self.tolerances.has_layer_errors and self.stack else {}

    def sampling_error(self, quantity: Quantity, **instead: Any) -> Any:
        if quantity.unit != "µeV" or "guarantee" not in quantity.needs or not (runs := self.attempt("runs")):
            return None
        raised = runs.guarantee._replace(splitting_ueV=runs.guarantee.splitting_ueV + runs.error_ueV)
        return abs(self.value(quantity, **instead, guarantee=raised) - self.value(quantity, **instead))

    @property
    def note(self) -> str:
        if not (runs := self.attempt("runs")):
            return ""
        return (
            f"Each layer misses its thickness, and guaranteed is what {100 * self.tolerances.run_share:g} % of the "
            f"reactor's runs reach. The {self.model} model tried {runs.tried} runs, and ± is one standard error. "
            "The value at a step is as planned."
        )

    def doubts(self) -> list[str]:
        of_the_state = self.solver.warnings(self.solution) if self.attempt("law") else []
        return [*(f"In the {self.model} model: {text}" for text in of_the_state), *super().doubts()]


def predict(
    profile: Profile,
    device: Device,
    tolerances: Tolerances,
    bands: BandSource,
    probes: Sequence[Array] = (),
    statistics: Statistics = Statistics(),
    recipe: Profile | None = None,
    growth: Growth = Growth(),
    roughness: Roughness = Roughness(),
    models: Iterable[str] = MODELS,
    shuttling: Shuttling | None = None,
) -> dict[str, Prediction]:
    """A predictor for each of the models that are solved directly."""
    case = profile, device, tolerances, bands, probes
    return {
        name: Prediction(
            name, *case, statistics=statistics, recipe=recipe, growth=growth, roughness=roughness, shuttling=shuttling
        )
        for name in models
    }


@dataclass(frozen=True, eq=False, repr=False)
class Guarantees(Mapping[str, Guarantee]):
    """Each model's guarantee, solved when it is read. A model that refuses the profile is not listed."""

    predictions: Mapping[str, Predictor]

    def __getitem__(self, model: str) -> Guarantee:
        return self.predictions[model].part("guarantee")

    def __contains__(self, model: object) -> bool:
        return model in self.predictions and self.predictions[str(model)].attempt("guarantee") is not None

    def __iter__(self) -> Iterator[str]:
        return filter(self.__contains__, self.predictions)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return repr(dict(self))
