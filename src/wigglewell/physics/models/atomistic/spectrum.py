"""The lowest conduction states of a stack, with a proof that they are the lowest.

Inverse iteration follows the states that it starts from, even after others have dropped below them. Sylvester's law
closes that gap: H − E = L D Lᵀ has as many negative pivots D as H has states below E. The factorisation that the
iteration needs anyway thus counts the states. Vectors are rows here, and energies are in meV.
"""

import math
from typing import NamedTuple

import numpy as np

from wigglewell.errors import NoBoundStateError
from wigglewell.physics import compiled
from wigglewell.physics.constants import Array

ORBITALS = 5
RESIDUAL = 3e-5  # a vector's error is this over the distance to the next state
MARGIN = 2e-3  # the shifts lie this far outside the pair, so that the upper one counts both states
SWEEPS = 25


def to_band(columns: Array) -> Array:
    """A plane's columns of H, with the rows of three planes, in LAPACK's band storage. The last two axes change."""
    rows, orbitals = columns.shape[-2:]
    reach = 2 * orbitals - 1
    band = np.zeros((*columns.shape[:-2], orbitals, 3 * reach + 1), columns.dtype)
    for orbital in range(orbitals):
        top = 2 * reach - orbitals - orbital
        band[..., orbital, top : top + rows] = columns[..., orbital]
    return band


class Shifted:
    """H − shift = L D Lᵀ. `below` is the number of conduction states under the shift."""

    def __init__(self, band: Array, shift: float) -> None:
        self.shift = shift
        self.factors, negative = compiled.factorise(band, shift)
        valence = len(band) - 1  # one state for each link between two planes
        self.below = negative - valence

    def solve(self, source: Array) -> Array:
        return compiled.solve(self.factors, source)


class Pair(NamedTuple):
    energies: Array
    vectors: Array
    residual: float

    @property
    def weights(self) -> Array:
        """Each plane's share of the two states."""
        return (self.vectors**2).reshape(2, -1, ORBITALS).sum((0, 2)) / 2


def _pair(energies: Array, vectors: Array, residual: float) -> Pair | None:
    """None if the vectors were parallel."""
    return Pair(energies, vectors, residual) if math.isfinite(residual) else None


def _sweep(factors: list[Shifted], vectors: Array) -> Pair | None:
    lower, upper = factors
    return _pair(*compiled.sweep(lower.factors, lower.shift, upper.factors, upper.shift, vectors))


def _converged(band: Array, pair: Pair | None, margin: float, residual: float) -> Pair | None:
    """Iterate with shifts just outside the pair, renewed when progress is slow. None unless it is the lowest."""
    factors: list[Shifted] = []
    for _ in range(SWEEPS):
        if pair is None:
            return None
        if pair.residual < residual:
            ceiling = pair.energies[1] + RESIDUAL
            if factors and factors[1].shift > ceiling and factors[1].below == 2:
                return pair
            return pair if Shifted(band, ceiling).below == 2 else None
        factors = factors or [Shifted(band, pair.energies[0] - margin), Shifted(band, pair.energies[1] + margin)]
        before, pair = pair.residual, _sweep(factors, pair.vectors)
        if pair and pair.residual > max(before / 30, residual):
            factors = []
    return None


def from_near(band: Array, vectors: Array, residual: float = RESIDUAL) -> Pair | None:
    """The lowest pair, from two vectors near it. None if they lead to other states."""
    vectors = np.array(vectors, order="C")
    return _converged(band, _pair(*compiled.best_within(vectors, compiled.apply(band, vectors))), MARGIN, residual)


class Ladder:
    """Finds any conduction state by its number, by bisection on the count. It remembers every count."""

    def __init__(self, band: Array, guess: float) -> None:
        self.band, self.guess = band, guess
        self.counts: dict[float, int] = {}
        self.rng = np.random.default_rng(0)

    def _below(self, energy: float) -> int:
        if energy not in self.counts:
            self.counts[energy] = Shifted(self.band, energy).below
        return self.counts[energy]

    def bracket(self, number: int, width: float) -> tuple[float, float]:
        """Two energies, at most `width` apart, around the state with this number from 1."""
        down = up = 4.0
        while self._below(self.guess - down) >= number:
            down *= 2
        while self._below(self.guess + up) < number:
            up *= 2
        low, high = self.guess - down, self.guess + up
        while high - low > width:
            middle = (low + high) / 2
            low, high = (middle, high) if self._below(middle) < number else (low, middle)
        return low, high

    def state(self, number: int, width: float) -> tuple[float, Array]:
        """The state's energy, and a unit vector in which any state further away than `width` has faded."""
        factor = Shifted(self.band, sum(self.bracket(number, width)) / 2)
        vector = self.rng.standard_normal(ORBITALS * len(self.band))
        for _ in range(4):
            source = vector / np.linalg.norm(vector)
            vector = factor.solve(source)
        return factor.shift + float(vector @ source / (vector @ vector)), vector / np.linalg.norm(vector)

    def lowest_pair(self, residual: float = RESIDUAL) -> Pair:
        """The nearer a third state is, the narrower the brackets must be."""
        for width in (0.1, 1e-3, 1e-5):
            below_first, _ = self.bracket(1, width)
            _, above_second = self.bracket(2, width)
            factors = [Shifted(self.band, below_first), Shifted(self.band, above_second)]
            pair = _sweep(factors, self.rng.standard_normal((2, ORBITALS * len(self.band))))
            for _ in range(3):
                pair = pair and _sweep(factors, pair.vectors)
            if pair := _converged(self.band, pair, width / 20, residual):
                return pair
        raise NoBoundStateError("no single bound state: a third state is degenerate with the two valley states")
