"""The profiles that a design may take: X = X_QW + Ξ x_K, with x_K band-limited."""

import math

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import K_UNIT, Array
from wigglewell.physics.growth import Growth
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

    def __init__(self, well: Well, cutoff: float, growth: Growth = Growth()) -> None:
        check_cutoff(well, cutoff)
        self.well, self.k_cutoff = well, cutoff * K_UNIT
        harmonics = math.ceil(1.13 * well.extent_nm * self.k_cutoff / math.pi)
        self.period = 2 * math.pi * harmonics / self.k_cutoff
        self.k = 2 * math.pi / self.period * np.arange(1, harmonics + 1)
        self._on_grid = self.waves(well.grid.z)
        self.matrix = np.asfortranarray(well.indicator[:, None] * self._on_grid)  # ∂X/∂coefficients
        self.growth, self._grown_base = growth, growth.convolve(well.base, well.grid.step)
        self.grown_matrix = growth.convolve(self.matrix.T, well.grid.step).T

    def waves(self, z: Array) -> Array:
        """The terms at z, one per column: the constant, the cosines, the sines."""
        phase = np.outer(z, self.k)
        return np.column_stack([np.full(len(z), 0.5**0.5), np.cos(phase), np.sin(phase)]) * (2 / self.period) ** 0.5

    def slopes(self, z: Array) -> Array:
        """The terms' derivatives at z."""
        constant, cosines, sines = np.split(self.waves(z), [1, len(self.k) + 1], axis=1)
        return np.hstack([0 * constant, -self.k * sines, self.k * cosines])

    def grown(self, coefficients: Array) -> Array:
        """X in the crystal."""
        return self._grown_base + self.grown_matrix.dot(coefficients)

    def ge(self, coefficients: Array) -> Array:
        """X in the recipe."""
        return self.well.base + self.matrix.dot(coefficients)

    def filtered(self, x: Array) -> Array:
        """The coefficients of K * x, the paper's low-pass filter."""
        return x @ self._on_grid * self.well.grid.step
