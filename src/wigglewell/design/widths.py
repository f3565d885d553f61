"""The best design in one well, or among a range of widths."""

import math
from dataclasses import replace

import numpy as np

from wigglewell.design.declarations import Objective
from wigglewell.design.optimize import Optimum, Progress, solve
from wigglewell.design.prices import prediction_of, within_prices
from wigglewell.design.problem import Problem
from wigglewell.errors import UnreachableError
from wigglewell.physics.bands import BandSource
from wigglewell.request.request import Request

WIDTH_STEP_ML = 12  # one period of the slabs; widths are tried at least this far apart
MOST_WIDTHS = 5


def best_design(
    problem: Problem, request: Request, bands: BandSource, objective: Objective | None, progress: Progress
) -> Optimum:
    """A free width would end where the model fails, so there the model's warnings become limits."""

    def designed(one: Problem) -> Optimum:
        return within_prices(one, request, bands, lambda held: solve(held, bands, objective, progress))

    def is_in_doubt(optimum: Optimum) -> bool:
        return prediction_of(optimum, request, bands).is_past_the_rice_law

    if not problem.width_range_ml:
        return designed(problem)
    low, high = problem.width_range_ml
    count = min(math.ceil((high - low) / WIDTH_STEP_ML) + 1, MOST_WIDTHS)
    found, refusals = [], []
    for width in sorted(set(np.linspace(math.ceil(low), math.floor(high), count).round().tolist())):
        try:
            optimum = designed(one := replace(problem, well=replace(problem.well, width_ml=width)))
            found.append(designed(replace(one, heeds_warnings=True)) if is_in_doubt(optimum) else optimum)
        except UnreachableError as error:  # a budget or a slope that this well cannot hold
            refusals.append(error)
            progress(f"{width:g} ML is passed over: {error}")
    if not found:
        raise refusals[-1]
    return min(found, key=lambda one: (one.status == "infeasible" or is_in_doubt(one), one.best.objective))
