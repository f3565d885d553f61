"""A rule that accepts a wafer by its dots: of so many, at most a few lie below a value."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from wigglewell.physics.rice import Splitting

RISK = 0.1  # of either wrong decision
FEWEST_DOTS, MOST_DOTS, DOTS_PER_LOW_ONE = 10, 100, 5


class Rule(NamedTuple):
    dots: int
    most_below: int
    value_ueV: float
    bad_passes: float  # the chance for a wafer that just misses the need
    planned_fails: float


def just_missing(need_ueV: float, quantile: float, sigma_ueV: float) -> Splitting:
    """Return the law with this σ, or with less if it has no ν, of which just that share lies below the need."""
    if (disordered := Splitting(0.0, sigma_ueV).quantile_ueV(quantile)) >= need_ueV:
        return Splitting(0.0, sigma_ueV * need_ueV / disordered)
    highest = need_ueV + 10 * sigma_ueV
    return Splitting(
        optimize.brentq(lambda nu: Splitting(nu, sigma_ueV).chance_below(need_ueV) - quantile, 0, highest), sigma_ueV
    )


def rule_between(planned: Splitting, bad: Splitting) -> Rule | None:
    """Return the rule with the fewest dots, and then with the lowest value, since that takes the smallest magnet."""
    values = np.unique([float(f"{value:.3g}") for value in np.linspace(0, planned.mean_ueV, 400)[1:]])
    of_the_bad, of_the_planned = bad.chance_below(values), planned.chance_below(values)
    for dots in range(FEWEST_DOTS, MOST_DOTS + 1):
        for most in range(dots // DOTS_PER_LOW_ONE + 1):
            passes, fails = special.bdtr(most, dots, of_the_bad), special.bdtrc(most, dots, of_the_planned)
            if len(fitting := np.flatnonzero((passes <= RISK) & (fails <= RISK))):
                at = fitting[0]
                return Rule(dots, most, float(values[at]), float(passes[at]), float(fails[at]))
    return None
