"""The Hamiltonian of the five axial orbitals, tabulated once for each lattice.

The link between two planes adds a 10 × 10 block. That is bilinear in the planes' Ge fractions, and otherwise depends
only on their distance. A short polynomial in the distance holds it to 1e-9, from pure Si to pure Ge. So each link is a
short row of `features` times a table.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wigglewell.errors import OutsideModelError
from wigglewell.physics import compiled
from wigglewell.physics.constants import HBAR2_2M0, Array
from wigglewell.physics.models.atomistic.bonds import ACROSS, AXIAL
from wigglewell.physics.models.atomistic.planes import Lattice, Planes, passivation
from wigglewell.physics.models.atomistic.spectrum import ORBITALS
from wigglewell.physics.strain import Strain

TERMS = 6  # of the polynomial
TRIANGLE = np.triu_indices(2 * ORBITALS)
EDGE_GE = np.linspace(0, 1, 11)  # where the bulk's band edges are computed
EDGE_K = np.append(0, np.linspace(0.78, 1, 23))  # Γ, and around the valley, as shares of the way to the zone's edge


class Features(NamedTuple):
    """For each link: the powers of its scaled length, and the chances of the four pairs of elements."""

    powers: Array
    chances: Array


class Assembly(NamedTuple):
    """Each link's block with its two derivatives by Ge, and H as `compiled.elimination` takes it."""

    blocks: Array
    band: Array


class Tables:
    """`conduction` and `valence` are the bulk's edges at `EDGE_GE`, in meV above the conduction edge of Si."""

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        self.middle, self.span = lattice.spacing(0.5), (lattice.spacing(1.0) - lattice.spacing(0.0)) / 2
        nodes = np.polynomial.chebyshev.chebpts1(TERMS)
        exact = [lattice.links(np.full(TERMS, parity), self.middle + self.span * nodes) for parity in (1, -1)]
        to_powers = np.linalg.inv(np.vander(nodes, increasing=True))
        # Axes: whether the link's lower plane is odd, feature, row and column.
        energy, velocity = np.einsum("tn,pknefab->kptefab", to_powers, np.array(exact)).reshape(2, 2, 4 * TERMS, 20, 20)
        axial, across = np.append(AXIAL, 10 + AXIAL), np.append(ACROSS, 10 + ACROSS)
        # What each feature adds: to H among the axial orbitals, to H among those across, and to ∂H/∂k_x between them.
        self.links = np.ascontiguousarray(energy[..., axial[:, None], axial])
        self.across = np.ascontiguousarray(energy[..., across[:, None], across])
        self.velocity = np.ascontiguousarray(velocity[..., axial[:, None], across])
        self.whole, self.whole_velocity = energy, velocity  # of all ten orbitals, for the g-factor
        self.triangles = np.ascontiguousarray(self.links[..., *TRIANGLE]).reshape(2, TERMS, 4, -1)
        self.orders = (np.arange(1, TERMS) / self.span)[:, None, None]
        self.zero, self.conduction, self.valence, self.valley, self.mass_l = self._bulk()
        self.bottom, self.top = (passivation(side, 1)[AXIAL[:, None], AXIAL] for side in (-1, 1))

    def bulk_cells(self, ge: Array, shares: Array) -> Array:
        """Return H on two planes, the even one first, at these shares of the way to the zone's edge.

        The last axis of `shares` runs over the alloys.
        """
        features = (self._powers(self.lattice.spacing(ge))[:, None] * _pair_chances(ge, ge)).reshape(4 * TERMS, -1)
        even, odd = np.einsum("fn,pfab->pnab", features, self.links)
        phases = np.ones((*shares.shape, 10, 10), complex)
        phases[..., :5, 5:] = np.exp(1j * np.pi * shares)[..., None, None]
        phases[..., 5:, :5] = phases[..., :5, 5:].conj()
        return even + np.roll(odd, 5, axis=(1, 2)) * phases

    def _bulk(self) -> tuple[float, Array, Array, float, Array]:
        """Si's edge, each alloy's edges above it, the valley's share of the way to the zone's edge, and its masses."""
        energies = np.linalg.eigvalsh(self.bulk_cells(EDGE_GE, EDGE_K[:, None]))
        valley = int(energies[:, 0, 2].argmin())
        if valley == len(EDGE_K) - 1:
            raise OutsideModelError(
                f"at a shear of {self.lattice.shear:g}, the atomistic model's two valleys have merged at the zone edge"
            )
        zero = float(energies[valley, 0, 2])
        around = energies[1:, :, 2]
        bends = np.diff(around, 2, axis=0)[around[1:-1].argmin(0), np.arange(len(EDGE_GE))]
        step = (EDGE_K[2] - EDGE_K[1]) * np.pi / (2 * self.lattice.spacing(EDGE_GE))
        masses = 2 * HBAR2_2M0 * step**2 / bends
        return zero, energies[..., 2].min(0) - zero, energies[..., 1].max(0) - zero, float(EDGE_K[valley]), masses

    def _powers(self, rise: Array) -> Array:
        powers = np.ones((TERMS, len(rise)))
        powers[1:] = (rise - self.middle) / self.span
        for order in range(2, TERMS):
            powers[order] *= powers[order - 1]
        return powers

    def features(self, planes: Planes) -> Features:
        return Features(self._powers(planes.z[1:] - planes.z[:-1]), _pair_chances(planes.ge[:-1], planes.ge[1:]))

    def describing(self, planes: Planes) -> tuple:
        """The first arguments of the loops that build links."""
        return self.triangles, planes.first, planes.z, planes.ge, self.middle, self.span, self.lattice.spacing_series

    def assemble(self, planes: Planes, field_mv_nm: float) -> Assembly:
        """The two outermost planes only complete their neighbours' on-site blocks."""
        blocks = compiled.link_blocks(*self.describing(planes))
        return Assembly(
            blocks, compiled.band_of(blocks, planes.z, self.zero, float(field_mv_nm), self.bottom, self.top)
        )


class Coupling(NamedTuple):
    """With φ = φ1 + i φ2: its `products` on each link, m_n = φᵀ (∂H/∂x_n) φ, and the `total` Σ x (1 − x) |m|²."""

    products: Array
    m: Array
    total: float

    @classmethod
    def of(cls, assembly: Assembly, planes: Planes, vectors: Array) -> "Coupling":
        products = compiled.pair_products(vectors.reshape(2, -1, ORBITALS))
        return cls(products, *compiled.couplings(assembly.blocks, products, planes.ge))


def _pair_chances(lower: Array, upper: Array) -> Array:
    """The chances that a bond is Si–Si, Si–Ge, Ge–Si and Ge–Ge."""
    both = lower * upper
    return np.array([1 - lower - upper + both, upper - both, lower - both, both])


@lru_cache(maxsize=64)
def tables_of(strain: Strain) -> Tables:
    return Tables(Lattice.of(strain))
