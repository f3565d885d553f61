"""The splitting along a shuttling channel.

Δ is a complex Gaussian field with the covariance Γ exp(−d²/2l²), where l is the dot's length along the channel.
A spot is a stretch where the splitting lies below a threshold. The expected number of spots follows from Rice's
level-crossing formula. The chance of none is sampled, unless fewer than ten channels would show either outcome, and
then it follows from that formula too.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import fft, special

from wigglewell.parameters import Parameters
from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting

POINTS_PER_DOT = 8  # misses about 1 % of the spots, the shallowest
LEAST_EVENTS = 10  # of either outcome, for sampling to beat the formula


@dataclass(frozen=True)
class Shuttling(Parameters):
    length_um: float = 10.0
    threshold_ueV: float = 200.0
    channels: int = 400
    seed: int = 0

    def __post_init__(self) -> None:
        self._between("length_um", 0.1, 1000)
        self._between("threshold_ueV", 0, 1e5)
        self._between("channels", 1, 1e6)
        self._between("seed", 0, 2**32)


def landscapes(law: Splitting, dot_nm: float, shuttling: Shuttling) -> Iterator[Array]:
    """Each channel's 2Δ in µeV, every dot_nm/POINTS_PER_DOT, with its mean along the real axis."""
    points = math.ceil(1e3 * shuttling.length_um / dot_nm * POINTS_PER_DOT) + 1
    size = fft.next_fast_len(points + 8 * POINTS_PER_DOT)  # the ends must not see each other
    amplitude = np.exp(-((2 * np.pi * POINTS_PER_DOT * fft.fftfreq(size)) ** 2) / 4)
    amplitude *= law.sigma_ueV / np.linalg.norm(amplitude)
    rng = np.random.default_rng(shuttling.seed)
    for _ in range(shuttling.channels):
        yield law.nu_ueV + fft.fft(amplitude * rng.standard_normal(2 * size).view(complex))[:points]


def channel_minima(law: Splitting, dot_nm: float, shuttling: Shuttling) -> Array:
    return np.array([abs(channel).min() for channel in landscapes(law, dot_nm, shuttling)])


def by_formula(law: Splitting, dot_nm: float, length_um: float, threshold_ueV: Any) -> tuple[Any, Any]:
    """The chance of no spot, and the expected number of spots.

    The number is exact: Rice's rate of downward crossings is p(E) σ/(l √(2π)). The chance treats the crossings as
    independent, which holds when they are rare.
    """
    t, u = law.nu_ueV / (law.sigma_ueV + 1e-100), threshold_ueV / (law.sigma_ueV + 1e-100)
    density = u * np.exp(-((u - t) ** 2) / 2) * special.i0e(u * t)
    crossings, below = 1e3 * length_um * density / (dot_nm * math.sqrt(2 * math.pi)), law.chance_below(threshold_ueV)
    return (1 - below) * np.exp(-crossings / np.maximum(1 - below, 1e-300)), below + crossings


class Passage(NamedTuple):
    clear_chance: float
    spots: float
    method: str


def passage(law: Splitting, dot_nm: float, shuttling: Shuttling) -> Passage:
    clear, spots = map(float, by_formula(law, dot_nm, shuttling.length_um, shuttling.threshold_ueV))
    if min(clear, 1 - clear) * shuttling.channels < LEAST_EVENTS:
        return Passage(clear, spots, "formula")
    return Passage(float(np.mean(channel_minima(law, dot_nm, shuttling) >= shuttling.threshold_ueV)), spots, "sampled")
