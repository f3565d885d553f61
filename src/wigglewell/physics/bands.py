"""What the envelope model needs of the band structure. `epm` computes it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from wigglewell.physics.constants import K_UNIT, Array
from wigglewell.physics.strain import Strain


@dataclass(frozen=True, eq=False)
class Bands:
    """The +z valley. Coefficients are real, and listed by the harmonic `n` of G0 from −N to N."""

    strain: Strain
    k0: float  # 1/nm
    mass_l: float  # m0
    mass_t: float
    atomic_volume: float  # nm³
    c2: Array  # Σ c₊(G) c₊(G′) over G + G′ = n G0
    b: Array  # Σ c₊(G) c₊(G′) over G − G′ = n G0

    @cached_property
    def n(self) -> Array:
        return np.arange(len(self.c2)) - len(self.c2) // 2

    @cached_property
    def g0(self) -> Array:
        """G0 = (I − ε)(b1 + b2), the shortest reciprocal lattice vector along growth."""
        return 2 * K_UNIT * (np.eye(3) - self.strain.tensor)[2]

    @cached_property
    def k1(self) -> float:
        """The valley's distance from the zone edge."""
        return float(self.g0[2] / 2 - self.k0)

    @property
    def c4(self) -> Array:
        """C4_n = Σ_m C2_{m−n} C2_m"""
        return np.correlate(self.c2, self.c2, "same")

    @property
    def d4(self) -> Array:
        """D4_n = Σ_m C2_m C2_{n−m}"""
        return np.convolve(self.c2, self.c2, "same")


BandSource = Callable[[Strain], Bands]


def no_bands(strain: Strain) -> Any:
    """The source for a model that uses none, which saves computing them."""
    return None
