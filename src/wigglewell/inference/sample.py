"""Measured splittings, and how likely a Rice law makes them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy import special

from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting

TINY = 1e-300
NODES, FEW_NODES = 12, 3  # of the quadrature over a value's error: near zero, where the law has a kink, and elsewhere
NEAR_ZERO = 4.0  # errors
CELLS = 200_000  # of one block of laws by values


def normal_nodes(count: int) -> tuple[Array, Array]:
    """Nodes and weights for a mean over a standard normal variable."""
    nodes, weights = hermegauss(count)
    return nodes, weights / weights.sum()


def log_density(values: Array, nu: Array, sigma: Array, errors: Array | None = None, count: int = NODES) -> Array:
    """Of the Rice law, with Gaussian errors added if there are any. All arguments broadcast.

    The law is a Gaussian around ν times a slow factor. The two Gaussians convolve exactly, and only that factor
    needs a quadrature.
    """

    def factor(energy: Array) -> Array:
        return np.maximum(energy, 0) / sigma * special.i0e(energy * nu / sigma**2)

    if errors is None:
        variance, slow = sigma**2, factor(values)
    else:
        variance = sigma**2 + errors**2
        centre, width = (values * sigma**2 + nu * errors**2) / variance, sigma * errors / np.sqrt(variance)
        nodes, weights = normal_nodes(count)
        slow = np.tensordot(weights, [factor(centre + width * node) for node in nodes], 1)
    return np.log(slow + TINY) - (values - nu) ** 2 / (2 * variance) - np.log(variance) / 2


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
    def _bounds(self) -> tuple[Array, Array]:
        """Each distinct bound, signed by its side, and how often it occurs."""
        return np.unique((self.sides * self.values)[~self.exact], return_counts=True)

    def log_likelihood(self, laws: Splitting) -> Array:
        """For each of a list of laws, as if the values were independent."""
        values, errors, (bounds, counts) = self.values[self.exact], self.errors[self.exact], self._bounds
        found, block = [], CELLS // len(self) + 1
        for start in range(0, len(laws.nu_ueV), block):
            nu, sigma = laws.nu_ueV[start : start + block, None], laws.sigma_ueV[start : start + block, None]
            below = Splitting(nu, sigma).chance_below(abs(bounds))
            of_bounds = np.log(np.where(bounds < 0, below, 1 - below).clip(TINY)) @ counts
            of_values = log_density(values, nu, sigma, errors if errors.any() else None, FEW_NODES)
            if (near := values < NEAR_ZERO * errors).any():  # a measurement gives a splitting's size, and not its sign
                signed = (log_density(sign * values[near], nu, sigma, errors[near]) for sign in (1, -1))
                of_values[:, near] = np.logaddexp(*signed)
            found.append(of_values.sum(1) + of_bounds)
        return np.concatenate(found)

    def as_measured(self, laws: Splitting) -> Splitting:
        """Roughly, with the errors' scatter added."""
        return Splitting(laws.nu_ueV, np.sqrt(laws.sigma_ueV**2 + np.mean(self.errors[self.exact] ** 2)))

    def shares_below(self, energies: Array) -> tuple[Array, Array]:
        """The least and the most that the share of values up to each energy can be. Bounds set the two apart."""

        def count(chosen: Array) -> Array:
            return np.searchsorted(np.sort(self.values[chosen]), energies, side="right")

        return count(self.sides <= 0) / len(self), (count(self.sides >= 0) + (self.sides < 0).sum()) / len(self)
