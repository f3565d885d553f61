"""The nonlocal empirical pseudopotential method for strained Si, without spin-orbit coupling.

Parameters: Rieger and Vogl, Phys. Rev. B 48, 14276 (1993), and Ungersboeck et al., IEEE TED 54, 2183 (2007), as
Thayil et al. use them. With K = |k + G| and the second atom at τ,

    H(G, G′) = ħ²K²/2m0 δ + cos(½ (G − G′)·τ) [V(|G − G′|) + W(K, K′)].

Unstrained Si gets a gap of 1.27 eV, which is above the measured one. The gap does not enter the splitting.

Most workflow jobs read stored bands, so SciPy's slow modules are imported only where they are used.
"""

from functools import lru_cache
from itertools import combinations, product

import numpy as np
from scipy.linalg import eigh

from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import A0, HBAR2_2M0, K_UNIT, RYDBERG, Array
from wigglewell.physics.strain import Strain

CUTOFF = 12 * RYDBERG
KLEINMAN = 0.53
K_FERMI = 1.66  # 2π/a0
FORM_FACTORS_RY = {3: -0.2241, 8: 0.0520, 11: 0.0724}  # by q² in (2π/a0)²
WELL_DEPTH, WELL_RADIUS = 0.03 * RYDBERG, 0.106
CONDUCTION = 4  # index of the lowest conduction band
HARMONICS = 10  # wide enough for C4 and D4, which reach twice as far as C2
FCC = A0 / 2 * (1 - np.eye(3))


def _local_potential(q: Array) -> Array:
    from scipy.interpolate import CubicSpline

    fermi_energy = HBAR2_2M0 * (K_FERMI * K_UNIT) ** 2
    knots = np.array([0, *np.sqrt(list(FORM_FACTORS_RY)), 3 * K_FERMI]) * K_UNIT
    values = [-2 / 3 * fermi_energy, *(v * RYDBERG for v in FORM_FACTORS_RY.values()), 0]
    return CubicSpline(knots, values, bc_type="clamped")(np.minimum(q, knots[-1]))


class PlaneWaves:
    """The plane-wave Hamiltonian of one strained crystal."""

    def __init__(self, strain: Strain) -> None:
        deform = np.eye(3) + strain.tensor
        lattice = FCC @ deform
        self.atomic_volume = float(abs(np.linalg.det(lattice))) / 2
        # The basis is chosen in the unstrained crystal, so that results are continuous in the strain.
        index = np.array(list(product(range(-5, 6), repeat=3)))
        unstrained = 2 * np.pi * index @ np.linalg.inv(FCC).T
        self.index = index[HBAR2_2M0 * (unstrained**2).sum(1) < CUTOFF]
        self.g = 2 * np.pi * self.index @ np.linalg.inv(lattice).T
        equidistant = np.linalg.solve(lattice, (lattice**2).sum(1) / 2)
        tau = (1 - KLEINMAN) * deform @ np.full(3, A0 / 4) + KLEINMAN * equidistant
        difference = self.g[:, None] - self.g
        self.structure = np.cos(difference @ tau / 2)
        self.local = _local_potential(np.linalg.norm(difference, axis=2))
        nodes, weights = np.polynomial.legendre.leggauss(16)
        self.radii = WELL_RADIUS * (nodes + 1) / 2
        self.shells = 2 * np.pi / self.atomic_volume * WELL_DEPTH * WELL_RADIUS * weights * self.radii**2

    def hamiltonian(self, k: Array) -> Array:
        length = np.linalg.norm(k + self.g, axis=1)
        # W = (4π/Ω_a) A0 ∫ r² j0(Kr) j0(K′r) dr, by Gauss–Legendre quadrature
        j0 = np.sinc(np.outer(length, self.radii) / np.pi)
        return np.diag(HBAR2_2M0 * length**2) + self.structure * (self.local + (j0 * self.shells) @ j0.T)

    def energy(self, k: Array, band: int = CONDUCTION) -> float:
        return float(eigh(self.hamiltonian(k), eigvals_only=True, subset_by_index=(band, band), check_finite=False)[0])

    def inverse_mass(self, k: Array, step: float = 2e-3) -> Array:
        """The conduction band's Hessian in units of ħ²/m0, by central differences."""
        centre = self.energy(k)

        def curvature(direction: Array) -> float:
            ends = self.energy(k + step * direction) + self.energy(k - step * direction)
            return (ends - 2 * centre) / step**2

        axes = np.eye(3)
        hessian = np.diag([curvature(axis) for axis in axes])
        for i, j in combinations(range(3), 2):
            hessian[i, j] = hessian[j, i] = (curvature(axes[i] + axes[j]) - hessian[i, i] - hessian[j, j]) / 2
        return hessian / (2 * HBAR2_2M0)


def _harmonics(index: Array, c: Array, sign: int) -> Array:
    """Σ c(G) c(G′) over G + sign · G′ = n (b1 + b2), for each n."""
    total = index[:, None] + sign * index
    on_axis = (total[..., 0] == total[..., 1]) & (total[..., 2] == 0)
    return np.bincount(total[on_axis][:, 0] + HARMONICS, np.outer(c, c)[on_axis], 2 * HARMONICS + 1)


@lru_cache(maxsize=64)
def compute_bands(strain: Strain) -> Bands:
    """The valley's position, masses and Bloch coefficients at one strain."""
    from scipy.optimize import minimize_scalar

    crystal = PlaneWaves(strain)
    x, y, z = np.eye(3)
    edge = K_UNIT * (1 - strain.tensor[2, 2])
    valley = minimize_scalar(lambda k: crystal.energy(k * z), bounds=(0.7 * edge, edge), options={"xatol": 1e-5})
    k0 = float(valley.x)
    if k0 > 0.99 * edge:
        raise WigglewellError(
            f"strain: at a shear of xy = {strain.xy:g} the conduction band's minimum lies at the zone edge, "
            "where the two-valley model ends. Use a smaller shear"
        )
    if min(crystal.energy(k0 * x), crystal.energy(k0 * y)) < valley.fun - 1.0:
        raise WigglewellError(
            "strain: the in-plane valleys lie below those along growth, so the two-valley model does not apply. "
            "The well must be under tension in its plane (xx, yy > zz)"
        )
    c = eigh(crystal.hamiltonian(k0 * z), subset_by_index=(CONDUCTION, CONDUCTION))[1][:, 0]
    mass = np.linalg.inv(crystal.inverse_mass(k0 * z)).diagonal()
    c2, b = (_harmonics(crystal.index, c, sign) for sign in (1, -1))
    return Bands(strain, k0, float(mass[2]), float(mass[:2].mean()), crystal.atomic_volume, c2, b)
