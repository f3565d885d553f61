"""The two lowest states of many chains, each with one orbital for each plane. `physics/chain.py` has the matrix.

Row n of a band holds H[n, n] to H[n, n + REACH]. Bands and vectors end in REACH rows of zeros, so no loop has an edge.
"""

import math

import numpy as np

from wigglewell.physics.compiled.compiler import loop
from wigglewell.physics.constants import Array

REACH = 4
ON_SITE, SHEAR_HOP, BEND, SPACING = 0, 5, 6, 7  # rows of the cubics. The hop over j planes has the row j
FIELD, SHEAR, RATE, OFFSET, SCALE, RESIDUAL, RESPONSE = range(7)  # columns of the scenarios
FOURTH_DIFFERENCE = (1.0, -4.0, 6.0, -4.0, 1.0)
NEAR_MEV, SETTLED_MEV, MOST_SWEEPS = 0.7, 2e-3, 25  # of the shift below the level, and of the levels' last change
BEYOND_WELL_NM = 1.5


@loop
def _cubic(cubics: Array, row: int, x: float) -> float:
    return cubics[row, 0] + x * (cubics[row, 1] + x * (cubics[row, 2] + x * cubics[row, 3]))


@loop
def _slope(cubics: Array, row: int, x: float) -> float:
    return cubics[row, 1] + x * (2 * cubics[row, 2] + 3 * x * cubics[row, 3])


@loop
def _grow(
    cubics: Array, edges: Array, levels: Array, response: Array, step: float, scenario: Array, planes: Array
) -> None:
    """Fill in each plane's height and Ge, from the middle outwards. `response` is what becomes of a unit step."""
    middle, last = planes.shape[1] // 2, len(response) - 1
    for direction in (1, -1):
        z, thickness = scenario[OFFSET], 0.0
        for distance in range(middle + 1):
            height, x = (z + direction * thickness) / scenario[RATE], levels[0]
            for i in range(len(edges)):
                place = min(max((height - edges[i]) / step + last / 2, 0.0), last - 1e-6)
                below = int(place)
                risen = response[below] + (place - below) * (response[below + 1] - response[below])
                x += (levels[i + 1] - levels[i]) * risen
            before, thickness = thickness, _cubic(cubics, SPACING, x)
            z += direction * (before + thickness) / 2 if distance else 0.0
            planes[0, middle + direction * distance], planes[1, middle + direction * distance] = z, x


@loop
def _assemble(cubics: Array, planes: Array, scenario: Array, band: Array) -> None:
    z, ge, count = planes[0], planes[1], planes.shape[1]
    for n in range(count):
        band[n, 0] = _cubic(cubics, ON_SITE, ge[n]) - scenario[FIELD] * z[n]
    for n in range(2, count - 2):
        for j in range(5):
            band[n, 0] += FOURTH_DIFFERENCE[j] * _cubic(cubics, BEND, ge[n + j - 2])
    for j in range(1, REACH + 1):
        for n in range(count - j):
            band[n, j] = _cubic(cubics, j, (ge[n] + ge[n + j]) / 2)
    for n in range(count - 1):
        parity = 1 - 2 * ((n - count // 2) & 1)
        band[n, 1] += parity * scenario[SHEAR] * _cubic(cubics, SHEAR_HOP, (ge[n] + ge[n + 1]) / 2)


@loop
def states_below(band: Array, shift: float, factors: Array, enough: int) -> int:
    """Factorise H − shift = L D Lᵀ, and count the negative pivots, but stop at `enough` of them."""
    negative = 0
    for n in range(len(band)):
        for j in range(REACH + 1):
            factors[n, j] = band[n, j]
    for n in range(len(band) - REACH):
        inverse = factors[n, 0] = 1 / (factors[n, 0] - shift)
        negative += inverse < 0
        if negative == enough:
            break
        for i in range(1, REACH + 1):
            multiplier = factors[n, i] * inverse
            for j in range(i, REACH + 1):
                factors[n + i, j - i] -= multiplier * factors[n, j]
            factors[n, i] = multiplier
    return negative


@loop
def _factorised_below(band: Array, vectors: Array, factors: Array) -> float:
    """Return a shift just below the lowest state. No vector's energy lies below that state, which starts a bracket."""
    high = norm = 0.0
    for n in range(len(band) - REACH):
        applied = band[n, 0] * vectors[n, 0]
        for j in range(1, REACH + 1):
            applied += 2 * band[n, j] * vectors[n + j, 0]
        high, norm = high + vectors[n, 0] * applied, norm + vectors[n, 0] ** 2
    high, width = high / norm, NEAR_MEV
    while states_below(band, high - width, factors, 1):
        high, width = high - width, 2 * width
    if width == NEAR_MEV:
        return high - width
    while width > NEAR_MEV:
        width /= 2
        high -= width * states_below(band, high - width, factors, 1)
    states_below(band, high - 1.1 * width, factors, 1)
    return high - 1.1 * width


@loop
def _sweep_both(factors: Array, vectors: Array, solved: Array) -> tuple[float, float]:
    """One inverse iteration. It leaves the best two vectors, and returns their levels above the shift."""
    count = len(factors) - REACH
    for n in range(len(factors)):
        solved[n, 0], solved[n, 1] = vectors[n, 0], vectors[n, 1]
    for n in range(count):
        first, second = solved[n, 0], solved[n, 1]
        for j in range(1, REACH + 1):
            solved[n + j, 0] -= factors[n, j] * first
            solved[n + j, 1] -= factors[n, j] * second
    s11 = s12 = s22 = h11 = h12 = h22 = 0.0
    for n in range(count - 1, -1, -1):
        first, second = solved[n, 0] * factors[n, 0], solved[n, 1] * factors[n, 0]
        for j in range(REACH, 0, -1):
            first, second = first - factors[n, j] * solved[n + j, 0], second - factors[n, j] * solved[n + j, 1]
        solved[n, 0], solved[n, 1] = first, second
        s11, s12, s22 = s11 + first * first, s12 + first * second, s22 + second * second
        h11, h12, h22 = h11 + first * vectors[n, 0], h12 + first * vectors[n, 1], h22 + second * vectors[n, 1]

    along = s12 / s11  # Gram and Schmidt, and then the turn that makes the 2 × 2 matrix diagonal
    by_first, by_second = 1 / math.sqrt(s11), 1 / math.sqrt(s22 - along * s12)
    a, d = h11 * by_first**2, (h22 - 2 * along * h12 + along**2 * h11) * by_second**2
    b = (h12 - along * h11) * by_first * by_second
    angle, half_gap = math.atan2(-2 * b, d - a) / 2, math.hypot((d - a) / 2, b)
    cosine, sine = math.cos(angle), math.sin(angle)
    for n in range(count):
        first, second = solved[n, 0] * by_first, (solved[n, 1] - along * solved[n, 0]) * by_second
        vectors[n, 0], vectors[n, 1] = cosine * first + sine * second, cosine * second - sine * first
    return (a + d) / 2 - half_gap, (a + d) / 2 + half_gap


@loop
def _disorder(cubics: Array, ge: Array, vectors: Array) -> float:
    """Return Σ x (1 − x) |φᵀ (∂H/∂x) φ|² over the planes, with φ = φ1 + i φ2."""
    total = 0.0
    for n in range(REACH, len(ge) - REACH):
        x, here = ge[n], complex(vectors[n, 0], vectors[n, 1])
        applied, bent = _slope(cubics, ON_SITE, x) * here, 0j
        for j in range(1, REACH + 1):
            for other in (n - j, n + j):
                applied += _slope(cubics, j, (x + ge[other]) / 2) * complex(vectors[other, 0], vectors[other, 1])
        for j in range(5):
            there = complex(vectors[n + j - 2, 0], vectors[n + j - 2, 1])
            bent += FOURTH_DIFFERENCE[j] * there * there
        element = here * applied + _slope(cubics, BEND, x) * bent
        total += max(x * (1 - x), 0.0) * (element.real**2 + element.imag**2)
    return total


@loop
def solve_chains(
    cubics: Array, runs: Array, levels: Array, responses: Array, step: float, scenarios: Array, vectors: Array
) -> tuple[Array, Array, Array]:
    """Return the gap, the disorder's sum and the upper level for each row of edges in `runs` and each scenario.

    A state outside the well has neither gap nor disorder. The planes, the band and the `vectors` are the last chain's.
    """
    found, count = np.zeros((3, len(runs), len(scenarios))), len(vectors) - REACH
    planes, band = np.empty((2, count)), np.zeros((len(vectors), REACH + 1))
    factors, solved = np.empty_like(band), np.empty_like(vectors)
    for number, scenario in enumerate(scenarios):
        scaled = np.minimum(scenario[SCALE] * np.maximum(levels, scenario[RESIDUAL]), 1.0)
        for run, edges in enumerate(runs):
            _grow(cubics, edges, scaled, responses[int(scenario[RESPONSE])], step, scenario, planes)
            _assemble(cubics, planes, scenario, band)
            shift, low, high = _factorised_below(band, vectors, factors), 0.0, 0.0
            for _ in range(MOST_SWEEPS):
                before = low + high
                low, high = _sweep_both(factors, vectors, solved)
                if abs(low + high - before) < SETTLED_MEV and low < 2 * NEAR_MEV:
                    break
            inside = 0.0
            for n in range(count):
                inside += vectors[n, 0] ** 2 * (edges[0] - BEYOND_WELL_NM < planes[0, n] < edges[-1] + BEYOND_WELL_NM)
            found[2, run, number] = shift + high
            if inside > 0.5:
                found[0, run, number], found[1, run, number] = high - low, _disorder(cubics, planes[1], vectors)
    return found, planes, band
