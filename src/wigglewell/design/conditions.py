"""What any objective can be held to besides its own cost."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import numpy as np

from wigglewell.design.cost import Observed
from wigglewell.design.declarations import Limited, Objective, subject_to
from wigglewell.design.problem import Problem

CLEAR_MEV, AT_A_CROSSING = 0.5, 0.5  # a nearer third state raises the cost, and by this share where it crosses
INSIDE = 1.01  # the model's warnings are kept this far off, since a limit may end slightly passed
SLACK = 0.5  # the use of a limit that does not apply

Use = Callable[[Observed], float]


def _clear_of_crossings(objective: Objective) -> Objective:
    """An optimiser gains from a second pocket for the electron until its state crosses the upper valley state.

    The cost has a cliff there, along which Newton's steps cannot move, and the Rice law does not hold. A slope before
    the cliff keeps a design clear of it.
    """

    @wraps(objective)
    def with_slope(*seen: Observed, **options: float) -> Any:
        costs = objective(*seen, **options)
        if not (near := [one.next_state_meV for one in seen if one.state.has_a_state_within(CLEAR_MEV)]):
            return costs
        share = AT_A_CROSSING * sum(max(1 - gap / CLEAR_MEV, 0) ** 2 for gap in near)
        raised = np.ravel(costs) + share * abs(np.ravel(costs))
        return Limited(raised) if isinstance(costs, Limited) else raised

    return with_slope


def _limited(objective: Objective, uses: Sequence[Use]) -> Objective:
    @wraps(objective)
    def with_limits(*seen: Observed, **options: float) -> Limited:
        costs = objective(*seen, **options)
        cost, *own_limits = costs if isinstance(costs, Limited) else [float(np.max(costs))]
        return Limited((*subject_to(cost, *(use(one) for one in seen for use in uses)), *own_limits))

    return with_limits


def _uses(problem: Problem) -> list[Use]:
    uses: list[Use] = []
    if least := problem.min_mobility_cm2_Vs:
        uses.append(lambda seen: least / seen.mobility_limit_cm2_Vs)
    if most := problem.max_dresselhaus_ueV_nm:
        uses.append(lambda seen: seen.dresselhaus_ueV_nm / most if seen.knows("dresselhaus_ueV_nm") else SLACK)
    if problem.heeds_warnings:
        uses.append(lambda seen: INSIDE * seen.use_of_the_orbital if seen.is_nominal else SLACK)
        uses.append(lambda seen: INSIDE * seen.use_of_the_next_state if seen.is_nominal else SLACK)
    return uses


def under_conditions(objective: Objective, problem: Problem) -> Objective:
    if uses := _uses(problem):
        objective = _limited(objective, uses)
    return _clear_of_crossings(objective) if problem.layers else objective
