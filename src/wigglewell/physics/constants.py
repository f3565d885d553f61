"""Physical constants (CODATA 2018) in nm and meV, and the array type."""

import math
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]

HBAR2_2M0 = 38.0998212  # ħ²/2m0, meV nm²
RYDBERG = 13605.693123  # meV
BOHR_MAGNETON_UEV_T = 57.883818
HBAR_UEV_NS = 0.6582119569  # with a speed in m/s, which is nm/ns, ħv is in µeV nm
E_OVER_HBAR = 1.519267447e-3  # 1/(T nm²)
FREE_G = 2.00231930436
UEV_PER_GHZ = 4.135667696  # Planck's constant
A0 = 0.543  # lattice constant of Si, nm
MONOLAYER = A0 / 4
K_UNIT = 2 * math.pi / A0  # the unit of cutoffs and valley wave numbers, 1/nm
RECIPE_DECIMALS = 5  # of a layer's Ge fraction
