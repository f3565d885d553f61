"""The search around the optimiser: over the well's widths, and in each for the least Ge that guarantees a splitting."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wigglewell.design.advice import shortfall
from wigglewell.design.budgets import Budgets, Stop
from wigglewell.design.candidates import Designer
from wigglewell.design.declarations import Objective
from wigglewell.design.optimize import Optimum, Progress, solve
from wigglewell.design.problem import Problem
from wigglewell.errors import UnreachableError, WigglewellError
from wigglewell.physics.bands import BandSource

WIDTH_STEP_ML = 12  # one period of the slabs; widths are tried at least this far apart
MOST_WIDTHS = 5
ENDINGS = {
    Stop.REACHED: "a budget is enough",
    Stop.NO_BUDGET_IS_ENOUGH: "no budget is enough",
    Stop.LESS_GE_MISSES: "less Ge misses the target",
    Stop.WELL_HOLDS_NO_LESS: "the well cannot hold less Ge",
    Stop.OUT_OF_TRIES: "it has tried as many budgets as it may",
}


class Found(NamedTuple):
    """`shortfall` is empty, unless there is a target that the optimum misses."""

    optimum: Optimum
    guaranteed_ueV: float | None = None
    shortfall: str = ""


def widths_ml(problem: Problem) -> list[float]:
    if not problem.width_range_ml:
        return [problem.well.width_ml]
    low, high = problem.width_range_ml
    count = min(math.ceil((high - low) / WIDTH_STEP_ML) + 1, MOST_WIDTHS)
    return sorted(set(np.linspace(math.ceil(low), math.floor(high), count).round().tolist()), reverse=True)


def _in_one_width(problem: Problem, designer: Designer, any_will_do: bool) -> Stop | None:
    """Once another width has reached the target, this one must do so with that width's Ge."""
    if not problem.target_ueV:
        designer.sound(problem)
        return None
    budgets = Budgets(problem, designer)
    if not (designer.made and designer.best.reaches):
        first = designer.best.ge if designer.made else problem.budget
        return budgets.find_enough(first) if any_will_do else budgets.least_ge(first)
    return budgets.close_in() if budgets.at(designer.best.ge).reaches else Stop.NO_BUDGET_IS_ENOUGH


def _over_the_widths(problem: Problem, designer: Designer, any_will_do: bool = False) -> None:
    refusals = []
    for width in widths_ml(problem):
        try:
            stop = _in_one_width(replace(problem, well=replace(problem.well, width_ml=width)), designer, any_will_do)
        except UnreachableError as error:  # a budget or a slope that this well cannot hold
            refusals.append(error)
            designer.progress(f"{width:g} ML is passed over: {error}")
            continue
        if stop:
            designer.progress(f"the search in {width:g} ML ends, as {ENDINGS[stop]}")
        if any_will_do and stop is Stop.REACHED:
            return
    if not designer.made:
        raise refusals[0]


def search(problem: Problem, bands: BandSource, objective: Objective | None, progress: Progress) -> Found:
    """The problem's optimum, over the budgets if it has a target, and over the widths if it has a range of them."""
    if not (problem.target_ueV or problem.width_range_ml):
        return Found(solve(problem, bands, objective, progress))
    _over_the_widths(problem, designer := Designer(bands, objective, progress))
    best = designer.best
    if not problem.target_ueV:
        return Found(best.optimum)

    def reaches(changed: Problem) -> bool:
        """By the very steps that a user who follows the advice will take."""
        other = Designer(bands, objective, lambda text: progress(f"for advice: {text}"))
        try:
            _over_the_widths(changed, other, any_will_do=True)
        except WigglewellError:
            return False
        return other.best.reaches

    completed = replace(problem, tolerances=best.optimum.problem.tolerances)
    return Found(best.optimum, best.guaranteed_ueV, "" if best.reaches else shortfall(completed, best, reaches))
