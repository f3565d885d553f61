"""From a problem to its optimised profile."""

from dataclasses import dataclass

from wigglewell.design import penalty
from wigglewell.design.cost import Case, Cost, scenarios_per_call
from wigglewell.design.limits import Limits
from wigglewell.design.objectives import Objective, find_objective
from wigglewell.design.problem import Problem
from wigglewell.design.run import Run
from wigglewell.design.space import Space
from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import BandSource
from wigglewell.physics.coupling import LocalModel
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.well import Profile

RANGE_TOLERANCE, BUDGET_TOLERANCE = 3e-4, 5e-4  # what penalties can hold


@dataclass(frozen=True, eq=False)
class Optimum:
    profile: Profile
    best: Run
    period: float
    feasible: bool


def check(problem: Problem) -> None:
    """Refuse a problem that has no solution, without solving it."""
    scenarios_per_call(find_objective(problem.objective), problem.options, 1)
    Limits(Space(problem.well, problem.cutoff), problem.budget).interior()


def make_cost(problem: Problem, objective: Objective, bands: BandSource = compute_bands) -> Cost:
    model = LocalModel(problem.well.grid, bands(problem.device.strain), problem.device)
    return Cost(objective, problem.options, [Case(model)])


def solve(problem: Problem, bands: BandSource = compute_bands) -> Optimum:
    well, space = problem.well, Space(problem.well, problem.cutoff)
    Limits(space, problem.budget).interior()
    cost = make_cost(problem, find_objective(problem.objective), bands)
    try:
        best = penalty.descend(cost, space, problem.budget, problem.optimizer)
    except FloatingPointError as error:
        raise WigglewellError(f"objective = {problem.objective!r} cannot start: {error}") from None
    ge = space.ge(best.coefficients)
    outside = max(-ge.min(), ge.max() - well.barrier_ge)
    feasible = outside < RANGE_TOLERANCE and abs(well.budget_weights @ ge - problem.budget) < BUDGET_TOLERANCE
    return Optimum(Profile(well.grid, ge), best, space.period, bool(feasible))
