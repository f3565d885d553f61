"""The recipes from which a search starts: every plain well, and slabs that are evenly spaced."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from wigglewell.recommending.forecasts import feels_the_lattice
from wigglewell.recommending.order import thinnest_ml
from wigglewell.recommending.question import Question
from wigglewell.recommending.recipes import Recipe

PERIOD_ML = 12  # of the wiggle that needs shear
FAST_PERIOD_ML = 2.38  # of the one that needs a sharp reactor
NEAR_ML, FAR_ML = (8, 10, 13), (8, 16, 30)  # the outer layers, on the electron's side and on the other
OF_THE_RICHEST = (1, 0.7, 0.4, 0.15)


def _inner_layers(question: Question, slabs: int) -> Iterator[list[int]]:
    """Yield the thicknesses from the first slab to the last."""
    thinnest = thinnest_ml(question.request)
    for slab in dict.fromkeys(max(size, thinnest) for size in (1, 3, 5)):
        yield ([slab, max(PERIOD_ML - slab, thinnest)] * slabs)[:-1]
    yield ([max(5, thinnest), max(2, thinnest)] * slabs)[:-1]  # nearly even Ge, for a well that has no shear
    for periods in (1, 2, 3) if feels_the_lattice(question.request) else ():
        gaps = np.diff(np.round(periods * FAST_PERIOD_ML * np.arange(slabs))).astype(int) - 1
        yield [size for gap in gaps.tolist() for size in (1, gap)] + [1]


def starts(question: Question, slabs: int) -> Iterator[Recipe]:
    request, (leanest, richest) = question.request, question.percents
    barrier, thinnest = request.well.barrier_ge, thinnest_ml(request)
    if question.near and question.near.slabs == slabs:
        yield question.near._replace(barrier_ge=barrier)
    if not slabs:
        yield from (Recipe((width,), (), barrier) for width in range(question.widths_ml[0], question.widths_ml[1] + 1))
        return
    percents = dict.fromkeys(min(max(round(share * richest), leanest), richest) for share in OF_THE_RICHEST)
    for inner, percent, near, far in product(_inner_layers(question, slabs), percents, NEAR_ML, FAR_ML):
        layers = (max(far, thinnest), *inner, max(near, thinnest))
        yield Recipe(layers if request.device.field_mv_nm >= 0 else layers[::-1], (percent,) * slabs, barrier)
