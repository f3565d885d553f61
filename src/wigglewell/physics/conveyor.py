"""The chance that a shuttled electron leaves the lower valley state, and that it flips its spin.

It moves at the speed v through the landscape E(x) = 2Δ of `shuttling.py`, with H = ½ (Re E τ_x + Im E τ_y). Only three
numbers matter: t = ν/σ, the *haste* ħv/(lσ), and the channel's length in dot lengths l. Energies are in σ here.
"""

import math
from typing import NamedTuple

import numpy as np

from wigglewell.physics import compiled
from wigglewell.physics.constants import HBAR_UEV_NS, Array
from wigglewell.physics.rice import Splitting
from wigglewell.physics.shuttling import Shuttling, noise

GOOD = 1e-3  # the chance of an excitation below which a channel counts as good
SLOW = 0.02  # the haste up to which each close passage is one of Landau and Zener
SCRAMBLED = 6.0  # expected transitions, after which either state is as likely
FAR, ADIABATIC = 8.0, 30.0  # ν/σ and νl/ħv, beyond both of which the chance is under 1e-10
TURN = 3.5  # rad, the most by which the state turns in a step. At 2π, the steps themselves would excite it
FEWEST_STEPS, MOST_STEPS = 16, 5_000  # in a dot's length, and in a piece of a channel
BATCH, FEWEST_BATCHES, MOST_BATCHES, PRECISION = 100, 4, 16, 0.04
RARE_PRECISION = 0.25  # of so small a chance that 1 % in ν would change it as much
DIPS = (0.0, 0.0, 0.6, 1.0)  # the shares of ν that are taken out of one place, to meet the rare bad channels


class Arrival(NamedTuple):
    """The mean chance of the upper state with its standard error, and the share of good channels."""

    excitation: float
    error: float
    good_share: float
    method: str


def transitions(law: Splitting, dot_nm: float, shuttling: Shuttling) -> float:
    """Their expected number in a slow passage.

    A passage at the distance b from zero and with the slope s has the chance exp(−πb²/2ħvs), whose integral over b is
    √(2ħvs). Such passages come at the rate s p(0) for each b, and s follows Rayleigh's law with the scale σ/l.
    """
    sigma, hbar_v = law.sigma_ueV + 1e-50, HBAR_UEV_NS * shuttling.speed_m_s
    at_zero = math.exp(-((law.nu_ueV / sigma) ** 2) / 2) / (2 * math.pi * sigma**2)
    of_the_slope = (sigma / dot_nm) ** 1.5 * 2**0.75 * math.gamma(1.75)
    return 1e3 * shuttling.length_um * at_zero * of_the_slope * math.sqrt(2 * hbar_v)


def _least_good_share(excitation: float) -> float:
    """If the chance builds up in many small steps, and not in a few bad places."""
    return -math.expm1(math.log1p(-GOOD) * (1 - excitation) / max(excitation, 1e-300))


def by_formula(count: float) -> Arrival:
    """A channel is bad if one passage is, and those are 2 √(ln(1/GOOD)/π) times as many as the transitions."""
    excitation = -math.expm1(-2 * count) / 2
    good = math.exp(-count * 2 * math.sqrt(-math.log(GOOD) / math.pi))
    return Arrival(excitation, 0.0, max(good, _least_good_share(excitation)), "formula")


def _batch(t: float, haste: float, per_dot: float, ends: list[int], rng: np.random.Generator) -> Array:
    """Each piece's weight, and its chances at the two ends.

    Half the pieces get a dip in the shape of the noise's own correlation. The weights undo that.
    """
    places, depths, rows = np.arange(ends[-1] + 2), t * np.array(DIPS), []
    bell = np.exp(-((np.arange(-len(places), len(places)) / per_dot) ** 2) / 2)
    for number, field in enumerate(noise(len(places), per_dot, BATCH, rng)):
        centre = rng.integers(len(places))
        if dip := depths[number % len(DIPS)]:
            field = field - dip * bell[len(places) - centre :][: len(places)]
        likelier = np.mean(
            [np.exp((-depth * field.real - depth**2 / 2).clip(-600, 600)).mean() if depth else 1 for depth in depths]
        )
        rows.append([1 / likelier, *compiled.excited(t + field, haste * per_dot, np.array(ends))])
    return np.array(rows)


def _over_the_channel(rows: Array, pieces: float) -> tuple[float, float]:
    """What the ends of a piece excite is in both its chances, so the rate comes from their difference."""
    weights, early, late = rows.T
    share_good = np.average(late < GOOD, weights=weights)
    if pieces <= 1:
        return min(np.average(late, weights=weights), 0.5), share_good
    early_lost, lost = (-math.log1p(-min(2 * np.average(one, weights=weights), 1 - 1e-9)) for one in (early, late))
    rests = (pieces - 1) * 4 / 3  # how often the stretch between the two chances fits into the rest of the channel
    further = max(lost - early_lost, 0) * rests
    excitation = -math.expm1(-lost - further) / 2
    in_small_steps = np.average(late * (late < GOOD), weights=weights) * (1 + further / (lost or 1.0))
    further_good = min(share_good / (np.average(early < GOOD, weights=weights) or 1.0), 1) ** rests
    good = share_good * further_good * _least_good_share(min(in_small_steps, 0.5))
    return excitation, max(good, _least_good_share(excitation))


def integrated(t: float, haste: float, dots: float, seed: int) -> Arrival:
    """Schrödinger's equation along pieces of the channel, until the error is small or the time is spent."""
    steps = math.ceil(dots * max((t + 4) / (haste * TURN), FEWEST_STEPS))
    ends = [min(steps, MOST_STEPS) // 4, min(steps, MOST_STEPS)]
    rng, pieces, batches = np.random.default_rng(seed), steps / ends[-1], []
    while True:
        batches.append(_batch(t, haste, steps / dots, ends, rng))
        if (count := len(batches)) >= FEWEST_BATCHES:
            excitation, good = _over_the_channel(np.concatenate(batches), pieces)
            others = [
                _over_the_channel(np.concatenate(batches[:i] + batches[i + 1 :]), pieces)[0] for i in range(count)
            ]
            error = float(np.std(others) * math.sqrt(count - 1))  # by the jackknife
            if error <= (PRECISION if excitation > GOOD else RARE_PRECISION) * excitation or count == MOST_BATCHES:
                return Arrival(float(excitation), error, float(good), "integrated")


def arrival(law: Splitting, dot_nm: float, shuttling: Shuttling) -> Arrival:
    sigma, count = law.sigma_ueV + 1e-50, transitions(law, dot_nm, shuttling)
    t, haste = law.nu_ueV / sigma, HBAR_UEV_NS * shuttling.speed_m_s / (dot_nm * sigma)
    is_scrambled, is_negligible = count > SCRAMBLED and haste < 1, t > FAR and t > ADIABATIC * haste
    if haste <= SLOW or is_scrambled or is_negligible:
        return by_formula(count)
    return integrated(t, haste, 1e3 * shuttling.length_um / dot_nm, shuttling.seed)


def spin_flips(law: Splitting, dot_nm: float, shuttling: Shuttling, zeeman_ueV: float, across_ueV: float) -> float:
    """Their expected number, where the splitting crosses the Zeeman energy. `across_ueV` is the rms of γ across B.

    A crossing with the slope s flips with the chance 1 − exp(−2πγ²/ħvs). That is averaged over a Gaussian γ, and over
    the slopes of the crossings. For small chances, the sum is 2π ⟨γ²⟩ p(E_Z) L/ħv.
    """
    slope, hbar_v = law.sigma_ueV / dot_nm + 1e-50, HBAR_UEV_NS * shuttling.speed_m_s
    sizes = (np.arange(600) + 0.5) / 100  # of the slope, in its standard deviations
    chances = -np.expm1(-np.log1p(4 * np.pi * across_ueV**2 / (hbar_v * slope * sizes)) / 2)
    mean_slope = slope * np.average(sizes * chances, weights=np.exp(-(sizes**2) / 2))
    return float(1e3 * shuttling.length_um * law.density_at(zeeman_ueV) * mean_slope)
