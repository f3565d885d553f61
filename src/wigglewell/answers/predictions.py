"""What each model says of one profile. Nothing is solved before it is asked for."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.models import MODELS, make_model
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.models.columns import own_observables
from wigglewell.physics.scenarios import Guarantee, Tolerances, guarantee
from wigglewell.physics.steps import CENTRED, Step
from wigglewell.physics.well import Profile

PROBE_STEP = 0.1


@dataclass(eq=False)
class Prediction:
    """Reading a part raises `WigglewellError` if the model refuses it. `attempt` gives None instead."""

    model: str
    profile: Profile
    device: Device
    tolerances: Tolerances
    bands: BandSource
    probes: Sequence[Array] = ()  # independent errors of the profile
    refusal: str | None = None

    @cached_property
    def solver(self) -> Model:
        return make_model(self.model, self.profile.grid, self.bands(self.device.strain), self.device)

    @cached_property
    def solution(self) -> Solution:
        return self.solver.solve(self.profile.ge)

    @cached_property
    def uncertainties(self) -> tuple[float, float]:
        """One standard error of ν and of σ, from a small step along each probe."""
        state = self.solution
        moved = [self.solver.solve(self.profile.ge + PROBE_STEP * probe, state) for probe in self.probes]
        of_nu = math.hypot(*(other.nu_ueV - state.nu_ueV for other in moved)) / PROBE_STEP
        of_gamma = math.hypot(*(other.gamma - state.gamma for other in moved)) / PROBE_STEP  # Γ is the linear one
        return of_nu, math.sqrt(state.sigma_ueV**2 + 2e6 * of_gamma) - state.sigma_ueV if moved else 0.0

    @cached_property
    def guarantee(self) -> Guarantee:
        return guarantee(self.profile, self.device, self.tolerances, self.model, self.bands)

    @cached_property
    def without_shear(self) -> Solution:
        device = replace(self.device, strain=replace(self.device.strain, xy=0.0))
        solver = make_model(self.model, self.profile.grid, self.bands(device.strain), device)
        return solver.solve(self.profile.ge, self.solution)

    @cached_property
    def at_step(self) -> Solution:
        """With a monolayer step through the dot's centre."""
        return self.solver.solve(Step(CENTRED, self.profile.grid.step).mixed(self.profile.ge).clip(0, 1), self.solution)

    @cached_property
    def guarantee_at_step(self) -> Guarantee:
        tolerances = replace(self.tolerances, step_share=(CENTRED,))
        return guarantee(self.profile, self.device, tolerances, self.model, self.bands)

    def attempt(self, part: str) -> Any:
        try:
            return getattr(self, part)
        except WigglewellError as error:
            self.refusal = self.refusal or str(error)
            return None

    def step_values(self) -> dict[str, float | None]:
        solution, found = self.attempt("at_step"), self.attempt("guarantee_at_step")
        return {"nu_at_step_ueV": solution and solution.nu_ueV, "guaranteed_at_step_ueV": found and found.splitting_ueV}

    def own_values(self) -> dict[str, float | None]:
        solution = self.attempt("solution")
        return {name: solution and getattr(solution, name) for name in own_observables(self.model)}

    def doubts(self) -> list[str]:
        """The solution's warnings, and why any part that was attempted is missing."""
        solution = self.attempt("solution")
        found = [f"In the {self.model} model: {text}" for text in (self.solver.warnings(solution) if solution else ())]
        if self.refusal:
            found.append(f"One model has no answer: {self.refusal}.")
        return found


def predict(
    profile: Profile, device: Device, tolerances: Tolerances, bands: BandSource, probes: Sequence[Array] = ()
) -> dict[str, Prediction]:
    return {name: Prediction(name, profile, device, tolerances, bands, probes) for name in MODELS}


@dataclass(frozen=True, eq=False, repr=False)
class Guarantees(Mapping[str, Guarantee]):
    """Each model's guarantee, solved when it is read. A model that refuses the profile is not listed."""

    predictions: Mapping[str, Prediction]

    def __getitem__(self, model: str) -> Guarantee:
        return self.predictions[model].guarantee

    def __contains__(self, model: object) -> bool:
        return model in self.predictions and self.predictions[str(model)].attempt("guarantee") is not None

    def __iter__(self) -> Iterator[str]:
        return filter(self.__contains__, self.predictions)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return repr(dict(self))
