"""The links of one stack, for any table of blocks, with their derivatives by the two planes' Ge fractions."""

from functools import cached_property

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.planes import Planes
from wigglewell.physics.models.atomistic.tables import TERMS, Tables

# The chances of Si–Si, Si–Ge, Ge–Si and Ge–Ge are 1, a, b and ab times this, for a lower plane a and an upper b.
BY_LOWER, BY_UPPER, BY_BOTH = np.array([[-1.0, 0, 1, 0], [-1, 1, 0, 0], [1, -1, -1, 1]])[:, :, None]


def on_links(vectors: Array) -> Array:
    """Vectors on the inner planes (…, plane, orbital), as the amplitudes on both planes of each link."""
    *lead, planes, orbitals = vectors.shape
    both = np.zeros((*lead, planes + 1, 2 * orbitals), vectors.dtype)
    both[..., 1:, :orbitals] = both[..., :-1, orbitals:] = vectors
    return both


def on_planes(both: Array) -> Array:
    """`on_links`, transposed."""
    orbitals = both.shape[-1] // 2
    return both[..., 1:, :orbitals] + both[..., :-1, orbitals:]


def to_planes(by_lower: Array, by_upper: Array) -> Array:
    """Each link's derivatives by its two planes, summed for each plane. The first axis is the links'."""
    total = np.zeros((len(by_lower) + 1, *by_lower.shape[1:]), by_lower.dtype)
    total[:-1] = by_lower
    total[1:] += by_upper
    return total


class Links:
    """A link's features are powers of its length, times chances. Their axes here are feature and link.

    The ending `_a` marks a derivative by the lower plane's Ge, and `_b` one by the upper plane's. `powers_1` is the
    derivative of the powers by the length, which is called the rise.
    """

    def __init__(self, tables: Tables, planes: Planes) -> None:
        self.tables, self.planes = tables, planes
        self.powers, self.chances = tables.features(planes)
        self.powers_1 = self._derived(self.powers)
        self.chances_a, self.chances_b = BY_LOWER + BY_BOTH * planes.ge[1:], BY_UPPER + BY_BOTH * planes.ge[:-1]
        half = tables.lattice.spacing_slope(planes.ge) / 2
        self.rise_a, self.rise_b = half[:-1], half[1:]

    def _derived(self, powers: Array) -> Array:
        derived = np.zeros_like(powers)
        derived[1:] = powers[:-1] * self.tables.orders[:, 0]
        return derived

    @staticmethod
    def _outer(powers: Array, chances: Array) -> Array:
        return (powers[:, None] * chances).reshape(4 * TERMS, -1)

    @property
    def values(self) -> Array:
        return self._outer(self.powers, self.chances)

    @cached_property
    def slopes(self) -> Array:
        """The features' derivatives by the lower plane's Ge, and by the upper one's."""
        by_rise = self._outer(self.powers_1, self.chances)
        by_lower = self._outer(self.powers, self.chances_a) + self.rise_a * by_rise
        return np.array([by_lower, self._outer(self.powers, self.chances_b) + self.rise_b * by_rise])

    def blocks(self, features: Array, table: Array) -> Array:
        """Each link's matrix. A table's axes are parity, feature, row and column."""
        rows = features.swapaxes(-1, -2)
        blocks = np.empty((*rows.shape[:-1], table[0, 0].size), rows.dtype)
        for start in (0, 1):  # every second link has the same parity
            of_parity = table[(self.planes.first + start) % 2].reshape(4 * TERMS, -1)
            blocks[..., start::2, :] = rows[..., start::2, :] @ of_parity
        return blocks.reshape(*rows.shape[:-1], *table.shape[2:])

    def by_ge(self, left: Array, table: Array, right: Array) -> Array:
        """leftᵀ (∂M/∂x_n) right for each plane n, where M is the table's matrix."""
        slopes = self.blocks(self.slopes, table)
        by_lower, by_upper = np.einsum("la,slab,lb->sl", on_links(left), slopes, on_links(right))
        return to_planes(by_lower, by_upper)
