"""What the two envelope models share: the pseudopotential's Bloch factors, summed over their harmonics."""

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


@lru_cache(maxsize=8)
def _waves(grid: Grid, bands: Bands) -> list[tuple[Array, Array]]:
    """For Δ, Γ and C: the harmonics that the grid resolves (the others would alias), and their plane waves."""
    lattice = np.exp(-1j * bands.g0[2] * grid.z)
    waves = []
    for valleys in (2, 0, 4):
        kept = abs(bands.n * bands.g0[2] + valleys * bands.k0) < np.pi / grid.step
        first = np.exp(-1j * (valleys * bands.k0 + bands.n[kept][0] * bands.g0[2]) * grid.z)
        waves.append((kept, first * np.vander(lattice, kept.sum(), increasing=True).T))
    return waves


@lru_cache(maxsize=128)
def weights(grid: Grid, bands: Bands, orbital_energies: tuple[float, float]) -> Weights:
    def summed(which: int, coefficients: Array) -> Array:
        kept, waves = _waves(grid, bands)[which]
        total = coefficients[kept] @ waves
        return np.array([total.real, total.imag])

    lengths = np.array([dot_length(bands.mass_t, energy) for energy in orbital_energies])
    squares = np.outer(bands.n, bands.g0[:2] * lengths / 2) ** 2
    in_plane = np.exp(-squares.sum(1))
    disorder = bands.atomic_volume / (2 * np.pi * lengths.prod() * grid.step) * np.sqrt(in_plane)
    return Weights(
        summed(0, bands.c2 * in_plane),
        summed(0, bands.c2 * in_plane * ((0.5 - squares) @ orbital_energies) / 2),
        summed(1, bands.c4 * disorder)[0],
        summed(2, bands.d4 * disorder),
    )


def valley_densities(grid: Grid, bands: Bands, state: Solution) -> dict[str, Any]:
    """|Ψ|² of the lower and upper eigenstate of the two coupled valleys."""
    lattice = np.exp(-1j * bands.g0[2] * np.outer(grid.z, bands.n))
    beat = (np.exp(-2j * bands.k0 * grid.z - 1j * np.angle(state.delta)) * (lattice @ bands.c2)).real
    densities = state.density / grid.step * ((lattice @ bands.b).real + np.outer([-1, 1], beat))
    return {"valley_state": ["ground", "excited"], "valley_density": (("valley_state", "z"), densities)}
