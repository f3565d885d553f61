"""Measured splittings, with their errors, bounds and positions."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting


@dataclass(frozen=True, eq=False)
class Sample:
    """In µeV. `sides` is −1 where the splitting lies below its value, +1 where above, and 0 where it was measured.

    `errors` are standard deviations. `positions_nm` has a row for each value, and one or two columns.
    """

    values: Array
    sides: Array
    errors: Array
    positions_nm: Array | None = None

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def exact(self) -> Array:
        return self.sides == 0

    @cached_property
    def window(self) -> tuple[float, float]:
        """The typical bounds, between which the measurement resolves a splitting."""
        below, above = (self.values[self.sides == side] for side in (-1, 1))
        low = min(np.median(below), self.values[self.exact].min()) if len(below) else 0
        high = max(np.median(above), self.values[self.exact].max()) if len(above) else np.inf
        return float(low), float(high)

    @cached_property
    def distinct_bounds(self) -> tuple[Array, Array]:
        """Each distinct bound, signed by its side, and how often it occurs."""
        return np.unique((self.sides * self.values)[~self.exact], return_counts=True)

    @property
    def least_mean(self) -> float:
        """The mean below which the errors hide any change of it, so that the likelihood is flat. 0 without errors."""
        errors = self.errors[self.exact]
        return float(0.1 * errors.min() / len(errors) ** 0.25)

    def as_measured(self, laws: Splitting) -> Splitting:
        """Roughly, with the errors' scatter added."""
        return Splitting(laws.nu_ueV, np.sqrt(laws.sigma_ueV**2 + np.mean(self.errors[self.exact] ** 2)))

    def shares_below(self, energies: Array) -> tuple[Array, Array]:
        """The least and the most that the share of values up to each energy can be. Bounds set the two apart."""

        def count(chosen: Array) -> Array:
            return np.searchsorted(np.sort(self.values[chosen]), energies, side="right")

        return count(self.sides <= 0) / len(self), (count(self.sides >= 0) + (self.sides < 0).sum()) / len(self)
