"""How the two valley states, and so ν and σ, answer to a change of the planes.

With φ = φ1 + i φ2 and H_n = ∂H/∂x_n,

    q = φᵀ H φ,    ν = |q|,    m_n = φᵀ H_n φ,    S = Σ_n x_n (1 − x_n) |m_n|² ∝ σ².

A turn within the pair gives q and m only a phase. So the states may follow H without one, δφ_k = −G_k δH φ_k, where
G_k inverts H − E_k on all that is orthogonal to the pair. Nothing is then divided by the gap.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from wigglewell.physics import compiled
from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.links import to_planes
from wigglewell.physics.models.atomistic.planes import Planes
from wigglewell.physics.models.atomistic.sampling import Sampling
from wigglewell.physics.models.atomistic.spectrum import ORBITALS, Pair, Shifted
from wigglewell.physics.models.atomistic.tables import Assembly, Coupling, Tables

NUDGE = 1e-5  # meV; keeps H − E regular


class SolvedStack(NamedTuple):
    """`pair` lacks the two outermost planes."""

    tables: Tables
    planes: Planes
    assembly: Assembly
    pair: Pair
    coupling: Coupling


class _Disorder(NamedTuple):
    """The derivatives of S: by the states, and by the planes with the states frozen or through their change."""

    sources: Array  # ∂S/∂φ_k
    adjoint: Array  # χ_k = −G_k ∂S/∂φ_k
    frozen_by_ge: Array
    moved_by_ge: Array
    moved_by_z: Array


def _joined(pair: Array) -> Array:
    """φ1 + i φ2"""
    return pair[0] + 1j * pair[1]


class Response:
    """Vectors have the axes state, inner plane and orbital."""

    def __init__(self, stack: SolvedStack, sampling: Sampling, field_mv_nm: float) -> None:
        self.stack, self.sampling, self.pair, self.field = stack, sampling, stack.pair, float(field_mv_nm)
        self.states, self.m = self.pair.vectors.reshape(2, -1, ORBITALS), stack.coupling.m
        self.gap = float(self.pair.energies[1] - self.pair.energies[0])

    def _stencil(self, vectors: Array) -> Array:
        """What δH does to vectors on each plane n. The last axis is for x_(n−1), x_n, x_(n+1) and z_n."""
        return compiled.stencil_of(self.stack.assembly.blocks, vectors, self.field)

    @cached_property
    def stencil(self) -> Array:
        return self._stencil(self.states)

    @cached_property
    def q_by_z(self) -> Array:
        phi, by_z = _joined(self.states), np.zeros_like(self.m)
        by_z[1:-1] = -self.field * np.einsum("na,na->n", phi, phi)
        return by_z

    @property
    def variance(self) -> Array:
        return self.stack.planes.ge * (1 - self.stack.planes.ge)

    @cached_property
    def _factors(self) -> list[Shifted]:
        low, high = self.pair.energies.tolist()
        return [Shifted(self.stack.assembly.band, energy) for energy in (low - NUDGE, high + NUDGE)]

    def respond(self, sources: Array) -> Array:
        """−G_k applied to the source of each state k."""
        (lower, upper), flat = self._factors, np.ascontiguousarray(sources).reshape(2, -1)
        return compiled.respond(lower.factors, upper.factors, self.pair.vectors, flat).reshape(sources.shape)

    def _respond_to_columns(self, sources: Array) -> Array:
        """The same for sources with a further axis."""
        pair, flat = self.pair.vectors, sources.reshape(2, self.pair.vectors.shape[1], -1)
        solved = pair.T @ (pair @ flat) - flat
        for factor, part in zip(self._factors, solved, strict=True):
            compiled.solve_columns(factor.factors, part)
        solved -= pair.T @ (pair @ solved)
        return solved.reshape(sources.shape)

    def _through(self, adjoint: Array) -> Array:
        """Σ_k χ_kᵀ δH φ_k, by x and by z."""
        return compiled.through(adjoint, self.stencil)

    def by_states(self, sources: Array) -> tuple[Array, Array]:
        """The derivatives by x and z of any f with ∂f/∂φ_k = sources, where the states turn to stay eigenstates."""
        turn = (np.vdot(sources[1], self.states[0]) - np.vdot(sources[0], self.states[1])) / self.gap
        by_ge, by_z = self._through(self.respond(sources))
        return by_ge + turn * self.m.imag / 2, by_z + turn * self.q_by_z.imag / 2

    @cached_property
    def by_energy(self) -> Array:
        """Of the pair's mean energy."""
        return self._through(self.states / 2)

    def between(self, vectors: Array) -> Array:
        """φ_aᵀ (∂H/∂x_n) φ_b, with the axes a, b and plane n."""
        states = vectors.reshape(len(vectors), 1, -1, ORBITALS)
        stencils = [self._stencil(state) for state in states]
        return np.array([[compiled.through(state, stencil)[0] for stencil in stencils] for state in states])

    def of_level(self, vector: Array) -> Array:
        """∂/∂X of any eigenstate's energy."""
        state = vector.reshape(1, -1, ORBITALS)
        return self.sampling.backward(*compiled.through(state, self._stencil(state)))

    @cached_property
    def _m_by_ge(self) -> tuple[Array, Array]:
        """∂m_n/∂x_m at fixed φ is tridiagonal."""
        return compiled.coupling_slopes(*self.stack.tables.describing(self.stack.planes), self.stack.coupling.products)

    def _m_changed(self, d_ge: Array) -> Array:
        """δm at fixed φ, for each column of δx."""
        diagonal, beside = self._m_by_ge
        return diagonal[:, None] * d_ge + to_planes(beside[:, None] * d_ge[1:], beside[:, None] * d_ge[:-1])

    @cached_property
    def _of_disorder(self) -> _Disorder:
        sources, frozen = compiled.disorder_sums(self.stencil, self.m, self.stack.planes.ge, *self._m_by_ge)
        adjoint = self.respond(sources)
        return _Disorder(sources, adjoint, frozen, *self._through(adjoint))

    def _by_planes(self, by_gap: float, by_sum: float, adjoint: bool = True) -> tuple[Array, Array]:
        """The derivatives of by_gap · ν + by_sum · S by each plane's x, and by its z."""
        by_ge, by_z = -by_gap * self.m.real, -by_gap * self.q_by_z.real
        if not by_sum:
            return by_ge, by_z
        disorder = self._of_disorder
        if not adjoint:
            return by_ge + by_sum * disorder.frozen_by_ge, by_z
        return by_ge + by_sum * (disorder.frozen_by_ge + disorder.moved_by_ge), by_z + by_sum * disorder.moved_by_z

    def gradient(self, by_gap: float, by_sum: float, adjoint: bool = True) -> Array:
        """∂/∂X of by_gap · ν + by_sum · S. ν needs no adjoint, since it is stationary in the states."""
        return self.sampling.backward(*self._by_planes(by_gap, by_sum, adjoint))

    def hessian(self, basis: Array, by_gap: float, by_sum: float) -> Array:
        """Of the same sum, along the columns of `basis`. Half its second variation has these terms:

        ν, as |q|:   −Re(δφᵀ δH φ + ½ φᵀ δ²H φ) + (Im δq)²/2ν
        S, directly: Σ_n −δx² |m|² + 2 (1 − 2x) δx Re(m̄ δm) + x (1 − x) |δm|²  +  2 Re δφᵀ K δφ,  K = Σ x (1 − x) m̄ H_n
        S, by the states' second order, with s_k = ∂S/∂φ_k and χ_k = −G_k s_k:
                     χ_kᵀ δH δφ_k − (χ_k · δφ_j) δH_jk − ½ (s_k · φ_j) δφ_j · δφ_k
        sampling:    ∂f/∂u · (δX′ δz + ½ X″ δz²)

        S's further terms in δ²H are left out. They are a few percent, which does not slow Newton's method.
        """
        d_ge, d_z, d_slope = self.sampling.forward(basis)
        columns = basis.shape[1]
        changes = np.stack([d_ge[:-2], d_ge[1:-1], d_ge[2:], d_z[1:-1]], axis=1)
        pushed = self.stencil @ changes  # δH φ_k
        d_states = self._respond_to_columns(pushed)
        d_flat = d_states.reshape(2, -1, columns)
        within = self.pair.vectors @ pushed.reshape(d_flat.shape)  # δH_jk, with the axes k, j and column
        disorder = self._of_disorder

        # Each row of δH, applied to φ_k, to the other state and to χ_k, times δφ_k.
        through, of_adjoint = compiled.through_columns, self._stencil(disorder.adjoint)
        real = through(self.stencil[0], d_states[0]) - through(self.stencil[1], d_states[1])  # Re φᵀ H_u δφ
        imaginary = through(self.stencil[1], d_states[0])[0] + through(self.stencil[0], d_states[1])[0]
        d_m_frozen = self._m_changed(d_ge)
        d_m = 2 * (real[0] + 1j * imaginary) + d_m_frozen

        # The terms that have a factor δx or δz.
        by_ge, by_z = (
            by_sum * (through(of_adjoint[0], d_states[0]) + through(of_adjoint[1], d_states[1])) - by_gap * real
        )
        by_ge -= by_gap / 2 * d_m_frozen.real
        through_variance = 2 * (((1 - 2 * self.stack.planes.ge) * self.m.conj())[:, None] * d_m).real
        by_ge += by_sum * (through_variance - abs(self.m[:, None]) ** 2 * d_ge)
        by_samples = self.sampling.by_samples(*self._by_planes(by_gap, by_sum))[self.sampling.part, None]
        by_z += by_samples * (d_slope + self.sampling.bend[self.sampling.part, None] / 2 * d_z)
        half = d_ge.T @ by_ge + d_z.T @ by_z

        # (Im δq)²/2ν
        turning = within[0, 1] + within[1, 0]
        half += by_gap / (2 * self.gap) * np.outer(turning, turning)
        # x (1 − x) |δm|²
        d_m_parts = np.vstack([d_m.real, d_m.imag])
        half += by_sum * d_m_parts.T @ (np.tile(self.variance, 2)[:, None] * d_m_parts)
        # −(χ_k · δφ_j) δH_jk
        half -= by_sum * np.einsum("jkc,kjd->cd", disorder.adjoint.reshape(2, -1) @ d_flat, within)
        # The terms in δφ².
        overlaps = disorder.sources.reshape(2, -1) @ self.pair.vectors.T / 2
        applied = compiled.twice_in_states(
            self.stack.assembly.blocks, self.variance * self.m.conj(), overlaps, d_states
        )
        half += by_sum * (d_flat.reshape(-1, columns).T @ applied.reshape(-1, columns))
        return half + half.T
