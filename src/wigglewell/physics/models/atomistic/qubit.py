"""What the alloy's disorder does to a spin: it spreads the dots' frequencies, and it couples spin to valley."""

import math

from scipy import special

from wigglewell.physics.constants import BOHR_MAGNETON_UEV_T, UEV_PER_GHZ
from wigglewell.physics.models.base import Model, dot_length
from wigglewell.physics.rice import Splitting, Statistics


def frequency_spread_MHz(g_valley: complex, law: Splitting, statistics: Statistics) -> float:
    """The standard deviation of g_valley cos(θ − θ_g) sin 2φ · μB B/h, where θ is the phase of a dot's coupling.

    That coupling is ν plus round Gaussian noise, so the means of cos θ and cos 2θ have closed forms in t = ν/σ.
    """
    t = min(max(law.nu_ueV / (law.sigma_ueV + 1e-100), 1e-4), 1e3)
    of_cos = math.sqrt(math.pi / 8) * t * (special.i0e(t**2 / 4) + special.i1e(t**2 / 4))
    of_sin_squared = -math.expm1(-(t**2) / 2) / t**2
    variance = g_valley.real**2 * max(1 - of_sin_squared - of_cos**2, 0) + g_valley.imag**2 * of_sin_squared
    per_g = 1e3 * BOHR_MAGNETON_UEV_T * statistics.magnetic_field_t / UEV_PER_GHZ
    return math.sqrt(variance) * round(abs(math.sin(math.radians(2 * statistics.magnetic_angle_deg))), 12) * per_g


def spin_valley_scales_ueV(beta_ueV_nm: float, sigma_ueV: float, model: Model) -> list[float]:
    """The standard deviations of the coupling's two components, from the smaller to the larger.

    The alloy reaches the dot's first orbital state by l ∂Δ/√2, and the spin-orbit term by iβ/(√2 l). In second order,
    their commutator leaves (∂Δ × β)/ħω. The part of ∂Δ that lies across β has the standard deviation σ/2l.
    """
    energies = model.device.orbital_energies
    return sorted(beta_ueV_nm * sigma_ueV / (2e3 * dot_length(model.mass_t, mev) * mev) for mev in energies)


def mean_spin_valley_neV(beta_ueV_nm: float, sigma_ueV: float, model: Model) -> float:
    """In a round dot the coupling follows Rayleigh's law, and in an elliptical one Hoyt's."""
    smaller, larger = spin_valley_scales_ueV(beta_ueV_nm, sigma_ueV, model)
    return 1e3 * math.sqrt(2 / math.pi) * larger * float(special.ellipe(1 - (smaller / (larger or 1.0)) ** 2))
