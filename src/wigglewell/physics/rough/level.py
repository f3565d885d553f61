"""How much rough interfaces move the dot's ground level, in first order."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models.base import Model, dot_length
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.stack import Stack

NUDGE_NM = 0.01


class Level(NamedTuple):
    """Its standard deviation from place to place, and by how many of its own lengths its slope would pull the dot."""

    spread_meV: float
    pull: float


def slopes_of(stack: Stack, energy: Callable[[Stack], float]) -> Array:
    """Return ∂E/∂h for the height h of each interface, in meV/nm."""
    rises = [
        energy(replace(stack, edges=stack.edges + nudge)) - energy(replace(stack, edges=stack.edges - nudge))
        for nudge in NUDGE_NM * np.eye(len(stack.edges))
    ]
    return np.array(rises) / (2 * NUDGE_NM)


def level_of(model: Model, stack: Stack, growth: Growth, roughness: Roughness) -> Level:
    near = model.solve(stack.crystal(model.grid, growth).ge)
    slopes = slopes_of(stack, lambda moved: model.solve(moved.crystal(model.grid, growth).ge, near).energy)
    return level_with(slopes, stack, roughness, model.device, model.mass_t)


def level_with(slopes: Array, stack: Stack, roughness: Roughness, device: Device, mass_t: float) -> Level:
    """With the `slopes` g_i = ∂E/∂h_i, the variance is gᵀ C g, averaged over the dot."""
    lengths = {mev: dot_length(mass_t, mev) for mev in device.orbital_energies}
    variance = slopes @ roughness.between(stack.edges) @ slopes
    variance *= math.prod(roughness.kept_by(lengths[mev]) for mev in device.orbital_energies)
    # A force f moves the dot by f l²/ħω, and the averaged level is correlated over √(length² + 2 l²).
    pulls = (
        2 * variance / (roughness.roughness_length_nm**2 + 2 * lengths[mev] ** 2) * (lengths[mev] / mev) ** 2
        for mev in device.orbital_energies
    )
    return Level(math.sqrt(variance), math.sqrt(sum(pulls)))
