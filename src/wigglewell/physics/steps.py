"""A monolayer step under the dot: the profile is the weighted mean of two, one monolayer apart."""

import math
from dataclasses import dataclass

import numpy as np

from wigglewell.physics.constants import MONOLAYER, Array

CENTRED = 0.5  # the share of a dot that lies beyond a step through its centre


@dataclass(frozen=True)
class Step:
    """(1 − share) X(z) + share X(z − ML) on a grid of this `spacing`. The shift is a cubic through four points."""

    share: float = 0.0
    spacing: float = MONOLAYER

    def _taps(self, size: int) -> list[tuple[float, Array]]:
        """Each weight, and the point that it takes for each point of the grid. Beyond its ends, X continues flat."""
        cells = MONOLAYER / self.spacing
        nodes = range(math.floor(cells) - 1, math.floor(cells) + 3)
        weights = [math.prod((cells - other) / (node - other) for other in nodes if other != node) for node in nodes]
        points = [(np.arange(size) - node).clip(0, size - 1) for node in nodes]
        return [(self.share * weight, taken) for weight, taken in zip(weights, points, strict=True)]

    def mixed(self, ge: Array) -> Array:
        """Along the first axis."""
        if not self.share:
            return ge
        return sum((weight * ge[taken] for weight, taken in self._taps(len(ge))), (1 - self.share) * ge)

    def transposed(self, gradient: Array) -> Array:
        """From a gradient by the mixed profile to that by X."""
        if not self.share:
            return gradient
        parts = (np.bincount(taken, weight * gradient, len(taken)) for weight, taken in self._taps(len(gradient)))
        return sum(parts, (1 - self.share) * gradient)
