"""Finding the buried well in a stack, and its two interfaces."""

from typing import NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.reading.profiles.samples import Samples

STEP = 0.02  # nm
WINDOW = 2.0  # nm. Averaged over this, a wiggle or a spike belongs to its well; a thicker layer is a barrier
CONTRAST = 0.02  # the least by which a well's Ge fraction lies below its barriers'
LEVELS = (0.65, 0.4, 0.85, 0.2)  # between the stack's lowest and highest Ge, tried in turn
LEAST_BARRIER = 1.5  # nm of data beyond each interface


class Found(NamedTuple):
    """Positions in nm along growth. The data from `first` to `last` belongs to this well and its barriers."""

    lower: float
    upper: float
    first: float
    last: float


def _averaged(samples: Samples, at: Array, window: float) -> Array:
    """The exact mean over a window, with straight lines between the points. It keeps a step's position."""
    z, ge = samples.z, samples.ge
    ends = np.array([at - window / 2, at + window / 2])
    area = np.append(0, (np.diff(z) * (ge[1:] + ge[:-1]) / 2).cumsum())
    before = np.maximum(np.searchsorted(z, ends, "right") - 1, 0)
    low, high = area[before] + (ends - z[before]) * (ge[before] + np.interp(ends, z, ge)) / 2
    return (high - low) / window


def _dips(z: Array, coarse: Array, level: float) -> list[list[float]]:
    """The stretches below a level, with those that only a thin layer parts joined."""
    edges = np.flatnonzero(np.diff(np.pad(coarse < level, 1)))
    dips: list[list[float]] = []
    for start, stop in zip(z[edges[::2]], z[edges[1::2] - 1], strict=True):
        if dips and start - dips[-1][1] < WINDOW:
            dips[-1][1] = stop
        else:
            dips.append([start, stop])
    return dips


def _interfaces(samples: Samples, start: float, stop: float, first: float, last: float) -> Found:
    """The outermost crossings of the level midway between the well's floor and each barrier.

    Ge inside the well does not move those, and for a tanh interface of any width they are its nominal position.
    """
    z = np.arange(max(first, start - 6), min(last, stop + 6), STEP)
    ge = _averaged(samples, z, 0.2)
    floor, crossings = ge[(z > start - STEP) & (z < stop + STEP)].min(), []
    for inward, edge in ((1, start), (-1, stop)):
        x, y = z[::inward], ge[::inward]
        beyond = inward * (edge - x)
        plateau = y[beyond >= min(1.5, beyond[0])]
        level = (floor + np.median(plateau)) / 2
        i = max(1, int(((y < level) & (beyond < WINDOW)).argmax()))
        crossings.append(float(np.interp(level, y[[i, i - 1]], x[[i, i - 1]])))
    return Found(crossings[0], crossings[1], first, last)


def _buried(samples: Samples) -> tuple[list[Found], bool]:
    """The wells with a barrier on both sides, and whether the data ends in a layer poor in Ge."""
    low, high = samples.z[0], samples.z[-1]
    if high - low < 2 * WINDOW:
        raise WigglewellError(
            f"the profile is only {high - low:g} nm long. It may be cut off; otherwise see --length-unit"
        )
    z = np.linspace(low, high, min(int((high - low) / (2 * STEP)), 500_000) + 1)
    coarse = _averaged(samples, z, WINDOW)
    if np.ptp(coarse) < CONTRAST:
        return [], False
    for share in LEVELS:
        dips = _dips(z, coarse, coarse.min() + share * np.ptp(coarse))
        # A neighbour's data begins 3 nm before it, or midway across a thin barrier.
        below = [low] + [min(dips[i][1] + 3, (dips[i][1] + dips[i + 1][0]) / 2) for i in range(len(dips) - 1)]
        above = [max(dips[i + 1][0] - 3, (dips[i][1] + dips[i + 1][0]) / 2) for i in range(len(dips) - 1)] + [high]
        found = [
            _interfaces(samples, start, stop, first, last)
            for (start, stop), first, last in zip(dips, below, above, strict=True)
            if low < start
            and stop < high
            and min(coarse[z < start].max(), coarse[z > stop].max()) - coarse[(z >= start) & (z <= stop)].min()
            > CONTRAST
        ]
        if found:
            return found, len(found) < len(dips)
    return [], True


def find_well(samples: Samples, choice: int | None, notes: list[str]) -> Found:
    wells, open_end = _buried(samples)
    if not wells:
        cause = (
            "no layer poor in Ge has a barrier on both sides. The file may be cut off inside the well"
            if open_end
            else f"the Ge concentration stays near {100 * np.median(samples.ge):.3g} %. See --ge-column and --ge-unit"
        )
        raise WigglewellError(f"there is no buried well: {cause}")
    wells = wells[:: samples.sign]
    spans = [sorted((samples.sign * well.lower, samples.sign * well.upper)) for well in wells]
    listed = "; ".join(f"{i} from {a:.1f} to {b:.1f} nm" for i, (a, b) in enumerate(spans, 1))
    if (choice is None and len(wells) > 1) or (choice is not None and not 1 <= choice <= len(wells)):
        raise WigglewellError(
            f"there {'is 1 well' if len(wells) == 1 else f'are {len(wells)} wells'}: {listed}. Choose one with --well"
        )
    well = wells[(choice or 1) - 1]
    if min(well.lower - samples.z[0], samples.z[-1] - well.upper) < LEAST_BARRIER:
        raise WigglewellError(
            f"the data ends within {LEAST_BARRIER} nm of the well's edge, so a barrier is missing or cut off"
        )
    if not 0.6 < well.upper - well.lower < 100:
        raise WigglewellError(f"the well would be {well.upper - well.lower:.3g} nm wide. See --length-unit")
    if open_end:
        notes.append("A layer poor in Ge at an end of the data is taken as a cap or substrate, not the well.")
    if len(wells) > 1:
        notes.append(f"Of the wells ({listed}), number {choice} is taken alone (--well).")
    return well
