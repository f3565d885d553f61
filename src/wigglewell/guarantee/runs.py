"""Runs of a reactor in which each layer misses its thickness, and the guarantee that most of them reach."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wigglewell.guarantee.ranking import Ranker, fill_the_lowest
from wigglewell.guarantee.scenarios import Guarantee, Scenario, Tolerances, models_and_solutions
from wigglewell.guarantee.worst_case import Low, WorstCase, as_guarantee
from wigglewell.physics.constants import Array
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.rice import tabulated_quantile_ueV
from wigglewell.physics.stack import Stack, resolving
from wigglewell.physics.well import Profile

JUDGING, DESIGNING, CHOOSING = range(3)  # separate series of runs, so that no recipe is judged on those that it saw
FEWEST_RUNS, MOST_RUNS, MOST_SOLVES = 50, 3200, 5000
PRECISION, LEAST_UEV = 0.008, 1.0  # sampling ends at an error below either
DECIDED, CLEAR = 6, 0.15  # standard errors, and a share of the need, by which a guarantee is clear of the need
SPLITS_IN_A_RUN = 8
UNRANKED = 12  # runs that are solved whatever the chain says of them, as a check on it
RUNS_FOR_A_LIMIT = 100
USUAL_ERROR_NM = 0.05  # about a third of a monolayer


@lru_cache(maxsize=32_768)
def _draws(seed: int, series: int, number: int, layers: int) -> Array:
    """They are drawn from the top layer down, so that similar recipes share those that the electron feels."""
    return np.random.default_rng([seed, series, number]).standard_normal(layers)[::-1]


def edges_in_runs(stack: Stack, tolerances: Tolerances, numbers: Iterable[int], series: int = JUDGING) -> Array:
    planned = stack.thicknesses
    draws = np.array([_draws(tolerances.seed, series, number, len(planned)) for number in numbers])
    return stack.edges_with(planned + draws * np.hypot(tolerances.layer_error_nm, tolerances.layer_error * planned))


def run_of(stack: Stack, tolerances: Tolerances, number: int, series: int = JUDGING) -> Stack:
    return replace(stack, edges=edges_in_runs(stack, tolerances, [number], series)[0])


def _guesses(plan: WorstCase, stack: Stack, growth: Growth, scenarios: Sequence[Scenario], runs: Array) -> Array:
    """Return each run's lowest quantile in the chain, or zeros where there is no chain for this wafer or model."""
    if plan.model != AVERAGED or not stack.is_flat:
        return np.zeros(len(runs))
    laws, _ = Ranker(plan.device, growth, scenarios).solve(stack, runs)
    return tabulated_quantile_ueV(laws.nu_ueV, laws.sigma_ueV, plan.tolerances.quantile).min(axis=1).round(6)


class OverRuns(NamedTuple):
    """The guarantee that the tolerances' share of the runs reach, with one standard error from those `tried`."""

    guarantee: Guarantee
    error_ueV: float
    tried: int


def _shares_around(share: float, count: int) -> Array:
    """Return the share of the runs that may fail, and those to which one and two standard errors would move it."""
    return (1 - share + math.sqrt(share * (1 - share) / count) * np.array([0, -1, 1, -2, 2])).clip(0, 1)


def over_runs(plan: WorstCase, stack: Stack, growth: Growth, against_ueV: float | None = None) -> OverRuns:
    """Each run has its own worst case. Their number doubles until the error is small, or the time is spent.

    With `against_ueV`, it also ends once chance can no longer decide on which side of that value the guarantee lies.
    """
    tolerances, grid = plan.tolerances, resolving(plan.profile.grid, growth)
    plan = replace(plan, profile=stack.crystal(grid, growth), near=None)
    if not plan.lowest.splitting_ueV:
        return OverRuns(as_guarantee(plan.lowest), 0.0, 0)
    fewest = max(FEWEST_RUNS, math.ceil(5 / (1 - tolerances.run_share)))
    most_solves = MOST_SOLVES if plan.model == AVERAGED else MOST_SOLVES // 5  # a real wafer is judged in that one
    count, most = fewest, max(fewest, min(MOST_RUNS, most_solves // len(plan.on_the_grids)))
    plan = plan.at_its_bad_ends()
    lows: dict[int, Low] = {}

    def solve(number: int) -> float:
        lows[number] = plan.lowest_for(run_of(stack, tolerances, number).crystal(grid, growth), SPLITS_IN_A_RUN)
        return lows[number].splitting_ueV

    values, guesses = np.full(most, np.nan), np.empty(0)
    values[:UNRANKED] = list(map(solve, range(UNRANKED)))
    while True:
        runs = edges_in_runs(stack, tolerances, range(len(guesses), count))
        guesses = np.append(guesses, _guesses(plan, stack, growth, plan.on_the_grids, runs))
        if (highest := int(guesses.argmax())) not in lows:  # in so thin a well, the full model may lose the electron
            values[highest] = solve(highest)
        shares = _shares_around(tolerances.run_share, count)
        at = np.quantile(fill_the_lowest(values[:count], guesses, solve, shares.max()), shares).tolist()
        value, error = at[0], (at[2] - at[1]) / 4 + (at[4] - at[3]) / 8
        is_decided = against_ueV is not None and abs(value - against_ueV) > max(DECIDED * error, CLEAR * against_ueV)
        if is_decided or count == most or (count >= 4 * fewest and error < max(PRECISION * value, LEAST_UEV)):
            typical = min(sorted(lows), key=lambda number: abs(lows[number].splitting_ueV - value))
            return OverRuns(as_guarantee(Low(value, lows[typical].scenario)), error, count)
        count = min(2 * count, most)


def among_few_runs(
    plan: WorstCase, stack: Stack, growth: Growth, errors: Tolerances, scenarios: Sequence[Scenario]
) -> float:
    """Return what the share of a few runs reaches in all these scenarios."""
    grid, runs = resolving(plan.profile.grid, growth), edges_in_runs(stack, errors, range(FEWEST_RUNS))
    plan = replace(plan, near=None)  # so that what was solved before does not change the last digits

    def solve(number: int) -> float:
        nonlocal plan
        plan = replace(plan, profile=replace(stack, edges=runs[number]).crystal(grid, growth))
        return plan.lowest_among(scenarios).splitting_ueV

    guesses, share = _guesses(plan, stack, growth, scenarios, runs), 1 - errors.run_share
    return float(np.quantile(fill_the_lowest(np.full(len(runs), np.nan), guesses, solve, share), share))


def in_few_runs(plan: WorstCase, stack: Stack, growth: Growth, errors: Tolerances) -> float:
    """A quick estimate of the guarantee with these errors of each layer, from few runs in the plan's worst scenario.

    The field keeps its range, since that decides in which layer the electron of a run lies.
    """
    value, scenario = plan.lowest
    if not (value and errors.has_layer_errors):
        return value
    fields = plan.tolerances.fields_in(plan.device) or (plan.device.field_mv_nm,)
    scenarios = [replace(scenario, field_mv_nm=field) for field in dict.fromkeys((min(fields), max(fields)))]
    return min(value, among_few_runs(plan, stack, growth, errors, scenarios))


def with_usual_errors(plan: WorstCase, stack: Stack, growth: Growth) -> float:
    value, scenario = plan.lowest
    if not value or abs((worst := plan.at(scenario)).nu) < worst.sigma / 2:  # there is no ν left to lose
        return value
    return in_few_runs(plan, stack, growth, Tolerances(layer_error_nm=USUAL_ERROR_NM, seed=plan.tolerances.seed))


def telling_scenarios(plan: WorstCase) -> list[Scenario]:
    """The plan's worst, at both ends of the field and of the growth rate. A run's worst is near one of them."""
    axes, found = plan.tolerances.axes(plan.device), [plan.lowest.scenario]
    for key in (key for key in ("field_mv_nm", "growth_rate") if key in axes):
        ends: list[dict] = [{key: end(axes[key])} for end in (min, max)]
        found = [replace(scenario, **end) for scenario in found for end in ends]
    return list(dict.fromkeys([plan.lowest.scenario, *found]))


def worst_over_runs(
    plan: WorstCase, stack: Stack | None, growth: Growth, harm: Callable[[Model, Solution], float]
) -> float:
    """Return the most harm in any corner of the tolerances, or the level that the runs' share stays below.

    The runs are solved in the plan's most harmful corners. A scenario that binds no electron does infinite harm.
    """
    tolerances = plan.tolerances

    def harms(crystal: Profile, scenarios: Sequence[Scenario]) -> list[float]:
        solved = models_and_solutions(crystal, plan.device, scenarios, plan.model, plan.bands)
        return [harm(model, state) if state else math.inf for model, state in solved]

    corners = tolerances.corners(plan.device, plan.model)
    planned = dict(zip(corners, harms(plan.profile, corners), strict=True))
    if not (stack and tolerances.has_layer_errors):
        return max(planned.values())
    worst_at_field = {
        one.field_mv_nm: one for one in sorted(planned, key=planned.__getitem__) if one.field_mv_nm is not None
    }
    scenarios, grid = (
        list(worst_at_field.values()) or [max(planned, key=planned.__getitem__)],
        resolving(plan.profile.grid, growth),
    )
    in_runs = [
        max(harms(run_of(stack, tolerances, n).crystal(grid, growth), scenarios)) for n in range(RUNS_FOR_A_LIMIT)
    ]
    return max(*planned.values(), float(np.quantile(in_runs, tolerances.run_share, method="higher")))
