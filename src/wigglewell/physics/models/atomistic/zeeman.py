"""The g-factor of the two valley states, for a magnetic field in the plane.

The four lowest states are solved with all ten orbitals and with λ L·σ, and the field acts among them in first order.
A field along y adds μB (g0 S_y + L_y) B to each atom, and the wave vector k_x = e B (z − ⟨z⟩)/ħ to each bond. The
mirror that exchanges x and y gives the field along x. In the basis nearest to valley ⊗ spin, a field along the unit
vector n is

    ½ μB B Σ_ij n_i σ_j (g_ij + g_ij^z τ_z + g_ij^x τ_x),

so the g-factor at the angle φ to [100] is g_yy + (g_yx + the valley's part of it) sin 2φ.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from wigglewell.physics.constants import BOHR_MAGNETON_UEV_T, E_OVER_HBAR, FREE_G, Array
from wigglewell.physics.models.atomistic.bonds import AXIAL, D, P, Q
from wigglewell.physics.models.atomistic.links import Links
from wigglewell.physics.models.atomistic.planes import passivation
from wigglewell.physics.models.atomistic.spectrum import Pair
from wigglewell.physics.models.atomistic.spin import GERMANIUM, SILICON

PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
MAGNETON = BOHR_MAGNETON_UEV_T / 1e3  # meV/T
SETTLED, MOST_SWEEPS = 1e-7, 300


def _angular_momentum() -> Array:
    """L among the ten orbitals. A d orbital's matrix turns as the product of two p orbitals does."""
    of_p = -1j * np.cross(np.eye(3)[:, None], np.eye(3)).transpose(2, 0, 1)
    found = np.zeros((3, 10, 10), complex)
    found[:, P, P], found[:, D, D] = of_p, 2 * np.einsum("aij,kjl,bli->kab", Q, of_p, Q)
    return found


L = _angular_momentum()
ON_P = np.diag([P.start <= orbital < P.stop for orbital in range(10)])
L_DOT_SIGMA = sum(np.kron(ON_P @ L[axis] @ ON_P, PAULI[axis]) for axis in range(3))


class GFactor(NamedTuple):
    """`valley` is a vector in the valley space. Its real part belongs to the upper state of the averaged crystal.

    `valley_at_any_angle` is a far smaller one of that kind, which does not go as sin 2φ. The three parts leave it out.
    """

    mean: float
    shear: float
    valley: complex
    valley_at_any_angle: complex


def _chain(site: Array, hops: Array) -> Any:
    """The sparse matrix with these blocks on each plane, and from each plane to the next."""
    count, size = site.shape[:2]
    pointers, shape = np.arange(count + 1), (count * size,) * 2
    upper = sparse.bsr_array((hops, np.arange(1, count), pointers.clip(max=count - 1)), shape)
    return (sparse.bsr_array((site, np.arange(count), pointers), shape) + upper + upper.conj().T).tocsc()


def _with_spin(blocks: Array) -> Array:
    return np.kron(blocks, np.eye(2)).astype(complex)


def hamiltonian(links: Links, field_mv_nm: float, spin_orbit: float = 1.0) -> Any:
    """In meV above the edge of Si, with no magnetic field. `spin_orbit` scales λ."""
    planes, blocks = links.planes, links.blocks(links.values, links.tables.whole)
    site = blocks[:-1, 10:, 10:] + blocks[1:, :10, :10]
    site -= (links.tables.zero + field_mv_nm * planes.z[1:-1, None, None]) * np.eye(10)
    site[0] += passivation(-1, planes.parity[1])
    site[-1] += passivation(1, planes.parity[-2])
    strength = spin_orbit * (SILICON + (GERMANIUM - SILICON) * planes.ge[1:-1, None, None])
    return _chain(_with_spin(site) + strength * L_DOT_SIGMA, _with_spin(blocks[1:-1, :10, 10:]))


def _by_field(links: Links, centre_nm: float) -> Any:
    """∂H/∂B_y in meV/T."""
    z, velocity = links.planes.z, links.blocks(links.values, links.tables.whole_velocity)[1:-1, :10, 10:]
    wave_vectors = E_OVER_HBAR * ((z[1:-2] + z[2:-1]) / 2 - centre_nm)
    on_an_atom = MAGNETON * (FREE_G / 2 * np.kron(np.eye(10), PAULI[1]) + np.kron(L[1], np.eye(2)))
    return _chain(np.tile(on_an_atom, (len(z) - 2, 1, 1)), _with_spin(1j * wave_vectors[:, None, None] * velocity))


def _four_states(matrix: Any, pair: Pair) -> Array:
    """Columns that span the four lowest states, and lie nearest to the two spinless ones with either spin."""
    from scipy.sparse.linalg import splu

    spinless = np.zeros((2, len(pair.weights), 10))
    spinless[..., AXIAL] = pair.vectors.reshape(2, -1, len(AXIAL))
    states = start = np.kron(spinless.reshape(2, -1).T, np.eye(2)).astype(complex)
    shift = float(pair.energies.mean()) - 1e-3  # never exactly on a level
    factors = splu((matrix - shift * sparse.eye_array(len(start))).tocsc(), permc_spec="NATURAL")
    for _ in range(MOST_SWEEPS):
        before, states = states, np.linalg.qr(factors.solve(states))[0]
        if np.linalg.norm(before - states @ (states.conj().T @ before)) < SETTLED:
            break
    left, _, right = np.linalg.svd(states.conj().T @ start)
    return states @ left @ right


def g_factor(links: Links, pair: Pair, field_mv_nm: float, spin_orbit: float = 1.0) -> GFactor:
    states = _four_states(hamiltonian(links, field_mv_nm, spin_orbit), pair)
    zeeman = states.conj().T @ (_by_field(links, float(pair.weights @ links.planes.z[1:-1])) @ states)

    def part(valley: Array, spin: Array) -> float:
        return float(np.trace(np.kron(valley, spin) @ zeeman).real / (2 * MAGNETON))

    def of_the_valleys(spin: Array) -> complex:
        return complex(-part(PAULI[2], spin), part(PAULI[0], spin))

    across, along = PAULI[:2]
    return GFactor(part(np.eye(2), along), part(np.eye(2), across), of_the_valleys(across), of_the_valleys(along))
