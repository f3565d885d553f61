"""An objective as a function of the profile.

The objective is differentiated numerically by (ln ν, ln σ), which costs no solve. The adjoint does the rest.
"""

import inspect
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wigglewell.design.objectives import Objective
from wigglewell.errors import NoBoundStateError, WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.physics.models.base import Differentiable, Solution
from wigglewell.physics.rice import Splitting

STEP = 1e-4  # in ln ν and ln σ: first derivatives come out to 1e-8, and second ones to 1e-7


class Case(NamedTuple):
    """One scenario: its model, and the factor on the profile."""

    model: Differentiable
    ge_scale: float = 1.0


class Point(NamedTuple):
    """A profile's states, one per scenario. For each call of the objective, its (ν, σ, ν, σ, …) and its costs."""

    states: list[Solution]
    arguments: list[list[float]]
    costs: list[list[float]]
    value: float


def scenarios_per_call(objective: Objective, options: Mapping[str, float], scenarios: int) -> int:
    """An objective with one argument sees each scenario alone. One with several sees them all, in order."""
    signature = inspect.signature(objective)
    spans = any(p.kind is p.VAR_POSITIONAL for p in signature.parameters.values())
    for count in (scenarios,) if spans else (1, scenarios):
        try:
            signature.bind(*[None] * count, **options)
            return count
        except TypeError as error:
            cause = error
    raise WigglewellError(
        f"objective {getattr(objective, '__name__', '')}{tuple(signature.parameters)} does not fit "
        f"{scenarios} scenario(s) and the options {dict(options)}: {cause}"
    )


class Cost:
    """The largest cost that an objective returns over the scenarios."""

    def __init__(self, objective: Objective, options: Mapping[str, float], cases: Sequence[Case]) -> None:
        self.objective, self.options, self.cases = objective, options, cases
        self.span = scenarios_per_call(objective, options, len(cases))
        self.evaluations = 0

    def call(self, values: list[float]) -> list[float]:
        """The objective's costs at (ν, σ, ν, σ, …)."""
        try:
            costs = self.objective(*map(Splitting, values[::2], values[1::2]), **self.options)
            return [float(costs)] if isinstance(costs, float) else np.array(costs, float).ravel().tolist()
        except (ZeroDivisionError, OverflowError):
            return [math.nan]
        except Exception as error:
            raise WigglewellError(f"the objective failed: {type(error).__name__}: {error}") from None

    def moved(self, values: list[float], step: float, *which: int) -> list[float]:
        """The costs after a step in the logarithms of some arguments."""
        values = values.copy()
        for i in which:
            values[i] *= math.exp(step)
        return self.call(values)

    def at(self, ge: Array, near: Point | None = None) -> Point:
        self.evaluations += 1
        states = []
        values: list[float] = []
        for i, (model, scale) in enumerate(self.cases):
            states.append(state := model.solve(ge if scale == 1 else scale * ge, near.states[i] if near else None))
            if state.gamma <= 0:
                raise FloatingPointError("Γ is not positive")
            values += state.nu_sigma
        arguments = [values[i : i + 2 * self.span] for i in range(0, len(values), 2 * self.span)]
        costs = list(map(self.call, arguments))
        if not (costs[0] and math.isfinite(sum(map(sum, costs)))):
            raise FloatingPointError(f"it returns no finite number for {states[0].splitting}")
        return Point(states, arguments, costs, max(map(max, costs)))

    def trial(self, ge: Array, near: Point) -> Point | None:
        """Like `at`, but None for a step that leaves the model."""
        try:
            return self.at(ge, near)
        except (NoBoundStateError, FloatingPointError):
            return None

    def gradient(self, point: Point, adjoint: bool = True) -> Array:
        """∂(largest cost)/∂X in each cell."""
        call = next(i for i, costs in enumerate(point.costs) if point.value in costs)
        values, which = point.arguments[call], point.costs[call].index(point.value)
        slopes = [self.moved(values, STEP, i)[which] - self.moved(values, -STEP, i)[which] for i in range(len(values))]
        parts = []
        for j in range(self.span):
            (model, scale), state = self.cases[call * self.span + j], point.states[call * self.span + j]
            by_nu, by_sigma = scale / (2 * STEP) * slopes[2 * j], scale / (2 * STEP) * slopes[2 * j + 1]
            parts.append(model.gradient(state, *model.by_logs(state, by_nu, by_sigma), adjoint))
        return sum(parts[1:], parts[0])
