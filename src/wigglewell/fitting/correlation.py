"""How many independent dots a scan is worth.

The coupling at two points has the correlation ρ = exp(−d²/2l²). By Mehler's formula, any function of the splitting
then has the correlation Σ w_k ρ^k, where w_k is the share of its variance in the Hermite polynomials of order k.
One l holds for both directions. It and any noise come from the mean squared differences of near points.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy import special

from wigglewell.fitting.likelihood import CELLS, TINY, normal_nodes
from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting
from wigglewell.reading.sample import Sample

NODES = 16  # in each direction of the coupling's plane
ORDERS = np.arange(1, 2 * NODES - 1)
BINS_PER_OCTAVE, OCTAVES = 4, 20  # of distances, down from the scan's extent
LENGTHS_PER_OCTAVE = 24
REACH = 2.0  # dot lengths; pairs that lie farther apart say nothing of that length
NOISE_SHARES = np.append(0, np.geomspace(3e-4, 0.4, 14))  # of the variance, that no two points have in common
LONGEST_DOT_NM = 35.0  # ħω = 0.33 meV; a longer correlation needs evidence
EVIDENCE = 3.0  # standard errors
# A scan's slopes give l in proportion to σ, and its shape gives l alone. So a law on trial gets l ∝ σ to this power.
FOLLOWING = 0.6


class _Hermite(NamedTuple):
    """From values at the `nodes` to the coefficients of each degree, and from pairs of degrees to their order."""

    nodes: Array
    to_coefficients: Array
    to_order: Array


@cache
def _hermite() -> _Hermite:
    nodes, weights = normal_nodes(NODES)
    degrees = np.arange(NODES)
    orthonormal = hermevander(nodes, NODES - 1) * weights[:, None] / np.sqrt(special.factorial(degrees))
    has_order = np.add.outer(degrees, degrees).reshape(-1, 1) == ORDERS
    return _Hermite(nodes, orthonormal.T, has_order.astype(float))


def variance_by_order(function: Callable[[Array], Array], laws: Splitting) -> Array:
    """The variance w_k of function(|ν + σ (x + iy)|) in each order k, for standard normal x and y.

    There is one row for each law, and the function gets that law's splittings in the same row.
    """
    nodes, to_coefficients, to_order = _hermite()
    noise = np.add.outer(nodes, 1j * nodes).ravel()
    splittings = abs(laws.nu_ueV[:, None] + laws.sigma_ueV[:, None] * noise)
    values = function(splittings).reshape(-1, NODES, NODES)
    coefficients = to_coefficients @ values @ to_coefficients.T
    return coefficients.reshape(len(values), -1) ** 2 @ to_order


@dataclass(frozen=True, eq=False)
class Variogram:
    """For bins of distance: their pairs of points, the rms distance, and half the mean squared difference."""

    points: int
    pairs: Array
    distance_nm: Array
    spread: Array

    @classmethod
    def of(cls, sample: Sample) -> "Variogram":
        assert sample.positions_nm is not None
        axes, (low, high) = sample.positions_nm.T, sample.window
        values = np.select([sample.sides < 0, sample.sides > 0], [low, high], sample.values)
        last_bin, squared_extent = BINS_PER_OCTAVE * OCTAVES, (np.ptp(axes, axis=1) ** 2).sum()
        sums = np.zeros((3, last_bin + 1))  # of pairs, of their squared distances, and of their spreads
        index, block = np.arange(len(values)), CELLS // len(values) + 1
        for start in range(0, len(values), block):
            own = slice(start, start + block)
            is_pair = index[own, None] < index[start:]
            squares = ((axes[:, own, None] - axes[:, None, start:]) ** 2).sum(axis=0)[is_pair]
            spreads = (values[own, None] - values[start:])[is_pair] ** 2 / 2
            bins = BINS_PER_OCTAVE / 2 * np.log2(squares / squared_extent + TINY) + last_bin
            bins = bins.clip(0, last_bin).astype(int)
            sums += [np.bincount(bins, weights, last_bin + 1) for weights in (None, squares, spreads)]
        pairs, squares, spreads = sums[:, sums[0] > 0]
        return cls(len(values), pairs, np.sqrt(squares / pairs), spreads / pairs)

    @property
    def variance(self) -> float:
        return float(np.average(self.spread, weights=self.pairs))

    @property
    def nearest(self) -> Array:
        """The first bins, with about one pair of distinct places for each point."""
        apart = np.where(self.distance_nm > 0, self.pairs, 0)
        in_nearer_bins = apart.cumsum() - apart
        return in_nearer_bins < self.points / 2

    @property
    def shows_correlation(self) -> bool:
        """Whether the nearest pairs differ clearly less than all pairs do."""
        near = self.nearest & (self.distance_nm > 0)
        share = np.average(self.spread[near], weights=self.pairs[near]) / self.variance
        standard_errors = np.log(share + TINY) * np.sqrt(min(self.pairs[near].sum(), self.points))
        return bool(standard_errors < -EVIDENCE)

    def correlations(self, lengths_nm: Array) -> Array:
        """ρ^k, by length, order and bin."""
        return np.exp(-ORDERS[:, None] * (self.distance_nm / lengths_nm[:, None, None]) ** 2 / 2)


@dataclass(frozen=True, eq=False)
class Scan:
    """The dot's length that fits a sample's variogram, given a `law`. `noise_ueV` is scatter that no points share."""

    sample: Sample
    variogram: Variogram
    law: Splitting
    length_nm: float
    noise_ueV: float

    @classmethod
    def matching(cls, sample: Sample, found: Variogram, law: Splitting) -> "Scan":
        """By a likelihood of the mean squared differences: in all bins, and then again in the near ones alone.

        For each trial of the noise and the length, a bin's expected spread is noise² + Σ_k w_k (1 − ρ^k).
        In a sparse scan, noise and a longer dot look much alike, so noise beyond the stated errors needs evidence.
        """
        lengths = _lengths_to_try(found)
        variances = variance_by_order(lambda energies: energies.clip(*sample.window), law)[0]
        noises = NOISE_SHARES * found.variance + np.mean(sample.errors**2)  # squared
        of_the_coupling = variances @ (1 - found.correlations(lengths))
        expected = np.add.outer(noises, of_the_coupling) + 1e-9 * found.variance  # by noise, length and bin
        independent_pairs = np.minimum(found.pairs, found.points)  # any more would only reuse the same points
        deviances = (np.log(expected) + found.spread / expected) * independent_pairs
        penalty_on_noise = np.where(NOISE_SHARES > 0, EVIDENCE**2, 0)[:, None]
        used = np.ones(len(found.pairs), bool)
        for _ in range(2):
            totals = deviances[..., used].sum(axis=-1) + penalty_on_noise
            noise, length = np.unravel_index(totals.argmin(), totals.shape)
            used = found.nearest | (found.distance_nm <= REACH * lengths[length])
        return cls(sample, found, law, float(lengths[length]), float(np.sqrt(noises[noise])))

    def effective_sample_size(self, laws: Splitting, function: Callable[[Array], Array] = np.asarray) -> Array:
        """For each law, how many independent dots would give the function's mean as precisely as the scan does.

        That is points/(1 + others), where `others` sums a point's correlation with all the other points.
        """
        variances = variance_by_order(lambda energies: function(energies.clip(*self.sample.window)), laws) + TINY
        lengths = self.length_nm * (laws.sigma_ueV / self.law.sigma_ueV) ** FOLLOWING
        others = self.variogram.correlations(lengths) @ self.variogram.pairs * 2 / len(self.sample)
        return len(self.sample) / (1 + np.average(others, axis=1, weights=variances))


def _lengths_to_try(variogram: Variogram) -> Array:
    """From one that leaves the points independent, to the longest dot or the longest correlation that shows."""
    longest = LONGEST_DOT_NM
    if variogram.shows_correlation:
        longest = max(3 * variogram.distance_nm[-1], longest)
    nearest = variogram.distance_nm[variogram.distance_nm > 0][0]
    shortest = min(nearest / 4, longest)
    return np.geomspace(shortest, longest, int(LENGTHS_PER_OCTAVE * np.log2(longest / shortest)) + 1)
