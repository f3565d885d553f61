"""The profiles that a design may take: X = X_QW + Ξ x_K, with x_K band-limited."""

import math

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import K_UNIT, Array
from wigglewell.physics.well import Well

POINTS_PER_WAVE = 8


def check_cutoff(well: Well, cutoff: float) -> None:
    highest = 2 * math.pi / (POINTS_PER_WAVE * well.grid.step * K_UNIT)
    if cutoff > highest:
        raise WigglewellError(
            f"cutoff = {cutoff:g} is above what a grid of {well.grid.step:g} nm resolves: "
            f"it must be at most {highest:.2f}, or lower well.max_step_nm"
        )


class Space:
    """x_K as a Fourier series with orthonormal terms, whose coefficients are the unknowns.

    The period is the shortest that covers the box, with some room, and has the cutoff as a harmonic.
    It does not depend on the grid.
    """

    def __init__(self, well: Well, cutoff: float) -> None:
        check_cutoff(well, cutoff)
        self.well, self.k_cutoff = well, cutoff * K_UNIT
        harmonics = math.ceil(1.13 * well.extent_nm * self.k_cutoff / math.pi)
        self.period = 2 * math.pi * harmonics / self.k_cutoff
        self.k = 2 * math.pi / self.period * np.arange(1, harmonics + 1)
        self._on_grid = self.waves(well.grid.z)
        self.matrix = np.asfortranarray(well.indicator[:, None] * self._on_grid)  # ∂X/∂coefficients

    def waves(self, z: Array) -> Array:
        """The terms at z, one per column: the constant, the cosines, the sines."""
        phase = np.outer(z, self.k)
        return np.column_stack([np.full(len(z), 0.5**0.5), np.cos(phase), np.sin(phase)]) * (2 / self.period) ** 0.5

    def ge(self, coefficients: Array) -> Array:
        return self.well.base + self.matrix.dot(coefficients)

    def filtered(self, x: Array) -> Array:
        """The coefficients of K * x, the paper's low-pass filter."""
        return x @ self._on_grid * self.well.grid.step
