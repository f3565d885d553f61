"""The profiles that a design may take. The paper's are X = X_QW + Ξ x_K, with x_K band-limited.

As the paper prints it, the problem has no optimum. A band-limited function can take any shape inside the well if it may
grow without limit outside, where Ξ hides it. So the barrier method holds |x_K| ≤ X_b along the whole axis. The penalty
method does not, and with the adjoint gradient it can end up to 10 % ahead by breaking that bound, as for the spike.
"""

import math
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from wigglewell.design.problem import Problem
from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import K_UNIT, Array
from wigglewell.physics.growth import Growth
from wigglewell.physics.well import Grid, Profile, Well

POINTS_PER_WAVE = 8
OVERSHOOT = 4e-5  # the most by which X may leave its range between two constraint points
SLOPE_PHASE = 0.12  # the slope's fastest wave number times the spacing of its points
OUTER_PHASE = 0.15  # k_c times the spacing of the points outside the well


class Inequalities(NamedTuple):
    """lower ≤ rows · coefficients ≤ upper"""

    rows: Array
    lower: Array
    upper: Array


class LinearSpace(ABC):
    """Recipes `base` + `matrix` · coefficients on the well's grid. An optimiser sees their crystals on `grid`."""

    described = ""  # for a message
    curvature_every = 1  # steps of the barrier method
    is_damped = False  # whether Newton's steps need that
    negligible = 0.0  # a share of the cost, for which the barrier method takes no last steps
    slack = 5e-5, 1e-9  # how far a design may leave its range, and miss its budget, and still count as feasible

    def __init__(self, well: Well, growth: Growth, base: Array, matrix: Array, every: int = 1) -> None:
        fine = well.grid
        self.well, self.growth, self.base, self.matrix = well, growth, base, matrix
        self.grid = fine if every == 1 else Grid(every * fine.step, fine.n // every, fine.half_width)
        kept = slice(fine.n % every, None, every)
        self._grown_base = growth.convolve(base, fine.step)[kept]
        self.grown_matrix = np.asfortranarray(growth.convolve(matrix.T, fine.step).T[kept])
        self.budget_row = well.budget_weights @ matrix

    def grown(self, coefficients: Array) -> Array:
        """X in the crystal."""
        return self._grown_base + self.grown_matrix.dot(coefficients)

    def ge(self, coefficients: Array) -> Array:
        """X in the recipe."""
        return self.base + self.matrix.dot(coefficients)

    def recipe(self, coefficients: Array) -> Profile:
        return Profile(self.well.grid, self.ge(coefficients))

    @abstractmethod
    def bounds(self, max_slope: float | None) -> list[Inequalities]:
        """Those that hold the range and the slope."""

    @abstractmethod
    def excess(self, coefficients: Array, max_slope: float | None) -> float:
        """By how much the recipe leaves its range or exceeds the slope, judged apart from `bounds`."""

    @abstractmethod
    def uniform(self) -> Array:
        """The coefficients of an even filling."""

    @abstractmethod
    def filtered(self, x: Array) -> Array:
        """The coefficients that come nearest to x, which lies on the well's grid."""

    @abstractmethod
    def resonances(self, bands: Bands) -> list[float]:
        """The wave numbers from which to start."""

    @abstractmethod
    def details(self, coefficients: Array) -> dict[str, float]:
        """Further variables for a design's file."""


def check_cutoff(well: Well, cutoff: float) -> None:
    highest = 2 * math.pi / (POINTS_PER_WAVE * well.grid.step * K_UNIT)
    if cutoff > highest:
        raise WigglewellError(
            f"{Problem.named('cutoff')} = {cutoff:g} is above what a grid of {well.grid.step:g} nm resolves: "
            f"it must be at most {highest:.2f}, or lower well.max_step_nm"
        )


class Space(LinearSpace):
    """x_K as a Fourier series with orthonormal terms, whose coefficients are the unknowns.

    The period is the shortest that covers the box, with some room, and has the cutoff as a harmonic.
    It does not depend on the grid.
    """

    described = "at this cutoff"

    def __init__(self, well: Well, cutoff: float, growth: Growth = Growth()) -> None:
        check_cutoff(well, cutoff)
        self.k_cutoff = cutoff * K_UNIT
        harmonics = math.ceil(1.13 * well.extent_nm * self.k_cutoff / math.pi)
        self.period = 2 * math.pi * harmonics / self.k_cutoff
        self.k = 2 * math.pi / self.period * np.arange(1, harmonics + 1)
        self._on_grid = self.waves(well.grid.z)
        super().__init__(well, growth, well.base, np.asfortranarray(well.indicator[:, None] * self._on_grid))

    def waves(self, z: Array) -> Array:
        """The terms at z, one per column: the constant, the cosines, the sines."""
        phase = np.outer(z, self.k)
        return np.column_stack([np.full(len(z), 0.5**0.5), np.cos(phase), np.sin(phase)]) * (2 / self.period) ** 0.5

    def slopes(self, z: Array) -> Array:
        """The terms' derivatives at z."""
        constant, cosines, sines = np.split(self.waves(z), [1, len(self.k) + 1], axis=1)
        return np.hstack([0 * constant, -self.k * sines, self.k * cosines])

    def bounds(self, max_slope: float | None) -> list[Inequalities]:
        return [self._range(), self._slope(max_slope)] if max_slope else [self._range()]

    def _range(self) -> Inequalities:
        """X ≤ X_b means x_K ≤ X_b, and X ≥ 0 means x_K ≥ −X_b (1 − Ξ)/Ξ. Outside the well, x_K ≥ −X_b takes over.

        Bernstein's inequality |x_K″| ≤ k_c² X_b bounds what happens between the points: near the well they lie close
        enough for OVERSHOOT, and further out the bounds are drawn in by as much as x_K can bulge.
        """
        well, barrier = self.well, self.well.barrier_ge
        reach = well.width_nm / 2 + 2 * max(well.lower_interface_nm, well.upper_interface_nm)
        spacing = min(math.sqrt(8 * OVERSHOOT / barrier) / self.k_cutoff, well.grid.step / 2, 0.015)
        near = np.linspace(-reach, reach, math.ceil(2 * reach / spacing) + 1)
        outside = self.period - 2 * reach
        far = reach + np.linspace(0, outside, math.ceil(outside * self.k_cutoff / OUTER_PHASE) + 1)
        indicator = np.maximum(well.indicator_at(near), 0.5)
        drawn_in = np.full(len(far), barrier * (1 - OUTER_PHASE**2 / 8))
        return Inequalities(
            self.waves(np.concatenate([near, far])),
            np.concatenate([-barrier * (1 - indicator) / indicator, -drawn_in]),
            np.concatenate([np.full(len(near), barrier), drawn_in]),
        )

    def _slope(self, limit: float) -> Inequalities:
        """X′ = Ξ′ (x_K − X_b) + Ξ x_K′, wherever Ξ is not negligible."""
        well = self.well
        widths = well.lower_interface_nm, well.upper_interface_nm
        reach, fastest = well.width_nm / 2 + 5 * max(widths), self.k_cutoff + 2 / min(widths)
        z = np.linspace(-reach, reach, math.ceil(2 * reach * fastest / SLOPE_PHASE) + 1)
        rise = (well.indicator_at(z + 1e-5) - well.indicator_at(z - 1e-5)) / 2e-5
        rows = rise[:, None] * self.waves(z) + well.indicator_at(z)[:, None] * self.slopes(z)
        drawn_in = limit * (1 - SLOPE_PHASE**2 / 8)
        return Inequalities(rows, rise * well.barrier_ge - drawn_in, rise * well.barrier_ge + drawn_in)

    def excess(self, coefficients: Array, max_slope: float | None) -> float:
        well = self.well
        z, step = np.linspace(well.grid.z[0], well.grid.z[-1], 8 * well.grid.n + 1, retstep=True)
        ge = well.barrier_ge + well.indicator_at(z) * (self.waves(z) @ coefficients - well.barrier_ge)
        return float(max(-ge.min(), ge.max() - well.barrier_ge, abs(np.diff(ge)).max() / step - (max_slope or np.inf)))

    def uniform(self) -> Array:
        return np.eye(len(self.budget_row))[0]

    def filtered(self, x: Array) -> Array:
        """Of K * x, the paper's low-pass filter."""
        return x @ self._on_grid * self.well.grid.step

    def resonances(self, bands: Bands) -> list[float]:
        """The strongest that the cutoff allows."""
        return [max((k for k in (2 * bands.k1, 2 * bands.k0) if k < self.k_cutoff), default=0.9 * self.k_cutoff)]

    def details(self, coefficients: Array) -> dict[str, float]:
        return {"period_nm": self.period}
