"""What some landscapes say of all dots. The dots of one landscape are alike, so errors come from whole landscapes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting
from wigglewell.physics.rough.dot import Dots

FEWEST, MOST = 40, 2000  # landscapes
RESAMPLINGS = 100


@dataclass(frozen=True)
class Sampled(Splitting):
    """A distribution that need not be Rice's. Its ν, σ and deterministic share are those with flat interfaces."""

    values: Array = field(repr=False)

    @property
    def q(self) -> Any:
        return Splitting(self.nu_ueV, self.sigma_ueV).q

    @property
    def mean_ueV(self) -> Any:
        return self.values.mean()

    @property
    def variance_ueV2(self) -> Any:
        return self.values.var()

    def quantile_ueV(self, p: Any) -> Any:
        return np.quantile(self.values, p)

    def chance_below(self, energy_ueV: Any) -> Any:
        return np.searchsorted(np.sort(self.values), energy_ueV) / len(self.values)


@dataclass(frozen=True, eq=False)
class Landscapes:
    dots: Sequence[Dots]
    flat: Splitting

    @cached_property
    def law(self) -> Sampled:
        values = np.concatenate([one.excitations_ueV for one in self.dots])
        return Sampled(self.flat.nu_ueV, self.flat.sigma_ueV, values)

    @property
    def shift_nm(self) -> float:
        """The rms distance of the dots from the gates' centre."""
        return math.sqrt(np.mean([(one.centres_nm**2).sum(axis=1) for one in self.dots]))

    @cached_property
    def _resampled(self) -> list["Landscapes"]:
        chosen = np.random.default_rng(0).integers(len(self.dots), size=(RESAMPLINGS, len(self.dots)))
        return [Landscapes([self.dots[i] for i in row], self.flat) for row in chosen]

    def error_of(self, value: Callable[["Landscapes"], float]) -> float:
        return float(np.std([value(other) for other in self._resampled], ddof=1))

    def needed_for(self, precision: float) -> int:
        """How many landscapes give the mean to this share. It is no more than there are, if they do."""
        if len(self.dots) < FEWEST:
            return FEWEST
        excess = self.error_of(lambda some: some.law.mean_ueV) / (precision * self.law.mean_ueV)
        return len(self.dots) if excess <= 1 else min(math.ceil(1.2 * len(self.dots) * excess**2), MOST)
