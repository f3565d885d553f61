"""A cell's Hamiltonian in all ten orbitals, without spin, in meV. It is real, and couples only neighbouring planes.

Each bond has the hopping of its own two elements, and each atom the on-site terms of its own four bonds.
"""

from functools import cache

import numpy as np
from scipy import sparse

from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.bonds import LENGTHS, hopping_between, on_site
from wigglewell.physics.models.atomistic.planes import passivation
from wigglewell.physics.real_atoms.cell import DOWN, REVERSE, UP, Cell

ORBITALS = 10
ENDS = 2  # planes at either end without orbitals: one completes its neighbour's bonds, and one holds that in place


def _moments(bonds: Array) -> Array:
    """A bond's on-site terms are linear in these: its length or 1, times its direction u or u uᵀ."""
    length = np.linalg.norm(bonds, axis=-1, keepdims=True)
    u = bonds / length
    first, second = np.triu_indices(3)
    angular = np.concatenate([u, u[..., first] * u[..., second]], axis=-1)
    return np.concatenate([angular, angular * (length / LENGTHS[0, 0] - 1)], axis=-1)


@cache
def _on_site_table() -> Array:
    """From the moments to the blocks of both elements. The fit is exact, so any bonds will do for it."""
    bonds = 0.14 * np.random.default_rng(0).normal(size=(100, 3))
    return np.linalg.lstsq(_moments(bonds), on_site(bonds).reshape(len(bonds), -1))[0]


def hamiltonian(cell: Cell, elements: Array, bonds: Array, potential: Array) -> sparse.bsr_array:
    """Of all atoms but those of the `ENDS`. `potential` is each atom's energy in the field."""
    size, first = cell.per_plane, ENDS * cell.per_plane
    atoms = np.arange(first, len(elements) - first)
    count, neighbours = len(atoms), cell.neighbours[atoms] - first
    blocks = np.zeros((count, 5, ORBITALS, ORBITALS))  # to its four neighbours, and to itself

    both = (_moments(bonds[atoms]).sum(1) @ _on_site_table()).reshape(count, 2, ORBITALS, ORBITALS)
    blocks[:, 4] = both[np.arange(count), elements[atoms]] + potential[atoms, None, None] * np.eye(ORBITALS)
    blocks[:size, 4] += passivation(-1, cell.parity[ENDS])
    blocks[-size:, 4] += passivation(1, cell.parity[-ENDS - 1])

    lower = atoms[:-size]
    pairs = np.repeat(elements[lower], 2), elements[cell.neighbours[lower, UP]].ravel()
    blocks[:-size, UP] = hopping_between(bonds[lower, UP].reshape(-1, 3), *pairs).reshape(-1, 2, ORBITALS, ORBITALS)
    blocks[size:, DOWN] = blocks[neighbours[size:, DOWN], REVERSE[DOWN]].mT

    itself = np.arange(count)[:, None]
    columns = np.hstack([np.where((neighbours >= 0) & (neighbours < count), neighbours, itself), itself])
    return sparse.bsr_array((blocks.reshape(-1, ORBITALS, ORBITALS), columns.ravel(), 5 * np.arange(count + 1)))
