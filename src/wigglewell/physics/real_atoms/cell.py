"""A stack of planes of side × side atoms, repeated sideways: who is bonded to whom, and which atoms are Ge."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.planes import Lattice

UP, DOWN = slice(0, 2), slice(2, 4)  # an atom's four bonds
REVERSE = np.array([2, 3, 0, 1])  # the same bond, as the neighbour numbers it


@dataclass(frozen=True, eq=False)
class Cell:
    """Atoms are numbered plane by plane. Within a plane, the two indices run along [110] and [1−10]."""

    side: int
    parity: Array  # of each plane

    @property
    def per_plane(self) -> int:
        return self.side**2

    @cached_property
    def neighbours(self) -> Array:
        """For each atom and bond. A bond that would leave the stack leads back to the atom itself."""
        atoms = np.arange(len(self.parity) * self.per_plane).reshape(-1, self.side, self.side)
        found = np.repeat(atoms[..., None], 4, axis=-1)
        for plane, parity in enumerate(self.parity[:-1]):
            along = 0 if parity > 0 else 1
            found[plane, ..., 0], found[plane, ..., 1] = atoms[plane + 1], np.roll(atoms[plane + 1], 1, along)
            found[plane + 1, ..., 2], found[plane + 1, ..., 3] = atoms[plane], np.roll(atoms[plane], -1, along)
        return found.reshape(-1, 4)

    @cached_property
    def is_bonded(self) -> Array:
        return self.neighbours != np.arange(len(self.neighbours))[:, None]

    def bonds(self, lattice: Lattice, z: Array) -> Array:
        """The vectors to each atom's neighbours, where the planes lie flat at the heights `z`."""
        up = np.stack(lattice.bonds(self.parity[:-1], np.diff(z)), axis=1)
        of_planes = np.zeros((len(z), 4, 3))
        of_planes[:-1, UP], of_planes[1:, DOWN] = up, -up
        return np.repeat(of_planes, self.per_plane, axis=0)

    def placed(self, counts: Array, rng: np.random.Generator) -> Array:
        """1 for Ge and 0 for Si, with so many Ge atoms on random sites of each plane."""
        ranks = rng.random((len(counts), self.per_plane)).argsort(axis=1)
        return (ranks < counts[:, None]).ravel().astype(int)
