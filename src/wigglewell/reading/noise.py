"""Counting noise in a measured profile.

White noise has power at 2k0, where the valleys couple seven times as strongly as at 2k1 and a grown profile has
next to none. Left in, it passes for tens of µeV of deterministic splitting.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wigglewell.physics.constants import Array
from wigglewell.physics.models.base import Differentiable
from wigglewell.physics.well import Profile

PASS, STOP = 11.0, 15.0  # 1/nm: the filter's edge, between 2k1 = 3.9 and 2k0 = 19.4
QUIET = 1e-4  # less noise than this is rounding, worth under 1 µeV
SIGNIFICANT = 3.5  # in rms of the noise; pure noise exceeds this in 5 of a million files


def _roughness(z: Array, ge: Array, order: int) -> tuple[Array, Array]:
    """Divided differences, scaled so that white noise keeps its variance, and the points at their centres."""
    points, values = sliding_window_view(z, order + 1), sliding_window_view(ge, order + 1)
    stencil = 1 / (points[:, :, None] - points[:, None, :] + np.eye(order + 1)).prod(2)
    return (stencil * values).sum(1) / np.linalg.norm(stencil, axis=1), points[:, order // 2]


def estimate_variance(z: Array, ge: Array, half_width: float) -> Array | None:
    """Each point's variance, or None for clean data.

    The barriers are flat, so their roughness is all noise. The well then tells how much of that falls with
    X(1 − X), as counting noise does, and how much is the same everywhere.
    """
    if len(z) < 30:
        return None
    rough, at = _roughness(z, ge, 4)
    distance = abs(at) - half_width
    in_barrier = distance >= min(1.5, np.sort(distance)[-12])
    squares = rough[in_barrier] ** 2
    typical = np.median(squares) / 0.455  # the median of χ² with one degree of freedom
    if typical < QUIET**2:
        return None
    barrier = squares[squares < 20 * typical].mean()
    level = np.clip(np.convolve(np.pad(ge, 2, "edge"), np.ones(5) / 5, "valid"), 0, 1)
    counting = level * (1 - level)
    counting /= max(np.interp(at[in_barrier], z, counting).mean(), 1e-3)
    rough, at = _roughness(z, ge, 8)
    in_well = abs(at) < half_width
    if not in_well.any():
        return barrier * np.ones(len(z))
    expected = min(np.interp(at[in_well], z, counting).mean(), 0.99)
    uniform = np.clip((np.mean(rough[in_well] ** 2) / barrier - expected) / (1 - expected), 0, 1)
    return barrier * (uniform + (1 - uniform) * counting)


def low_pass(values: Array, step: float) -> Array:
    mirrored = np.concatenate([values, values[::-1]])
    k = 2 * np.pi * np.fft.rfftfreq(len(mirrored), step)
    gain = np.sin(np.pi / 2 * np.clip((STOP - k) / (STOP - PASS), 0, 1)) ** 2
    return np.fft.irfft(gain * np.fft.rfft(mirrored))[: len(values)]


class Denoised(NamedTuple):
    profile: Profile
    nu_uncertainty_ueV: float
    note: str


def denoise(noisy: Profile, density: Array, model: Differentiable) -> Denoised:
    """Drop the short waves unless their coupling stands out from the noise, and carry the rest of the noise to ν.

    `density` is the variance of a point times the spacing of the points, on the profile's grid.
    """
    step = noisy.grid.step
    smooth = Profile(noisy.grid, low_pass(noisy.ge, step))
    state = model.solve(smooth.ge)
    response = np.array([2e3 * model.gradient(state, part, 0.0) for part in np.eye(2)])  # of 2Δ, µeV
    slow = np.array([low_pass(row, step) for row in response])

    def spread(rows: Array) -> float:
        return float(np.sqrt((rows**2 @ density).sum() / step))

    def along(rows: Array, delta: complex) -> float:
        return spread(np.array([np.cos(np.angle(delta)), np.sin(np.angle(delta))]) @ rows)

    found, noise = float(np.linalg.norm(response @ (noisy.ge - smooth.ge))), spread(response - slow)
    if found > SIGNIFICANT * noise:
        note = f"Waves near 2k0 give {found:.0f} µeV, well above their noise of {noise:.0f} µeV, and are kept."
        return Denoised(noisy, along(response, model.solve(noisy.ge).delta), note)
    note = (
        f"Waves shorter than {2 * np.pi / STOP:.2f} nm do not stand out from the noise, and are dropped. The "
        "uncertainty assumes that the crystal has none: "
        f"an abrupt interface could hide up to {found + 2 * noise:.0f} µeV there."
    )
    return Denoised(smooth, along(slow, state.delta), note)
