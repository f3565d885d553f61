"""Each model's prediction for a wafer, held against the splittings that were measured on it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.fitting.region import Region
from wigglewell.guarantee.scenarios import Scenario, splittings
from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting
from wigglewell.predict.predictions import Prediction

SHEARS = np.array([0, 1e-4, 2.5e-4, 5e-4, 1e-3, 1.5e-3, 2e-3, 3e-3, 4e-3, 5e-3])  # solved, with either sign
SHEAR_STEP = 2e-6  # between those, to which ν and σ are interpolated
NOISE_ERRORS = 1.645  # of a noisy profile's ν and σ, that widen their ranges
CONSISTENT, NOT_RULED_OUT = "consistent", "not ruled out"
MOST_EVEN_GE = 0.2
TOO_LOW = ("mean_ueV", True)  # the one objection that lower bounds can raise
# What the data can say against a model, in the order of checking: a quantity, whether it is too low or too high.
OBJECTIONS = {
    TOO_LOW: "too low",
    ("mean_ueV", False): "too high",
    ("sigma_ueV", True): "too narrow",
    ("sigma_ueV", False): "too broad",
    ("nu_ueV", True): "too broad",  # at the right mean, less ν goes with more σ
    ("nu_ueV", False): "too narrow",
}


def verdict_in_words(verdict: str, lower_bounds: bool) -> str:
    """Lower bounds fit a model that is ten times as high, so they never show that it is right."""
    return NOT_RULED_OUT if lower_bounds and verdict == CONSISTENT else verdict


@dataclass(frozen=True, eq=False)
class Trial:
    """The prediction is a range over its tolerances. With `lower_bounds`, only too low a mean counts against it."""

    prediction: Prediction
    region: Region
    lower_bounds: bool

    def _solved(self, scenarios: list[Scenario]) -> Array:
        """ν and σ in each scenario, or NaN where it binds no electron."""
        found = self.prediction
        laws = splittings(found.profile, found.device, scenarios, found.model, found.bands)
        return np.where(laws.sigma_ueV + laws.nu_ueV > 0, [laws.nu_ueV, laws.sigma_ueV], np.nan)

    def _widened(self, solved: Array) -> Splitting:
        """The scenarios lie along the last axis, and the profile's noise adds to them."""
        error = NOISE_ERRORS * np.reshape(self.prediction.uncertainties, (2,) + (1,) * (solved.ndim - 1))
        return Splitting(*np.concatenate([solved + error, (solved - error).clip(0)], -1))

    def _objections(self, laws: Splitting) -> Array:
        """One row for each of `OBJECTIONS`: whether it holds in every scenario."""
        rows = []
        for name, is_low in [TOO_LOW] if self.lower_bounds else OBJECTIONS:
            predicted, allowed = getattr(laws, name), getattr(self.region.joint_outline, name)
            rows.append(~(predicted >= allowed.min() if is_low else predicted <= allowed.max()).any(-1))
        return np.array(rows)

    @cached_property
    def _laws(self) -> Splitting:
        return self._widened(
            self._solved(self.prediction.tolerances.corners(self.prediction.device, self.prediction.model))
        )

    @property
    def verdict(self) -> str:
        held = zip(OBJECTIONS.values(), self._objections(self._laws), strict=False)
        return next((words for words, holds in held if holds), CONSISTENT)

    @property
    def shear_range(self) -> tuple[float, float] | None:
        """The least and the largest size of the shear, of either sign, at which the model's ν meets the data's.

        Shear hardly changes σ, so a σ that is too low says nothing of it. Lower bounds set no upper end.
        """
        found, sizes = self.prediction, np.arange(0, SHEARS[-1] + SHEAR_STEP / 2, SHEAR_STEP)
        corners = replace(found.tolerances, shear=(), shear_tolerance=0.0).corners(found.device, found.model)
        solved = np.full((len(SHEARS), 2, 2, len(corners)), np.nan)  # by size, then ν or σ, sign and scenario
        for index, sign in np.ndindex(len(SHEARS), 2):
            with suppress(WigglewellError):
                shear = float((-1) ** sign * SHEARS[index]) + 0.0
                solved[index, :, sign] = self._solved([replace(corner, shear=shear) for corner in corners])
        between = np.apply_along_axis(lambda values: np.interp(sizes, SHEARS, values), 0, solved)
        laws = self._widened(between.swapaxes(0, 1).reshape(2, len(sizes), -1))
        low, high = self.region.interval(attrgetter("nu_ueV"))
        is_not_too_high = (laws.nu_ueV <= (np.inf if self.lower_bounds else high)).any(-1)
        allowed = sizes[(laws.nu_ueV >= low).any(-1) & is_not_too_high].round(9)
        return (float(allowed[0]), float(allowed[-1])) if len(allowed) else None

    @cached_property
    def even_ge_fraction(self) -> float | None:
        """The Ge, spread evenly through the well, that would explain a σ which the data put above the model's."""
        from scipy.optimize import brentq

        if self.region.interval(attrgetter("sigma_ueV"))[0] <= np.nanmax(self._laws.sigma_ueV):
            return None
        ge, solver = self.prediction.profile.ge, self.prediction.solver

        def shortfall(even: float) -> float:
            return float(self.region.best.sigma_ueV[0]) - solver.solve(ge + even * (1 - ge / ge.max())).sigma_ueV

        with suppress(WigglewellError):
            for most in (even for even in (0.02, 0.05, 0.1, MOST_EVEN_GE) if shortfall(even) < 0):
                return float(f"{brentq(shortfall, 0, most, rtol=1e-3):.3g}")
        return None

    @property
    def excess_disorder(self) -> str | None:
        if not self.even_ge_fraction:
            return None
        factor = float(self.region.best.sigma_ueV[0]) / self.prediction.law.sigma_ueV
        return (
            f"The data's σ is {factor:.2g} times the {self.prediction.model} model's, and no shear explains that. "
            f"A further {100 * self.even_ge_fraction:.2g} % of Ge, spread evenly through the well, would."
        )

    def to_dict(self) -> dict[str, Any]:
        law, means = self.prediction.solution.splitting, self._laws.mean_ueV
        return {
            "nu_ueV": law.nu_ueV,
            "sigma_ueV": law.sigma_ueV,
            "mean_ueV": float(law.mean_ueV),
            "mean_range_ueV": (float(np.nanmin(means)), float(np.nanmax(means))),
            "verdict": self.verdict,
            "verdict_in_words": verdict_in_words(self.verdict, self.lower_bounds),
            "shear_range": self.shear_range,
            "even_ge_fraction": self.even_ge_fraction,
            "excess_disorder": self.excess_disorder,
        }
