"""The predictor of each model that is solved directly, and a view of all their guarantees."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.models import MODELS, make_model
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.rice import Splitting, Statistics
from wigglewell.physics.scenarios import Guarantee, Tolerances, guarantee
from wigglewell.physics.steps import CENTRED, Step
from wigglewell.physics.well import Profile
from wigglewell.quantities.predictor import Predictor

PROBE_STEP = 0.1


@dataclass(eq=False)
class Prediction(Predictor):
    """The parts of a model that solves a profile directly."""

    probes: Sequence[Array] = ()  # independent errors of the profile
    statistics: Statistics = field(default=Statistics(), kw_only=True)

    @cached_property
    def solver(self) -> Model:
        return make_model(self.model, self.profile.grid, self.bands(self.device.strain), self.device)

    @cached_property
    def solution(self) -> Solution:
        return self.solver.solve(self.profile.ge)

    @property
    def law(self) -> Splitting:
        return self.solution.splitting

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
    def guarantee(self) -> Guarantee:
        return guarantee(self.profile, self.device, self.tolerances, self.model, self.bands)

    @cached_property
    def without_shear(self) -> Solution:
        device = self.device.changed({"shear": 0.0})
        solver = make_model(self.model, self.profile.grid, self.bands(device.strain), device)
        return solver.solve(self.profile.ge, self.solution)

    @cached_property
    def at_step(self) -> Solution:
        """The solution with a monolayer step through the dot's centre."""
        return self.solver.solve(Step(CENTRED, self.profile.grid.step).mixed(self.profile.ge).clip(0, 1), self.solution)

    @cached_property
    def guarantee_at_step(self) -> Guarantee:
        tolerances = replace(self.tolerances, step_share=(CENTRED,))
        return guarantee(self.profile, self.device, tolerances, self.model, self.bands)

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
) -> dict[str, Prediction]:
    """A predictor for each model that is solved directly."""
    return {
        name: Prediction(name, profile, device, tolerances, bands, probes, statistics=statistics) for name in MODELS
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
