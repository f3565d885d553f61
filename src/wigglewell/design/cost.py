"""An objective as a function of the profile.

The objective is differentiated numerically by the logarithms of what it reads, which costs no solve. The adjoint does
the rest.
"""

import inspect
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import orth

from wigglewell.design.declarations import Limited, Objective
from wigglewell.errors import NoBoundStateError, OutsideModelError, WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.physics.models import MODELS
from wigglewell.physics.models.atomistic.qubit import frequency_spread_MHz, mean_spin_valley_neV
from wigglewell.physics.models.base import Differentiable, Model, Solution
from wigglewell.physics.rice import Splitting, Statistics, room_needed_meV
from wigglewell.physics.steps import Step
from wigglewell.physics.well import Grid, Profile

STEP = 1e-4  # in a logarithm: first derivatives come out to 1e-8, and second ones to 1e-7
PROFILE_STEP = 1e-7  # in the Ge fraction, for the derivatives of an objective that reads the profile itself
PROFILE = "profile"  # the name of that parameter
NEAR_A_ZERO = 1e-5  # a change of the Ge fraction that no reactor controls
HELD = 1.002  # the largest penalty with which a limit counts as held

Key = tuple[int, str]  # one of a call's arguments, and the name of a number in it


class NegativeCost(Exception):
    """An objective under limits has returned one, so the design must start again with its costs lifted."""

    def __init__(self, cost: float) -> None:
        self.cost = cost


class Case(NamedTuple):
    """One scenario: its model, and what it does to the profile."""

    model: Differentiable
    ge_scale: float = 1.0
    step: Step = Step()
    is_nominal: bool = False

    def solve(self, ge: Array, near: Solution | None) -> Solution:
        state = self.model.solve(self.step.mixed(ge if self.ge_scale == 1 else self.ge_scale * ge), near)
        if state.gamma <= 0:
            raise FloatingPointError("Γ is not positive")
        return state


@dataclass(frozen=True)
class Observed(Splitting):
    """What an objective sees: a splitting with its model's other observables. `others` holds those that were read."""

    state: Solution = field(repr=False)
    others: dict[str, float] = field(default_factory=dict)
    model: Model = field(default=None, repr=False)  # type: ignore[assignment]
    is_nominal: bool = False
    profile: Profile | None = field(default=None, repr=False)  # as planned, if the objective asks for it

    @classmethod
    def of(cls, state: Solution, model: Model, is_nominal: bool = False, profile: Profile | None = None) -> "Observed":
        return cls(*state.nu_sigma, state, {}, model, is_nominal, profile)

    def knows(self, name: str) -> bool:
        return hasattr(type(self.state), name)

    @property
    def mobility_limit_cm2_Vs(self) -> float:
        return self.model.mobility_limit_cm2_Vs(self.sigma_ueV)

    @property
    def spin_valley_neV(self) -> float:
        """It follows from β and σ, and so has their derivatives."""
        return mean_spin_valley_neV(self.dresselhaus_ueV_nm, self.sigma_ueV, self.model)

    @property
    def frequency_spread_MHz(self) -> float:
        """At 1 T along [110]."""
        if (name := "frequency_spread_MHz") not in self.others:
            if not self.knows("g_factor"):
                return self.g_valley  # which says what model has it
            self.others[name] = frequency_spread_MHz(self.state.g_factor.valley, self, Statistics())  # type: ignore[attr-defined]
        return self.others[name]

    @property
    def depth_meV(self) -> float:
        """How far the level lies below the barrier that the field tilts, which sets the holding time."""
        return self.others.setdefault("depth_meV", self.model.depth_meV(self.state))

    @property
    def use_of_the_next_state(self) -> float:
        """Above 1, the model warns."""
        return room_needed_meV(self) / self.next_state_meV if self.knows("next_state_meV") else 0.5

    def __getattr__(self, name: str) -> Any:
        if name not in self.others:
            if name not in self.state.observables():
                having = [key for key, model in MODELS.items() if name in model.solution.observables()]
                hint = f". The {having[0]} model has: give --model, or the design's key model" if having else ""
                raise AttributeError(f"a splitting in this model has no {name!r}{hint}")
            self.others[name] = getattr(self.state, name)
        return self.others[name]

    def scaled(self, name: str, factor: float) -> "Observed":
        """With one of its numbers multiplied."""
        values = {"nu_ueV": self.nu_ueV, "sigma_ueV": self.sigma_ueV} | self.others
        values[name] *= factor
        nu, sigma = values.pop("nu_ueV"), values.pop("sigma_ueV")
        return Observed(nu, sigma, self.state, values, self.model, self.is_nominal, self.profile)


class Point(NamedTuple):
    """A profile's states, one per scenario. For each call of the objective, its arguments and its `costs`.

    The last `limits` of a call's costs are the penalties of its limits. Over all calls,

        value = largest_cost · largest_penalty,    where largest_penalty is at least 1.
    """

    states: list[Solution]
    arguments: list[list[Observed]]
    costs: list[list[float]]
    limits: int

    @property
    def largest_cost(self) -> float:
        return max([max(row[: len(row) - self.limits]) for row in self.costs])

    @property
    def largest_penalty(self) -> float:
        return max(1.0, *(max(row[-self.limits :]) for row in self.costs)) if self.limits else 1.0

    @property
    def value(self) -> float:
        return self.largest_cost * self.largest_penalty if self.limits else max(map(max, self.costs))


def keys_of(arguments: Sequence[Observed]) -> list[Key]:
    """All the numbers that one call of the objective can depend on."""
    return [(i, name) for i, seen in enumerate(arguments) for name in ("nu_ueV", "sigma_ueV", *seen.others)]


def reads_the_profile(objective: Objective) -> bool:
    return PROFILE in inspect.signature(objective).parameters


def option_names(objective: Objective) -> list[str]:
    """Return those of its parameters that can take a number. The first one is the splitting."""
    _, *others = inspect.signature(objective).parameters.values()
    return [one.name for one in others if one.name != PROFILE and "Splitting" not in str(one.annotation)]


def scenarios_per_call(objective: Objective, options: Mapping[str, float], scenarios: int) -> int:
    """An objective with one argument sees each scenario alone. One with several sees them all, in order."""
    signature = inspect.signature(objective)
    takes_any_number = any(one.kind is one.VAR_POSITIONAL for one in signature.parameters.values())
    for count in (scenarios,) if takes_any_number else (1, scenarios):
        try:
            signature.bind(*[None] * count, **options, **({PROFILE: None} if reads_the_profile(objective) else {}))
            return count
        except TypeError as error:
            cause = error
    raise WigglewellError(
        f"objective {getattr(objective, '__name__', '')}{tuple(signature.parameters)} does not fit "
        f"{scenarios} scenario(s) and the options {dict(options)}: {cause}"
    )


class Cost:
    """The largest cost that an objective returns over the scenarios, which come once for each of some `models`.

    The columns of `changes` span the changes of the profile on its `grid` that an optimiser can make.
    """

    def __init__(
        self,
        objective: Objective,
        options: Mapping[str, float],
        cases: Sequence[Case],
        models: int,
        grid: Grid,
        changes: Array | None = None,
    ) -> None:
        self.objective, self.options, self.cases = objective, options, cases
        self.grid, self.changes, self.reads_the_profile = grid, changes, reads_the_profile(objective)
        self.span = scenarios_per_call(objective, options, len(cases) // models)
        self.evaluations = self.limits = 0
        self._refusals: Counter[int] = Counter()  # how often each call has reached a ceiling

    def profile_of(self, ge: Array) -> Profile | None:
        return Profile(self.grid, ge) if self.reads_the_profile else None

    def call(self, arguments: Sequence[Observed]) -> list[float]:
        """The objective's costs, followed by the penalty of each of its limits."""
        try:
            further = {PROFILE: arguments[0].profile} if self.reads_the_profile else {}
            costs = self.objective(*arguments, **self.options, **further)
            if isinstance(costs, Limited):
                self.limits = len(costs) - 1
                return [float(costs[0]), *(float(raised / costs[0]) for raised in costs[1:])]
            return [float(costs)] if isinstance(costs, float) else np.array(costs, float).ravel().tolist()
        except (ZeroDivisionError, OverflowError):
            return [math.nan]
        except NegativeCost:
            raise
        except Exception as error:
            raise WigglewellError(f"the objective failed: {type(error).__name__}: {error}") from None

    def moved(self, arguments: Sequence[Observed], step: float, *keys: Key) -> list[float]:
        """The costs after a step in the logarithms of some numbers."""
        arguments = list(arguments)
        for i, name in keys:
            arguments[i] = arguments[i].scaled(name, math.exp(step))
        return self.call(arguments)

    def with_the_profile(self, arguments: Sequence[Observed], ge: Array, directions: Array) -> tuple[Array, Array]:
        """Return a call's costs if the objective reads this `ge`, and their slopes along each column."""

        def costs_at(moved: Array) -> Array:
            return np.array(self.call([replace(arguments[0], profile=self.profile_of(moved)), *arguments[1:]]))

        here, steps = costs_at(ge), PROFILE_STEP / abs(directions).max(axis=0).clip(1e-12)
        moved = [(costs_at(ge + step * one) - here) / step for step, one in zip(steps, directions.T, strict=True)]
        return here, np.transpose(moved)

    @cached_property
    def _orthonormal_changes(self) -> Array:
        return orth(self.changes, rcond=1e-9)

    def at(self, ge: Array, near: Point | None = None, ceiling: float = math.inf) -> Point:
        """It gives up as soon as a cost reaches the `ceiling`, so it begins where that has happened most."""
        self.evaluations += 1
        count = len(self.cases) // self.span
        order = sorted(range(count), key=lambda call: -max(near.costs[call])) if near and count > 1 else range(count)
        if ceiling < math.inf:
            order = sorted(order, key=lambda call: -self._refusals[call])
        states: list[Any] = [None] * len(self.cases)
        all_arguments: list[list[Observed]] = [[]] * count
        all_costs: list[list[float]] = [[]] * count
        profile = self.profile_of(ge)
        for call in order:
            arguments = []
            for case in range(call * self.span, (call + 1) * self.span):
                state = states[case] = self.cases[case].solve(ge, near.states[case] if near else None)
                arguments.append(Observed.of(state, self.cases[case].model, self.cases[case].is_nominal, profile))
            costs = self.call(arguments)
            if not (costs and math.isfinite(sum(costs))):
                raise FloatingPointError(f"it returns no finite number for {arguments[0].state.splitting}")
            if ceiling < math.inf and self.value_of(costs) >= ceiling:
                self._refusals[call] += 1
                raise FloatingPointError("the cost is too high")
            all_arguments[call], all_costs[call] = arguments, costs
        return Point(states, all_arguments, all_costs, self.limits)

    def value_of(self, costs: list[float]) -> float:
        """The value that a point would have if this call of the objective were its only one."""
        return Point([], [], [costs], self.limits).value

    def trial(self, ge: Array, near: Point | None, ceiling: float = math.inf) -> Point | None:
        """Like `at`, but None for a step that leaves the model."""
        try:
            return self.at(ge, near, ceiling)
        except (NoBoundStateError, OutsideModelError, FloatingPointError):
            return None

    def where_worst(self, ge: Array, near: Point) -> float:
        """The value in the one scenario that is worst at `near`, which the true one cannot lie below."""
        worst = max(range(len(near.costs)), key=lambda call: max(near.costs[call]))
        case = self.cases[worst]
        try:
            state = case.solve(ge, near.states[worst])
        except (NoBoundStateError, OutsideModelError, FloatingPointError):
            return math.inf
        costs = self.call([Observed.of(state, case.model, case.is_nominal, self.profile_of(ge))])
        return max(costs[: len(costs) - self.limits])

    def gradient(self, point: Point, adjoint: bool = True) -> Array:
        """∂value/∂X in each cell."""
        cost, penalty = point.largest_cost, point.largest_penalty
        gradient = self._gradient_of(point, cost, adjoint)
        return penalty * gradient + cost * self._gradient_of(point, penalty, adjoint) if penalty > 1 else gradient

    def is_at_a_zero(self, point: Point) -> bool:
        """Whether a tiny change of the profile would take the cost to zero, whatever the cost's scale.

        A cost such as ν can vanish. One such as the chance of a small splitting can be 1e-60 and still have far to go.
        """
        return bool(abs(point.value) <= NEAR_A_ZERO * abs(self.gradient(point)).sum())

    def _gradient_of(self, point: Point, entry: float, adjoint: bool) -> Array:
        """Of one entry of the point's costs: Σ ∂entry/∂ln u · ∂ln u/∂X, over each number u that it reads."""
        call = next(i for i, costs in enumerate(point.costs) if entry in costs)
        arguments, which = point.arguments[call], point.costs[call].index(entry)

        def slope(key: Key) -> float:
            return (self.moved(arguments, STEP, key)[which] - self.moved(arguments, -STEP, key)[which]) / (2 * STEP)

        parts = []
        for j, seen in enumerate(arguments):
            model, scale, step, _ = self.cases[call * self.span + j]
            by_logs = model.by_logs(seen.state, scale * slope((j, "nu_ueV")), scale * slope((j, "sigma_ueV")))
            part = model.gradient(seen.state, *by_logs, adjoint)
            for name in seen.others:
                vector, gradients = model.components(seen.state, name)
                part = part + scale * slope((j, name)) * (vector @ gradients) / (vector @ vector)
            parts.append(step.transposed(part))
        if profile := arguments[0].profile:
            directions = self._orthonormal_changes
            parts.append(directions @ self.with_the_profile(arguments, profile.ge, directions)[1][which])
        return sum(parts[1:], parts[0])
