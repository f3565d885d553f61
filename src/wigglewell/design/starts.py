"""Seeded, strictly feasible starts. The objectives' local optima differ mostly in the wiggle's phase and place."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from wigglewell.design.limits import Limits
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import Array

GOLDEN = (5**0.5 - 1) / 2


def starts(limits: Limits, bands: Bands, count: int, seed: int) -> Iterator[Array]:
    """`count` wiggles at each of the space's resonances, with phases and envelopes spread evenly."""
    space, normal = limits.space, limits.budget_row
    z, half_width = space.well.grid.z, space.well.grid.half_width
    phase, place = np.random.default_rng(seed).random(2)
    for k, i in product(space.resonances(bands), range(count)):
        middle = half_width * (2 * ((place + GOLDEN * i) % 1) - 1)
        envelope = np.exp(-(((z - middle) / half_width) ** 2)) * space.well.indicator
        change = space.filtered(envelope * np.cos(k * z + 2 * np.pi * (phase + i) / count))
        change -= normal * (normal @ change) / (normal @ normal)
        yield limits.towards(change, 0.8)
