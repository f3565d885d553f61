"""The search around the optimiser: over the well's widths, and in each for the least Ge that guarantees a splitting."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wigglewell.design.attempts import Attempt, Designer
from wigglewell.design.budgets import Budgets, Stop
from wigglewell.design.declarations import Objective
from wigglewell.design.optimize import Optimum, Progress, solve
from wigglewell.design.prices import within_prices
from wigglewell.design.problem import Problem
from wigglewell.errors import UnreachableError
from wigglewell.guarantee.least_shear import USUAL_SHEAR
from wigglewell.physics.bands import BandSource
from wigglewell.predict import advice
from wigglewell.request.request import FIELD, SHEAR, Request
from wigglewell.request.requirements import HOLDING, ORBITAL

WIDTH_STEP_ML = 12  # one period of the slabs; widths are tried at least this far apart
MOST_WIDTHS = 5
ENDINGS = {
    Stop.REACHED: "a budget is enough",
    Stop.NO_BUDGET_IS_ENOUGH: "no budget is enough",
    Stop.LESS_GE_MISSES: "less Ge misses the target",
    Stop.WELL_HOLDS_NO_LESS: "the well cannot hold less Ge",
    Stop.OUT_OF_TRIES: "it has tried as many budgets as it may",
}


class Outcome(NamedTuple):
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


def _under(request: Request, problem: Problem) -> Problem:
    limits = {
        key: getattr(request.limits, key) for key in ("min_mobility_cm2_Vs", "max_dresselhaus_ueV_nm", "min_t2_star_us")
    }
    return replace(problem, device=request.device, growth=request.growth, tolerances=request.tolerances, **limits)


def _ladders(request: Request, best: Attempt) -> Iterator[advice.Ladder]:
    """Each step takes a new search, so the ladders are short. The guarantee grows about as the shear does."""
    missed = best.predictions[0].verdict.missed
    if ORBITAL in missed:
        yield advice.smaller_dots(request)[:1]
        return
    yield from (
        ladder[2::4] for ladder in advice.looser_limits(request) if HOLDING in missed or FIELD not in ladder[0].values
    )
    shear = abs(request.device.strain.xy)
    likely = min(shear * request.statistics.needed_ueV / max(best.guaranteed_ueV, 1), 2 * shear) or USUAL_SHEAR
    yield [one for one in advice.more_shear(request) if abs(one.values[SHEAR]) >= likely][::2]
    yield advice.sharper_reactors(request)[1::2]


def search(
    problem: Problem, request: Request, bands: BandSource, objective: Objective | None, progress: Progress
) -> Outcome:
    """The problem's optimum, over the budgets if it has a target, and over the widths if it has a range of them."""
    if not (problem.target_ueV or problem.width_range_ml):
        return Outcome(within_prices(problem, request, bands, lambda one: solve(one, bands, objective, progress)))
    _over_the_widths(problem, designer := Designer(request, bands, objective, progress))
    best = designer.best
    if not problem.target_ueV or best.reaches:
        return Outcome(best.optimum, best.guaranteed_ueV if problem.target_ueV else None)

    def reaches(changed: Request) -> bool:
        """By the very steps that a user who follows the advice will take."""
        other = Designer(changed, bands, objective, lambda text: progress(f"for advice: {text}"))
        _over_the_widths(_under(changed, problem), other, any_will_do=True)
        return other.best.reaches

    asked = best.optimum.problem.within(request)
    sentences = [
        f"No recipe was found that guarantees {problem.target_ueV:g} µeV and keeps every limit.",
        f"The best one guarantees {best.guaranteed_ueV:.0f} µeV.",
    ]
    enough = filter(None, (advice.first_enough(asked, ladder, reaches) for ladder in _ladders(asked, best)))
    if first := next(enough, None):
        sentences.append(f"With {first[0].words}, a new design would do ({first[0].flags}).")
    else:
        sentences.append(
            "No single change of the shear, the dot, the reactor or a limit was found that would be enough."
        )
    return Outcome(best.optimum, best.guaranteed_ueV, " ".join(sentences))
