"""The time T2* in which nuclear spins dephase the electron's spin, once they have taken every direction.

A nucleus at r has the contact coupling A = (2 μ0/3) γ_e γ_n ħ η |ψ(r)|². If p is the chance of that isotope on a site,

    2/T2*² = Σ p A² I (I + 1)/3,    over all sites and both isotopes.

The constants of the isotopes are common values that were not read from a source, and η of Ge is the least certain.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from wigglewell.parameters import Parameters, option
from wigglewell.physics.constants import A0
from wigglewell.physics.mobility import MASS_T
from wigglewell.physics.models.base import dot_length
from wigglewell.physics.one_band import OneBand

CONTACT = 2 / 3 * 1.25663706e-6 * 1.76085963e11 * 1.05457182e-34 * 1e27  # (2 μ0/3) γ_e ħ, in T nm³
SITES = 8 / A0**3  # in a nm³
FRINGES = 1.5  # by which the valleys' interference raises ∫|ψ|⁴
LONGEST_US = 1e9  # stands for no nuclear spin at all


class Nucleus(NamedTuple):
    spin: float
    mhz_per_t: float  # γ_n/2π
    bunching: float  # η, by which the Bloch wave gathers at the nucleus

    @property
    def strength(self) -> float:
        """A² I (I + 1)/3 for |ψ|² = 1/nm³, in 1/µs²."""
        return (CONTACT * 2 * math.pi * self.mhz_per_t * self.bunching) ** 2 * self.spin * (self.spin + 1) / 3


SI_29, GE_73 = Nucleus(0.5, 8.465, 178), Nucleus(4.5, 1.490, 570)


@dataclass(frozen=True)
class Isotopes(Parameters):
    """The shares of the isotopes that have a nuclear spin, in the well and next to it. They are fractions."""

    si29_share: float = option(
        8e-4, "The share of ²⁹Si in the Si. Natural Si has 0.0467.", between=(0, 1), label="Share of ²⁹Si"
    )
    ge73_share: float = option(
        0.0776, "The share of ⁷³Ge in the Ge. The default is that of natural Ge.", between=(0, 1), label="Share of ⁷³Ge"
    )


def t2_star_us(band: OneBand, isotopes: Isotopes) -> float:
    strengths = isotopes.si29_share * SI_29.strength * (1 - band.ge) + isotopes.ge73_share * GE_73.strength * band.ge
    area = 2 * math.pi * math.prod(dot_length(MASS_T, energy) for energy in band.device.orbital_energies)
    variance = FRINGES * SITES * band.squared_density(band.state_at(band.device.field_mv_nm), strengths) / area
    return min(math.sqrt(2 / variance), LONGEST_US) if variance else LONGEST_US
