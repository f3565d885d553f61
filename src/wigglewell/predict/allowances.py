"""How far one aim of the grower may be off, while the wafer still meets every requirement.

The other layers keep their aims. All tolerances, and the random errors of every layer, come on top.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.runs import SPLITS_IN_A_RUN, USUAL_ERROR_NM, in_few_runs
from wigglewell.guarantee.worst_case import WorstCase
from wigglewell.physics.rice import Factors
from wigglewell.physics.stack import Stack, resolving
from wigglewell.predict.advice import rounded, to_shear
from wigglewell.predict.predictions import Prediction
from wigglewell.request.request import SUBSTRATE, Request
from wigglewell.request.requirements import GUARANTEE, requirements_of
from wigglewell.request.resolve import changed

THICKNESSES_NM = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3)  # the errors that are tried in turn
GE_FRACTIONS = (0.005, 0.01, 0.02, 0.03, 0.05)
BLURS, SHEARS = (1.1, 1.25, 1.5, 1.75, 2, 2.5), (0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1, 0)  # shares of the plan's
MANY_LAYERS = 30  # of more, each is so thin that only the two smallest errors are tried
MARGIN = 1.06  # on the need, since the guarantee of a changed wafer is estimated from few runs


class Allowance(NamedTuple):
    """Each is the largest error that was tried and found harmless. `loss_ueV` is what the usual error costs."""

    less_ge: float
    more_ge: float
    thinner_nm: float | None = None
    thicker_nm: float | None = None
    loss_ueV: float = 0.0


def _last_harmless(steps: Sequence[float], is_harmless: Callable[[float], bool], otherwise: float = 0.0) -> float:
    for step in steps:
        if not is_harmless(step):
            break
        otherwise = step
    return otherwise


def _largest_harmless(steps: Sequence[float], is_harmless: Callable[[float], bool], otherwise: float = 0.0) -> float:
    """For an error whose harm only grows with it. That of a thickness comes in waves."""
    harmless = bisect_left(steps, True, key=lambda step: not is_harmless(step))
    return steps[harmless - 1] if harmless else otherwise


@dataclass(frozen=True, eq=False)
class Allowances:
    """`guaranteed_ueV` and the `factors` are those of the verdict's model, which the `averaged` planes stand in for."""

    averaged: Prediction
    stack: Stack
    guaranteed_ueV: float
    factors: Factors

    def _wafer(self, stack: Stack, request: Request) -> Prediction:
        crystal = stack.crystal(resolving(self.averaged.profile.grid, request.growth), request.growth)
        wafer = replace(self.averaged, profile=crystal, request=request, recipe=None)
        wafer.stack = stack
        return wafer

    @cached_property
    def _plan(self) -> Prediction:
        return self._wafer(self.stack, self.averaged.request)

    @cached_property
    def _search(self) -> WorstCase:
        return self._plan.worst_case.at_its_bad_ends()

    def _estimate(self, wafer: Prediction) -> float:
        assert wafer.stack
        search = wafer.worst_case
        if wafer.device.strain.xy == self._plan.device.strain.xy:
            search = self._search.similar(wafer.profile, SPLITS_IN_A_RUN, wafer.device)
        return in_few_runs(search, wafer.stack, wafer.growth, wafer.tolerances)

    @cached_property
    def _scale(self) -> float:
        """The same few runs stand behind every estimate, so this takes out most of their error."""
        return self.guaranteed_ueV / (self._estimate(self._plan) or np.inf)

    def _guaranteed(self, wafer: Prediction) -> float:
        try:
            return self._scale * self._estimate(wafer)
        except WigglewellError:  # outside the model
            return 0.0

    def _is_harmless(self, stack: Stack, request: Request | None = None) -> bool:
        wafer = self._wafer(stack, request or self.averaged.request)
        if self._guaranteed(wafer) < MARGIN * wafer.statistics.needed_ueV:
            return False
        others = (one for one in requirements_of(wafer.request) if one.key != GUARANTEE)
        return all(one.ratio(wafer.value_of(one.key, self.factors) or 0.0) <= 1 for one in others)

    def _with_thickness(self, layer: int, error_nm: float) -> Stack:
        thicknesses = self.stack.thicknesses
        thicknesses[layer - 1] += error_nm
        return self.stack.with_thicknesses(thicknesses)

    def _takes_ge(self, layer: int, error: float) -> bool:
        """The lower barrier's alloy may be the substrate's too, and then changes the strain."""
        ge, request = self.stack.ge.copy(), self.averaged.request
        ge[layer] += error
        requests = [request]
        if layer == 0:
            requests.append(changed(request, {SUBSTRATE: request.device.strain.substrate_ge + error}))
        return all(self._is_harmless(replace(self.stack, ge=ge), one) for one in requests)

    def _tried(self, errors: Sequence[float], most: float) -> list[float]:
        return [error for error in errors[: 2 if len(self.stack.ge) > MANY_LAYERS else None] if error <= most + 1e-9]

    def of(self, layer: int) -> Allowance:
        """Layer 0 is the lower barrier. A barrier's thickness does not matter."""
        ge = self.stack.ge[layer]
        less = _largest_harmless(self._tried(GE_FRACTIONS, ge.min()), lambda error: self._takes_ge(layer, -error))
        more = _largest_harmless(self._tried(GE_FRACTIONS, 1 - ge.max()), lambda error: self._takes_ge(layer, error))
        if layer in (0, len(self.stack.ge) - 1):
            return Allowance(less, more)
        thickness = self.stack.thicknesses[layer - 1]
        thinner = _last_harmless(
            self._tried(THICKNESSES_NM, thickness), lambda nm: self._is_harmless(self._with_thickness(layer, -nm))
        )
        thicker = _last_harmless(
            self._tried(THICKNESSES_NM, np.inf), lambda nm: self._is_harmless(self._with_thickness(layer, nm))
        )
        off = (self._with_thickness(layer, sign * USUAL_ERROR_NM) for sign in (-1, 1))
        left = min(self._guaranteed(self._wafer(stack, self.averaged.request)) for stack in off)
        return Allowance(less, more, thinner, thicker, max(self.guaranteed_ueV - left, 0.0))

    @cached_property
    def widest_blur(self) -> float:
        """The largest factor on the planned blur that will do."""
        request = self.averaged.request

        def is_harmless(factor: float) -> bool:
            return self._is_harmless(self.stack, replace(request, growth=request.growth.with_blur_scaled(factor)))

        return _largest_harmless(BLURS, is_harmless, otherwise=1.0)

    @cached_property
    def least_shear(self) -> float:
        request, own = self.averaged.request, self.averaged.device.strain.xy

        def is_harmless(shear: float) -> bool:
            return self._is_harmless(self.stack, changed(request, to_shear(request, shear).values))

        return _largest_harmless([rounded(share * own) for share in SHEARS if own], is_harmless, otherwise=own)
