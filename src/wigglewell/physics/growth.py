"""What the reactor makes of a recipe."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from wigglewell.parameters import Parameters, option
from wigglewell.physics.constants import Array
from wigglewell.physics.well import Profile

SHORTEST_WAVE = 19.4  # 1/nm, the valleys' distance 2k0


@dataclass(frozen=True, eq=False)
class Crystal(Profile):
    """A profile that can be grown again. `regrow` takes a factor on the blur, and the Ge that is left in pure Si."""

    regrow: Callable[[float, float], Array] = field(repr=False)
    _variants: dict[tuple[float, float], Array] = field(default_factory=dict, repr=False)

    def variant(self, blur_scale: float, residual_ge: float) -> Array:
        if (key := (blur_scale, residual_ge)) not in self._variants:
            self._variants[key] = self.ge if key == (1, 0) else self.regrow(*key)
        return self._variants[key]


@dataclass(frozen=True)
class Growth(Parameters):
    """What the reactor makes of a recipe.

    Segregation also lifts the whole well by its length. That shift is taken out, so that z = 0 stays at the centre.
    """

    interdiffusion_nm: float = option(
        0.0,
        "The reactor's blur of each interface, as the standard deviation of a Gaussian.",
        unit="nm",
        between=(0, 2),
        label="Reactor's blur",
        slider=(0, 1, 0.005),
    )
    segregation_nm: float = option(
        0.0,
        "The decay length of the tail that Ge leaves as it floats on the growing surface.",
        unit="nm",
        between=(0, 2),
        label="Segregation",
        slider=(0, 1, 0.005),
    )
    four_tau_nm: float = option(
        0.0,
        "The width 4τ of each interface, whose shape is the 1/(1 + exp(z/τ)) that microscopists fit.",
        unit="nm",
        between=(0, 4),
        label="Interfaces' width 4τ",
        slider=(0, 2, 0.01),
    )

    def __bool__(self) -> bool:
        return bool(self.interdiffusion_nm or self.segregation_nm or self.four_tau_nm)

    def _logistic(self, k: Array | float) -> Array:
        """What that shape leaves of a wave: x/sinh x, with x = π k τ."""
        x = np.clip(np.pi * k * self.four_tau_nm / 4, 1e-12, 600)
        return x / np.sinh(x)

    @property
    def blur_nm(self) -> float:
        """The Gaussian that weakens the shortest wave that matters as much. Segregation hardly does."""
        of_the_logistic = math.sqrt(max(-2 * math.log(self._logistic(SHORTEST_WAVE)), 0)) / SHORTEST_WAVE
        return math.hypot(self.interdiffusion_nm, of_the_logistic)

    @property
    def reach_nm(self) -> float:
        """How far from a step its response has died away."""
        return 6 * self.interdiffusion_nm + 20 * self.segregation_nm + 5 * self.four_tau_nm

    def convolve(self, rows: Array, step: float) -> Array:
        """Apply the response along the last axis. Beyond its ends, a profile continues flat."""
        if not self:
            return rows
        pad = math.ceil(self.reach_nm / step) + 1
        padded = np.pad(rows, [(0, 0)] * (rows.ndim - 1) + [(pad, pad)], "edge")
        k = 2 * np.pi * np.fft.rfftfreq(padded.shape[-1], step)
        lag = 1j * k * self.segregation_nm
        response = np.exp(lag - (k * self.interdiffusion_nm) ** 2 / 2) / (1 + lag) * self._logistic(k)
        return np.fft.irfft(response * np.fft.rfft(padded), padded.shape[-1])[..., pad:-pad]

    def with_blur_scaled(self, factor: float) -> "Growth":
        return replace(
            self,
            interdiffusion_nm=min(factor * self.interdiffusion_nm, 2.0),
            four_tau_nm=min(factor * self.four_tau_nm, 4.0),
        )

    def _regrown(self, recipe: Profile, blur_scale: float, residual_ge: float) -> Array:
        ge = np.maximum(recipe.ge, residual_ge) if residual_ge else recipe.ge
        return self.with_blur_scaled(blur_scale).convolve(ge, recipe.grid.step)

    def grow(self, recipe: Profile) -> Crystal:
        return Crystal(recipe.grid, self.convolve(recipe.ge, recipe.grid.step), partial(self._regrown, recipe))
