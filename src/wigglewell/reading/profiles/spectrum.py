"""The noise of a measured profile, judged by its spectrum in the flat barriers.

Interpolating or smoothing makes neighbouring points agree, and leaves the noise at the valleys' wave numbers as it
was. So differences from point to point say nothing, and only the spectrum does. A density here is the variance of a
point times the spacing of the points, for white noise of the same power.
"""

from typing import NamedTuple

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.predict.noise import Blur

STEP = 0.02  # nm, of the grid that the spectrum is taken on
WINDOW = 0.45  # nm, the standard deviation of a wave packet
REACH = round(3.5 * WINDOW / STEP)
CLEAR = 1.0  # nm between an interface and the nearest packet's edge
SLOW, FAST = (2.8, 4.0, 5.2), (17.5, 19.4, 21.3)  # 1/nm: around 2k1 and 2k0
ABOVE_SIGNAL = 10.0  # 1/nm; a grown profile has next to nothing beyond this
HALFWAY, STANDS_OUT = 13.0, 16.0  # 1/nm, and a power over the noise's that chance gives in few files of 1000
QUIET = 1e-9  # nm; a lower density is worth under 1 µeV


def _packets(wave_numbers: Array) -> Array:
    """Columns that are blind to a parabola, scaled so that white noise gives its density."""
    x = STEP * np.arange(-REACH, REACH + 1)
    window = np.exp(-((x / WINDOW) ** 2) / 2)[:, None] - np.exp(-((x[0] / WINDOW) ** 2) / 2)
    waves, powers = np.exp(1j * np.outer(x, wave_numbers)), np.vander(x, 3)
    packets = window * (waves - powers @ np.linalg.solve(powers.T @ (window * powers), powers.T @ (window * waves)))
    return packets / np.linalg.norm(packets, axis=0) * STEP**0.5


def _typical(power: Array) -> Array:
    """The mean of each column, without the places where a real feature stands out."""
    level = np.median(power, axis=0) / np.log(2)
    usual = power <= 8 * level
    return (power * usual).sum(0) / usual.sum(0)


def _blur(k: Array, power: Array, packets: float) -> Blur:
    """Noise starts out white, so its fall with k shows a filter: ln S = ln S0 − variance · k² + a term in k⁴."""
    count = int(np.append(power < 0.04 * power[:2].mean(), True).argmax())
    if count < 4 or power.min() > 0.15 * power[:2].mean():
        return Blur()
    terms = np.vander(k[:count] ** 2, 3, increasing=True)
    inverse = np.linalg.pinv(terms)[1]
    overlap = np.exp(-((WINDOW * np.subtract.outer(k[:count], k[:count])) ** 2) / 2)  # of neighbouring bands
    return Blur(max(-float(inverse @ np.log(power[:count])), 0.0), float(inverse @ overlap @ inverse / packets) ** 0.5)


class Spectrum(NamedTuple):
    """The barriers' densities around 2k1 and 2k0, and the share of them that does not fall with the Ge content.

    A `sharp` well has waves that stand out halfway to 2k0, so it has some at 2k0 too, however noise hides them.
    """

    slow: float
    fast: float
    uniform: float
    barrier_ge: float
    blur: Blur
    sharp: bool


def measure(z: Array, ge: Array, half_width: float, spacing: float) -> Spectrum | None:
    """`z` has steps of STEP, and the file's own points lie `spacing` apart. None for clean data."""
    if len(z) < 2 * REACH + 1:
        return None
    windows = np.lib.stride_tricks.sliding_window_view(ge, 2 * REACH + 1)[::5]
    beyond = abs(z[REACH:-REACH:5]) - half_width
    barrier = beyond >= min(CLEAR + REACH * STEP, beyond.max() - 1)
    level = windows @ abs(_packets(np.array(FAST))[:, 0]) ** 2 / STEP
    barrier_ge = float(np.median(level[barrier]))
    barrier &= abs(level - barrier_ge) <= max(0.3 * barrier_ge, abs(level - barrier_ge)[barrier].min())

    k = np.arange(3, max(min(0.85 * np.pi / spacing, 65), 6), 2.0)
    power = abs(windows @ _packets(np.concatenate([SLOW, FAST, k]))) ** 2
    outside = _typical(power[barrier])
    slow, fast, outside, power = outside[:3].mean(), outside[3:6].mean(), outside[6:], power[:, 6:]
    # An interface's tail has power at 2k1 alone, and noise has some further up.
    if slow < QUIET or not outside[min(2, len(k) - 1)] > 0.003 * slow:
        return None

    # The well against the barriers, where there is still noise and no longer any signal.
    compared = (k > min(ABOVE_SIGNAL, k[-1] - 1)) & np.logical_and.accumulate(outside > 0.01 * slow)
    well, uniform = beyond < -min(1.0, half_width / 2), 1.0
    if compared.any() and well.any():
        ratios = power[well][:, compared].mean(0) / outside[compared]
        ratio = ratios[ratios <= 3 * np.median(ratios)].mean()
        counting = min(np.mean(level[well] * (1 - level[well])) / max(barrier_ge * (1 - barrier_ge), 1e-3), 0.99)
        share = max(float(ratio - counting) / (1 - counting), 0.0)
        uniform = share if share < 0.6 else 1.0  # within two standard errors of noise that is the same everywhere
    packets = barrier.sum() * 5 * STEP / (WINDOW * np.sqrt(2 * np.pi))
    slow *= 1 + 2 / packets  # errors that are themselves estimated have wider tails
    halfway = abs(k - HALFWAY) < 2.5
    sharp = power[beyond < 1][:, k == HALFWAY].max(initial=0) > STANDS_OUT * outside[halfway].sum() / max(
        halfway.sum(), 1
    )
    return Spectrum(float(slow), float(fast), uniform, barrier_ge, _blur(k, outside, packets), bool(sharp))
