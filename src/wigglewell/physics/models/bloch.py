"""What the two envelope models share: the pseudopotential's Bloch factors, summed over their harmonics."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import Array
from wigglewell.physics.models.base import Solution, dot_length
from wigglewell.physics.well import Grid


class Weights(NamedTuple):
    """Rows are real and imaginary parts. `alloy` and `pseudo` lack the factor ΔE_c², and suit a unit vector ψ."""

    potential: Array
    dot: Array
    alloy: Array
    pseudo: Array


def _series(coefficients: Array, base: Array) -> Array:
    """Σ_n coefficients[n] · baseⁿ, by Horner's rule."""
    total = np.full(len(base), coefficients[-1], complex)
    for coefficient in coefficients[-2::-1].tolist():
        total *= base
        total += coefficient
    return total


def wave(k: float, step: float, n: int) -> Array:
    """e^(−ikz) on a grid, as the product of a coarse and a fine wave, which saves most of the exponentials."""
    block = math.isqrt(2 * n) + 1
    coarse, fine = (np.exp(-1j * k * step * points) for points in (block * np.arange(block) - n, np.arange(block)))
    return np.outer(coarse, fine).ravel()[: 2 * n + 1]


def weights(grid: Grid, bands: Bands, orbital_energies: tuple[float, float]) -> Weights:
    return _weights(grid.step, grid.n, bands, orbital_energies)


@lru_cache(maxsize=128)
def _weights(step: float, n: int, bands: Bands, orbital_energies: tuple[float, float]) -> Weights:
    lattice = wave(bands.g0[2], step, n)

    def summed(valleys: int, coefficients: Array) -> Array:
        """Over the harmonics that the grid resolves, since the others would alias."""
        k = bands.n * bands.g0[2] + valleys * bands.k0
        kept = abs(k) < np.pi / step
        total = wave(k[kept][0], step, n) * _series(coefficients[kept], lattice)
        return np.array([total.real, total.imag])

    lengths = np.array([dot_length(bands.mass_t, energy) for energy in orbital_energies])
    squares = np.outer(bands.n, bands.g0[:2] * lengths / 2) ** 2
    in_plane = np.exp(-squares.sum(1))
    disorder = bands.atomic_volume / (2 * np.pi * lengths.prod() * step) * np.sqrt(in_plane)
    return Weights(
        summed(2, bands.c2 * in_plane),
        summed(2, bands.c2 * in_plane * ((0.5 - squares) @ orbital_energies) / 2),
        summed(0, bands.c4 * disorder)[0],
        summed(4, bands.d4 * disorder),
    )


def valley_densities(grid: Grid, bands: Bands, state: Solution) -> dict[str, Any]:
    """|Ψ|² of the lower and upper eigenstate of the two coupled valleys."""
    lattice = np.exp(-1j * bands.g0[2] * np.outer(grid.z, bands.n))
    beat = (np.exp(-2j * bands.k0 * grid.z - 1j * np.angle(state.delta)) * (lattice @ bands.c2)).real
    densities = state.density / grid.step * ((lattice @ bands.b).real + np.outer([-1, 1], beat))
    return {"valley_state": ["ground", "excited"], "valley_density": (("valley_state", "z"), densities)}
