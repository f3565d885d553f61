"""What one bond adds to the Hamiltonian, in meV, for the ten orbitals s, s*, three p and five d.

A d orbital is a symmetric traceless matrix Q with tr(Q_a Q_b) = δ_ab. Along a bond's direction u, every orbital then
has a σ part (a number) and a π part (a vector across the bond), and Slater and Koster's table is their products.
"""

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic import parameters as niquet

S, P, D = slice(0, 2), slice(2, 5), slice(5, 10)
SHELL = np.array([0, 1, 2, 2, 2, 3, 3, 3, 3, 3])  # of each orbital
PARITY = np.array([1, 1, -1, 1])  # of each shell
AXIAL = np.array([0, 1, 4, 5, 9])  # s, s*, p_z, d_xy and d_3z²−r²: at k∥ = 0 they couple to no other
ACROSS = np.array([2, 3, 6, 7])  # p_x, p_y, d_yz and d_zx
SYMMETRIES = ("sigma", "pi", "delta")
Q = np.array(
    [
        np.array([[0, 1, 0], [1, 0, 0], [0, 0, 0]]) / 2**0.5,  # xy
        np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0]]) / 2**0.5,  # yz
        np.array([[0, 0, 1], [0, 0, 0], [1, 0, 0]]) / 2**0.5,  # zx
        np.diag([1, -1, 0]) / 2**0.5,  # x² − y²
        np.diag([-1, -1, 2]) / 6**0.5,  # 3z² − r²
    ]
)
LENGTHS = np.reshape(niquet.BOND_NM, (2, 2))


def _by_shells(table: dict[tuple[str, str, str], tuple[float, ...]], signed: bool) -> Array:
    """Axes: symmetry, the two elements, and the two atoms' shells.

    With the shells exchanged, an integral is that of the exchanged elements, times the parity of both shells.
    """
    values = np.zeros((3, 2, 2, 4, 4))
    for (first, second, symmetry), row in table.items():
        i, j, pairs = niquet.SHELLS.index(first), niquet.SHELLS.index(second), np.reshape(row, (2, 2))
        values[SYMMETRIES.index(symmetry), :, :, j, i] = pairs.T * (PARITY[i] * PARITY[j] if signed else 1)
        values[SYMMETRIES.index(symmetry), :, :, i, j] = pairs
    return values


INTEGRALS = 1e3 * _by_shells(dict(niquet.HOPPING), signed=True)
EXPONENTS = _by_shells(dict(niquet.EXPONENT), signed=False)


def _geometry(vectors: Array) -> tuple[Array, Array, Array, Array]:
    """Each bond's length, its direction u, Q u and uᵀ Q u."""
    length = np.linalg.norm(vectors, axis=1)
    u = vectors / length[:, None]
    qu = np.einsum("aij,nj->nai", Q, u)
    return length, u, qu, np.einsum("nai,ni->na", qu, u)


def _angular(u: Array, qu: Array, uqu: Array) -> tuple[Array, Array, Array]:
    """How much of each pair of orbitals meets as σ, π and δ."""
    sigma = np.hstack([np.ones((len(u), 2)), u, 1.5**0.5 * uqu])
    pi = np.zeros((len(u), 10, 3))
    pi[:, P] = np.eye(3) - u[:, :, None] * u[:, None]
    pi[:, D] = 2**0.5 * (qu - uqu[:, :, None] * u[:, None])
    sigma_sigma, pi_pi = sigma[:, :, None] * sigma[:, None], pi @ pi.mT
    return sigma_sigma, pi_pi, np.eye(10) - sigma_sigma - pi_pi


def hopping(vectors: Array) -> Array:
    """⟨first|H|second⟩ for each vector from a first atom to a second. Axes: bond, two elements, two orbitals."""
    length, *directions = _geometry(vectors)
    stretch = LENGTHS / length[:, None, None]
    radial = INTEGRALS * stretch[:, None, :, :, None, None] ** EXPONENTS
    return np.einsum("nsefab,nsab->nefab", radial[..., SHELL[:, None], SHELL], np.stack(_angular(*directions), axis=1))


def hopping_between(vectors: Array, first: Array, second: Array) -> Array:
    """The same for bonds whose two elements are known, with 0 for Si and 1 for Ge."""
    length, *directions = _geometry(vectors)
    stretch = np.log(LENGTHS[first, second] / length)[:, None, None]
    radial = (INTEGRALS[:, first, second] * np.exp(stretch * EXPONENTS[:, first, second])).reshape(3, -1, 16)
    by_orbitals = (4 * SHELL[:, None] + SHELL).ravel()
    blocks = np.zeros((len(length), 10, 10))
    for integrals, angular in zip(radial, _angular(*directions), strict=True):
        blocks += integrals.take(by_orbitals, axis=1).reshape(-1, 10, 10) * angular
    return blocks


def on_site(vectors: Array) -> Array:
    """One bond's share of the block of the atom that it starts from. Axes: bond, element, two orbitals."""
    length, u, qu, uqu = _geometry(vectors)
    traceless = u[:, :, None] * u[:, None] - np.eye(3) / 3
    d_d = -2 * np.einsum("aij,njk,bki->nab", Q, traceless, Q, optimize=True)
    blocks = np.zeros((len(u), 2, 10, 10))
    for element in range(2):
        block, strain = blocks[:, element], (length / LENGTHS[element, element] - 1)[:, None, None]
        beta_p, beta_pd = (b0 + b1 * strain for b0, b1 in (niquet.BETA_P[element], niquet.BETA_PD[element]))
        block[:, S, P] = np.array(niquet.BETA_SP[element])[:, None] * u[:, None]
        block[:, S, D] = np.array(niquet.BETA_SD[element])[:, None] * uqu[:, None] / 2**0.5
        block[:, P, D] = beta_pd * 2**0.5 * qu.mT
        block += block.mT.copy()
        block[:, P, P] = beta_p * traceless
        block[:, D, D] = niquet.BETA_D[element] * d_d
        energy = np.array(niquet.ENERGY[element])[SHELL] + niquet.OFFSET[element]
        block += np.eye(10) * (energy / 4 + 0.75 * strain * np.array(niquet.ALPHA[element])[SHELL])
    return 1e3 * blocks
