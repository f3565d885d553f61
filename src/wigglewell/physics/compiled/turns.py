"""Schrödinger's equation for the two valley states of a shuttled electron, step by step."""

import cmath
import math

import numpy as np

from wigglewell.physics.compiled.compiler import loop
from wigglewell.physics.constants import Array


@loop
def _following(field: Array, at: int, haste_per_step: float) -> tuple[complex, complex]:
    """Return the lower state that follows the motion between the points `at` and `at` + 1.

    The turning of the field adds a field along z.
    """
    here = (field[at] + field[at + 1]) / 2
    along_z = -haste_per_step * cmath.phase(field[at + 1] * field[at].conjugate())
    polar = math.atan2(abs(here), along_z)
    return complex(math.sin(polar / 2)), -cmath.rect(math.cos(polar / 2), cmath.phase(here))


@loop
def excited(field: Array, haste_per_step: float, ends: Array) -> Array:
    """Return the chance of the upper state after each of these numbers of steps. Step n takes `field[n]`, from 1.

    `haste_per_step` is ħv over the step's length. Each step is a turn about its field, and about z by the commutator
    with its neighbours, which makes it exact to the fourth order.
    """
    up, down = _following(field, 0, haste_per_step)
    chances, start = np.empty(len(ends)), 0
    for number, end in enumerate(ends):
        for n in range(start + 1, end + 1):
            before, here, after = field[n - 1], field[n], field[n + 1]
            in_plane = (here + (after - 2 * here + before) / 24) * (0.5 / haste_per_step)
            about_z = -(here.conjugate() * (after - before)).imag / (48 * haste_per_step**2)
            angle = math.sqrt(in_plane.real**2 + in_plane.imag**2 + about_z**2) + 1e-300
            sine = -1j * (math.sin(angle) / angle)
            a, b = math.cos(angle) + sine * about_z, sine * in_plane
            up, down = a * up - b.conjugate() * down, b * up + a.conjugate() * down
        lower_up, lower_down = _following(field, end, haste_per_step)
        chances[number], start = abs(lower_up * down - lower_down * up) ** 2, end
    return chances
