"""A quick estimate of a wafer's guarantee at other shears, for a figure."""

import math
from dataclasses import replace

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.least_shear import HIGHEST_SHEAR, USUAL_SHEAR
from wigglewell.guarantee.runs import run_of, telling_scenarios
from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Factors, Splitting
from wigglewell.physics.stack import resolving
from wigglewell.predict.predictions import Prediction

POINTS, RUNS = 31, 16
NEAR = 0.15  # an estimate that misses the true guarantee by a smaller share is scaled to pass through it


def _at_two_shears(solved: Prediction) -> tuple[Array, Array, Array]:
    """Return the complex ν without shear, its slope and σ, for a few runs in the plan's worst scenarios."""
    tolerances, stack, crystals = solved.tolerances, solved.stack, [solved.profile]
    if stack and tolerances.has_layer_errors:
        grid = resolving(solved.profile.grid, solved.growth)
        crystals = [run_of(stack, tolerances, number).crystal(grid, solved.growth) for number in range(RUNS)]
    own, scenarios = solved.device.strain.xy, telling_scenarios(solved.worst_case)
    sheared = (
        scenarios if own else [replace(one, shear=USUAL_SHEAR * (1 - tolerances.shear_tolerance)) for one in scenarios]
    )
    search, found = replace(solved.worst_case, near=None), []
    for crystal in crystals:
        search = replace(search, profile=crystal)
        found.append([[*search.solve(replace(one, shear=0.0)), *search.solve(one)] for one in sheared])
    without, _, with_shear, sigma = np.moveaxis(np.array(found), -1, 0)
    return without, (with_shear - without) / (own or USUAL_SHEAR), sigma.real


def against_shear(solved: Prediction, guaranteed_ueV: float, factors: Factors = Factors()) -> tuple[Array, Array]:
    """Shears from zero to past the device's own, and the guarantee at each. The complex ν is nearly linear in them."""
    own, tolerances = solved.device.strain.xy, solved.tolerances
    highest = max(min(1.5 * max(abs(own), USUAL_SHEAR), HIGHEST_SHEAR), abs(own))
    shears = math.copysign(highest, own) * np.linspace(0, 1, POINTS)
    try:
        without, slope, sigma = _at_two_shears(solved)
    except WigglewellError:  # some run holds no electron
        return shears, np.full(POINTS, math.nan)
    laws = factors.on(Splitting(abs(without + shears[:, None, None] * slope), sigma))
    values = np.quantile(laws.quantile_ueV(tolerances.quantile).min(axis=2), 1 - tolerances.run_share, axis=1)
    scale = guaranteed_ueV / (np.interp(abs(own), abs(shears), values) or math.inf)
    return shears, values * (scale if abs(scale - 1) < NEAR else 1.0)
