"""How far one layer may miss its thickness or its Ge, while all others are as planned."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.runs import SPLITS_IN_A_RUN, USUAL_ERROR_NM
from wigglewell.guarantee.worst_case import WorstCase
from wigglewell.physics.growth import Growth
from wigglewell.physics.stack import Stack

THICKNESSES_NM = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3)  # the errors that are tried in turn
GE_FRACTIONS = (0.005, 0.01, 0.02, 0.03, 0.05)
MANY_LAYERS = 30  # of more, each is so thin that only the two smallest errors are tried


class Allowance(NamedTuple):
    """Each is the largest error that was tried and found harmless. `loss_ueV` is what the usual error costs."""

    less_ge: float
    more_ge: float
    thinner_nm: float | None = None
    thicker_nm: float | None = None
    loss_ueV: float = 0.0


@dataclass(frozen=True, eq=False)
class Allowances:
    """An error is harmless if the guarantee stays above `floor_ueV`, with all common tolerances on top of it."""

    plan: WorstCase
    stack: Stack
    growth: Growth
    floor_ueV: float

    def _guaranteed(self, stack: Stack, plan: WorstCase | None = None) -> float:
        try:
            crystal = stack.crystal(self.plan.profile.grid, self.growth)
            return (plan or self.plan).lowest_for(crystal, SPLITS_IN_A_RUN).splitting_ueV
        except WigglewellError:  # outside the model
            return 0.0

    def _with_thickness(self, layer: int, error_nm: float) -> float:
        thicknesses = self.stack.thicknesses
        thicknesses[layer - 1] += error_nm
        return self._guaranteed(self.stack.with_thicknesses(thicknesses))

    def _with_ge(self, layer: int, error: float) -> float:
        """The lower barrier's alloy is the substrate's too, and so changes the strain."""
        ge, plan = self.stack.ge.copy(), self.plan
        ge[layer] += error
        if layer == 0:
            substrate = float(np.clip(plan.device.strain.substrate_ge + error, 0, 1))
            plan = replace(plan, device=plan.device.changed({"substrate_ge": substrate}))
        return self._guaranteed(replace(self.stack, ge=ge), plan)

    def _largest(self, errors: Sequence[float], most: float, guaranteed_with: Callable[[float], float]) -> float:
        harmless = 0.0
        for error in errors[: 2 if len(self.stack.ge) > MANY_LAYERS else None]:
            if error > most + 1e-9 or guaranteed_with(error) < self.floor_ueV:
                break
            harmless = error
        return harmless

    def of(self, layer: int) -> Allowance:
        """Layer 0 is the lower barrier. A barrier's thickness does not matter."""
        ge = self.stack.ge[layer]
        less = self._largest(GE_FRACTIONS, ge.min(), lambda error: self._with_ge(layer, -error))
        more = self._largest(GE_FRACTIONS, 1 - ge.max(), lambda error: self._with_ge(layer, error))
        if layer in (0, len(self.stack.ge) - 1):
            return Allowance(less, more)
        thickness = self.stack.thicknesses[layer - 1]
        thinner = self._largest(THICKNESSES_NM, thickness, lambda error: self._with_thickness(layer, -error))
        thicker = self._largest(THICKNESSES_NM, np.inf, lambda error: self._with_thickness(layer, error))
        left = min(self._with_thickness(layer, sign * USUAL_ERROR_NM) for sign in (-1, 1))
        return Allowance(less, more, thinner, thicker, max(self.plan.lowest.splitting_ueV - left, 0.0))
