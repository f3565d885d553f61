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
from scipy import fft

from wigglewell.parameters import Parameters, option
from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting

POINTS_PER_DOT = 8  # misses about 1 % of the spots, the shallowest
LEAST_EVENTS = 10  # of either outcome, for sampling to beat the formula
MOST_POINTS = 5e7  # of all channels together, which take a few seconds


@dataclass(frozen=True)
class Shuttling(Parameters):
    """A conveyor that moves an electron along a channel."""

    length_um: float = option(
        10.0,
        "The length of a shuttle's channel.",
        unit="µm",
        between=(0.1, 1000),
        flag="--shuttle-um",
        label="Shuttle's length",
    )
    threshold_ueV: float = option(
        200.0, "The splitting below which a summary counts a spot.", unit="µeV", between=(0, 1e5), flag=None
    )
    channels: int = option(400, "How many channels a summary samples for its spots.", between=(1, 1e6), flag=None)
    seed: int = option(0, "The seed of the sampled channels.", between=(0, 2**32), flag=None)
    speed_m_s: float = option(
        10.0,
        "The speed of the shuttled electron.",
        unit="m/s",
        between=(0.001, 1000),
        flag="--speed",
        label="Shuttle's speed",
    )
    max_excitation: float | None = option(
        None,
        "The highest chance of arriving in the upper valley state that you can accept. It becomes part of the need.",
        between=(1e-9, 0.5),
        label="Most valley excitation",
    )


def noise(points: int, per_dot: float, count: int, rng: np.random.Generator) -> Iterator[Array]:
    """Random parts of 2Δ in units of σ, with `per_dot` points in each length of the dot."""
    size = fft.next_fast_len(points + math.ceil(8 * per_dot))  # the ends must not see each other
    amplitude = np.exp(-((2 * np.pi * per_dot * fft.fftfreq(size)) ** 2) / 4)
    amplitude /= np.linalg.norm(amplitude)
    waves = np.flatnonzero(amplitude > 1e-12) if per_dot > POINTS_PER_DOT else slice(None)
    for _ in range(count):
        spectrum = np.zeros(size, complex)
        spectrum[waves] = amplitude[waves] * rng.standard_normal(2 * len(amplitude[waves])).view(complex)
        yield fft.fft(spectrum)[:points]


def _points(dot_nm: float, shuttling: Shuttling) -> int:
    return math.ceil(1e3 * shuttling.length_um / dot_nm * POINTS_PER_DOT) + 1


def landscapes(law: Splitting, dot_nm: float, shuttling: Shuttling) -> Iterator[Array]:
    """Each channel's 2Δ in µeV, every dot_nm/POINTS_PER_DOT, with its mean along the real axis."""
    drawn = noise(_points(dot_nm, shuttling), POINTS_PER_DOT, shuttling.channels, np.random.default_rng(shuttling.seed))
    return (law.nu_ueV + law.sigma_ueV * one for one in drawn)


def channel_minima(law: Splitting, dot_nm: float, shuttling: Shuttling) -> Array:
    return np.array([abs(channel).min() for channel in landscapes(law, dot_nm, shuttling)])


def by_formula(law: Splitting, dot_nm: float, length_um: float, threshold_ueV: Any) -> tuple[Any, Any]:
    """The chance of no spot, and the expected number of spots.

    The number is exact: Rice's rate of downward crossings is p(E) σ/(l √(2π)). The chance treats the crossings as
    independent, which holds when they are rare.
    """
    crossings = 1e3 * length_um * law.density_at(threshold_ueV) * law.sigma_ueV / (dot_nm * math.sqrt(2 * math.pi))
    below = law.chance_below(threshold_ueV)
    return (1 - below) * np.exp(-crossings / np.maximum(1 - below, 1e-300)), below + crossings


def countable_spots(law: Splitting, dot_nm: float, length_um: float, threshold_ueV: Any) -> Any:
    """A long stretch counts once for each width of the dot, or a channel that is all low would be one spot."""
    widths = 1e3 * length_um / (dot_nm * math.sqrt(2 * math.pi))
    return np.maximum(by_formula(law, dot_nm, length_um, threshold_ueV)[1], widths * law.chance_below(threshold_ueV))


class Passage(NamedTuple):
    clear_chance: float
    spots: float
    method: str


def passage(law: Splitting, dot_nm: float, shuttling: Shuttling) -> Passage:
    clear, spots = map(float, by_formula(law, dot_nm, shuttling.length_um, shuttling.threshold_ueV))
    is_too_long = shuttling.channels * _points(dot_nm, shuttling) > MOST_POINTS
    if is_too_long or min(clear, 1 - clear) * shuttling.channels < LEAST_EVENTS:
        return Passage(clear, spots, "formula")
    return Passage(float(np.mean(channel_minima(law, dot_nm, shuttling) >= shuttling.threshold_ueV)), spots, "sampled")
