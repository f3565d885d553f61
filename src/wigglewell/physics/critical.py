"""The thickness beyond which strained Si relaxes, by Matthews and Blakeslee.

A threading dislocation at 60° glides, and lays down a misfit segment, once the strain f pulls harder than its line:

    h = b (1 − ν/4)/(4π f (1 + ν)) · (ln(h/b) + 1).

This is for a layer that is not covered yet, as each one is while it grows. It is the common form, which we did not
check against their paper.
"""

import math

from wigglewell.physics.constants import A0

BURGERS_NM, POISSON = A0 / math.sqrt(2), 0.28


def critical_thickness_nm(strain: float) -> float:
    if not strain:
        return math.inf
    scale = BURGERS_NM * (1 - POISSON / 4) / (4 * math.pi * abs(strain) * (1 + POISSON))
    thickness = 20 * scale
    for _ in range(30):
        thickness = scale * (math.log(max(thickness / BURGERS_NM, 1)) + 1)
    return thickness
