"""The two valley states of a cell, by Lanczos's method on (H − shift)⁻¹. Vectors are columns."""

import numpy as np
from scipy import sparse
from scipy.linalg import eigh
from scipy.linalg.lapack import dgetrf, dgetri

from wigglewell.errors import NoBoundStateError
from wigglewell.physics.constants import Array
from wigglewell.physics.real_atoms.cell import DOWN, UP
from wigglewell.physics.real_atoms.hamiltonian import ORBITALS

SETTLED = 3e-3  # the states' last change. An energy's error is its square times the distance to the next state
REACH_MEV = 100.0  # no valley state lies further from the shift, and the valence band does
MOST_STEPS = 40


class Resolvent:
    """(H − shift)⁻¹, by eliminating one plane after another. With T_n the hopping from plane n down to the one below,

    G_n = (H_nn − shift − T_n G_(n−1) T_nᵀ)⁻¹.
    """

    def __init__(self, matrix: sparse.bsr_array, per_plane: int, shift: float) -> None:
        size, own = per_plane * ORBITALS, np.arange(per_plane)
        blocks = matrix.data.reshape(-1, per_plane, 5, ORBITALS, ORBITALS)
        self.sites = matrix.indices.reshape(-1, per_plane, 5) % per_plane
        # An atom's two blocks to the next plane, side by side.
        self.up, self.down = (np.concatenate(blocks[:, :, way].swapaxes(0, 2), -1).swapaxes(0, 1) for way in (UP, DOWN))
        self.inverse = np.zeros((len(blocks), size, size))
        for n in range(len(blocks)):
            plane = -self._from_below(n, self._from_below(n, self.inverse[n - 1]).T)
            plane.reshape(per_plane, ORBITALS, per_plane, ORBITALS)[own, :, own] += blocks[n, :, 4]
            plane.flat[:: size + 1] -= shift
            factors, pivots, _ = dgetrf(plane.T, overwrite_a=True)
            self.inverse[n] = dgetri(factors, pivots, lwork=64 * size, overwrite_lu=True)[0]

    @staticmethod
    def _hop(blocks: Array, sites: Array, vectors: Array) -> Array:
        columns = vectors.shape[1]
        gathered = vectors.reshape(-1, ORBITALS, columns)[sites].reshape(-1, 2 * ORBITALS, columns)
        return (blocks @ gathered).reshape(-1, columns)

    def _from_below(self, n: int, vectors: Array) -> Array:
        return self._hop(self.down[n], self.sites[n, :, DOWN], vectors)

    def __call__(self, vectors: Array) -> Array:
        found = vectors.reshape(*self.inverse.shape[:2], -1).copy()
        for n in range(len(found)):  # the lowest plane has no hopping downwards
            found[n] = self.inverse[n] @ (found[n] - self._from_below(n, found[n - 1]))
        for n in reversed(range(len(found) - 1)):
            found[n] -= self.inverse[n] @ self._hop(self.up[n], self.sites[n, :, UP], found[n + 1])
        return found.reshape(vectors.shape)


def lowest_pair(matrix: sparse.bsr_array, per_plane: int, start: Array, shift: float) -> tuple[Array, Array]:
    """The energies and states of the lowest pair near `shift`, which should lie a little below them."""
    resolvent = Resolvent(matrix, per_plane, shift)
    basis = np.linalg.qr(resolvent(start))[0]
    applied = resolvent(basis)
    for _ in range(MOST_STEPS):
        inverses, turn = eigh(basis.T @ applied, check_finite=False)  # 1/(E − shift)
        near = np.flatnonzero(abs(inverses) > 1 / REACH_MEV)
        lowest = near[np.argsort(1 / inverses[near])[:2]]
        states = applied @ (turn[:, lowest] / inverses[lowest])
        if len(lowest) == 2 and np.linalg.norm(states - basis @ turn[:, lowest]) < SETTLED:
            energies, turn = eigh(states.T @ (matrix @ states), states.T @ states)
            return energies, states @ turn
        new = applied[:, -2:]
        for _ in range(2):
            new = np.linalg.qr(new - basis @ (basis.T @ new))[0]
        basis, applied = np.hstack([basis, new]), np.hstack([applied, resolvent(new)])
    raise NoBoundStateError("no bound state among the real atoms: the search for the valley states did not converge")
