"""How many independent dots a scan is worth.

The coupling at two points has the correlation ρ = exp(−d²/2l²). By Mehler's formula, any function of the splitting
then has the correlation Σ w_k ρ^k, where w_k is the share of its variance in the Hermite polynomials of order k.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy import special

from wigglewell.inference.sample import CELLS, TINY, Sample, normal_nodes
from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting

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


@cache
def _hermite() -> tuple[Array, Array, Array]:
    """The nodes, the matrix from values there to coefficients, and that from pairs of degrees to their order."""
    (nodes, weights), degrees = normal_nodes(NODES), np.arange(NODES)
    transform = (hermevander(nodes, NODES - 1) * weights[:, None] / np.sqrt(special.factorial(degrees))).T
    return nodes, transform, (np.add.outer(degrees, degrees).reshape(-1, 1) == ORDERS).astype(float)


def variance_by_order(function: Callable[[Array], Array], laws: Splitting) -> Array:
    """One row for each law. The function gets that law's splittings in the same row."""
    nodes, transform, to_order = _hermite()
    noise = np.add.outer(nodes, 1j * nodes).ravel()
    values = function(abs(laws.nu_ueV[:, None] + laws.sigma_ueV[:, None] * noise)).reshape(-1, NODES, NODES)
    return (transform @ values @ transform.T).reshape(len(values), -1) ** 2 @ to_order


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
        axes, values = (
            sample.positions_nm.T,
            np.where(sample.exact, sample.values, np.take(sample.window, sample.sides > 0)),
        )
        size, extent = BINS_PER_OCTAVE * OCTAVES, (np.ptp(axes, axis=1) ** 2).sum()
        sums, block, index = np.zeros((3, size + 1)), CELLS // len(values) + 1, np.arange(len(values))
        for start in range(0, len(values), block):
            own = slice(start, start + block)
            later = index[own, None] < index[start:]
            squares = ((axes[:, own, None] - axes[:, None, start:]) ** 2).sum(0)[later]
            bins = (BINS_PER_OCTAVE / 2 * np.log2(squares / extent + TINY) + size).clip(0, size).astype(int)
            differences = (values[own, None] - values[start:])[later]
            sums += [np.bincount(bins, weights, size + 1) for weights in (None, squares, differences**2 / 2)]
        pairs, squares, spreads = sums[:, sums[0] > 0]
        return cls(len(values), pairs, np.sqrt(squares / pairs), spreads / pairs)

    @property
    def variance(self) -> float:
        return float(np.average(self.spread, weights=self.pairs))

    @property
    def nearest(self) -> Array:
        """The first bins, with about one pair of distinct places for each point."""
        apart = self.pairs * (self.distance_nm > 0)
        return apart.cumsum() - apart < self.points / 2

    @property
    def shows_correlation(self) -> bool:
        """Whether the nearest pairs differ clearly less than all pairs do."""
        near = self.nearest & (self.distance_nm > 0)
        share = np.average(self.spread[near], weights=self.pairs[near]) / self.variance
        return bool(np.log(share + TINY) * np.sqrt(min(self.pairs[near].sum(), self.points)) < -EVIDENCE)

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

        In a sparse scan, noise and a longer dot look much alike, so noise beyond the stated errors needs evidence.
        """
        longest = max(3 * found.distance_nm[-1] * found.shows_correlation, LONGEST_DOT_NM)
        shortest = min(found.distance_nm[found.distance_nm > 0][0] / 4, longest)  # leaves the points independent
        lengths = np.geomspace(shortest, longest, int(LENGTHS_PER_OCTAVE * np.log2(longest / shortest)) + 1)
        variances, noises = variance_by_order(lambda e: e.clip(*sample.window), law)[0], NOISE_SHARES * found.variance
        noises = noises + np.mean(sample.errors**2)
        expected = np.add.outer(noises, variances @ (1 - found.correlations(lengths))) + 1e-9 * found.variance
        # More pairs in a bin than there are points would only reuse those.
        misfits = (np.log(expected) + found.spread / expected) * np.minimum(found.pairs, found.points)
        used = np.ones(len(found.pairs), bool)
        for _ in range(2):
            totals = misfits[..., used].sum(-1) + EVIDENCE**2 * (NOISE_SHARES[:, None] > 0)
            noise, length = np.divmod(totals.argmin(), len(lengths))
            used = found.nearest | (found.distance_nm <= REACH * lengths[length])
        return cls(sample, found, law, float(lengths[length]), float(np.sqrt(noises[noise])))

    def worth(self, laws: Splitting, function: Callable[[Array], Array] = np.asarray) -> Array:
        """For each law, how many independent dots would give the function's mean as precisely as the scan does."""
        variances = variance_by_order(lambda energies: function(energies.clip(*self.sample.window)), laws) + TINY
        lengths = self.length_nm * (laws.sigma_ueV / self.law.sigma_ueV) ** FOLLOWING
        others = self.variogram.correlations(lengths) @ self.variogram.pairs * 2 / len(self.sample)
        return len(self.sample) / (1 + np.average(others, axis=1, weights=variances))
