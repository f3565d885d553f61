"""Seeded, strictly feasible starts. The objectives' local optima differ mostly in the wiggle's phase and place."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from wigglewell.design.limits import Polytope
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import Array

GOLDEN = (5**0.5 - 1) / 2


def starts(limits: Polytope, bands: Bands, count: int, seed: int) -> Iterator[Array]:
    """`count` wiggles, shared among the space's resonances, with phases and envelopes spread evenly."""
    space = limits.space
    z, half_width = space.well.grid.z, space.well.grid.half_width
    first_phase, first_place = np.random.default_rng(seed).random(2)
    resonances = space.resonances(bands)
    count = math.ceil(count / len(resonances))
    for k, i in product(resonances, range(count)):
        place = (first_place + GOLDEN * i) % 1  # from the lower interface to the upper one
        middle = half_width * (2 * place - 1)
        envelope = np.exp(-(((z - middle) / half_width) ** 2)) * space.well.indicator
        wiggle = envelope * np.cos(k * z + 2 * np.pi * (first_phase + i) / count)
        yield limits.towards(limits.keeping_the_budget(space.filtered(wiggle)), 0.8)
