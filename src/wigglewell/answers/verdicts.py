"""Each model's prediction for a wafer, held against the splittings that were measured on it."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from wigglewell.answers.predictions import Prediction
from wigglewell.errors import WigglewellError
from wigglewell.inference.region import Region
from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting
from wigglewell.physics.scenarios import Scenario, splittings
from wigglewell.tables.fit import CONSISTENT, verdict_in_words

SHEARS = np.array([0, 1e-4, 2.5e-4, 5e-4, 1e-3, 1.5e-3, 2e-3, 3e-3, 4e-3, 5e-3])  # solved, with either sign
SHEAR_STEP = 2e-6  # between those, to which ν and σ are interpolated
NOISE_ERRORS = 1.645  # of a noisy profile's ν and σ, that widen their ranges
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
        """The least and the largest size of the shear, of either sign, at which the model is consistent."""
        found, sizes = self.prediction, np.arange(0, SHEARS[-1] + SHEAR_STEP / 2, SHEAR_STEP)
        corners = replace(found.tolerances, shear=()).corners(found.device, found.model)
        solved = np.full((len(SHEARS), 2, 2, len(corners)), np.nan)  # by size, then ν or σ, sign and scenario
        for index, sign in np.ndindex(len(SHEARS), 2):
            with suppress(WigglewellError):
                shear = float((-1) ** sign * SHEARS[index]) + 0.0
                solved[index, :, sign] = self._solved([replace(corner, shear=shear) for corner in corners])
        between = np.apply_along_axis(lambda values: np.interp(sizes, SHEARS, values), 0, solved)
        laws = self._widened(between.swapaxes(0, 1).reshape(2, len(sizes), -1))
        allowed = sizes[~self._objections(laws).any(0)].round(9)
        return (float(allowed[0]), float(allowed[-1])) if len(allowed) else None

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
        }
