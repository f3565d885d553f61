"""From a problem to its optimised profile."""

import math
from collections.abc import Sequence
from dataclasses import replace

from wigglewell.design.conditions import Lift
from wigglewell.design.cost import Cost, NegativeCost, scenarios_per_call
from wigglewell.design.declarations import Objective
from wigglewell.design.limits import Polytope
from wigglewell.design.objectives import find_objective
from wigglewell.design.problem import Problem
from wigglewell.design.solver import Optimum, Progress, Solver, cases_on, space_of
from wigglewell.design.starts import starts
from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import find_differentiable
from wigglewell.physics.well import Profile

THICK_ML = 4  # layers that are tried in place of free ones, where a shutter is ruled out


def _limits(problem: Problem) -> Polytope:
    return Polytope(space_of(problem), problem.budget, problem.max_slope_per_nm)


def check_objective(problem: Problem, objective: Objective) -> None:
    """Refuse an objective that does not fit the problem's scenarios, options or models."""
    problem = problem.completed(objective)
    span = scenarios_per_call(objective, problem.options, len(problem.cases) // len(problem.models))
    if span > 1 and problem.tolerances:
        raise WigglewellError("an objective of several scenarios needs them listed, not as tolerances")
    for name in {scenario.model or problem.model for scenario in problem.cases}:
        find_differentiable(name)


def check(problem: Problem) -> None:
    """Refuse a problem that has no solution, without solving it."""
    check_objective(problem, find_objective(problem.objective))
    if not problem.target_ueV:
        _ = _limits(problem).interior


def cost_of(
    crystal: Profile, problem: Problem, bands: BandSource = compute_bands, objective: Objective | None = None
) -> float:
    """Return the objective's cost for any crystal, in the worst of the scenarios that an optimisation starts with."""
    function = objective or find_objective(problem.objective)
    problem = problem.completed(function)
    cases = cases_on(crystal.grid, problem, problem.cases, bands)
    point = Cost(function, problem.options, cases, len(problem.models), crystal.grid).trial(crystal.ge, None)
    return point.largest_cost if point else math.nan


def _optimum(
    problem: Problem, objective: Objective, bands: BandSource, progress: Progress, near: Sequence[Array] = ()
) -> Optimum:
    limits, settings = _limits(problem), problem.optimizer
    _ = limits.interior  # refuses a budget that is out of reach

    def by(solver: Solver) -> Optimum:
        if solver.is_penalty:
            return solver.typical_optimum()
        if near:
            return solver.optimum([solver.inside(coefficients) for coefficients in near])
        return solver.optimum(list(starts(limits, bands(problem.device.strain), settings.starts, settings.seed)))

    try:
        return by(Solver(problem, objective, limits, bands, progress))
    except NegativeCost as negative:
        return by(Solver(problem, objective, limits, bands, progress, Lift(abs(negative.cost) or 1.0)))


def _with_fewer_layers(problem: Problem) -> list[Problem]:
    """Every layer adds an error, so free layers must beat thicker or shuttered ones, which they include."""
    if not problem.heeds_layer_errors or problem.shutter or problem.max_slope_per_nm:
        return []
    if problem.highest_ge in (None, problem.well.barrier_ge):
        return [replace(problem, shutter=True)]
    return (
        [replace(problem, thinnest_layer_ml=THICK_ML)]
        if problem.thinnest_layer_ml < THICK_ML <= problem.well.width_ml / 2
        else []
    )


def solve(
    problem: Problem,
    bands: BandSource = compute_bands,
    objective: Objective | None = None,
    progress: Progress = lambda _: None,
    near: Sequence[Array] = (),
) -> Optimum:
    """`objective`, if given, stands in for the one that the problem names.

    `near` are the coefficients of designs with the same limits, from which the barrier method then starts.
    """
    function = objective or find_objective(problem.objective)
    problem = problem.completed(function)
    check_objective(problem, function)
    optima = [_optimum(problem, function, bands, progress, near)]
    optima += [_optimum(other, function, bands, progress) for other in _with_fewer_layers(problem)]
    return min(optima, key=lambda found: (found.status == "infeasible", found.over_runs))
