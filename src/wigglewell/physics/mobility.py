"""The most that a Hall bar's mobility can be, given a dot's σ. No measurement has tested this derivation.

The alloy couples the valleys by white noise w(r), with ⟨w(r) w*(r′)⟩ = W δ(r − r′).

- A dot with the density exp(−x²/l_x² − y²/l_y²)/(π l_x l_y) averages it to the variance Γ = W/(2π l_x l_y).
- In the Born approximation, a free electron is scattered into the other valley at the rate 2π/ħ · W · m/(2πħ²).
  No charge screens that, and it forgets its direction.

With σ² = 2Γ and l_x l_y = ħ/(m ω), the mobility e/(m · rate) is

    μ = (eħ/m) · ħω/(π σ²).

σ² grows as ħω, so the dot drops out. All other scattering only lowers μ. It holds at the Hall bar's own field.
"""

import math

HBAR_M0_CM2_S = 1.15767636  # ħ/m0
MASS_T = 0.197  # of the atomistic model's valley in Si, in electron masses
HIGHEST_CM2_VS = 1e12  # stands for no limit, where there is no alloy
UNTESTED = "The mobility limit is our own derivation, and no measurement has tested it."


def _mobility_times_variance(orbital_energy_mev: float, mass_t: float) -> float:
    """μ σ², in cm²/Vs · µeV²."""
    return HBAR_M0_CM2_S / mass_t * (1e-3 * orbital_energy_mev) / math.pi * 1e12


def mobility_limit_cm2_Vs(sigma_ueV: float, orbital_energy_mev: float, mass_t: float = MASS_T) -> float:
    """For an elliptical dot, give the geometric mean of its two energies."""
    return min(_mobility_times_variance(orbital_energy_mev, mass_t) / (sigma_ueV**2 + 1e-30), HIGHEST_CM2_VS)


def sigma_limit_ueV(mobility_cm2_Vs: float, orbital_energy_mev: float, mass_t: float = MASS_T) -> float:
    """The most that the alloy can scatter a dot, on a wafer with this mobility."""
    return math.sqrt(_mobility_times_variance(orbital_energy_mev, mass_t) / mobility_cm2_Vs)
