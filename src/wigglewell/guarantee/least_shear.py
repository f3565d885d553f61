"""The least shear at which a wafer is guaranteed a splitting.

Δ is nearly linear in the shear. So a few scenarios at two shears predict the answer, and a true guarantee checks it.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.scenarios import Scenario, Tolerances
from wigglewell.guarantee.worst_case import Low, WorstCase
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.rice import Splitting

USUAL_SHEAR, HIGHEST_SHEAR = 0.001, 0.005
SIZES = np.append(0, np.geomspace(2e-6, HIGHEST_SHEAR, 800))
AIM, CLOSE = 1.008, 1.04  # factors on the needed splitting: the one that is aimed at, and the most that ends the search
MOST_CHECKS = 7


def with_shear(shear: float, device: Device, tolerances: Tolerances) -> tuple[Device, Tolerances]:
    """A range of the shear moves with it."""
    moved = tuple(round(value + shear - device.strain.xy, 9) for value in tolerances.shear)
    return device.changed({"shear": shear}), replace(tolerances, shear=moved)


def _predicted(plan: WorstCase, scenario: Scenario, shears: Array) -> Array:
    """The scenario's quantile at these shears, in the worst place of the range."""
    own = plan.device.strain.xy
    other = own or USUAL_SHEAR
    unsheared, sheared = (plan.solve(replace(scenario, shear=shear)) for shear in (0.0, other))
    slope = (sheared.nu - unsheared.nu) / other
    if listed := plan.tolerances.shear:
        low, high = shears + min(listed) - own, shears + max(listed) - own
    else:
        low, high = (shears + sign * plan.tolerances.shear_tolerance * abs(shears) for sign in (-1, 1))
    nearest = np.clip(-(unsheared.nu * np.conj(slope)).real / (abs(slope) ** 2 + 1e-300), low, high)
    return Splitting(abs(unsheared.nu + nearest * slope), sheared.sigma).quantile_ueV(plan.tolerances.quantile)


def least_shear(plan: WorstCase, needed_ueV: float, guaranteed_at: Callable[[float], Low]) -> float | None:
    """Of the device's sign, and to three digits. None if no shear up to `HIGHEST_SHEAR` is enough."""
    shears = math.copysign(1, plan.device.strain.xy) * SIZES
    if needed_ueV > 1e3 * min(plan.device.orbital_energies):  # that state would be the lowest excitation
        return None
    enough, too_little, factor = len(SIZES), -1, 1.0
    try:
        predicted = _predicted(plan, plan.lowest.scenario, shears)
        for _ in range(MOST_CHECKS):
            is_enough = factor * predicted[too_little + 1 : enough] >= AIM * needed_ueV
            if not is_enough.any() and (enough < len(SIZES) or factor * predicted[-1] < needed_ueV / 2):
                break
            if not len(is_enough):
                break
            at = too_little + 1 + int(is_enough.argmax()) if is_enough.any() else len(SIZES) - 1
            value, scenario = guaranteed_at(float(f"{shears[at]:.3g}"))
            enough, too_little = (at, too_little) if value >= needed_ueV else (enough, at)
            if needed_ueV <= value < CLOSE * needed_ueV:
                break
            predicted = np.minimum(predicted, _predicted(plan, scenario, shears))
            factor = value / predicted[at]
    except WigglewellError:  # the model ends before the shear is enough
        pass
    return float(f"{shears[enough]:.3g}") + 0.0 if enough < len(SIZES) else None
