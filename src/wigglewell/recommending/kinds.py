"""The kinds of design on a short list. Each gives groups of recipes, whose best are the starts of a search."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from wigglewell.design.objectives import E_REF_UEV
from wigglewell.design.optimize import solve
from wigglewell.design.problem import Optimizer, Problem
from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.well import Well
from wigglewell.recommending.estimates import corners_of
from wigglewell.recommending.order import highest_ge, thinnest_ml
from wigglewell.recommending.recipes import NARROWEST_ML, WIDEST_ML, Recipe
from wigglewell.request.request import Request

PERIOD_ML = 12  # of the wiggle that needs shear
FEW_SLABS = 3
WIDTHS_ML, BUDGETS = (62, 75), (0.015, 0.13)  # that the optimiser is given
FAINT = 0.1  # of the richest layer's Ge, below which a layer counts as pure Si
HEADROOM = 1.6  # of the optimiser's guarantee over the need, for the errors of the layers and for real atoms
ITERATIONS = 40

Groups = list[list[Recipe]]


def plain_wells(request: Request) -> Groups:
    return [[Recipe((width,)) for width in range(NARROWEST_ML, WIDEST_ML + 1)]]


def _evenly_spaced(request: Request, count: int) -> Iterator[Recipe]:
    """The layer on the side to which the field pulls the electron matters most."""
    highest, thinnest = math.floor(100 * highest_ge(request) + 1e-6), thinnest_ml(request)
    alloys = [(thinnest + more, highest) for more in range(4)] + [(thinnest, highest // 2), (thinnest, highest // 4)]
    for (slab, percent), near, far in product(alloys, (8, 10, 12, 15), (10, 22, 40)):
        inner = [slab, max(PERIOD_ML - slab, thinnest)] * count
        layers = (max(far, thinnest), *inner[:-1], max(near, thinnest))
        yield Recipe(layers if request.device.field_mv_nm >= 0 else layers[::-1], percent)


def wells_with_slabs(request: Request) -> Groups:
    return [list(_evenly_spaced(request, count)) for count in range(1, FEW_SLABS + 1)]


def tidied(levels: Array, barrier_ge: float, highest_ge: float, thinnest_ml: int) -> Recipe | None:
    """From each monolayer's Ge fraction.

    Every stretch that holds Ge becomes a slab, with its centre and its content.
    """
    levels = np.pad(levels, 1, constant_values=barrier_ge)
    bounds = np.flatnonzero(np.diff(np.pad(levels > FAINT * min(highest_ge, barrier_ge), 1))).reshape(-1, 2)
    if len(bounds) < 3:
        return None
    (bottom, *inner, top), heights = (slice(*ends) for ends in bounds), np.arange(len(levels)) + 0.5
    richest = max(levels[one].sum() for one in inner)
    alloy = richest / max(thinnest_ml, math.ceil(richest / highest_ge - 0.2))
    percent = max(math.floor(100 * min(alloy + 0.005, highest_ge) + 1e-6), 1)
    edges = [round(levels[bottom].sum() / barrier_ge)]
    for one in inner:
        if (size := 100 * levels[one].sum() / percent) > 0.4 * thinnest_ml:
            size = max(round(size), thinnest_ml)
            start = max(round(np.average(heights[one], weights=levels[one]) - size / 2), edges[-1] + thinnest_ml)
            edges += [start, start + size]
    edges.append(max(len(levels) - round(levels[top].sum() / barrier_ge), edges[-1] + thinnest_ml))
    return Recipe(tuple(int(above - below) for below, above in pairwise(edges)), percent)


def _optimised(request: Request, width_ml: float, budget: float) -> tuple[Recipe | None, float]:
    """The optimiser's free layers for the corners of the tolerances, tidied, and what they guarantee before that."""
    corners = (replace(one, shear=None, orbital_energy_mev=None, step_share=0.0) for one in corners_of(request))
    problem = Problem(
        objective="guaranteed",
        options={"quantile": request.tolerances.quantile},
        budget=min(budget, 0.45 * min(highest_ge(request), request.well.barrier_ge)),
        well=Well(width_ml, barrier_ge=request.well.barrier_ge),
        device=request.device,
        optimizer=Optimizer(starts=1, iterations=ITERATIONS),
        scenarios=tuple(corners)[:: max(len(corners_of(request)) // 8, 1)],
        growth=request.growth,
        model=AVERAGED,
        layers=True,
        highest_ge=request.limits.highest_ge,
    )
    best = solve(problem).best
    return tidied(
        best.coefficients, request.well.barrier_ge, highest_ge(request), thinnest_ml(request)
    ), E_REF_UEV / best.objective


def optimised_layers(request: Request) -> Groups:
    """The guarantee grows about as the Ge does, so each design tells the next one its budget."""
    found, budget = [], Problem.budget
    for width_ml in (WIDTHS_ML[0], *WIDTHS_ML):
        with suppress(WigglewellError):  # this well cannot hold that budget, or binds no electron
            recipe, guaranteed = _optimised(request, width_ml, budget)
            found += [recipe] if recipe and recipe.slabs > FEW_SLABS else []
            budget = float(np.clip(budget * HEADROOM * request.statistics.needed_ueV / guaranteed, *BUDGETS))
    return [found]


class Kind(NamedTuple):
    """`solves` is the work that may go into improving each group's best.

    Counting it keeps the result the same anywhere.
    """

    words: str
    groups: Callable[[Request], Groups]
    solves: int


KINDS = {  # the slowest is not the last, so that two cores finish together
    "plain": Kind("a plain well", plain_wells, 0),
    "layers": Kind("the optimiser's many layers", optimised_layers, 6000),
    "slabs": Kind("a well with one to three slabs", wells_with_slabs, 2000),
}
