"""The most that a Hall bar's mobility can be over rough interfaces.

With g_i = ∂E/∂h_i for the height of each interface and their covariance C, the level's disorder has the spectrum

    W(q) = gᵀ C g · π length² exp(−q² length²/4).

A gas of the density n fills both valleys up to k_F = √(π n), and scatters by q = 2 k_F sin(θ/2). To first order,

    ħ/τ = (m/ħ²) ⟨(1 − cos θ) W(q)/ε(q)²⟩,    ε(q) = 1 + (q_s/q) ∫∫ ρ(z) ρ(z′) exp(−q |z − z′|),

with q_s = m e²/(π ε ħ²) and μ = e τ/m. It ignores that one valley empties when the splitting nears the Fermi energy.
"""

import math

import numpy as np

from wigglewell.physics.constants import HBAR2_2M0, Array
from wigglewell.physics.device import FIELD_PER_DENSITY
from wigglewell.physics.growth import Growth
from wigglewell.physics.mobility import HBAR_M0_CM2_S, HIGHEST_CM2_VS, MASS_T
from wigglewell.physics.one_band import STEP_NM, OneBand
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.rough.level import slopes_of
from wigglewell.physics.stack import Stack

MEASURED = Roughness(0.2, 10.0)  # by atom probe on superlattices (arXiv:1908.00874), which are no qubit wells
USUAL_DENSITY_CM2 = 4e11
ANGLES = (np.arange(200) + 0.5) * np.pi / 200


def _variance_meV2(band: OneBand, density: Array, stack: Stack | None, growth: Growth, roughness: Roughness) -> float:
    """In a profile that has no layers, each height counts as an interface of its own."""
    if stack:
        places = stack.edges
        slopes = slopes_of(stack, lambda moved: float(density @ band.edge_of(moved.crystal(band.grid, growth).ge)))
    else:
        places, slopes = band.grid.z, -density * np.gradient(band.edge_of(band.ge), STEP_NM)
    return float(slopes @ roughness.between(places) @ slopes)


def roughness_mobility_cm2_Vs(band: OneBand, stack: Stack | None, growth: Growth, roughness: Roughness) -> float:
    """It is for the device's density, or else for a usual one. The gas feels the field e n/2ε."""
    per_cm2 = band.device.density_cm2 or USUAL_DENSITY_CM2
    density = band.state_at(math.copysign(FIELD_PER_DENSITY * per_cm2 / 2, band.device.field_mv_nm)).density
    q, length = 2 * math.sqrt(math.pi * per_cm2 * 1e-14) * np.sin(ANGLES / 2), roughness.roughness_length_nm
    spectrum = (
        _variance_meV2(band, density, stack, growth, roughness) * math.pi * length**2 * np.exp(-((q * length) ** 2) / 4)
    )

    separations = STEP_NM * abs(np.arange(1 - len(density), len(density)))
    form_factor = np.exp(-np.outer(q, separations)) @ np.correlate(density, density, "full")
    mass_over_hbar2, charge2_over_epsilon = MASS_T / (2 * HBAR2_2M0), FIELD_PER_DENSITY * 1e14  # 1/(meV nm²), meV nm
    screening = 1 + mass_over_hbar2 * charge2_over_epsilon / math.pi / q * form_factor
    broadening_meV = mass_over_hbar2 * np.mean((1 - np.cos(ANGLES)) * spectrum / screening**2)
    return min(HBAR_M0_CM2_S / MASS_T / (1e-3 * broadening_meV + 1e-30), HIGHEST_CM2_VS)
