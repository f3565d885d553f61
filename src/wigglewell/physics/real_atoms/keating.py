"""Keating's force field, in N/m and nm. With r the bonds of one atom and d their natural lengths,

    E = Σ_bonds 3α/(8d²) (r² − d²)²  +  Σ_angles 3β/(8 d d′) (r · r′ + d d′/3)².

Both sums have the form `stiffness` · (r · r′ − `natural`)², over the 4 × 4 pairs of each atom's bonds.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve_banded, cholesky_banded

from wigglewell.errors import OutsideModelError
from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.bonds import LENGTHS
from wigglewell.physics.real_atoms.cell import REVERSE, Cell

# Of Si and Ge. They are chosen to give the elastic constants of the atomistic model: C11 = (α + 3β)/a, C12 = (α − β)/a.
ALPHA, BETA = np.array([48.54, 39.0]), np.array([13.83, 11.78])
SETTLED_NM = 1e-6
MOST_STEPS = 100


class ForceField:
    """A Si–Ge bond has the mean constants, and an angle the geometric mean of its bonds'."""

    def __init__(self, cell: Cell, elements: Array) -> None:
        self.cell = cell
        own, other = elements[:, None], elements[cell.neighbours]
        length = LENGTHS[own, other]
        alpha, beta = ((values[own] + values[other]) / 2 * cell.is_bonded for values in (ALPHA, BETA))
        lengths, is_bond = length[:, :, None] * length[:, None], np.eye(4, dtype=bool)
        constant = np.where(is_bond, alpha[:, :, None], np.sqrt(beta[:, :, None] * beta[:, None]))
        self.stiffness = 3 * constant / (8 * lengths) / 2  # a bond is met from both ends, and an angle in both orders
        self.natural = np.where(is_bond, lengths, -lengths / 3)

    def energy(self, bonds: Array) -> float:
        return float((self.stiffness * (bonds @ bonds.mT - self.natural) ** 2).sum())

    def gradient(self, bonds: Array) -> Array:
        """By each atom's position."""
        by_bond = 4 * (self.stiffness * (bonds @ bonds.mT - self.natural)) @ bonds
        return (by_bond[self.cell.neighbours, REVERSE] * self.cell.is_bonded[..., None] - by_bond).sum(1)

    def hessian(self, bonds: Array) -> sparse.csr_array:
        """Without the small terms of the strain that is already there, so it is never negative."""
        atoms = len(bonds)
        to_bonds = sparse.csr_array((np.ones(4 * atoms), self.cell.neighbours.ravel(), np.arange(4 * atoms + 1)))
        to_bonds = sparse.kron(to_bonds - sparse.kron(sparse.eye_array(atoms), np.ones((4, 1))), np.eye(3), "csr")
        # ∂(r_s · r_t)/∂r_b = δ_sb r_t + δ_tb r_s
        slopes = np.einsum("sb,ntx->nstbx", np.eye(4), bonds)
        slopes = (slopes + slopes.swapaxes(1, 2)).reshape(atoms, 16, 12)
        blocks = 2 * slopes.mT @ (self.stiffness.reshape(atoms, 16, 1) * slopes)
        by_bonds = sparse.bsr_array((blocks, np.arange(atoms), np.arange(atoms + 1)))
        return sparse.csr_array(to_bonds.T @ by_bonds.tocsr() @ to_bonds)


def moved(cell: Cell, bonds: Array, displacements: Array) -> Array:
    return bonds + displacements[cell.neighbours] - displacements[:, None]


class Relaxer:
    """Newton's steps with the Hessian of pure Si, which is near enough to that of any alloy and is factorised once."""

    def __init__(self, cell: Cell, bonds: Array) -> None:
        self.cell = cell
        upper = sparse.triu(ForceField(cell, np.zeros(len(bonds), int)).hessian(bonds), format="coo")
        reach = int((upper.col - upper.row).max())
        band = np.zeros((reach + 1, upper.shape[0]), order="F")
        band[reach + upper.row - upper.col, upper.col] = upper.data
        band[reach] += 1e-6  # holds the cell as a whole in place
        self.factor = cholesky_banded(band, overwrite_ab=True)

    def displacements(self, field: ForceField, bonds: Array) -> Array:
        """From these bonds to the least energy. The cell's sideways size is fixed, and its ends are free."""
        found = np.zeros((len(bonds), 3))
        for _ in range(MOST_STEPS):
            gradient = field.gradient(moved(self.cell, bonds, found))
            step = cho_solve_banded((self.factor, False), gradient.ravel(), check_finite=False).reshape(-1, 3)
            found -= step
            if abs(moved(self.cell, 0 * bonds, step)).max() < SETTLED_NM:
                return found
        raise OutsideModelError("the real atoms do not come to rest, as the strain is too large")
