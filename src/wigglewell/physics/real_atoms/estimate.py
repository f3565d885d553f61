"""From many comparisons of small cells to the ν and σ of a real dot, each with one standard error.

A cell scatters far more than a dot does, so its splittings are never averaged as they are.

- σ is the averaged model's, times the ratio of what exchanging single atoms does to the two crystals.
- ν is the averaged model's, plus the mean difference of the two. The part of that difference which follows the averaged
  crystal's own noise is taken out by regression.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting

GROUPS = 50  # of the jackknife, at most


class Estimate(NamedTuple):
    nu_ueV: float
    sigma_ueV: float
    nu_error_ueV: float
    sigma_error_ueV: float

    @property
    def law(self) -> Splitting:
        return Splitting(self.nu_ueV, self.sigma_ueV)

    def errors_of(self, quantity: Callable[[Splitting], float]) -> tuple[float, float]:
        """How far one standard error of ν, and one of σ, move a quantity of the Rice law."""
        nu, sigma, nu_error, sigma_error = self
        less_nu = max(nu - nu_error, 0)  # ν is a length, so the step keeps its size and stays above zero
        by_nu = quantity(Splitting(less_nu + 2 * nu_error, sigma)) - quantity(Splitting(less_nu, sigma))
        by_sigma = quantity(Splitting(nu, sigma + sigma_error)) - quantity(Splitting(nu, max(sigma - sigma_error, 0)))
        return float(abs(by_nu)) / 2, float(abs(by_sigma)) / 2

    def error_of(self, quantity: Callable[[Splitting], float]) -> float:
        return math.hypot(*self.errors_of(quantity))


def jackknife(statistic: Callable[[Array], complex], draws: Array) -> tuple[complex, float]:
    """A statistic of all rows, and its standard error. That of a complex one is for either of its two parts."""
    groups = min(len(draws), GROUPS)
    partial = np.array([statistic(draws[np.arange(len(draws)) % groups != group]) for group in range(groups)])
    parts = 2 if np.iscomplexobj(partial) else 1
    return statistic(draws), math.sqrt((groups - 1) * partial.var() / parts)


def rms_ratio(draws: Array) -> float:
    """Each row holds a cell's number with real atoms, and then that of the averaged crystal."""
    real, averaged = np.linalg.norm(draws, axis=0)
    return float(real / averaged)


def excess_at(expected: complex, draws: Array) -> complex:
    """Real less averaged, in a cell whose averaged splitting is the `expected` one, by a straight line through all."""
    real, averaged = draws.T
    line = np.column_stack([np.ones(len(draws)), averaged - expected])
    return complex(np.linalg.lstsq(line, real - averaged)[0][0])
