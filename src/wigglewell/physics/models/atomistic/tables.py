"""The Hamiltonian of the five axial orbitals, tabulated once for each lattice.

The link between two planes adds a 10 × 10 block. That is bilinear in the planes' Ge fractions, and otherwise depends
only on their distance. A short polynomial in the distance holds it to 1e-9, from pure Si to pure Ge. So each link is a
short row of `features` times a table, and a whole stack is one matrix product.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wigglewell.errors import OutsideModelError
from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.bonds import ACROSS, AXIAL
from wigglewell.physics.models.atomistic.planes import Lattice, Planes, passivation
from wigglewell.physics.models.atomistic.spectrum import DIAGONAL, ORBITALS, to_band
from wigglewell.physics.strain import Strain

TERMS = 6  # of the polynomial
TRIANGLE = np.triu_indices(2 * ORBITALS)
EDGE_GE = np.linspace(0, 1, 11)  # where the bulk's band edges are computed
EDGE_K = np.append(0, np.linspace(0.78, 1, 23))  # Γ, and around the valley, as shares of the way to the zone's edge


class Features(NamedTuple):
    """For each link: the powers of its scaled length, and the chances of the four pairs of elements."""

    powers: Array
    chances: Array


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
        # The upper triangle alone, for quadratic forms, in which each entry off the diagonal counts twice.
        self.forms = np.ascontiguousarray((self.links * (2 - np.eye(10)))[..., *TRIANGLE])
        self.orders = (np.arange(1, TERMS) / self.span)[:, None, None]
        self.zero, self.conduction, self.valence, self.valley = self._bulk()

        # A plane's columns hold the upper half of the link below it, and the lower half of the link above it.
        columns = np.zeros((2, 2, 4 * TERMS, 3 * ORBITALS, ORBITALS))
        columns[:, 0, :, :10], columns[:, 1, :, 5:] = self.links[::-1, :, :, 5:], self.links[:, :, :, :5]
        self.columns = to_band(columns).reshape(2, 8 * TERMS, -1)
        ends = np.zeros((2, 3 * ORBITALS, ORBITALS))
        ends[:, 5:10] = [passivation(side, 1)[AXIAL[:, None], AXIAL] for side in (-1, 1)]
        self.bottom, self.top = to_band(ends)

    def _bulk(self) -> tuple[float, Array, Array, float]:
        """The edge of Si, the edges of each alloy above that, and the valley's share of the way to the zone's edge."""
        powers = self._powers(self.lattice.spacing(EDGE_GE))
        features = (powers[:, None] * _pair_chances(EDGE_GE, EDGE_GE)).reshape(4 * TERMS, -1)
        even, odd = np.einsum("fn,pfab->pnab", features, self.links)
        odd = np.roll(odd, 5, axis=(1, 2))  # with the even plane first, as in a cell of two planes
        phases = np.ones((len(EDGE_K), 1, 10, 10), complex)
        phases[..., :5, 5:] = np.exp(1j * np.pi * EDGE_K)[:, None, None, None]
        phases[..., 5:, :5] = phases[..., :5, 5:].conj()
        energies = np.linalg.eigvalsh(even + odd * phases)
        valley = int(energies[:, 0, 2].argmin())
        if valley == len(EDGE_K) - 1:
            raise OutsideModelError(
                f"at a shear of {self.lattice.shear:g}, the atomistic model's two valleys have merged at the zone edge"
            )
        zero = float(energies[valley, 0, 2])
        return zero, energies[..., 2].min(0) - zero, energies[..., 1].max(0) - zero, float(EDGE_K[valley])

    def _powers(self, rise: Array) -> Array:
        powers = np.ones((TERMS, len(rise)))
        powers[1:] = (rise - self.middle) / self.span
        for order in range(2, TERMS):
            powers[order] *= powers[order - 1]
        return powers

    def features(self, planes: Planes) -> Features:
        return Features(self._powers(planes.z[1:] - planes.z[:-1]), _pair_chances(planes.ge[:-1], planes.ge[1:]))

    def band(self, planes: Planes, features: Features, field_mv_nm: float) -> Array:
        """H in band storage. The two outermost planes only complete their neighbours' on-site blocks."""
        count = len(planes.z) - 2
        links = (features.powers[:, None] * features.chances).reshape(4 * TERMS, -1).T.ravel()  # link after link
        band: Array = np.empty((count, self.columns.shape[-1]))
        for start in (0, 1):  # every second plane, with the links below and above it in one row
            rows = (count - start + 1) // 2
            around = links[4 * TERMS * start :][: 8 * TERMS * rows].reshape(rows, -1)
            np.matmul(around, self.columns[(planes.first + 1 + start) % 2], out=band[start::2])
        band = band.reshape(count, ORBITALS, -1)
        band[0] += self.bottom
        band[-1] += self.top
        band[:, :, DIAGONAL] -= (self.zero + field_mv_nm * planes.z[1:-1])[:, None]
        return band.reshape(count * ORBITALS, -1)

    def forms_of(self, planes: Planes, state: Array) -> Array:
        """φᵀ · table · φ, for each feature of each link. φ is not conjugated."""
        both = np.zeros((2 * ORBITALS, len(planes.z) - 1), complex)  # φ on the two planes of each link
        both[:ORBITALS, 1:] = both[ORBITALS:, :-1] = state.reshape(-1, ORBITALS).T
        forms: Array = np.empty((4 * TERMS, both.shape[1]), complex)
        for start in (0, 1):
            half = both[:, start::2].copy()
            products = half.take(TRIANGLE[0], 0) * half.take(TRIANGLE[1], 0)
            forms[:, start::2] = self.forms[(planes.first + start) % 2].dot(products.view(float)).view(complex)
        return forms

    def by_ge(self, planes: Planes, features: Features, state: Array) -> Array:
        """φᵀ (∂H/∂x_n) φ for each plane n, with the change of its bonds' lengths.

        A link between planes with the Ge fractions a and b adds, for the four pairs of elements,

            si_si + a (ge_si − si_si) + b (si_ge − si_si) + ab · mixed,

        and its length grows by `half_slope` for each unit of either fraction.
        """
        forms = self.forms_of(planes, state).reshape(TERMS, 4, -1)
        powers = features.powers[:, None].astype(complex)
        si_si, si_ge, ge_si, ge_ge = (powers * forms).sum(0)
        by_rise = ((powers[:-1] * self.orders * forms[1:]).sum(0) * features.chances).sum(0)
        mixed = si_si - si_ge - ge_si + ge_ge
        half_slope = self.lattice.spacing_slope(planes.ge) / 2
        result = np.zeros(len(planes.z), complex)
        result[:-1] += ge_si - si_si + planes.ge[1:] * mixed + by_rise * half_slope[:-1]
        result[1:] += si_ge - si_si + planes.ge[:-1] * mixed + by_rise * half_slope[1:]
        return result


def _pair_chances(lower: Array, upper: Array) -> Array:
    """The chances that a bond is Si–Si, Si–Ge, Ge–Si and Ge–Ge."""
    both = lower * upper
    return np.array([1 - lower - upper + both, upper - both, lower - both, both])


@lru_cache(maxsize=64)
def tables_of(strain: Strain) -> Tables:
    return Tables(Lattice.of(strain))
