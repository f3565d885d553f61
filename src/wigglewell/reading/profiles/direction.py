"""Which way is up. Evidence is +1 if growth runs towards the file's higher positions, −1 if against, and 0 if none."""

import re
from typing import NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.predict.wafer import Doubt
from wigglewell.reading.layout import vocabulary as v
from wigglewell.reading.layout.headers import Header, words_in

SIGNS = {"height": 1, "depth": -1}
THICKEST_CAP = 15.0  # nm. A thicker end that is poor in Ge says nothing, up to
THINNEST_SUBSTRATE = 100.0


class Evidence(NamedTuple):
    sign: int
    source: str


NONE = Evidence(0, "")


def stated_by(axis: Header) -> Evidence:
    found = [SIGNS[way] for way, pattern in v.FIRM.items() if re.search(pattern, axis.text)]
    return Evidence(found[0], f"the name {axis.name!r}") if len(found) == 1 else NONE


def habit_of(axis: Header) -> Evidence:
    found = [SIGNS[way] for way, words in v.HABIT.items() if axis.says(words)]
    return Evidence(found[0], f"our habit for {axis.name!r}") if found else NONE


def stated_above(preamble: str) -> Evidence:
    found = [way for way, pattern in v.ROW_ORDERS.items() if re.search(pattern, preamble.lower())]
    return Evidence(1 if found == ["up"] else -1, "the text above the table") if len(found) == 1 else NONE


def by_names(labels: list[str], position: Array) -> Evidence:
    """Rows that are named like the top of a stack, against those named like its bottom."""
    words = [set(words_in(text)) for text in labels]
    side = np.array([bool(found & v.TOP_LAYERS) - bool(found & v.BOTTOM_LAYERS) for found in words])
    if len(set(side)) < 2:
        return NONE
    return Evidence(int(np.sign(np.cov(side, position.argsort().argsort())[0, 1].round(9))), "the layers' names")


def poor_ends(z: Array, ge: Array) -> list[float]:
    """How far the data is nearly pure Si at its low end, and at its high end. `z` rises."""
    top, reaches = np.quantile(ge, 0.9), []
    for x, y in ((z, ge), (z[::-1], ge[::-1])):
        first = int((y > top / 2).argmax())
        pure = first > 0 and np.quantile(y[:first], 0.25) < 0.15 * top
        reaches.append(float(abs(x[first] - x[0])) if pure else 0.0)
    return reaches


def by_cap(z: Array, ge: Array) -> Evidence:
    """A thin end of Si is the cap, and a thick one the substrate."""
    order = np.argsort(z, kind="stable") if z[0] <= z[-1] else np.arange(len(z))[::-1]
    ends = poor_ends(z[order], ge[order])
    low, high = ((0.2 < reach <= THICKEST_CAP) - (reach >= THINNEST_SUBSTRATE) for reach in ends)
    return Evidence(int(np.sign(high - low)), "the Si cap" if max(low, high) > 0 else "the Si substrate")


class Direction(NamedTuple):
    """`doubt` is why the other direction could be the right one."""

    sign: int
    source: str
    doubt: Doubt | None = None


def decide(
    given: str | None, stated: list[Evidence], seen: list[Evidence], habit: Evidence, is_custom: bool = False
) -> Direction:
    """An option outranks what the file states, that what its data shows, and that our habit.

    With `is_custom`, the habit is that of the instruments and programs that write such an axis.
    """
    if given:
        return Direction(SIGNS[given], "the option")
    stated, seen = ([found for found in some if found.sign] for some in (stated, seen))
    ranked = [found for found in (*stated, *seen, habit) if found.sign]
    if not ranked:
        raise WigglewellError(
            "the file does not say whether its axis runs along growth or down from the surface "
            "(--direction height or depth)"
        )
    sign, source = ranked[0]
    if against := [found.source for found in (stated + seen if stated else ranked) if found.sign != sign]:
        return Direction(
            sign, source, Doubt(f"The direction follows {source}, against {against[0]}", bool(stated) or not is_custom)
        )
    return Direction(sign, source, None if stated or seen else Doubt(f"The direction is only {source}", not is_custom))
