"""The paper's local model of the intervalley coupling Δ, and its derivatives by the profile.

With the Bloch harmonics summed into the weights w, g and d, the paper's appendix reads

    Δ_det = ∫ (w U + w_dot) ψ² dz,    Γ = ∫ g X(1 − X) ψ⁴ dz,    C = ∫ d X(1 − X) ψ⁴ dz,

where U = ΔE_c X − eFz, and w_dot holds the dot's potential.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wigglewell.errors import NoBoundStateError
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import HBAR2_2M0, Array
from wigglewell.physics.device import Device
from wigglewell.physics.envelope import Envelope
from wigglewell.physics.models.base import Differentiable, Solution
from wigglewell.physics.models.bloch import valley_densities, weights
from wigglewell.physics.well import Grid


@dataclass(eq=False, slots=True)
class LocalSolution(Solution):
    """With what the derivatives use again: w U + w_dot as two rows, and g X (1 − X) ψ²."""

    ge: Array
    envelope: Envelope
    kernel: Array
    alloy: Array


class LocalModel(Differentiable):
    """An effective-mass envelope in a potential that acts point by point."""

    solution = LocalSolution
    trusted_for = "the paper's numbers"
    seconds = 1e-4

    def __init__(self, grid: Grid, bands: Bands, device: Device) -> None:
        super().__init__(grid, bands, device)
        self.field, self.offset = device.field_mv_nm, device.band_offset_mev
        self.weights = weights(grid, bands, device.orbital_energies)
        self.g = self.offset**2 * self.weights.alloy
        self.hop = HBAR2_2M0 / (bands.mass_l * grid.step**2)
        self.tilt = -device.field_mv_nm * grid.z

    def solve(self, ge: Array, near: Solution | None = None) -> LocalSolution:
        potential, start = self.offset * ge + self.tilt, near.envelope if isinstance(near, LocalSolution) else None
        try:
            envelope = Envelope(self.grid, potential, self.hop, start)
        except NoBoundStateError as error:
            raise NoBoundStateError(f"{error} at field_mv_nm = {self.field:g}") from None
        density = envelope.density
        kernel = self.weights.potential * potential + self.weights.dot
        alloy = self.g * (ge - ge * ge) * density
        delta, gamma = complex(*kernel.dot(density).tolist()), float(alloy.dot(density))
        return LocalSolution(delta, gamma, envelope.energy, density, potential, ge, envelope, kernel, alloy)

    def pseudo_covariance(self, state: Solution, ge: Array) -> complex:
        """C = ⟨Δ_rand²⟩, meV²."""
        return self.offset**2 * complex(*self.weights.pseudo @ (ge * (1 - ge) * state.density**2))

    def details(self, state: Solution, ge: Array) -> dict[str, Any]:
        pseudo = 1e6 * self.pseudo_covariance(state, ge)
        variables = super().details(state, ge) | valley_densities(self.grid, self.bands, state)
        return variables | {"pseudo_real_ueV2": pseudo.real, "pseudo_imag_ueV2": pseudo.imag}

    def _adjoint(self, state: LocalSolution, by_delta: Array, by_gamma: float) -> Array:
        """χ = −G ∂f/∂ψ"""
        source = (-2 * by_delta).dot(state.kernel) - 4 * by_gamma * state.alloy
        return state.envelope.respond(source * state.envelope.psi)

    def gradient(self, state: LocalSolution, by_delta: Array, by_gamma: float, adjoint: bool = True) -> Array:
        """The derivative at a fixed envelope, plus the adjoint term ΔE_c χ ψ."""
        gradient = (self.offset * by_delta).dot(self.weights.potential)
        gradient += (by_gamma - 2 * by_gamma * state.ge) * self.g * state.density
        gradient *= state.density
        if adjoint:
            gradient += self._adjoint(state, self.offset * by_delta, self.offset * by_gamma) * state.envelope.psi
        return gradient

    def components(self, state: LocalSolution, name: str) -> tuple[Array, Array]:
        if name == "depth_meV":
            return np.array([self.depth_meV(state)]), -self.offset * state.density[None]
        return super().components(state, name)

    def curvature(
        self, state: LocalSolution, basis: Array, by_log_nu: float, by_log_sigma: float
    ) -> tuple[Array, Array]:
        """Along the columns of `basis`: the Jacobian of (ln ν, ln σ), and the Hessian of their weighted sum.

        Write that sum, to first order, as f = by_delta · (Re Δ, Im Δ) + by_gamma Γ. A change δX moves the state by

            d_psi = −G ΔE_c δX ψ,    d_energy = ΔE_c ψ · δX ψ,

        where G inverts H − E on all that is orthogonal to ψ. The Lagrangian L = f + χ · (H − E)ψ + κ (1 − ψ · ψ) is
        stationary in ψ for the adjoint χ = −G ∂f/∂ψ and κ = ½ ψ · ∂f/∂ψ. So the second-order change of ψ drops out,
        and half the second variation of f is a sum of four terms, point by point:

            by_ge_twice  δX²          ½ ∂²f/∂X², from X (1 − X) in Γ
          + by_ge_and_psi δX d_psi    ∂²f/∂X∂ψ + ΔE_c χ
          + by_psi_twice d_psi²       ½ ∂²f/∂ψ² − κ
          − d_energy χ d_psi.

        Last, ln ν = Re ln Δ and ln σ = ½ ln Γ, up to constants, add the curvature of the logarithm.
        """
        by_delta, by_gamma = self.by_logs(state, by_log_nu, by_log_sigma)
        psi, density = state.envelope.psi, state.density
        d_psi = state.envelope.respond(basis * (-self.offset * psi)[:, None])
        d_energy = (self.offset * density) @ basis

        kernel_by_ge, alloy_by_ge = self.offset * self.weights.potential, self.g * (1 - 2 * state.ge) * density
        at_fixed_psi = (np.vstack([kernel_by_ge, alloy_by_ge]) * density) @ basis
        d_real, d_imag, d_gamma = at_fixed_psi + (np.vstack([2 * state.kernel, 4 * state.alloy]) * psi) @ d_psi

        chi = self._adjoint(state, by_delta, by_gamma)
        kappa = by_log_nu + by_log_sigma  # since Δ goes as ψ², and Γ as ψ⁴
        by_ge_twice = -by_gamma * self.g * density**2
        by_ge_and_psi = (2 * by_delta @ kernel_by_ge + 4 * by_gamma * alloy_by_ge) * psi + self.offset * chi
        by_psi_twice = by_delta @ state.kernel + 6 * by_gamma * state.alloy - kappa
        half = basis.T @ (by_ge_twice[:, None] * basis + by_ge_and_psi[:, None] * d_psi)
        half += d_psi.T @ (by_psi_twice[:, None] * d_psi) - np.outer(d_energy, chi @ d_psi)

        log_delta, log_sigma = (d_real + 1j * d_imag) / state.delta, d_gamma / (2 * state.gamma)
        logs = by_log_nu * np.outer(log_delta, log_delta).real + 2 * by_log_sigma * np.outer(log_sigma, log_sigma)
        return np.array([log_delta.real, log_sigma]), half + half.T - logs
