"""A quick estimate of a wafer's guarantee at other shears, for a figure."""

import math

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.least_shear import HIGHEST_SHEAR, USUAL_SHEAR
from wigglewell.guarantee.runs import run_of, telling_scenarios
from wigglewell.guarantee.scenarios import splittings
from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Factors
from wigglewell.physics.stack import resolving
from wigglewell.predict.advice import to_shear
from wigglewell.predict.predictions import Prediction
from wigglewell.request.resolve import changed

POINTS, RUNS = 10, 16
NEAR = 0.15  # an estimate that misses the true guarantee by a smaller share is scaled to pass through it


def _estimate(solved: Prediction, factors: Factors) -> float:
    """From a few runs of the reactor, in the scenarios that are worst for the plan."""
    tolerances, stack, crystals = solved.tolerances, solved.stack, [solved.profile]
    if stack and tolerances.has_layer_errors:
        grid = resolving(solved.profile.grid, solved.growth)
        crystals = [run_of(stack, tolerances, number).crystal(grid, solved.growth) for number in range(RUNS)]
    scenarios = telling_scenarios(solved.worst_case)
    laws = (splittings(crystal, solved.device, scenarios, solved.model, solved.bands) for crystal in crystals)
    lows = [factors.on(law).quantile_ueV(tolerances.quantile).min() for law in laws]
    return float(np.quantile(lows, 1 - tolerances.run_share))


def against_shear(solved: Prediction, guaranteed_ueV: float, factors: Factors = Factors()) -> tuple[Array, Array]:
    """Shears from zero to past the device's own, and the guarantee at each. It is NaN outside the model."""
    own = solved.device.strain.xy
    highest = max(min(1.5 * max(abs(own), USUAL_SHEAR), HIGHEST_SHEAR), abs(own))
    shears, values = math.copysign(highest, own) * np.linspace(0, 1, POINTS), []
    for shear in shears.round(9).tolist():
        try:
            values.append(
                _estimate(solved.under(changed(solved.request, to_shear(solved.request, shear).values)), factors)
            )
        except WigglewellError:
            values.append(math.nan)
    scale = guaranteed_ueV / (np.interp(abs(own), abs(shears), values) or math.inf)
    return shears, np.array(values) * (scale if abs(scale - 1) < NEAR else 1.0)
