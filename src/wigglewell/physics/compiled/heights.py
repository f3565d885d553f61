"""Where the planes lie in a profile, and the way back from the planes to the profile for a gradient.

`spacing` holds the coefficients of a monolayer's thickness s(x), from the constant upwards.
"""

import numpy as np

from wigglewell.physics.compiled.compiler import loop
from wigglewell.physics.constants import Array

MOST_TURNS, UNDAMPED_TURNS, DAMPING = 1000, 10, 0.2
# Row k holds the coefficients of t^k in the four cubic B-splines that overlap one cell.
B_SPLINES = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
# From six neighbouring points of the profile to the cubic in the cell at their middle. It reproduces every cubic.
CUBIC = B_SPLINES @ (8 * np.eye(4, 6, 1) - np.eye(4, 6) - np.eye(4, 6, 2)) / 6


@loop
def _polynomial(coefficients: Array, x: float) -> tuple[float, float]:
    """Its value and its slope, by Horner's rule."""
    value = slope = 0.0
    for order in range(len(coefficients) - 1, -1, -1):
        slope = slope * x + value
        value = value * x + coefficients[order]
    return value, slope


@loop
def _cell(z: float, step: float, size: int) -> tuple[int, float]:
    """The grid's cell at a height, and the place t within it."""
    position = min(max(z / step + size // 2, 0.0), size - 1.0)
    return int(position), position - int(position)


@loop
def settle(profile: Array, step: float, spacing: Array, offset: float, z: Array, within: float) -> Array:
    """Iterate x_n = X(z_n) and z_(n+1) − z_n = [s(x_n) + s(x_(n+1))]/2, with the middle plane at `offset`.

    It changes `z`, and returns x. That is empty if the planes do not settle.
    """
    count, last = len(z), len(profile) - 1
    ge, middles = np.empty(count), np.empty(count)
    for turn in range(MOST_TURNS):
        top = 0.0
        for n in range(count):
            cell, t = _cell(z[n], step, len(profile))
            x = 0.0
            for i in range(6):
                weight = CUBIC[0, i] + t * (CUBIC[1, i] + t * (CUBIC[2, i] + t * CUBIC[3, i]))
                x += weight * profile[min(max(cell + i - 2, 0), last)]
            thickness, _ = _polynomial(spacing, x)
            ge[n], middles[n] = x, top + thickness / 2
            top += thickness
        shift, largest = offset - middles[count // 2], 0.0
        for n in range(count):
            largest = max(largest, abs(middles[n] + shift - z[n]))
        # A plane on an abrupt step can hop across it for ever, unless the iteration is damped.
        share = 1.0 if turn < UNDAMPED_TURNS or largest < within else DAMPING
        for n in range(count):
            z[n] += share * (middles[n] + shift - z[n])
        if largest < within:
            return ge
    return ge[:0]


@loop
def read_cubics(profile: Array, step: float, z: Array) -> tuple[Array, Array, Array]:
    """For each plane: its six points, their weights in X and in X′, and then X′ and X″ themselves."""
    points, weights = np.empty((len(z), 6), np.int64), np.empty((len(z), 2, 6))
    derivatives = np.zeros((2, len(z)))
    for n in range(len(z)):
        cell, t = _cell(z[n], step, len(profile))
        for i in range(6):
            points[n, i] = point = min(max(cell + i - 2, 0), len(profile) - 1)
            weights[n, 0, i] = CUBIC[0, i] + t * (CUBIC[1, i] + t * (CUBIC[2, i] + t * CUBIC[3, i]))
            weights[n, 1, i] = (CUBIC[1, i] + t * (2 * CUBIC[2, i] + t * 3 * CUBIC[3, i])) / step
            derivatives[0, n] += weights[n, 1, i] * profile[point]
            derivatives[1, n] += (2 * CUBIC[2, i] + t * 6 * CUBIC[3, i]) / step**2 * profile[point]
    return points, weights, derivatives


@loop
def recurrence(spacing: Array, ge: Array, slope: Array) -> Array:
    """s′/2 of each plane; the running product that solves the recurrence for δz; and each link's factor in it.

    With f = X′ s′/2:
        product_(n+1) = product_n (1 + f_n)/(1 − f_(n+1)),    per_link_n = 1/[(1 − f_(n+1)) product_(n+1)].
    """
    found = np.ones((3, len(ge)))
    half_swelling, product, per_link = found[0], found[1], found[2]
    for n in range(len(ge)):
        half_swelling[n] = _polynomial(spacing, ge[n])[1] / 2
    for n in range(len(ge) - 1):
        remainder = 1 - half_swelling[n + 1] * slope[n + 1]
        product[n + 1] = product[n] * (1 + half_swelling[n] * slope[n]) / remainder
        per_link[n] = 1 / (remainder * product[n + 1])
    return found


@loop
def by_samples(by_ge: Array, by_z: Array, start: int, slope: Array, factors: Array) -> Array:
    """∂f/∂u_n = ∂f/∂x_n + s′_n/2 · (the derivatives by the lengths of its two links).

    A longer link lifts all planes above it, if it lies above the middle plane, and otherwise lowers those below it.
    `by_ge` and `by_z` begin at the plane `start`.
    """
    half_swelling, product, per_link = factors[0], factors[1], factors[2]
    total, by_sums = np.zeros(len(slope)), np.zeros(len(slope))
    for i in range(len(by_ge)):
        total[start + i] = by_ge[i]
        share = (by_z[i] + by_ge[i] * slope[start + i]) * product[start + i]
        by_sums[start + i] += share
        by_sums[len(slope) // 2] -= share
    above = 0.0
    for link in range(len(slope) - 2, -1, -1):
        above += by_sums[link + 1]
        total[link] += half_swelling[link] * above * per_link[link]
        total[link + 1] += half_swelling[link + 1] * above * per_link[link]
    return total


@loop
def onto_grid(by_planes: Array, points: Array, weights: Array, size: int) -> Array:
    """∂f/∂X_j = Σ_n ∂f/∂u_n · (the weight of the point j in plane n)."""
    gradient = np.zeros(size)
    for n in range(len(by_planes)):
        for i in range(6):
            gradient[points[n, i]] += weights[n, 0, i] * by_planes[n]
    return gradient
