"""What any objective can be held to besides its own cost."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import wraps
from typing import Any, NamedTuple

import numpy as np

from wigglewell.design.cost import HELD, NegativeCost, Observed, Point
from wigglewell.design.declarations import STEEPNESS, Limited, Objective, subject_to
from wigglewell.design.problem import Problem
from wigglewell.guarantee.scenarios import Scenario

CLEAR_MEV, AT_A_CROSSING = 0.5, 0.5  # a nearer third state raises the cost, and by this share where it crosses
INSIDE = 1.01  # the model's warnings are kept this far off, since a limit may end slightly passed
FIRM = 10  # a few percent of the level's depth can change a cost severalfold, so that limit is made this much steeper
SLACK = 0.5  # the use of a limit that does not apply

Use = Callable[[Observed], float]


class Miss(NamedTuple):
    """A limit that a design passes. `key` is the option of the problem that sets it, if one does."""

    limit: str
    use: float
    scenario: Scenario | None = None
    key: str | None = None
    is_a_finding: bool = False  # then `limit` gives the design's value too

    def __str__(self) -> str:
        if self.is_a_finding:
            return f"It has {self.limit.replace(',', '')}."
        percent = 100 * (self.use - 1)
        where = f" in the scenario {self.scenario}" if self.scenario else ""
        return f"It misses {self.limit} by {percent:.{0 if percent >= 10 else 2}f} %{where}."


class _Limit(NamedTuple):
    name: str
    use: Use
    key: str | None = None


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


class Lift(NamedTuple):
    """A limit multiplies the cost, so a cost of any sign is first made positive, in its order: e^asinh(cost/size)."""

    size: float

    def of(self, cost: float) -> float:
        return math.exp(math.asinh(cost / self.size))

    def undone(self, lifted: float) -> float:
        return self.size * math.sinh(math.log(lifted))


def _limited(objective: Objective, uses: Sequence[Use], lift: Lift | None) -> Objective:
    @wraps(objective)
    def with_limits(*seen: Observed, **options: float) -> Any:
        costs = objective(*seen, **options)
        if not (uses or isinstance(costs, Limited)):
            return costs
        cost, *own_limits = costs if isinstance(costs, Limited) else [float(np.max(costs))]
        if lift:
            cost, own_limits = lift.of(cost), [lift.of(cost) * raised / cost for raised in own_limits]
        elif cost <= 0:
            raise NegativeCost(cost)
        return Limited((*subject_to(cost, *(use(one) for one in seen for use in uses)), *own_limits))

    return with_limits


def _limits(problem: Problem) -> Iterator[_Limit]:
    def own(key: str, use: Use) -> _Limit:
        return _Limit(f"its limit {problem.named(key)} = {getattr(problem, key):g}", use, key)

    if least := problem.min_mobility_cm2_Vs:
        of_the_roughness = least / (problem.surrogates.roughness_mobility_cm2_Vs or math.inf)
        yield own("min_mobility_cm2_Vs", lambda seen: least / seen.mobility_limit_cm2_Vs + of_the_roughness)
    if depth := problem.surrogates.least_depth_meV:
        yield own(
            "min_holding_time_s", lambda seen: (depth / max(seen.depth_meV, 1)) ** FIRM if seen.is_nominal else SLACK
        )
    if sigma := problem.surrogates.most_sigma_ueV:
        yield own("min_t2_star_us", lambda seen: seen.sigma_ueV / sigma if seen.is_nominal else SLACK)
    if most := problem.max_dresselhaus_ueV_nm:
        beta = "dresselhaus_ueV_nm"
        yield own(f"max_{beta}", lambda seen: seen.dresselhaus_ueV_nm / most if seen.knows(beta) else SLACK)
    if problem.heeds_warnings:
        yield _Limit(
            "the model's distance from the next state",
            lambda seen: INSIDE * seen.use_of_the_next_state if seen.is_nominal else SLACK,
        )


def under_conditions(objective: Objective, problem: Problem, lift: Lift | None = None) -> Objective:
    objective = _limited(objective, [limit.use for limit in _limits(problem)], lift)
    return _clear_of_crossings(objective) if problem.layers else objective


def misses_at(point: Point, problem: Problem, scenarios: Sequence[Scenario]) -> list[Miss]:
    """Each limit that the point passes, where it does so most."""
    span, limits = len(point.arguments[0]), list(_limits(problem))
    worst: dict[str, Miss] = {}
    for call, costs in enumerate(point.costs if point.limits else ()):
        for i, penalty in enumerate(costs[-point.limits :]):
            if (own := i - span * len(limits)) >= 0:
                name, key, scenario = f"limit {own + 1} of its objective", None, scenarios[call * span]
            else:
                (name, _, key), scenario = limits[i % len(limits)], scenarios[call * span + i // len(limits)]
            miss = Miss(name, penalty ** (1 / STEEPNESS), scenario, key)
            if penalty > HELD and (name not in worst or miss.use > worst[name].use):
                worst[name] = miss
    return list(worst.values())
