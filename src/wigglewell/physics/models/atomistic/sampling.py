"""How a change of the profile moves the planes' Ge fractions and heights, and the way back for a gradient.

With u_n the profile's change at the old height of plane n, and s the thickness of a monolayer,

    δx_n = u_n + X′(z_n) δz_n,    δz_(n+1) − δz_n = (s′_n δx_n + s′_(n+1) δx_(n+1))/2,    δz_0 = 0.

That is a recurrence of first order for δz. A running product solves it without a loop.
"""

import numpy as np

from wigglewell.physics import compiled
from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.planes import Lattice, Planes
from wigglewell.physics.well import Grid


class Sampling:
    """Its methods take and give values on `part`, the planes of the `whole` stack that are solved."""

    def __init__(self, lattice: Lattice, grid: Grid, ge: Array, whole: Planes, part: Planes) -> None:
        self.size = len(ge)
        self.points, self.weights, (self.slope, self.bend) = compiled.read_cubics(
            np.ascontiguousarray(ge, float), grid.step, whole.z
        )
        self.factors = compiled.recurrence(lattice.spacing_series, whole.ge, self.slope)
        self.part = slice(part.first - whole.first, part.first - whole.first + len(part.z))

    def forward(self, basis: Array) -> tuple[Array, Array, Array]:
        """δx, δz and the change of X′, with a column for each of the basis's."""
        half_swelling, product, per_link = self.factors[:, :, None]
        both = self.weights @ basis[self.points]
        swelling = half_swelling * both[:, 0]
        sums = np.zeros_like(swelling)
        np.cumsum((swelling[:-1] + swelling[1:]) * per_link[:-1], axis=0, out=sums[1:])
        d_z = product * (sums - sums[len(sums) // 2])
        return (both[:, 0] + self.slope[:, None] * d_z)[self.part], d_z[self.part], both[self.part, 1]

    def by_samples(self, by_ge: Array, by_z: Array) -> Array:
        """∂f/∂u on the whole stack, from f's partial derivatives by x and by z: `forward`, transposed."""
        return compiled.by_samples(by_ge, by_z, self.part.start, self.slope, self.factors)

    def backward(self, by_ge: Array, by_z: Array) -> Array:
        """∂f/∂X in each cell of the grid."""
        return compiled.onto_grid(self.by_samples(by_ge, by_z), self.points, self.weights, self.size)
