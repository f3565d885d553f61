"""The Rice laws that a sample allows. Every interval is the range of a quantity over that one region.

The likelihood is flat in ν near 0, where a standard error means nothing. So the region is traced by the likelihood
ratio, in two coordinates in which that is nearly quadratic: the log of the mean, and the sharpness.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from wigglewell.inference.correlation import Scan, Variogram
from wigglewell.inference.sample import Sample, log_density
from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting

LEVEL = 0.9
SHARPEST = 9.0  # ν/σ = 16,000
RAYS = 64
FARTHEST = 12.0  # along a ray


def laws_at(points: Array) -> Splitting:
    """The sharpness is the log of the mean of E² over its standard deviation: 0 at ν = 0, and then (ν/σ)⁴/8."""
    ratio = np.sqrt(np.expm1(2 * np.arccosh(np.exp(points[:, 1].clip(0, SHARPEST)))))
    sigma = np.exp(points[:, 0]) / Splitting(ratio, 1.0).mean_ueV
    return Splitting(ratio * sigma, sigma)


def small_sample_factor(dots: Array) -> Array:
    """Widens χ² as much as makes it exact for the mean of so many Gaussian values."""
    dots = np.maximum(dots, 2)
    student = special.stdtrit(dots - 1, (1 + LEVEL) / 2)
    return (dots - 1) * np.log1p(student**2 / (dots - 1)) / special.chdtri(1, 1 - LEVEL)


@dataclass(frozen=True, eq=False)
class Region:
    sample: Sample

    def _support(self, points: Array, price: float) -> Array:
        """The log likelihood, less a price on the sharpness that the measurement would show.

        A sample scatters less around its own mean than around the true one, so the plain likelihood finds too small a
        σ and a ν that is not there. A price of one dot undoes that, as n − 1 does in a variance.
        """
        laws = laws_at(points)
        squared = (laws.nu_ueV / self.sample.as_measured(laws).sigma_ueV) ** 2
        return self.sample.log_likelihood(laws) - price * (np.log1p(squared / 2) - np.log1p(squared) / 2)

    def _summit(self, price: float) -> Array:
        """By grids that shrink around their best point, and follow it if it lies on their edge."""
        steps = np.stack(np.meshgrid(*[np.linspace(-1, 1, 7)] * 2), -1).reshape(-1, 2)
        best, reach = np.array([np.log(self.sample.values.mean()), SHARPEST / 2]), np.array([0.2, SHARPEST / 2])
        for _ in range(200):
            points = (best + steps * reach).clip([-np.inf, 0], [np.inf, SHARPEST])
            best, last = points[self._support(points, price).argmax()], best
            reach = np.where(abs(best - last) > 0.99 * reach, 1.5 * reach, reach / 2)
            if reach.max() < 1e-6:
                break
        return best[None]

    @cached_property
    def _variogram(self) -> Variogram | None:
        return None if self.sample.positions_nm is None else Variogram.of(self.sample)

    @cached_property
    def _price(self) -> float:
        """How many points make one dot, by a first fit."""
        if not self._variogram:
            return 1
        scan = Scan.matching(self.sample, self._variogram, laws_at(self._summit(1)))
        return len(self.sample) / max(scan.worth(scan.law)[0], 2)

    @cached_property
    def _peak(self) -> tuple[Array, float]:
        point = self._summit(self._price)
        return point, self._support(point, self._price)[0]

    @cached_property
    def best(self) -> Splitting:
        """The likeliest law, as a list of one."""
        return laws_at(self._peak[0])

    @cached_property
    def scan(self) -> Scan | None:
        return Scan.matching(self.sample, self._variogram, self.best) if self._variogram else None

    @property
    def independent_dots(self) -> float:
        """For the mean."""
        return float(self.scan.worth(self.best)[0] if self.scan else len(self.sample))

    def _surprise(self, points: Array) -> Array:
        """Twice the log of the likelihood ratio, scaled so that it follows χ².

        The ratio is a sum over the points. In a scan it scatters more than if they were independent, by a factor that
        follows from the law on trial.
        """
        laws, size = laws_at(points), len(self.sample)

        def term(energies: Array) -> Array:
            on_trial = log_density(energies, laws.nu_ueV[:, None], laws.sigma_ueV[:, None])
            return log_density(energies, self.best.nu_ueV, self.best.sigma_ueV) - on_trial

        dots = self.scan.worth(laws, term) if self.scan else np.full(len(points), size)
        ratio = 2 * (self._peak[1] - self._support(points, self._price))
        # A dense scan must also tell the dot's length, which costs it half its degrees of freedom.
        return ratio * dots / size / small_sample_factor(dots / (2 - dots / size))

    def _reach(self, directions: Array, limit: float, first: float) -> Array:
        """How far each ray goes before it first leaves the region."""
        inside, outside = np.zeros(len(directions)), np.full(len(directions), np.inf)
        farthest = FARTHEST / np.linalg.norm(directions, axis=1)
        while (open_rays := (inside < farthest) & (inside < 0.998 * outside) & (outside > 1e-4 * first)).any():
            trial = np.where(np.isfinite(outside), (inside + outside) / 2, np.maximum(2 * inside, first))[open_rays]
            holds = self._surprise(self._peak[0] + trial[:, None] * directions[open_rays]) <= limit
            inside[open_rays] = np.where(holds, trial, inside[open_rays])
            outside[open_rays] = np.where(holds, outside[open_rays], trial)
        return inside

    def _outline(self, freedom: int) -> Splitting:
        limit, angles = float(special.chdtri(freedom, 1 - LEVEL)), np.linspace(0, 2 * np.pi, RAYS, endpoint=False)
        scales = self._reach(np.array([[1, 0], [0, 1], [-1, 0], [0, -1]]), limit, 1e-5).reshape(2, 2).min(0)
        directions = np.transpose([np.cos(angles), np.sin(angles)]) * np.maximum(scales, 1e-9)
        return laws_at(self._peak[0] + self._reach(directions, limit, 0.7)[:, None] * directions)

    @cached_property
    def outline(self) -> Splitting:
        """A single quantity's range along it holds the truth nine times in ten."""
        return self._outline(1)

    @cached_property
    def joint_outline(self) -> Splitting:
        """It encloses the true pair (ν, σ) nine times in ten."""
        return self._outline(2)

    def interval(self, quantity: Callable[[Splitting], Array]) -> tuple[float, float]:
        values = np.append(quantity(self.outline), quantity(self.best))
        return float(values.min()), float(values.max())
