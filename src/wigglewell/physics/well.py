"""The quantum well, its grid, and a Ge profile on that grid. z points along growth, from the well's centre."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wigglewell.parameters import Parameters, option
from wigglewell.physics.constants import MONOLAYER, Array
from wigglewell.physics.monolayers import taking_nm

SHARP_STEP = 0.005  # nm; resolves an abrupt interface to 0.05 % in ν
NARROWEST_ML = 4


@dataclass(frozen=True)
class Grid:
    """The heights `z` = `step` · (−n … n). The well reaches from −`half_width` to `half_width`. All are in nm."""

    step: float
    n: int
    half_width: float

    @cached_property
    def z(self) -> Array:
        return self.step * np.arange(-self.n, self.n + 1)

    @cached_property
    def inside(self) -> slice:
        points = int(self.half_width / self.step)
        return slice(self.n - points, self.n + points + 1)


@dataclass(frozen=True, eq=False)
class Profile:
    """A Ge profile: `ge` holds the Ge fraction at each point of the `grid`."""

    grid: Grid
    ge: Array


def _smoothed_sign(x: Array, width: float, step: float) -> Array:
    """tanh(x/width). Where the grid cannot resolve it, each cell holds its average, which converges much faster."""
    if width > 2 * step:
        return np.tanh(x / width)

    def integral(u: Array) -> Array:
        return abs(u) + (width * np.log1p(np.exp(-2 * abs(u) / max(width, 1e-12))))

    return (integral(x + step / 2) - integral(x - step / 2)) / step


@dataclass(frozen=True)
class Well(Parameters):
    """A Si well between SiGe barriers. The defaults are the paper's."""

    width_ml: float = option(
        75.0,
        "The well's width. A monolayer is 0.136 nm thick, and `width_nm` will do instead.",
        unit="monolayers",
        between=(NARROWEST_ML, 1000),
        label="Well's width",
    )
    lower_interface_nm: float = option(
        0.5,
        "The width of the tanh that forms the lower interface. A width of 0 makes it abrupt.",
        unit="nm",
        between=(0, 5),
    )
    upper_interface_nm: float = option(
        0.5, "The width of the tanh that forms the interface towards the gates.", unit="nm", between=(0, 5)
    )
    barrier_ge: float = option(
        0.3,
        "The barriers' Ge fraction, which is also the most that a design may hold.",
        between=(0.02, 1),
        label="Barriers' Ge fraction",
    )
    max_step_nm: float = option(
        0.03,
        "The grid's coarsest step. Narrow interfaces get a finer one.",
        unit="nm",
        between=(0.001, 0.05),
        flag=None,
    )

    @property
    def width_nm(self) -> float:
        return self.width_ml * MONOLAYER

    @property
    def extent_nm(self) -> float:
        """Half the box: past the interfaces, then 10 decay lengths of the ground state into the barrier."""
        kappa = 1.9 * math.sqrt(self.barrier_ge / 0.3)  # 1/nm, at the floor of a wide well
        strength = kappa * self.width_nm / 2
        decay = kappa * strength / math.hypot(1, strength)  # a narrow well binds more weakly
        return self.width_nm / 2 + 4 * max(self.lower_interface_nm, self.upper_interface_nm) + 10 / decay

    @cached_property
    def grid(self) -> Grid:
        narrowest = min(self.lower_interface_nm, self.upper_interface_nm)
        step = min(self.max_step_nm, max(narrowest / 5, SHARP_STEP))
        return Grid(step, math.ceil(self.extent_nm / step), self.width_nm / 2)

    def indicator_at(self, z: Array) -> Array:
        """Ξ(z) = ½ [tanh((z + h/2)/σ_l) − tanh((z − h/2)/σ_u)]"""
        half, step = self.width_nm / 2, self.grid.step
        lower = _smoothed_sign(z + half, self.lower_interface_nm, step)
        upper = _smoothed_sign(z - half, self.upper_interface_nm, step)
        # Far outside a well with unequal interfaces, the difference of the two tails can be negative.
        return np.clip((lower - upper) / 2, 0, 1)

    @cached_property
    def indicator(self) -> Array:
        return self.indicator_at(self.grid.z)

    @cached_property
    def base(self) -> Array:
        """X_QW = X_b (1 − Ξ), the well without added Ge."""
        return self.barrier_ge * (1 - self.indicator)

    @cached_property
    def budget_weights(self) -> Array:
        """The well's mean Ge fraction X̄ = ∫ Ξ X dz / h is `budget_weights @ X`."""
        return self.indicator * self.grid.step / self.width_nm

    def filled(self, added: Array | float) -> Profile:
        """X = X_QW + Ξ · added"""
        return Profile(self.grid, self.base + self.indicator * added)


Well.__init__ = taking_nm("width_ml")(Well.__init__)  # type: ignore[method-assign]
