"""How likely a Rice law makes some measured splittings."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.polynomial.legendre import leggauss
from scipy import special

from wigglewell.physics.constants import Array
from wigglewell.physics.rice import Splitting
from wigglewell.reading.sample import Sample

TINY = 1e-300
NODES, FEW_NODES = 20, 3  # of the quadrature over a value's error: near zero, where the law has a kink, and elsewhere
NEAR_ZERO = 4.0  # errors
QUADRATURE_REACH = 5.0  # standard deviations
CELLS = 200_000  # of one block of laws by values


def normal_nodes(count: int) -> tuple[Array, Array]:
    """Nodes and weights for a mean over a standard normal variable."""
    nodes, weights = hermegauss(count)
    return nodes, weights / weights.sum()


def _mean_over_positive(function: Callable[[Array], Array], centre: Array, width: Array, count: int) -> Array:
    """∫ function(E) Normal(E; centre, width) dE from E = 0 up, by Gauss–Legendre quadrature."""
    nodes, weights = leggauss(count)
    low = np.maximum(-centre / width, -QUADRATURE_REACH)  # in standard deviations from the centre
    half_span = (np.maximum(low, 0) + QUADRATURE_REACH - low) / 2
    total = np.zeros(np.shape(low))
    for node, weight in zip(nodes, weights, strict=True):
        deviation = low + half_span * (1 + node)
        total += weight * np.exp(-(deviation**2) / 2) * function(centre + width * deviation)
    return total * half_span / np.sqrt(2 * np.pi)


def log_density(values: Array, nu: Array, sigma: Array, errors: Array | None = None, count: int = NODES) -> Array:
    """Of the Rice law, with Gaussian errors added if there are any. All arguments broadcast.

    The law is a Gaussian around ν times a slow factor:

        p(E) = factor(E) · exp(−(E − ν)²/2σ²)/σ,    factor(E) = (E/σ) I0(Eν/σ²) exp(−Eν/σ²).

    That Gaussian and the error's convolve exactly, to one of `variance` = σ² + error². What remains is the mean of
    the factor over a Gaussian of `centre` and `width`. `FEW_NODES` serve only far from the factor's kink at E = 0.
    """

    def factor(energy: Array) -> Array:
        return np.maximum(energy, 0) / sigma * special.i0e(energy * nu / sigma**2)

    if errors is None:
        variance, mean_factor = sigma**2, factor(values)
    else:
        variance = sigma**2 + errors**2
        centre = (values * sigma**2 + nu * errors**2) / variance
        width = sigma * errors / np.sqrt(variance)
        if count > FEW_NODES:
            mean_factor = _mean_over_positive(factor, centre, width, count)
        else:
            nodes, weights = normal_nodes(count)
            mean_factor = np.tensordot(weights, [factor(centre + width * node) for node in nodes], 1)
    return np.log(mean_factor + TINY) - (values - nu) ** 2 / (2 * variance) - np.log(variance) / 2


def _of_bounds(sample: Sample, nu: Array, sigma: Array) -> Array:
    """Σ ln P(the splitting lies beyond its bound)"""
    bounds, counts = sample.distinct_bounds
    below = Splitting(nu, sigma).chance_below(abs(bounds))
    return np.log(np.where(bounds < 0, below, 1 - below).clip(TINY)) @ counts


def _of_values(sample: Sample, nu: Array, sigma: Array) -> Array:
    """Σ ln p(value). A measurement gives a splitting's size and not its sign, so near zero both signs count."""
    values, errors = sample.values[sample.exact], sample.errors[sample.exact]
    terms = log_density(values, nu, sigma, errors if errors.any() else None, FEW_NODES)
    if (near := values < NEAR_ZERO * errors).any():
        positive = log_density(values[near], nu, sigma, errors[near])
        negative = log_density(-values[near], nu, sigma, errors[near])
        terms[:, near] = np.logaddexp(positive, negative)
    return terms.sum(axis=1)


def log_likelihood(sample: Sample, laws: Splitting) -> Array:
    """For each of a list of laws, as if the values were independent."""
    found, block = [], CELLS // len(sample) + 1
    for start in range(0, len(laws.nu_ueV), block):
        nu, sigma = laws.nu_ueV[start : start + block, None], laws.sigma_ueV[start : start + block, None]
        found.append(_of_values(sample, nu, sigma) + _of_bounds(sample, nu, sigma))
    return np.concatenate(found)
