"""The atomistic model by plain means: all ten orbitals in one sparse matrix, and SciPy's eigensolver."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

from wigglewell.physics.models.atomistic.planes import passivation

PAIR_AND_NEXT = 8  # states to ask for


def assembled(lattice, planes, field_mv_nm):
    """H of all planes but the two outermost, which only complete their neighbours."""
    chances = np.column_stack([1 - planes.ge, planes.ge])
    blocks = lattice.links(planes.parity[:-1], np.diff(planes.z))[0]
    links = np.einsum("ne,nf,nefab->nab", chances[:-1], chances[1:], blocks)
    site = links[:-1, 10:, 10:] + links[1:, :10, :10] - field_mv_nm * planes.z[1:-1, None, None] * np.eye(10)
    site[0] += passivation(-1, planes.parity[1])
    site[-1] += passivation(1, planes.parity[-2])
    size = 10 * len(site)
    hops = sparse.block_diag(list(links[1:-1, :10, 10:]), format="coo")
    upper = sparse.coo_array((hops.data, (hops.row, hops.col + 10)), (size, size))
    return (sparse.block_diag(list(site)) + upper + upper.T).tocsc()


def states_in_well(model, planes, count=PAIR_AND_NEXT):
    """The lowest conduction energies whose states live in the well, in meV above the edge of Si.

    The search starts under the lowest conduction edge of the stack, so it knows nothing of the fast path's answer.
    """
    tables, field = model.tables, model.device.field_mv_nm
    floor = (np.interp(planes.ge, np.linspace(0, 1, 11), tables.conduction) - field * planes.z).min()
    matrix = assembled(tables.lattice, planes, field)
    energies, vectors = eigsh(matrix, count, sigma=tables.zero + floor - 5, which="LA", v0=np.ones(matrix.shape[0]))
    inside = np.repeat(abs(planes.z[1:-1]) < model.grid.half_width + 1.5, 10)
    return np.sort(energies[(vectors[inside] ** 2).sum(0) > 0.5]) - tables.zero
