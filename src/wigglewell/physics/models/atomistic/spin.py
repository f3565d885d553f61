"""Spin-orbit coupling of the two valley states: α (k_y σ_x − k_x σ_y) + β (k_x σ_x − k_y σ_y).

It is taken to first order in λ L·σ. That turns p_z into p_x or p_y, and ∂H/∂k_x = i V turns those back. With G the
inverse of E − H among the four orbitals that lie across the axis, and L_k = −i ε_k,

    β = |φᵀ V G λ ε_x φ| for φ = φ1 + i φ2,    α = 2 |φ1ᵀ V G λ ε_y φ1|.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgbtrf, dgbtrs

from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.bonds import ACROSS, AXIAL
from wigglewell.physics.models.atomistic.links import Links, on_links, on_planes
from wigglewell.physics.models.atomistic.parameters import SPIN_ORBIT
from wigglewell.physics.models.atomistic.planes import passivation
from wigglewell.physics.models.atomistic.response import Response
from wigglewell.physics.models.atomistic.spectrum import Pair, to_band

SIZE, REACH = len(ACROSS), 2 * len(ACROSS) - 1
P_Z = 2  # among the axial orbitals
SILICON, GERMANIUM = 1e3 * np.array(SPIN_ORBIT)


class Coefficient(NamedTuple):
    """What sets one coefficient apart from the other."""

    mix: Array  # of the two states
    orbital: int  # across the axis, which ε makes of p_z
    factor: float  # with the change from meV to µeV


FORMS = {
    "dresselhaus_ueV_nm": Coefficient(mix=np.array([1, 1j]), orbital=1, factor=1e3),
    "rashba_ueV_nm": Coefficient(mix=np.array([1, 0j]), orbital=0, factor=2e3),
}


class SpinOrbit:
    def __init__(self, links: Links, pair: Pair, field_mv_nm: float) -> None:
        self.links, self.tables, self.field = links, links.tables, field_mv_nm
        self.energy = float(pair.energies.mean()) + self.tables.zero
        self.states = pair.vectors.reshape(2, -1, len(AXIAL))
        self.strength = SILICON + (GERMANIUM - SILICON) * links.planes.ge[1:-1]
        self.velocity = links.blocks(links.values, self.tables.velocity)

    @cached_property
    def _factors(self) -> tuple[Array, Array]:
        planes, blocks = self.links.planes, self.links.blocks(self.links.values, self.tables.across)
        site = blocks[:-1, SIZE:, SIZE:] + blocks[1:, :SIZE, :SIZE]
        site -= (self.energy + self.field * planes.z[1:-1, None, None]) * np.eye(SIZE)
        site[0] += passivation(-1, planes.parity[1])[ACROSS[:, None], ACROSS]
        site[-1] += passivation(1, planes.parity[-2])[ACROSS[:, None], ACROSS]
        band = to_band(-np.concatenate([blocks[:-1, :SIZE, SIZE:], site, blocks[1:, SIZE:, :SIZE]], axis=1))
        return dgbtrf(band.reshape(SIZE * len(site), -1).T, REACH, REACH)[:2]

    def _green(self, source: Array) -> Array:
        """G applied to a complex source."""
        factors, exchanges = self._factors
        parts = np.column_stack([source.real.ravel(), source.imag.ravel()])
        solved, _ = dgbtrs(factors, REACH, REACH, parts, exchanges)
        return (solved[:, 0] + 1j * solved[:, 1]).reshape(source.shape)

    def _state_and_left(self, form: Coefficient) -> tuple[Array, Array]:
        """φ, and `left` = factor · G Vᵀ φ."""
        state = np.tensordot(form.mix, self.states, 1)
        turned = on_planes(np.einsum("la,lab->lb", on_links(state), self.velocity))
        return state, form.factor * self._green(turned)

    def value(self, name: str) -> complex:
        """left · λ ε φ. The coefficient is its magnitude, in µeV nm."""
        form = FORMS[name]
        state, left = self._state_and_left(form)
        return complex(left[:, form.orbital] @ (self.strength * state[:, P_Z]))

    def gradients(self, name: str, response: Response) -> Array:
        """∂/∂X of the value's real part, and of its imaginary part.

        With `right` = G λ ε φ and δG = G (δH − δE) G, the value changes by

            factor · φᵀ δV right + left · (δH − δE) right + left · δλ ε φ + by_state · δφ.
        """
        form, links = FORMS[name], self.links
        state, left = self._state_and_left(form)
        flipped = np.zeros_like(left)
        flipped[:, form.orbital] = self.strength * state[:, P_Z]
        right = self._green(flipped)

        through_velocity = form.factor * links.by_ge(state, self.tables.velocity, right)
        by_ge = through_velocity + links.by_ge(left, self.tables.across, right)
        by_ge[1:-1] += (GERMANIUM - SILICON) * left[:, form.orbital] * state[:, P_Z]
        overlap = np.pad((left * right).sum(axis=1), 1)
        energy_by_ge, energy_by_z = response.by_energy
        by_ge -= overlap.sum() * energy_by_ge
        by_z = -self.field * overlap - overlap.sum() * energy_by_z
        by_state = form.factor * on_planes(np.einsum("lab,lb->la", self.velocity, on_links(right)))
        by_state[:, P_Z] += self.strength * left[:, form.orbital]

        rows = []
        for part in (np.real, np.imag):
            moved_by_ge, moved_by_z = response.by_states(part(form.mix[:, None, None] * by_state))
            rows.append(response.sampling.backward(part(by_ge) + moved_by_ge, part(by_z) + moved_by_z))
        return np.array(rows)
