"""What noise does to a profile's splitting.

White noise has power at 2k0, where the valleys couple seven times as strongly as at 2k1 and a grown profile has
next to none. Left in, it passes for tens of µeV of deterministic splitting.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.models.base import Differentiable
from wigglewell.physics.well import Profile

PASS, STOP = 11.0, 15.0  # 1/nm: the filter's edge, between 2k1 = 3.9 and 2k0 = 19.4
SIGNIFICANT = 3.5  # in rms of the noise; pure noise exceeds this in 5 of a million files
RESTORED = 7.0  # 1/nm; smoothing is undone up to here


class Blur(NamedTuple):
    """The variance of the smoothing that the data went through, and its standard error, in nm²."""

    variance: float = 0.0
    error: float = 0.0


class Noise(NamedTuple):
    """Densities on the profile's grid, around 2k1 and around 2k0."""

    slow: Array
    fast: Array
    blur: Blur = Blur()
    sharp: bool = False


def _filtered(values: Array, step: float, gain: Callable[[Array], Array]) -> Array:
    mirrored = np.concatenate([values, values[..., ::-1]], axis=-1)
    k = 2 * np.pi * np.fft.rfftfreq(mirrored.shape[-1], step)
    return np.fft.irfft(gain(k) * np.fft.rfft(mirrored))[..., : values.shape[-1]]


def low_pass(values: Array, step: float) -> Array:
    return _filtered(values, step, lambda k: np.sin(np.pi / 2 * np.clip((STOP - k) / (STOP - PASS), 0, 1)) ** 2)


def _sharpened(values: Array, step: float, variance: float) -> Array:
    return _filtered(values, step, lambda k: np.exp(variance * RESTORED**2 * np.tanh((k / RESTORED) ** 4) ** 0.5 / 2))


def _probes(shapes: Array, density: Array, z: Array, step: float) -> Array:
    """Independent errors of one standard deviation, in the directions that any model's coupling can see.

    `shapes` are one model's responses. Another's valleys and envelope differ, which multiplies them by a slow factor.
    """
    scale = np.sqrt(density / step)
    directions = np.vstack([shapes * z**power for power in range(3)]) * scale
    return np.linalg.qr(directions.T)[0].T * scale


class Denoised(NamedTuple):
    """Each row of `probes` is an independent error of the profile."""

    profile: Profile
    probes: Array
    notes: list[str]


def denoise(noisy: Profile, noise: Noise, model: Differentiable) -> Denoised:
    """Undo any smoothing, and drop the short waves unless the well shows that it has some."""
    grid, step, (variance, error) = noisy.grid, noisy.grid.step, noise.blur
    blurred = low_pass(noisy.ge, step)
    smooth, short = _sharpened(blurred, step, variance) if variance else blurred, noisy.ge - blurred
    state = model.solve(smooth)
    response = np.array([2e3 * model.gradient(state, part, 0.0) for part in np.eye(2)])  # of 2Δ, µeV
    slow = low_pass(response, step)
    probes, notes = [low_pass(_probes(np.vstack([slow, state.density**2]), noise.slow, grid.z, step), step)], []
    if error:
        probes = [_sharpened(probes[0], step, variance), _sharpened(smooth, step, error) - smooth]
        notes.append(f"The noise shows that the data was smoothed, by about {variance**0.5:.2f} nm. That is undone.")

    found = float(np.linalg.norm(response @ short))
    spread = float(np.sqrt(((response - slow) ** 2 @ noise.fast).sum() / step))
    if found > SIGNIFICANT * spread or noise.sharp:
        notes.append(f"The well has waves near 2k0, which are kept. They give {found:.0f} ± {spread:.0f} µeV.")
        fast = _probes(response - slow, noise.fast, grid.z, step)
        return Denoised(Profile(grid, smooth + short), np.vstack([*probes, fast - low_pass(fast, step)]), notes)
    notes.append(
        f"Waves shorter than {2 * np.pi / STOP:.2f} nm do not stand out from the noise, and are dropped. The "
        "uncertainty assumes that the crystal has none: "
        f"an abrupt interface could hide up to {found + 2 * spread:.0f} µeV there."
    )
    return Denoised(Profile(grid, smooth), np.vstack(probes), notes)
