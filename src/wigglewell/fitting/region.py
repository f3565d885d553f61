"""The Rice laws that a sample allows. Every interval is the range of a quantity over that one region.

The likelihood is flat in ν near 0, where a standard error means nothing. So the region is traced by the likelihood
ratio, in two coordinates in which that is nearly quadratic: the log of the mean, and the sharpness.

The region's limit is widened as Student's t is. A bound enters by its probability, and an error by convolution. A
penalty on ν/σ removes the bias that n − 1 removes in a variance. For a scan, the likelihood ratio is divided by the
factor by which the correlation inflates its scatter.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from wigglewell.fitting.correlation import Scan, Variogram
from wigglewell.fitting.likelihood import TINY, log_density, log_likelihood
from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting
from wigglewell.reading.sample import Sample

LEVEL = 0.9
SHARPEST = 9.0  # ν/σ = 16,000
RAYS = 64
FARTHEST = 12.0  # along a ray


def laws_at(points: Array) -> Splitting:
    """The laws at some points (ln mean, sharpness).

    The sharpness is the logarithm of the mean of E² over its standard deviation. With ratio = ν/σ,

        sharpness = ln(1 + ratio²/2) − ln(1 + ratio²)/2,

    which is 0 at ν = 0, and then rises as ratio⁴/8.
    """
    log_mean, sharpness = points[:, 0], points[:, 1].clip(0, SHARPEST)
    ratio = np.sqrt(np.expm1(2 * np.arccosh(np.exp(sharpness))))
    sigma = np.exp(log_mean) / Splitting(ratio, 1.0).mean_ueV
    return Splitting(ratio * sigma, sigma)


def small_sample_factor(dots: Array) -> Array:
    """Widens χ² as much as makes it exact for the mean of so many Gaussian values.

    For those, the deviance is (dots − 1) ln(1 + t²/(dots − 1)), where t follows Student's law.
    """
    freedom = np.maximum(dots, 2) - 1
    student = special.stdtrit(freedom, (1 + LEVEL) / 2)
    return freedom * np.log1p(student**2 / freedom) / special.chdtri(1, 1 - LEVEL)


class _Maximum(NamedTuple):
    point: Array  # a list of one
    log_likelihood: float


@dataclass(frozen=True, eq=False)
class Region:
    sample: Sample

    def _penalised_likelihood(self, points: Array, penalty: float) -> Array:
        """The log likelihood, less `penalty` times the sharpness that the measurement would show.

        A sample scatters less around its own mean than around the true one, so the plain likelihood finds too small a
        σ and a ν that is not there. A penalty of one dot undoes that, as n − 1 does in a variance.
        """
        laws = laws_at(points)
        ratio_squared = (laws.nu_ueV / self.sample.as_measured(laws).sigma_ueV) ** 2
        sharpness = np.log1p(ratio_squared / 2) - np.log1p(ratio_squared) / 2
        return log_likelihood(self.sample, laws) - penalty * sharpness

    def _maximum_likelihood(self, penalty: float) -> Array:
        """By grids that shrink around their best point, and follow it if it lies on their edge.

        Errors can explain the values by themselves, and the likeliest mean is then 0, whose logarithm is out of
        reach. So the search stops at the sample's `least_mean`, from where the rays find the region's edge.
        """
        ticks = np.linspace(-1, 1, 7)
        grid = np.stack(np.meshgrid(ticks, ticks), axis=-1).reshape(-1, 2)
        lowest = np.array([np.log(self.sample.least_mean + TINY), 0])
        best = np.array([np.log(self.sample.values.mean()), SHARPEST / 2])
        reach = np.array([0.2, SHARPEST / 2])
        for _ in range(200):
            points = (best + grid * reach).clip(lowest, [np.inf, SHARPEST])
            last, best = best, points[self._penalised_likelihood(points, penalty).argmax()]
            is_on_the_edge = abs(best - last) > 0.99 * reach
            reach = np.where(is_on_the_edge, 1.5 * reach, reach / 2)
            if reach.max() < 1e-6:
                break
        return best[None]

    @cached_property
    def _variogram(self) -> Variogram | None:
        return None if self.sample.positions_nm is None else Variogram.of(self.sample)

    @cached_property
    def _penalty(self) -> float:
        """That of one dot. In a scan, a first fit says how many points make one."""
        if not self._variogram:
            return 1
        scan = Scan.matching(self.sample, self._variogram, laws_at(self._maximum_likelihood(penalty=1)))
        return len(self.sample) / max(scan.effective_sample_size(scan.law)[0], 2)

    @cached_property
    def _maximum(self) -> _Maximum:
        point = self._maximum_likelihood(self._penalty)
        return _Maximum(point, self._penalised_likelihood(point, self._penalty)[0])

    @cached_property
    def best(self) -> Splitting:
        """The likeliest law, as a list of one."""
        return laws_at(self._maximum.point)

    @cached_property
    def scan(self) -> Scan | None:
        return Scan.matching(self.sample, self._variogram, self.best) if self._variogram else None

    @property
    def independent_dots(self) -> float:
        """The effective sample size of the mean."""
        return float(self.scan.effective_sample_size(self.best)[0] if self.scan else len(self.sample))

    def _deviance(self, points: Array) -> Array:
        """Twice the log of the likelihood ratio, scaled so that it follows χ².

        The ratio is a sum over the sample. In a scan, it scatters more than if the values were independent, by the
        design effect size/dots, where `dots` is the effective sample size of its terms under the law on trial.
        """
        laws, size = laws_at(points), len(self.sample)

        def term(energies: Array) -> Array:
            on_trial = log_density(energies, laws.nu_ueV[:, None], laws.sigma_ueV[:, None])
            return log_density(energies, self.best.nu_ueV, self.best.sigma_ueV) - on_trial

        dots = self.scan.effective_sample_size(laws, term) if self.scan else np.full(len(points), size)
        plain = 2 * (self._maximum.log_likelihood - self._penalised_likelihood(points, self._penalty))
        # A dense scan must also tell the dot's length, which costs it half its dots. Independent values lose none.
        # That share is empirical: benchmarks/fit_coverage.py measures the result.
        dots_left = dots / (2 - dots / size)
        return plain * dots / size / small_sample_factor(dots_left)

    def _reach(self, directions: Array, limit: float, first: float) -> Array:
        """How far each ray goes before its deviance first passes the `limit`: by doubling, and then by bisection."""
        inside, outside = np.zeros(len(directions)), np.full(len(directions), np.inf)
        farthest = FARTHEST / np.linalg.norm(directions, axis=1)
        while True:
            is_settled = (inside >= farthest) | (inside >= 0.998 * outside) | (outside <= 1e-4 * first)
            if is_settled.all():
                return inside
            rays = ~is_settled
            trial = np.where(np.isfinite(outside), (inside + outside) / 2, np.maximum(2 * inside, first))[rays]
            holds = self._deviance(self._maximum.point + trial[:, None] * directions[rays]) <= limit
            inside[rays] = np.where(holds, trial, inside[rays])
            outside[rays] = np.where(holds, outside[rays], trial)

    def _outline(self, freedom: int) -> Splitting:
        """Where rays from the maximum leave the region. They are spread evenly once each axis has its own scale."""
        limit = float(special.chdtri(freedom, 1 - LEVEL))
        axes = np.eye(2)
        scales = np.minimum(self._reach(axes, limit, 1e-5), self._reach(-axes, limit, 1e-5))
        angles = np.linspace(0, 2 * np.pi, RAYS, endpoint=False)
        directions = np.transpose([np.cos(angles), np.sin(angles)]) * np.maximum(scales, 1e-9)
        return laws_at(self._maximum.point + self._reach(directions, limit, 0.7)[:, None] * directions)

    @cached_property
    def outline(self) -> Splitting:
        """A single quantity's range along it holds the truth nine times in ten."""
        return self._outline(freedom=1)

    @cached_property
    def joint_outline(self) -> Splitting:
        """It encloses the true pair (ν, σ) nine times in ten."""
        return self._outline(freedom=2)

    def interval(self, quantity: Callable[[Splitting], Array]) -> tuple[float, float]:
        values = np.append(quantity(self.outline), quantity(self.best))
        return float(values.min()), float(values.max())
