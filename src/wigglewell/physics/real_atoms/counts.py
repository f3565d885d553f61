"""How many Ge atoms each plane of a cell gets.

A small plane holds a whole number of atoms. Rounding at random would scatter the valleys by several meV, and mix in the
well's next states, which a real dot never sees. So the planes are rounded in such a way that the electron hardly
notices. This is the Gram–Schmidt walk (Bansal, Dadush, Garg and Lovett, 2018), and each plane's mean stays exact.
"""

import numpy as np
from scipy.linalg import eigh_tridiagonal

from wigglewell.physics.constants import HBAR2_2M0, MONOLAYER, Array
from wigglewell.physics.models.atomistic.model import MASS_L

# The pairs of the well's states whose coupling is kept small, each with its weight.
PAIRS = {(0, 0): 1.0, (0, 1): 0.7, (1, 1): 0.4, (0, 2): 0.3}
LOOSENESS = 1e-3  # of the balance. At 0 the walk's directions would be undefined
WHOLE = 1e-9


def sensitivities(band_edge_mev: Array, valley_phase: float) -> Array:
    """Rows that say how much an atom in each plane couples two states: within a valley, and between the valleys."""
    hop = HBAR2_2M0 / (MASS_L * MONOLAYER**2)
    _, states = eigh_tridiagonal(band_edge_mev, np.full(len(band_edge_mev) - 1, -hop), select="i", select_range=(0, 2))
    phases = valley_phase * np.arange(len(band_edge_mev))
    products = [weight * states[:, first] * states[:, second] for (first, second), weight in PAIRS.items()]
    rows = np.array([product * wave for product in products for wave in (1, np.cos(phases), np.sin(phases))])
    return rows / abs(rows).max()


def balanced_counts(expected: Array, rows: Array, rng: np.random.Generator) -> Array:
    """Each of `expected`, rounded up or down, such that `rows` · (counts − expected) is small.

    Each step moves the remainders along the direction that `rows` notice least, forwards or backwards, until one more
    is whole. The chances of the two ways make the step's mean zero.
    """
    floor = np.floor(expected)
    remainder, order = expected - floor, rng.permutation(len(expected))
    while len(open_ := order[(remainder[order] > WHOLE) & (remainder[order] < 1 - WHOLE)]):
        pivot, others = rows[:, open_[0]], rows[:, open_[1:]]
        compensation = others.T @ np.linalg.solve(others @ others.T + LOOSENESS * np.eye(len(rows)), pivot)
        direction, now = np.append(1, -compensation), remainder[open_]
        with np.errstate(divide="ignore"):
            to_one, to_zero = (1 - now) / direction, -now / direction
        forwards, backwards = np.maximum(to_one, to_zero).min(), np.minimum(to_one, to_zero).max()
        goes_forwards = rng.random() < backwards / (backwards - forwards)
        remainder[open_] += (forwards if goes_forwards else backwards) * direction
    return (floor + remainder).round().astype(int)
