"""The superlattices, and the gap that each model gives them.

Twelve planes fold both valleys onto the zone's edge, where their gap is twice their coupling. The first harmonic of
the Ge couples them under shear, as a wiggle does. The fifth couples them without shear, as a random atom does.
"""

from dataclasses import dataclass, replace

import numpy as np

from wigglewell.parameters import Parameters
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import MONOLAYER, Array
from wigglewell.physics.device import Device
from wigglewell.physics.models import AVERAGED, make_model
from wigglewell.physics.models.atomistic.bonds import AXIAL
from wigglewell.physics.models.atomistic.planes import Lattice
from wigglewell.physics.models.atomistic.spectrum import ORBITALS
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Profile, Well

MEAN, AMPLITUDE = 0.08, 0.075
BLOCH_HARMONIC = {1: -1, 5: 0}  # of the envelope models, through which each harmonic of twelve planes acts
THIN_WELL = (0.007,) * 4 + (0.035, 0.08, 0.135, 0.19, 0.24) + (0.28,) * 8  # from its middle plane outwards


@dataclass(frozen=True)
class Superlattice(Parameters):
    """`ge` has each plane's Ge fraction. `harmonic` is that of a pure cosine, and `cutoff_ha` is ABINIT's."""

    label: str
    ge: tuple[float, ...]
    shear: float
    harmonic: int | None = None
    cutoff_ha: float = 12.0

    @property
    def strain(self) -> Strain:
        return Strain(xy=self.shear)

    @property
    def lattice(self) -> Lattice:
        return Lattice.of(self.strain)

    @property
    def parity(self) -> Array:
        return 1 - 2 * (np.arange(len(self.ge)) % 2)

    @property
    def rises(self) -> Array:
        """From each plane to the next, in nm."""
        spacing = self.lattice.spacing(np.array(self.ge))
        return (spacing + np.roll(spacing, -1)) / 2


def _cosine(label: str, harmonic: int, shear: float) -> Superlattice:
    ge = MEAN + AMPLITUDE * np.cos(2 * np.pi * harmonic * np.arange(12) / 12)
    return Superlattice(label, tuple(ge.round(10).tolist()), shear, harmonic)


def _slab(label: str, planes: int, ge: float, shear: float) -> Superlattice:
    return Superlattice(label, (ge,) * planes + (0.0,) * (12 - planes), shear)


def _thin_well(shear: float) -> Superlattice:
    return Superlattice("a thin well", THIN_WELL + THIN_WELL[-2:0:-1], shear, cutoff_ha=14.0)


CASES = {
    "wiggle": _cosine("a wiggle", 1, 0.001),
    "wiggle_more_shear": _cosine("a wiggle", 1, 0.005),
    "wiggle_no_shear": _cosine("a wiggle", 1, 0.0),
    "short_wave": _cosine("the short wave behind σ", 5, 0.0),
    "slab": _slab("three planes of 30 %", 3, 0.3, 0.0),
    "slab_sheared": _slab("three planes of 30 %", 3, 0.3, 0.005),
    "one_plane": _slab("one plane of Ge", 1, 1.0, 0.0),
    "two_planes_sheared": _slab("two planes of Ge", 2, 1.0, 0.005),
    "two_planes_sheared_back": _slab("two planes of Ge", 2, 1.0, -0.005),
    "thin_well": _thin_well(0.001),
    "thin_well_no_shear": _thin_well(0.0),
}
CASES |= {f"{name}_finer": replace(CASES[name], cutoff_ha=18.0) for name in ("wiggle", "short_wave")}


def atomistic_gap_meV(case: Superlattice) -> float:
    """At the edge of the zone, where a state changes its sign from one period to the next."""
    ge, count = np.array(case.ge), len(case.ge)
    chances = np.einsum("en,fn->nef", [1 - ge, ge], np.roll([1 - ge, ge], -1, axis=1))
    axial = np.append(AXIAL, 10 + AXIAL)
    links = np.einsum("nef,nefab->nab", chances, case.lattice.links(case.parity, case.rises)[0])[
        :, axial[:, None], axial
    ]
    hamiltonian = np.zeros((ORBITALS * count, ORBITALS * count))
    for plane, link in enumerate(links):
        places = ORBITALS * plane + np.arange(2 * ORBITALS)
        sign, places = np.where(places < len(hamiltonian), 1, -1), places % len(hamiltonian)
        hamiltonian[np.ix_(places, places)] += link * np.outer(sign, sign)
    lower, upper = np.linalg.eigvalsh(hamiltonian)[count : count + 2]  # each link gives one valence state
    return float(upper - lower)


def _envelope_gap_meV(case: Superlattice, model: str, bands: BandSource) -> float:
    """A cosine is taken in first order, and the thin well as one alone. An envelope cannot hold single planes."""
    found, device = bands(case.strain), Device(field_mv_nm=0.0, strain=case.strain)
    if case.harmonic:
        return float(abs(found.c2[found.n == BLOCH_HARMONIC[case.harmonic]][0]) * device.band_offset_mev * AMPLITUDE)
    if len(case.ge) == 12:
        return np.nan
    from scipy.interpolate import CubicSpline

    grid, half = Well(13).grid, case.ge[: len(case.ge) // 2 + 1]
    curve = CubicSpline(MONOLAYER * np.arange(len(half)), half, bc_type="clamped")
    profile = Profile(grid, curve(abs(grid.z).clip(0, curve.x[-1])))
    return make_model(model, grid, found, device).solve(profile.ge).nu_ueV / 1e3


def gap_meV(case: Superlattice, model: str, bands: BandSource) -> float:
    return atomistic_gap_meV(case) if model == AVERAGED else _envelope_gap_meV(case, model, bands)
