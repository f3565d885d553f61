"""H − shift = L D Lᵀ for a stack of planes, and the steps of inverse iteration.

A `band` holds each plane's five rows of H: its own block, and the hopping to the plane above. `factors` has the same
shape, with 1/D on the diagonal and Lᵀ to its right. Vectors are rows.
"""

import math

import numpy as np

from wigglewell.physics.compiled.compiler import loop
from wigglewell.physics.constants import Array

ORBITALS, BOTH = 5, 10


@loop
def factorise(band: Array, shift: float) -> tuple[Array, int]:
    """Gauss's elimination without exchanges, A_ij −= A_ki A_kj/A_kk. It also counts the negative pivots A_kk."""
    factors, window, negative = np.empty_like(band), np.zeros((BOTH, BOTH)), 0
    for n in range(len(band)):
        for i in range(ORBITALS):  # the window moves up by one plane, and keeps what that has received
            for j in range(ORBITALS):
                window[i, j] = band[n, i, j] + window[ORBITALS + i, ORBITALS + j]
                window[i, ORBITALS + j] = band[n, i, ORBITALS + j]
                window[ORBITALS + i, ORBITALS + j] = 0.0
            window[i, i] -= shift
        for k in range(ORBITALS):
            inverse = 1 / window[k, k]
            negative += inverse < 0
            factors[n, k, k] = inverse
            for i in range(BOTH):
                if i > k:
                    factors[n, k, i] = multiplier = window[k, i] * inverse
                    for j in range(BOTH):
                        if j >= i:
                            window[i, j] -= multiplier * window[k, j]
    return factors, negative


@loop
def solve(factors: Array, source: Array) -> Array:
    """(H − shift)⁻¹ source, as L⁻ᵀ D⁻¹ L⁻¹ source."""
    size = len(source)
    x = np.zeros(size + ORBITALS)
    for i in range(size):
        x[i] = source[i]
    for n in range(len(factors)):
        two_planes = x[ORBITALS * n :]
        for k in range(ORBITALS):
            for i in range(BOTH):
                if i > k:
                    two_planes[i] -= factors[n, k, i] * two_planes[k]
    for n in range(len(factors) - 1, -1, -1):
        two_planes = x[ORBITALS * n :]
        for k in range(ORBITALS - 1, -1, -1):
            total = two_planes[k] * factors[n, k, k]
            for i in range(BOTH - 1, -1, -1):
                if i > k:
                    total -= factors[n, k, i] * two_planes[i]
            two_planes[k] = total
    return x[:size]


@loop
def solve_columns(factors: Array, x: Array) -> None:
    """The same for every column of x, in place."""
    size, columns = x.shape
    for row in range(size):
        n, k = divmod(row, ORBITALS)
        for i in range(k + 1, min(BOTH, size - ORBITALS * n)):
            multiplier, source, target = factors[n, k, i], x[row], x[ORBITALS * n + i]
            for column in range(columns):
                target[column] -= multiplier * source[column]
    for row in range(size - 1, -1, -1):
        n, k = divmod(row, ORBITALS)
        target = x[row]
        for column in range(columns):
            target[column] *= factors[n, k, k]
        for i in range(k + 1, min(BOTH, size - ORBITALS * n)):
            multiplier, source = factors[n, k, i], x[ORBITALS * n + i]
            for column in range(columns):
                target[column] -= multiplier * source[column]


@loop
def apply(band: Array, vectors: Array) -> Array:
    """H v for each vector."""
    applied = np.zeros_like(vectors)
    for k in range(len(vectors)):
        for n in range(len(band)):
            v, result = vectors[k, ORBITALS * n :], applied[k, ORBITALS * n :]
            for i in range(ORBITALS):
                for j in range(ORBITALS):
                    result[i] += band[n, i, j] * v[j]
            if n + 1 < len(band):
                for i in range(ORBITALS):
                    for j in range(ORBITALS, BOTH):
                        result[i] += band[n, i, j] * v[j]
                        result[j] += band[n, i, j] * v[i]
    return applied


@loop
def _dot(u: Array, v: Array) -> float:
    total = 0.0
    for i in range(len(u)):
        total += u[i] * v[i]
    return total


@loop
def best_within(vectors: Array, applied: Array) -> tuple[Array, Array, float]:
    """Rayleigh and Ritz's energies, vectors and residual in the span of two vectors, given H applied to them.

    Both arguments are overwritten. If the vectors are parallel, the residual is NaN.
    """
    u, v, h_u, h_v = vectors[0], vectors[1], applied[0], applied[1]
    overlap = _dot(u, v) / _dot(u, u)
    for i in range(len(u)):
        v[i] -= overlap * u[i]
        h_v[i] -= overlap * h_u[i]
    to_unit_u, to_unit_v = 1 / math.sqrt(_dot(u, u)), 1 / math.sqrt(_dot(v, v))
    uu, vv, uv = _dot(u, h_u) * to_unit_u**2, _dot(v, h_v) * to_unit_v**2, _dot(u, h_v) * to_unit_u * to_unit_v
    angle, half_gap = math.atan2(-2 * uv, vv - uu) / 2, math.hypot((vv - uu) / 2, uv)
    cos, sin = math.cos(angle), math.sin(angle)
    energies, squares = np.empty(2), 0.0
    energies[0], energies[1] = (uu + vv) / 2 - half_gap, (uu + vv) / 2 + half_gap
    for i in range(len(u)):
        first, second, h_first, h_second = u[i] * to_unit_u, v[i] * to_unit_v, h_u[i] * to_unit_u, h_v[i] * to_unit_v
        u[i], v[i] = cos * first + sin * second, cos * second - sin * first
        squares += (cos * h_first + sin * h_second - energies[0] * u[i]) ** 2
        squares += (cos * h_second - sin * h_first - energies[1] * v[i]) ** 2
    return energies, vectors, math.sqrt(squares)


@loop
def sweep(lower: Array, lower_shift: float, upper: Array, upper_shift: float, vectors: Array) -> tuple:
    """One step of inverse iteration. From (H − shift) w = v follows H w = v + shift · w, without a product."""
    solved, applied = np.empty_like(vectors), np.empty_like(vectors)
    for k in range(2):
        w, shift = solve(upper if k else lower, vectors[k]), upper_shift if k else lower_shift
        for i in range(len(w)):
            solved[k, i], applied[k, i] = w[i], vectors[k, i] + shift * w[i]
    return best_within(solved, applied)


@loop
def respond(lower: Array, upper: Array, pair: Array, sources: Array) -> Array:
    """−G_k source_k for both states k, where G_k inverts H − E_k on all that is orthogonal to the pair."""
    found = np.empty_like(sources)
    for k in range(2):
        source, result = sources[k], found[k]
        first, second = _dot(pair[0], source), _dot(pair[1], source)
        for i in range(len(source)):
            result[i] = first * pair[0, i] + second * pair[1, i] - source[i]
        w = solve(upper if k else lower, result)
        first, second = _dot(pair[0], w), _dot(pair[1], w)
        for i in range(len(source)):
            result[i] = w[i] - first * pair[0, i] - second * pair[1, i]
    return found
