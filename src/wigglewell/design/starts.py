"""Seeded, strictly feasible starts. The objectives' local optima differ mostly in the wiggle's phase and place."""

from collections.abc import Iterator

import numpy as np

from wigglewell.design.limits import Limits
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import Array

GOLDEN = (5**0.5 - 1) / 2


def starts(limits: Limits, bands: Bands, count: int, seed: int) -> Iterator[Array]:
    """Wiggles at the strongest resonance that the cutoff allows, with phases and envelopes spread evenly."""
    space, centre = limits.space, limits.interior
    z, half_width = space.well.grid.z, space.well.grid.half_width
    k = max((k for k in (2 * bands.k1, 2 * bands.k0) if k < space.k_cutoff), default=0.9 * space.k_cutoff)
    values, normal = limits.rows @ centre, limits.budget_row
    phase, place = np.random.default_rng(seed).random(2)
    for i in range(count):
        middle = half_width * (2 * ((place + GOLDEN * i) % 1) - 1)
        envelope = np.exp(-(((z - middle) / half_width) ** 2)) * space.well.indicator
        change = space.filtered(envelope * np.cos(k * z + 2 * np.pi * (phase + i) / count))
        change -= normal * (normal @ change) / (normal @ normal)
        moved = limits.rows @ change
        fullest = np.maximum(moved / (limits.upper - values), moved / (limits.lower - values)).max()
        yield centre + 0.8 / fullest * change
