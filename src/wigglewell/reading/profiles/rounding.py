"""Numbers that were rounded before they were written."""

import numpy as np

from wigglewell.physics.constants import Array

FINE_NM = 1e-4  # positions rounded more finely than this are exact


def quantum(values: Array) -> float:
    """The largest of 1, 2 and 5 times a power of ten of which all values are multiples, or 0."""
    levels = np.unique(values)
    if len(levels) < 5:  # a drawn profile has few levels, and they are exact
        return 0.0
    least = np.diff(levels).min()
    top = int(np.floor(np.log10(least * 1.001)))
    for step in (digit * 10.0**power for power in range(top, top - 3, -1) for digit in (5, 2, 1)):
        if abs(levels / step - (levels / step).round()).max() < 1e-3:
            return step
    return 0.0


def unrounded(z: Array, step: float) -> Array | None:
    """Even steps, if the positions are what rounding those to `step` would give. None if they are not, or are even."""
    gaps = abs(np.diff(z))
    if step < FINE_NM or len(z) < 30 or not 0.5 * step < np.ptp(gaps) < 1.5 * step:
        return None
    index = np.arange(len(z))
    even = np.polyval(np.polyfit(index, z, 1), index)
    return even if abs(even - z).max() < 0.6 * step else None


def are_drawn_steps(z: Array, ge: Array) -> bool:
    """Whether repeated positions mark steps. Those are few, or stand between flat stretches."""
    jumps = np.flatnonzero((np.diff(z) == 0) & (np.diff(ge) != 0))
    flat = np.pad((np.diff(ge) == 0) & (np.diff(z) != 0), 1, constant_values=True)
    if len(z) < 30 or not len(jumps):
        return True
    large = abs(np.diff(ge))[jumps] > 4 * np.maximum(*(abs(np.diff(ge)).take(jumps + i, mode="clip") for i in (-1, 1)))
    return bool(np.mean((flat[jumps] & flat[jumps + 2]) | large) > 0.8)


def averaged(z: Array, values: Array) -> tuple[Array, Array]:
    """One value for each position."""
    places, which, counts = np.unique(z, return_inverse=True, return_counts=True)
    return places, np.bincount(which, values) / counts
