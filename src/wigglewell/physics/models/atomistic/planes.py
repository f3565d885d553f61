"""The crystal as a stack of (001) planes: where they lie, how much Ge each holds, and the bonds between them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from wigglewell.errors import OutsideModelError
from wigglewell.physics import compiled
from wigglewell.physics.constants import MONOLAYER, Array
from wigglewell.physics.models.atomistic.bonds import hopping, on_site
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Grid

KLEINMAN = 0.53
ROUNDED_STRAIN = 5e-4  # a given zz may differ by this much from the one that elasticity sets
SETTLED_NM = 1e-6
DANGLING_MEV = 30e3  # lifts the state of a cut bond far out of the gap
SPACING_DEGREE = 10  # of a polynomial that holds a monolayer's thickness to 1e-14 nm


def relaxed_nm(ge: Any) -> Any:
    return 0.5431 + ge * (0.02 + 0.0027 * ge)


@dataclass(frozen=True)
class Lattice:
    """Every plane has the substrate's lattice constant and the same shear, and relaxes freely along growth."""

    parallel_nm: float
    shear: float

    @classmethod
    def of(cls, strain: Strain) -> "Lattice":
        (xx, xy, xz), (_, yy, yz), (_, _, zz) = strain.tensor.tolist()
        from_substrate = strain.xx is None and strain.yy is None
        lattice = cls(relaxed_nm(strain.substrate_ge) if from_substrate else relaxed_nm(0) * (1 + xx), xy)
        relaxed_zz = 4 * lattice.spacing(0.0) / relaxed_nm(0) - 1
        if xz or yz:
            cause = "its planes cannot slide, so xz and yz must be 0"
        elif abs(xx - yy) > 1e-6:
            cause = "its planes are stretched alike along x and y, so xx must equal yy"
        elif strain.zz is not None and abs(zz - relaxed_zz) > ROUNDED_STRAIN:
            cause = f"its planes relax freely along growth, so zz must be {relaxed_zz:.4f}, not {zz:g}"
        else:
            return lattice
        raise OutsideModelError(f"the atomistic model cannot represent this strain, as {cause}")

    def spacing(self, ge: Any) -> Any:
        """A monolayer's thickness, a/4 · [1 − 2 (C12/C11)(a∥/a − 1)]. It takes complex values too."""
        relaxed, poisson = relaxed_nm(ge), (63.9 - 15.6 * ge) / (165.8 - 34.0 * ge)
        return relaxed / 4 - poisson / 2 * (self.parallel_nm - relaxed)

    @cached_property
    def spacing_series(self) -> Array:
        """The same as a polynomial, for the compiled loops."""
        series = np.polynomial.Chebyshev.interpolate(self.spacing, SPACING_DEGREE, domain=(-0.1, 1.1))
        return series.convert(kind=np.polynomial.Polynomial).coef

    def spacing_slope(self, ge: Array) -> Array:
        return self.spacing(ge + 1e-20j).imag * 1e20  # a complex step, which has no rounding error

    def bonds(self, parity: Array, rise: Array) -> tuple[Array, Array]:
        """The two vectors from an atom to the next plane, `rise` higher. `parity` is +1 on even planes, else −1."""
        across = self.parallel_nm / 4 * (1 + parity * self.shear)
        up = rise * (1 - 2 * KLEINMAN * parity * self.shear)
        return np.column_stack([across, parity * across, up]), np.column_stack([-across, -parity * across, up])

    def links(self, parity: Array, rise: Array) -> tuple[Array, Array]:
        """What the bonds between two planes add to H at k∥ = 0, and to ∂H/∂k_x divided by i.

        Axes: link, the lower plane's element, the upper one's, and twice the 20 orbitals of both planes.
        """
        energy, velocity = np.zeros((2, len(rise), 2, 2, 20, 20))
        for bond in self.bonds(parity, rise):
            hop = hopping(bond)
            energy[..., :10, :10] += on_site(bond)[:, :, None]
            energy[..., 10:, 10:] += on_site(-bond)[:, None]
            energy[..., :10, 10:] += hop
            velocity[..., :10, 10:] += hop * bond[:, 0, None, None, None, None]
        energy[..., 10:, :10], velocity[..., 10:, :10] = energy[..., :10, 10:].mT, -velocity[..., :10, 10:].mT
        return energy, velocity


def passivation(side: int, parity: int) -> Array:
    """The energy that lifts the two cut sp³ hybrids of the top (`side` = 1) or the bottom (−1) plane."""
    hybrids = np.zeros((2, 10))
    hybrids[:, [0, 2, 3, 4]] = np.array([[1, 1, side * parity, side], [1, -1, -side * parity, side]]) / 2
    return DANGLING_MEV * hybrids.T @ hybrids


class Planes(NamedTuple):
    """Planes number `first`, `first` + 1, …, with their heights and Ge fractions."""

    first: int
    z: Array
    ge: Array

    @property
    def parity(self) -> Array:
        return 1 - 2 * ((self.first + np.arange(len(self.z))) % 2)

    def part(self, start: int, stop: int) -> "Planes":
        return Planes(self.first + start, self.z[start:stop], self.ge[start:stop])


def stack(
    lattice: Lattice,
    grid: Grid,
    ge: Array,
    offset_nm: float,
    near: Planes | None = None,
    settled_nm: float = SETTLED_NM,
) -> Planes:
    """The planes that fill a grid, with plane 0 at `offset_nm`. Each takes the profile's value at its own height.

    Ge makes a plane thicker, so heights and Ge fractions are iterated. The profile is read by cubic B-splines: the
    corners of straight lines between its points would pass for several µeV of splitting.
    """
    count = round(grid.step * grid.n / MONOLAYER) + 1
    z = near.z.copy() if near and len(near.z) == 2 * count + 1 else MONOLAYER * np.arange(-count, count + 1)
    sampled = compiled.settle(
        np.ascontiguousarray(ge, float), grid.step, lattice.spacing_series, float(offset_nm), z, settled_nm
    )
    if not len(sampled):
        raise OutsideModelError("the atomistic model cannot place its planes in so abrupt a profile. Blur it slightly")
    return Planes(-count, z, sampled)
