"""The Hamiltonian of a stack, and the sums that make its gradients.

A link joins two planes with the Ge fractions a and b, at the distance r. It adds a symmetric 10 × 10 block

    B = (1 − a)(1 − b) P_SiSi(r) + (1 − a) b P_SiGe(r) + a (1 − b) P_GeSi(r) + a b P_GeGe(r),

of which only the upper triangle is kept. Each P is a polynomial in (r − middle)/span. A `table` has the axes parity,
power, pair and entry. The pair of states is φ = φ1 + i φ2, with the axes state, inner plane and orbital.
"""

import numpy as np

from wigglewell.physics.compiled.compiler import loop
from wigglewell.physics.constants import Array

ORBITALS, BOTH, TERMS, ENTRIES = 5, 10, 6, 55
ROWS, COLUMNS = np.triu_indices(BOTH)
ENTRY = np.zeros((BOTH, BOTH), np.int64)  # of each row and column
ENTRY[ROWS, COLUMNS] = ENTRY[COLUMNS, ROWS] = np.arange(ENTRIES)


@loop
def _swelling(spacing: Array, x: float) -> tuple[float, float]:
    """s′/2 and s″/2: how a link's length follows the Ge fraction of either plane."""
    value = slope = half_bend = 0.0
    for order in range(len(spacing) - 1, -1, -1):
        half_bend = half_bend * x + slope
        slope = slope * x + value
        value = value * x + spacing[order]
    return slope / 2, half_bend


@loop
def link_blocks(table: Array, first: int, z: Array, ge: Array, middle: float, span: float, spacing: Array) -> Array:
    """B, dB/da = ∂B/∂a + s′(a)/2 · ∂B/∂r, and the same for b. The axes are link, those three, and entry."""
    blocks = np.empty((len(z) - 1, 3, ENTRIES))
    value, slope = np.empty((4, ENTRIES)), np.empty((4, ENTRIES))
    for link in range(len(z) - 1):
        c, r = table[(first + link) % 2], (z[link + 1] - z[link] - middle) / span
        for pair in range(4):
            for e in range(ENTRIES):
                p, p_r = c[TERMS - 1, pair, e], 0.0
                for power in range(TERMS - 2, -1, -1):
                    p_r = p_r * r + p
                    p = p * r + c[power, pair, e]
                value[pair, e], slope[pair, e] = p, p_r
        a, b = ge[link], ge[link + 1]
        r_a, r_b = _swelling(spacing, a)[0] / span, _swelling(spacing, b)[0] / span
        for e in range(ENTRIES):
            by_a = (1 - b) * (value[2, e] - value[0, e]) + b * (value[3, e] - value[1, e])
            by_b = (1 - a) * (value[1, e] - value[0, e]) + a * (value[3, e] - value[2, e])
            by_r = (1 - a) * ((1 - b) * slope[0, e] + b * slope[1, e]) + a * ((1 - b) * slope[2, e] + b * slope[3, e])
            blocks[link, 0, e] = (1 - b) * value[0, e] + b * value[1, e] + a * by_a
            blocks[link, 1, e] = by_a + r_a * by_r
            blocks[link, 2, e] = by_b + r_b * by_r
    return blocks


@loop
def band_of(blocks: Array, z: Array, zero: float, field: float, bottom: Array, top: Array) -> Array:
    """Each inner plane's rows of H: its own block, with −zero − field · z on the diagonal, and the hopping upwards."""
    count = len(blocks) - 1
    band = np.empty((count, ORBITALS, BOTH))
    for n in range(count):
        for i in range(ORBITALS):
            for j in range(ORBITALS):
                band[n, i, j] = blocks[n, 0, ENTRY[ORBITALS + i, ORBITALS + j]] + blocks[n + 1, 0, ENTRY[i, j]]
                band[n, i, ORBITALS + j] = blocks[n + 1, 0, ENTRY[i, ORBITALS + j]]
            band[n, i, i] -= zero + field * z[n + 1]
    for i in range(ORBITALS):
        for j in range(ORBITALS):
            band[0, i, j] += bottom[i, j]
            band[count - 1, i, j] += top[i, j]
            band[count - 1, i, ORBITALS + j] = 0.0
    return band


@loop
def _on_link(vectors: Array, link: int, both: Array) -> None:
    """Fill in the amplitudes on a link's two planes. The outermost planes have none."""
    for k in range(len(vectors)):
        for i in range(ORBITALS):
            both[k, i] = vectors[k, link - 1, i] if link > 0 else 0.0
            both[k, ORBITALS + i] = vectors[k, link, i] if link < vectors.shape[1] else 0.0


@loop
def pair_products(states: Array) -> Array:
    """φ_i φ_j on each link, twice off the diagonal, so that φᵀ B φ is a plain sum. The middle axis is Re and Im."""
    products, both = np.empty((states.shape[1] + 1, 2, ENTRIES)), np.empty((2, BOTH))
    for link in range(len(products)):
        _on_link(states, link, both)
        for e in range(ENTRIES):
            i, j = ROWS[e], COLUMNS[e]
            times = 1.0 if i == j else 2.0
            products[link, 0, e] = times * (both[0, i] * both[0, j] - both[1, i] * both[1, j])
            products[link, 1, e] = times * (both[0, i] * both[1, j] + both[1, i] * both[0, j])
    return products


@loop
def _form(entries: Array, products: Array) -> complex:
    real = imaginary = 0.0
    for e in range(ENTRIES):
        real += entries[e] * products[0, e]
        imaginary += entries[e] * products[1, e]
    return complex(real, imaginary)


@loop
def couplings(blocks: Array, products: Array, ge: Array) -> tuple[Array, float]:
    """m_n = φᵀ (∂H/∂x_n) φ for each plane, and S = Σ x (1 − x) |m|²."""
    m, total = np.zeros(len(ge), np.complex128), 0.0
    for link in range(len(blocks)):
        m[link] += _form(blocks[link, 1], products[link])
        m[link + 1] += _form(blocks[link, 2], products[link])
    for n in range(len(ge)):
        total += ge[n] * (1 - ge[n]) * (m[n].real ** 2 + m[n].imag ** 2)
    return m, total


@loop
def coupling_slopes(
    table: Array, first: int, z: Array, ge: Array, middle: float, span: float, spacing: Array, products: Array
) -> tuple[Array, Array]:
    """The diagonal and the off-diagonal of ∂m_n/∂x_m at fixed φ. With f = φᵀ B φ, which is bilinear in a and b,

    d²f/da² = r_a (2 f_ra + r_a f_rr) + f_r s″(a)/2,    d²f/da db = f_ab + r_a f_rb + r_b f_ra + r_a r_b f_rr.
    """
    diagonal, beside = np.zeros(len(z), np.complex128), np.empty(len(z) - 1, np.complex128)
    for link in range(len(z) - 1):
        c, r = table[(first + link) % 2], (z[link + 1] - z[link] - middle) / span
        a, b = ge[link], ge[link + 1]
        f_r = f_rr = f_ra = f_rb = f_ab = 0j
        for pair in range(4):
            p = p_r = half_p_rr = 0j
            for power in range(TERMS - 1, -1, -1):
                half_p_rr = half_p_rr * r + p_r
                p_r = p_r * r + p
                p = p * r + _form(c[power, pair], products[link])
            of_a, sign_a = (a, 1.0) if pair >= 2 else (1 - a, -1.0)
            of_b, sign_b = (b, 1.0) if pair % 2 else (1 - b, -1.0)
            f_r += of_a * of_b / span * p_r
            f_rr += of_a * of_b * 2 / span**2 * half_p_rr
            f_ra += sign_a * of_b / span * p_r
            f_rb += of_a * sign_b / span * p_r
            f_ab += sign_a * sign_b * p
        (r_a, r_aa), (r_b, r_bb) = _swelling(spacing, a), _swelling(spacing, b)
        diagonal[link] += r_a * (2 * f_ra + r_a * f_rr) + r_aa * f_r
        diagonal[link + 1] += r_b * (2 * f_rb + r_b * f_rr) + r_bb * f_r
        beside[link] = f_ab + r_a * f_rb + r_b * f_ra + r_a * r_b * f_rr
    return diagonal, beside


@loop
def stencil_of(blocks: Array, vectors: Array, field: float) -> Array:
    """(∂H/∂u) v on each inner plane n. The last axis is for u = x_(n−1), x_n, x_(n+1) and z_n."""
    count = vectors.shape[1]
    stencil, both = np.zeros((len(vectors), count, ORBITALS, 4)), np.empty((len(vectors), BOTH))
    for link in range(count + 1):
        _on_link(vectors, link, both)
        for k in range(len(vectors)):
            for row in range(BOTH):
                by_a = by_b = 0.0
                for column in range(BOTH):
                    by_a += blocks[link, 1, ENTRY[row, column]] * both[k, column]
                    by_b += blocks[link, 2, ENTRY[row, column]] * both[k, column]
                if row < ORBITALS and link > 0:  # on the link's lower plane
                    stencil[k, link - 1, row, 1] += by_a
                    stencil[k, link - 1, row, 2] = by_b
                    stencil[k, link - 1, row, 3] = -field * both[k, row]
                elif row >= ORBITALS and link < count:
                    stencil[k, link, row - ORBITALS, 0] = by_a
                    stencil[k, link, row - ORBITALS, 1] += by_b
    return stencil


@loop
def through(vectors: Array, stencil: Array) -> Array:
    """Σ_k χ_kᵀ (∂H/∂u) v_k, for each plane's x in the first row and for its z in the second."""
    found = np.zeros((2, vectors.shape[1] + 2))
    for k in range(len(vectors)):
        for n in range(vectors.shape[1]):
            for i in range(ORBITALS):
                for neighbour in range(3):
                    found[0, n + neighbour] += vectors[k, n, i] * stencil[k, n, i, neighbour]
                found[1, n + 1] += vectors[k, n, i] * stencil[k, n, i, 3]
    return found


@loop
def disorder_sums(stencil: Array, m: Array, ge: Array, diagonal: Array, beside: Array) -> tuple[Array, Array]:
    """With w = x (1 − x) m̄, a change of m gives δS = 2 Re Σ w δm. So

    ∂S/∂φ1 − i ∂S/∂φ2 = 4 Σ_n w_n (∂H/∂x_n) φ,    ∂S/∂x_n at fixed φ = (1 − 2x) |m|² + 2 Re Σ_m w_m ∂m_m/∂x_n.
    """
    w, frozen = np.empty_like(m), np.empty(len(m))
    for n in range(len(m)):
        w[n] = ge[n] * (1 - ge[n]) * m[n].conjugate()
        frozen[n] = (1 - 2 * ge[n]) * (m[n].real ** 2 + m[n].imag ** 2) + 2 * (diagonal[n] * w[n]).real
    for link in range(len(beside)):
        frozen[link] += 2 * (beside[link] * w[link + 1]).real
        frozen[link + 1] += 2 * (beside[link] * w[link]).real
    sources = np.empty((2, stencil.shape[1], ORBITALS))
    for n in range(stencil.shape[1]):
        for i in range(ORBITALS):
            pushed = 0j
            for neighbour in range(3):
                pushed += complex(stencil[0, n, i, neighbour], stencil[1, n, i, neighbour]) * w[n + neighbour]
            sources[0, n, i], sources[1, n, i] = 4 * pushed.real, -4 * pushed.imag
    return sources, frozen


@loop
def twice_in_states(blocks: Array, w: Array, overlaps: Array, changes: Array) -> Array:
    """2K δφ with K = Σ w_n ∂H/∂x_n, as Re and −Im, less `overlaps` · δφ. The last axis of `changes` is for columns."""
    count, columns = changes.shape[1], changes.shape[3]
    found = np.empty_like(changes)
    for k in range(2):
        for n in range(count):
            for i in range(ORBITALS):
                for c in range(columns):
                    found[k, n, i, c] = -overlaps[k, 0] * changes[0, n, i, c] - overlaps[k, 1] * changes[1, n, i, c]
    for link in range(count + 1):
        for row in range(0 if link else ORBITALS, BOTH if link < count else ORBITALS):
            n, i = link - 1 + row // ORBITALS, row % ORBITALS
            real_part, imaginary_part = found[0, n, i], found[1, n, i]
            for column in range(0 if link else ORBITALS, BOTH if link < count else ORBITALS):
                e, m, j = ENTRY[row, column], link - 1 + column // ORBITALS, column % ORBITALS
                entry = 2 * (w[link] * blocks[link, 1, e] + w[link + 1] * blocks[link, 2, e])
                first, second = changes[0, m, j], changes[1, m, j]
                for c in range(columns):
                    real_part[c] += entry.real * first[c] - entry.imag * second[c]
                    imaginary_part[c] -= entry.imag * first[c] + entry.real * second[c]
    return found


@loop
def through_columns(stencil: Array, changes: Array) -> Array:
    """`through` for one state, with a result for each column of `changes`."""
    count, columns = changes.shape[0], changes.shape[2]
    found = np.zeros((2, count + 2, columns))
    for n in range(count):
        for u in range(4):
            target = found[0, n + u] if u < 3 else found[1, n + 1]
            for i in range(ORBITALS):
                factor, source = stencil[n, i, u], changes[n, i]
                for c in range(columns):
                    target[c] += factor * source[c]
    return found
