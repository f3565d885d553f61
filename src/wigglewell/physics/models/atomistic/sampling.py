"""How a change of the profile moves the planes' Ge fractions and heights, and the way back for a gradient.

With u_n the profile's change at the old height of plane n, and s the thickness of a monolayer,

    δx_n = u_n + X′(z_n) δz_n,    δz_(n+1) − δz_n = (s′_n δx_n + s′_(n+1) δx_(n+1))/2,    δz_0 = 0.

That is a recurrence of first order for δz. A running product solves it without a loop.
"""

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.planes import B_SPLINES, Lattice, Planes
from wigglewell.physics.well import Grid

# From six neighbouring points of the profile to the cubic that `stack` reads in the cell at their middle.
CUBIC = B_SPLINES @ (8 * np.eye(4, 6, 1) - np.eye(4, 6) - np.eye(4, 6, 2)) / 6
DERIVATIVE = np.eye(4, k=1) * np.arange(4)


class Sampling:
    """Its methods take and give values on `part`, the planes of the `whole` stack that are solved."""

    def __init__(self, lattice: Lattice, grid: Grid, ge: Array, whole: Planes, part: Planes) -> None:
        position = (whole.z / grid.step + grid.n).clip(0, 2 * grid.n)
        cell = position.astype(int)
        self.size, self.points = len(ge), (cell[:, None] + np.arange(-2, 4)).clip(0, len(ge) - 1)
        powers = np.vander(position - cell, 4, increasing=True)
        self.value_weights, self.slope_weights = powers @ CUBIC, powers @ (DERIVATIVE @ CUBIC / grid.step)
        around = ge[self.points]
        self.slope = (self.slope_weights * around).sum(1)
        self.bend = (powers @ (DERIVATIVE @ DERIVATIVE @ CUBIC / grid.step**2) * around).sum(1)

        self.half_swelling = lattice.spacing_slope(whole.ge) / 2
        feedback = self.half_swelling * self.slope
        self.product = np.append(1, np.cumprod((1 + feedback[:-1]) / (1 - feedback[1:])))
        self.per_link = 1 / ((1 - feedback[1:]) * self.product[1:])
        self.anchor = -whole.first
        self.part = slice(part.first - whole.first, part.first - whole.first + len(part.z))

    def forward(self, basis: Array) -> tuple[Array, Array, Array]:
        """δx, δz and the change of X′, with a column for each of the basis's."""
        both = np.stack([self.value_weights, self.slope_weights], axis=1) @ basis[self.points]
        swelling = self.half_swelling[:, None] * both[:, 0]
        sums = np.zeros_like(swelling)
        np.cumsum((swelling[:-1] + swelling[1:]) * self.per_link[:, None], axis=0, out=sums[1:])
        d_z = self.product[:, None] * (sums - sums[self.anchor])
        return (both[:, 0] + self.slope[:, None] * d_z)[self.part], d_z[self.part], both[self.part, 1]

    def by_samples(self, by_ge: Array, by_z: Array) -> Array:
        """∂f/∂u on the whole stack, from f's partial derivatives by x and by z: `forward`, transposed."""
        total, by_sums = np.zeros((2, len(self.product)))
        total[self.part] = by_ge
        by_sums[self.part] = (by_z + by_ge * self.slope[self.part]) * self.product[self.part]
        by_sums[self.anchor] -= by_sums.sum()
        by_rise = np.cumsum(by_sums[:0:-1])[::-1] * self.per_link
        total[:-1] += self.half_swelling[:-1] * by_rise
        total[1:] += self.half_swelling[1:] * by_rise
        return total

    def backward(self, by_ge: Array, by_z: Array) -> Array:
        """∂f/∂X in each cell of the grid."""
        shares = self.value_weights * self.by_samples(by_ge, by_z)[:, None]
        return np.bincount(self.points.ravel(), shares.ravel(), self.size)
