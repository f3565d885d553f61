"""The intervalley coupling Δ of the paper's local model, and its derivatives by the profile.

With the Bloch harmonics summed into the weights w, g and d, the paper's appendix reads

    Δ_det = ∫ (w U + w_dot) ψ² dz,    Γ = ∫ g X(1 − X) ψ⁴ dz,    C = ∫ d X(1 − X) ψ⁴ dz,

where U = ΔE_c X − eFz, and w_dot holds the dot's potential.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wigglewell.errors import NoBoundStateError
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import HBAR2_2M0, Array
from wigglewell.physics.device import Device
from wigglewell.physics.envelope import Envelope
from wigglewell.physics.rice import Splitting
from wigglewell.physics.well import Grid


def dot_length(bands: Bands, orbital_energy_mev: float) -> float:
    """l = √(ħ/m_t ω), nm."""
    return math.sqrt(2 * HBAR2_2M0 / (bands.mass_t * orbital_energy_mev))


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

    lengths = np.array([dot_length(bands, energy) for energy in orbital_energies])
    squares = np.outer(bands.n, bands.g0[:2] * lengths / 2) ** 2
    in_plane = np.exp(-squares.sum(1))
    disorder = bands.atomic_volume / (2 * np.pi * lengths.prod() * grid.step) * np.sqrt(in_plane)
    return Weights(
        summed(0, bands.c2 * in_plane),
        summed(0, bands.c2 * in_plane * ((0.5 - squares) @ orbital_energies) / 2),
        summed(1, bands.c4 * disorder)[0],
        summed(2, bands.d4 * disorder),
    )


@dataclass(eq=False, slots=True)
class Coupling:
    """Δ's mean (meV) and variance Γ (meV²), and the state that has them."""

    delta: complex
    gamma: float
    energy: float
    density: Array  # |ψ|² dz in each cell
    potential: Array

    @property
    def nu_sigma(self) -> tuple[float, float]:
        return 2e3 * abs(self.delta), 1e3 * math.sqrt(2 * max(self.gamma, 0.0))

    @property
    def splitting(self) -> Splitting:
        return Splitting(*self.nu_sigma)


@dataclass(eq=False, slots=True)
class LocalCoupling(Coupling):
    """With what the derivatives use again: w U + w_dot as two rows, and g X (1 − X) ψ²."""

    ge: Array
    envelope: Envelope
    kernel: Array
    alloy: Array


class LocalModel:
    """Solves any number of profiles on one grid, in one device."""

    def __init__(self, grid: Grid, bands: Bands, device: Device) -> None:
        self.grid, self.field, self.offset = grid, device.field_mv_nm, device.band_offset_mev
        self.weights = weights(grid, bands, device.orbital_energies)
        self.g = self.offset**2 * self.weights.alloy
        self.hop = HBAR2_2M0 / (bands.mass_l * grid.step**2)
        self.tilt = -device.field_mv_nm * grid.z

    def solve(self, ge: Array, near: Coupling | None = None) -> LocalCoupling:
        """`near`, the solution for a similar profile, only saves time."""
        potential, start = self.offset * ge + self.tilt, near.envelope if isinstance(near, LocalCoupling) else None
        try:
            envelope = Envelope(self.grid, potential, self.hop, start)
        except NoBoundStateError as error:
            raise NoBoundStateError(f"{error} at field_mv_nm = {self.field:g}") from None
        density = envelope.density
        kernel = self.weights.potential * potential + self.weights.dot
        alloy = self.g * (ge - ge * ge) * density
        delta, gamma = complex(*kernel.dot(density).tolist()), float(alloy.dot(density))
        return LocalCoupling(delta, gamma, envelope.energy, density, potential, ge, envelope, kernel, alloy)

    def pseudo_covariance(self, state: Coupling, ge: Array) -> complex:
        """C = ⟨Δ_rand²⟩, meV²."""
        return self.offset**2 * complex(*self.weights.pseudo @ (ge * (1 - ge) * state.density**2))

    @staticmethod
    def by_logs(state: Coupling, by_log_nu: float, by_log_sigma: float) -> tuple[Array, float]:
        """Turn derivatives by ln ν and ln σ into those by (Re Δ, Im Δ) and Γ."""
        scale = by_log_nu / (abs(state.delta) ** 2 + 1e-300)
        return np.array([scale * state.delta.real, scale * state.delta.imag]), by_log_sigma / (2 * state.gamma)

    def _adjoint(self, state: LocalCoupling, by_delta: Array, by_gamma: float) -> Array:
        """χ = −G ∂f/∂ψ"""
        source = (-2 * by_delta).dot(state.kernel) - 4 * by_gamma * state.alloy
        return state.envelope.respond(source * state.envelope.psi)

    def gradient(self, state: LocalCoupling, by_delta: Array, by_gamma: float, adjoint: bool = True) -> Array:
        """∂f/∂X in each cell, for f = by_delta · (Re Δ, Im Δ) + by_gamma Γ.

        Without the adjoint term ΔE_c χ ψ, the envelope counts as frozen.
        """
        gradient = (self.offset * by_delta).dot(self.weights.potential)
        gradient += (by_gamma - 2 * by_gamma * state.ge) * self.g * state.density
        gradient *= state.density
        if adjoint:
            gradient += self._adjoint(state, self.offset * by_delta, self.offset * by_gamma) * state.envelope.psi
        return gradient

    def curvature(
        self, state: LocalCoupling, basis: Array, by_log_nu: float, by_log_sigma: float
    ) -> tuple[Array, Array]:
        """Along the columns of `basis`: the Jacobian of (ln ν, ln σ), and the Hessian of their weighted sum.

        The Hessian is the second variation of the paper's Lagrangian f + χ(H − E)ψ + κ(1 − ψ·ψ), with
        δE = ψ·δU ψ and δψ = −G δU ψ. One factorisation serves all columns.
        """
        by_delta, by_gamma = self.by_logs(state, by_log_nu, by_log_sigma)
        psi, density, w = state.envelope.psi, state.density, self.offset * self.weights.potential
        d_psi = state.envelope.respond(basis * (-self.offset * psi)[:, None])
        alloy_x = self.g * (1 - 2 * state.ge) * density
        by_x = (np.vstack([w, alloy_x, np.full(len(psi), self.offset)]) * density) @ basis
        d_real, d_imag, d_gamma = by_x[:3] + (np.vstack([2 * state.kernel, 4 * state.alloy]) * psi) @ d_psi

        chi = self._adjoint(state, by_delta, by_gamma)
        kappa = by_log_nu + by_log_sigma  # ½ ψ·∂f/∂ψ, since Δ goes as ψ² and Γ as ψ⁴
        x_x = -by_gamma * self.g * density**2
        x_psi = (2 * by_delta @ w + 4 * by_gamma * alloy_x) * psi + self.offset * chi
        psi_psi = by_delta @ state.kernel + 6 * by_gamma * state.alloy - kappa
        half = basis.T @ (x_x[:, None] * basis + x_psi[:, None] * d_psi) + d_psi.T @ (psi_psi[:, None] * d_psi)
        half -= np.outer(by_x[3], chi @ d_psi)

        # ln ν = Re ln Δ and ln σ = ½ ln Γ, up to constants, add their own curvature.
        log_delta, log_sigma = (d_real + 1j * d_imag) / state.delta, d_gamma / (2 * state.gamma)
        logs = by_log_nu * np.outer(log_delta, log_delta).real + 2 * by_log_sigma * np.outer(log_sigma, log_sigma)
        return np.array([log_delta.real, log_sigma]), half + half.T - logs
