"""Spin-orbit coupling of the two valley states: α (k_y σ_x − k_x σ_y) + β (k_x σ_x − k_y σ_y)."""

import numpy as np
from scipy.linalg.lapack import zgbtrf, zgbtrs

from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.bonds import AXIAL, PAULI, spin_orbit
from wigglewell.physics.models.atomistic.planes import Lattice, Planes, passivation
from wigglewell.physics.models.atomistic.spectrum import to_band

REACH = 39  # diagonals on either side, with 20 spin orbitals in a plane
SWEEPS = 3
NUDGE = 1e-3  # meV; keeps a shift off the state that it aims at


def _spinful_band(planes: Planes, links: Array, field_mv_nm: float) -> Array:
    """H with all ten orbitals and spin, in band storage, without the two outermost planes."""
    site = links[:-1, 10:, 10:] + links[1:, :10, :10] - field_mv_nm * planes.z[1:-1, None, None] * np.eye(10)
    site[0] += passivation(-1, planes.parity[1])
    site[-1] += passivation(1, planes.parity[-2])
    spinless = np.concatenate([links[:-1, :10, 10:], site, links[1:, 10:, :10]], axis=1)
    columns = np.zeros((len(site), 60, 20), complex)
    columns[:, ::2, ::2] = columns[:, 1::2, 1::2] = spinless
    columns[:, 20:40] += spin_orbit(planes.ge[1:-1])
    return to_band(columns).reshape(20 * len(site), -1)


def _with_spin(band: Array, energy: float, plain: Array) -> Array:
    """Inverse iteration on the columns of `plain`, from their energy without spin."""
    shifted = band.copy()
    shifted[:, 2 * REACH] -= energy
    factors, exchanges, _ = zgbtrf(shifted.T, REACH, REACH, overwrite_ab=True)
    for _ in range(SWEEPS):
        plain = np.linalg.qr(zgbtrs(factors, REACH, REACH, plain, exchanges)[0])[0]
    return plain


def coefficients(
    lattice: Lattice, planes: Planes, field_mv_nm: float, energies: Array, vectors: Array
) -> tuple[float, float]:
    """|α| of the lower valley state, and the length of β as a vector in the valley space, both in meV nm.

    They are the parts of ∂H/∂k_x between the four lowest states with spin, after those are turned to lie as near as
    they can to valley ⊗ spin. `energies` and `vectors` are the pair without spin.
    """
    chances = np.column_stack([1 - planes.ge, planes.ge])
    links, velocity = (
        np.einsum("nef,nefab->nab", chances[:-1, :, None] * chances[1:, None], blocks)
        for blocks in lattice.links(planes.parity[:-1], np.diff(planes.z))
    )
    band, inner = _spinful_band(planes, links, field_mv_nm), len(planes.z) - 2
    plain: Array = np.zeros((inner, 10, 2))
    plain[:, AXIAL] = vectors.T.reshape(inner, len(AXIAL), 2)
    plain = np.kron(plain.reshape(-1, 2), np.eye(2, dtype=complex))  # columns: (lower, upper) ⊗ (↑, ↓)
    lower, upper = (
        _with_spin(band, energies[0] - NUDGE, plain[:, :2]),
        _with_spin(band, energies[1] + NUDGE, plain[:, 2:]),
    )
    states = np.linalg.qr(np.hstack([lower, upper]))[0]
    left, _, right = np.linalg.svd(states.conj().T @ plain)
    states = (states @ left @ right).reshape(inner, 10, 2, 4)

    both = np.concatenate([states[:-1], states[1:]], axis=1)
    matrix = 1j * np.einsum("nasi,nab,nbsj->ij", both.conj(), velocity[1:-1], both, optimize=True)
    along_x, along_y = np.einsum("vswt,kts->kvw", matrix.reshape(2, 2, 2, 2), PAULI[:2]) / 2
    return abs(along_y[0, 0].real), float(np.hypot(abs(along_x[0, 0] - along_x[1, 1]) / 2, abs(along_x[0, 1])))
