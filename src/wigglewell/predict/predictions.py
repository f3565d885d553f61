"""The predictor of each model that is solved directly, and a view of all their guarantees."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from wigglewell.guarantee.least_shear import least_shear
from wigglewell.guarantee.runs import OverRuns, over_runs, with_usual_errors, worst_over_runs
from wigglewell.guarantee.scenarios import Guarantee
from wigglewell.guarantee.worst_case import Low, WorstCase, as_guarantee, guarantee
from wigglewell.guarantee.worst_shuttle import Shuttle, Track, searches_of, track_of
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.growth import Crystal, Growth
from wigglewell.physics.models import AVERAGED, MODELS, model_in
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.rice import Factors, Splitting, room_needed_meV, zeeman_ueV
from wigglewell.physics.rough.level import Level, level_of
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.stack import Stack
from wigglewell.physics.steps import CENTRED, Step
from wigglewell.physics.well import Profile
from wigglewell.predict.advice import to_shear
from wigglewell.predict.predictor import Predictor
from wigglewell.predict.prices import Prices
from wigglewell.predict.quantity import Quantity
from wigglewell.predict.verdict import Verdict
from wigglewell.request.record import Record
from wigglewell.request.request import Request
from wigglewell.request.requirements import BETA, GUARANTEE, HOLDING, LEVEL_SPREAD, MOBILITY, ORBITAL, SHUTTLE, T2_STAR
from wigglewell.request.resolve import changed

PROBE_STEP = 0.1
OF_THE_GUARANTEE = ("worst_case", "as_planned", "runs", "guarantee")
MUCH_OF_NU = 0.25  # a shear matters if ν changes by this share without it


@dataclass(eq=False)
class Prediction(Predictor):
    """The parts of a model that solves a profile directly."""

    probes: Sequence[Array] = ()  # independent errors of the profile
    recipe: Profile | None = None  # of which the request's reactor has made the profile
    own_spacer_nm: float | None = None  # of a wafer that ends in a cap
    against_ueV: float | None = None  # if it only matters whether the guarantee reaches this

    @classmethod
    def of(cls, record: Record, request: Request, model: str, bands: BandSource) -> "Prediction":
        """Return that of a stored design, in its own reactor and otherwise under the request."""
        crystal = record.crystal
        if record.recipe and not isinstance(crystal, Crystal):
            crystal = Crystal(crystal.grid, crystal.ge, record.growth.grow(record.recipe).regrow)
        return cls(model, crystal, replace(request, growth=record.growth), bands, recipe=record.recipe)

    @cached_property
    def _others(self) -> dict[tuple[Any, ...], "Prediction"]:
        return {}

    def under(self, request: Request) -> "Prediction":
        """Return the same crystal's prediction for another request. It shares a guarantee that is solved already."""
        other = replace(self, request=request)
        twin = self._others.setdefault((request.device, request.tolerances), other)
        if (request.device, request.tolerances) == (self.device, self.tolerances):
            twin = self
        vars(other).update({part: vars(twin)[part] for part in OF_THE_GUARANTEE if part in vars(twin)})
        return other

    @property
    def growth(self) -> Growth:
        return self.request.growth

    @property
    def shuttling(self) -> Shuttling | None:
        return self.request.shuttling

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
        return self.solution.has_a_state_within(room_needed_meV(self.law))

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
        return over_runs(self.worst_case, self.stack, self.growth, self.against_ueV)

    @cached_property
    def guarantee(self) -> Guarantee:
        return self.runs.guarantee if self.runs else self.as_planned

    @cached_property
    def noise_of_the_guarantee(self) -> float:
        """The errors of ν and σ are taken to be the plan's in the worst scenario too."""
        if not (self.probes and self.guarantee.splitting_ueV):
            return 0.0
        (nu, sigma), (of_nu, of_sigma) = self.worst_case.at(self.worst_case.lowest.scenario), self.uncertainties
        laws = Splitting(abs(nu) + np.array([0, of_nu, 0]), sigma + np.array([0, 0, of_sigma]))
        planned, *moved = laws.quantile_ueV(self.tolerances.quantile)
        return math.hypot(*(value - planned for value in moved))

    @cached_property
    def with_usual_errors(self) -> float | None:
        if self.tolerances.has_layer_errors or not self.stack:
            return None
        return with_usual_errors(self.worst_case, self.stack, self.growth)

    def _guaranteed_at(self, needed_ueV: float, shear: float) -> Low:
        other = self.under(changed(self.request, to_shear(self.request, shear).values))
        other.against_ueV = needed_ueV
        return Low(other.guarantee.splitting_ueV, other.worst_case.lowest.scenario)

    @cached_property
    def _least_shears(self) -> dict[float, float | None]:
        return {}

    def shear_for(self, needed_ueV: float) -> float | None:
        """The least shear that guarantees this splitting."""
        if needed_ueV not in self._least_shears:
            self._least_shears[needed_ueV] = least_shear(
                self.worst_case, needed_ueV, partial(self._guaranteed_at, needed_ueV)
            )
        return self._least_shears[needed_ueV]

    @cached_property
    def level(self) -> Level | None:
        """With a stated roughness, in the model whose band offset is that of a real wafer."""
        if self.request.roughness.roughness_nm is None or self.model != AVERAGED or not self.stack:
            return None
        return level_of(self.solver, self.stack, self.growth, self.request.roughness)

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
    def without_shear(self) -> Solution | None:
        """The solution with no shear, if much of ν rests on the shear."""
        if not self.device.strain.xy:
            return None
        solver = model_in(self.device.changed({"shear": 0.0}), self.model, self.profile.grid, self.bands)
        state = solver.solve(self.profile.ge, self.solution)
        return state if abs(state.nu_ueV - self.law.nu_ueV) > MUCH_OF_NU * self.law.nu_ueV else None

    @cached_property
    def prices(self) -> Prices:
        return Prices(self.profile, self.request, self.stack, self.own_spacer_nm)

    def value_of(self, key: str, factors: Factors = Factors()) -> float | None:
        """Return the number that a requirement is judged by. `factors` are those of a better model."""

        def worst(harm: Callable[[Model, Any], float]) -> float:
            return worst_over_runs(self.worst_case, self.stack, self.growth, harm)

        def scattering(model: Model, state: Solution) -> float:
            return 1 / model.mobility_limit_cm2_Vs(factors.sigma * state.sigma_ueV)

        has_beta = BETA in self.solver.solution.observables()
        values: dict[str, Callable[[], float | None]] = {
            GUARANTEE: lambda: self.guarantee.splitting_ueV,
            ORBITAL: lambda: self.request.lowest_orbital_ueV,
            HOLDING: lambda: self.prices.holding_time_s,
            T2_STAR: lambda: self.prices.t2_star_us,
            MOBILITY: lambda: 1 / (worst(scattering) + 1 / self.prices.roughness_mobility_cm2_Vs),
            BETA: lambda: min(worst(lambda _, state: state.dresselhaus_ueV_nm), 1e12) if has_beta else None,
            LEVEL_SPREAD: lambda: self.level and self.level.spread_meV,
            SHUTTLE: lambda: self.shuttle and self.shuttle.arrival.excitation,
        }
        return values[key]()

    @cached_property
    def verdict(self) -> Verdict:
        _ = self.guarantee  # a model that has none judges nothing
        return Verdict.on(self.request, self.value_of, self.noise_of_the_guarantee)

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
        of_the_state = self.solution.warnings if self.attempt("law") else []
        guaranteed = self.guarantee.splitting_ueV if "guarantee" in vars(self) else 0.0
        if guaranteed > (orbital := self.request.lowest_orbital_ueV):
            of_the_state.append(
                f"The dot's orbital state at {orbital:.0f} µeV is the lowest excitation. It lies "
                f"{guaranteed - orbital:.0f} µeV below the guarantee, and only a smaller dot helps."
            )
        return [*(f"In the {self.model} model: {text}" for text in of_the_state), *super().doubts()]


def predict(record: Record, request: Request, bands: BandSource) -> dict[str, Prediction]:
    """Return a stored design's prediction in each of the models that are solved directly."""
    return {model: Prediction.of(record, request, model, bands) for model in MODELS}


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
