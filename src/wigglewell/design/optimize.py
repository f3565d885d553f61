"""From a problem to its optimised profile."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from wigglewell.design import barrier, penalty
from wigglewell.design.cost import HELD, Case, Cost, Observed, scenarios_per_call
from wigglewell.design.declarations import Objective
from wigglewell.design.finishing import Finisher
from wigglewell.design.layers import LayerSpace
from wigglewell.design.limits import Limits
from wigglewell.design.objectives import find_objective
from wigglewell.design.problem import Problem
from wigglewell.design.run import Run
from wigglewell.design.space import LinearSpace, Space
from wigglewell.design.starts import starts
from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import find_differentiable, make_differentiable
from wigglewell.physics.scenarios import Scenario, solutions
from wigglewell.physics.well import Profile

PENALTY_SLACK = 3e-4, 5e-4  # how far that method may leave the range, and miss the budget, and count as feasible
FINALISTS = 3  # distinct optima that are tried as thick or shuttered layers
TIE = 1e-4  # runs that end at one optimum differ by less than this share
INNER_MARGIN = 0.02  # a scenario inside the box joins the optimisation if it is this much worse than all others
INNER_ROUNDS = 8

Progress = Callable[[str], None]


@dataclass(frozen=True, eq=False)
class Optimum:
    """`scenarios` are those that the best run was held to. `status` is converged, not converged or infeasible."""

    problem: Problem
    space: LinearSpace
    runs: list[Run]
    best: Run
    scenarios: list[Scenario]
    status: str

    @property
    def profile(self) -> Profile:
        return self.problem.growth.grow(self.recipe)

    @property
    def recipe(self) -> Profile:
        return self.space.recipe(self.best.coefficients)


def _space(problem: Problem) -> LinearSpace:
    if problem.layers:
        return LayerSpace(problem.well, problem.growth, problem.highest_ge or problem.well.barrier_ge, problem.shutter)
    return Space(problem.well, problem.cutoff, problem.growth)


def _limits(problem: Problem) -> Limits:
    return Limits(_space(problem), problem.budget, problem.max_slope_per_nm)


def check_objective(problem: Problem, objective: Objective) -> None:
    problem = problem.completed(objective)
    span = scenarios_per_call(objective, problem.options, len(problem.cases) // len(problem.models))
    if span > 1 and problem.tolerances:
        raise WigglewellError("an objective of several scenarios needs them listed, not as tolerances")
    for name in {scenario.model or problem.model for scenario in problem.cases}:
        find_differentiable(name)


def check(problem: Problem) -> None:
    """Refuse a problem that has no solution, without solving it."""
    check_objective(problem, find_objective(problem.objective))
    _ = _limits(problem).interior


def make_cost(
    problem: Problem, objective: Objective, bands: BandSource = compute_bands, scenarios: Sequence[Scenario] = ()
) -> Cost:
    problem, grid = problem.completed(objective), _space(problem).grid

    def case(scenario: Scenario) -> Case:
        device = scenario.device(problem.device)
        model = make_differentiable(scenario.model or problem.model, scenario.grid(grid), bands(device.strain), device)
        return Case(model, scenario.ge_scale, scenario.step(grid))

    return Cost(objective, problem.options, list(map(case, scenarios or problem.cases)), len(problem.models))


def _distinct_best(runs: Sequence[Run], count: int) -> list[Run]:
    """A converged run wins a tie."""
    found: list[Run] = []
    for run in sorted(runs, key=lambda run: run.objective - TIE * abs(run.objective) * run.converged):
        if not any(math.isclose(run.objective, other.objective, rel_tol=TIE) for other in found):
            found.append(run)
    return found[:count]


def _winner(problem: Problem, limits: Limits, cost: Cost, runs: Sequence[Run], progress: Progress) -> Run:
    if not isinstance(limits.space, LayerSpace):
        return _distinct_best(runs, 1)[0]
    finisher = Finisher(cost, limits, limits.space, problem.thinnest_layer_ml, problem.optimizer.iterations)
    finished = []
    for run in _distinct_best(runs, FINALISTS if problem.shutter or problem.thinnest_layer_ml > 1 else 1):
        finished.append(finisher.finished(run))
        progress(f"as layers to program: cost {finished[-1].objective:.6g}, from {run.objective:.6g}")
    return _distinct_best(finished, 1)[0]


def _worst_inside(problem: Problem, profile: Profile, cost: Cost, bands: BandSource) -> tuple[Scenario, float]:
    inner = problem.inner_cases
    states = solutions(profile, problem.device, inner, problem.model, bands)
    costs = [cost.value_of(cost.call([Observed(*state.nu_sigma, state)])) if state else np.inf for state in states]
    return inner[int(np.argmax(costs))], float(np.max(costs))


def solve(
    problem: Problem,
    bands: BandSource = compute_bands,
    objective: Objective | None = None,
    progress: Progress = lambda _: None,
    near: Sequence[Array] = (),
) -> Optimum:
    """`objective`, if given, stands in for the one that the problem names.

    `near` are the coefficients of designs with the same limits, from which to start instead of the usual starts.
    """
    function, limits = objective or find_objective(problem.objective), _limits(problem)
    problem = problem.completed(function)
    check_objective(problem, function)
    settings, space, scenarios = problem.optimizer, limits.space, problem.cases
    runs: list[Run] = []

    def best_from(cost: Cost, points: Sequence[Array]) -> Run:
        total = len(runs) + len(points)
        try:
            for start in points:
                cost.evaluations = 0
                if settings.method == "penalty":
                    runs.append(run := penalty.descend(cost, limits, settings))
                else:
                    rivals = [run.objective for run in runs[total - len(points) :] if problem.layers]
                    runs.append(
                        run := barrier.descend(cost, limits, start, settings.iterations, min(rivals, default=np.inf))
                    )
                ending = f"cost {run.objective:.6g} after {cost.evaluations} evaluations, {run.stop_reason}"
                progress(f"start {len(runs)} of {total}: {ending}")
            return _winner(problem, limits, cost, runs[-len(points) :], progress)
        except FloatingPointError as error:
            raise WigglewellError(f"objective = {problem.objective!r} cannot start: {error}") from None

    def inside(coefficients: Array) -> Array:
        return 0.9 * coefficients + 0.1 * limits.interior

    count = settings.starts if settings.method == "barrier" else 1
    first = list(map(inside, near) if near else starts(limits, bands(problem.device.strain), count, settings.seed))
    best, settled = best_from(cost := make_cost(problem, function, bands), first), True
    while problem.tolerances:
        worst, value = _worst_inside(problem, Profile(space.grid, space.grown(best.coefficients)), cost, bands)
        settled = value - best.objective <= INNER_MARGIN * abs(best.objective)
        if settled or len(runs) == len(first) + INNER_ROUNDS:
            break
        progress(f"the inner scenario {worst} costs {value:.6g}, and joins the others")
        scenarios.append(worst)
        best = best_from(cost := make_cost(problem, function, bands, scenarios), [inside(best.coefficients)])

    # The verdict comes from cold solves and from the recipe itself, whatever the optimiser reports.
    cold = cost.at(space.grown(best.coefficients))
    holds = limits.holds(best.coefficients, PENALTY_SLACK if settings.method == "penalty" else None)
    is_true = math.isclose(cold.value, best.objective, rel_tol=10 * TIE, abs_tol=TIE * abs(best.history[0][3]))
    status = "converged" if best.converged and settled and is_true else "not converged"
    return Optimum(
        problem, space, runs, best, scenarios, status if holds and cold.largest_penalty <= HELD else "infeasible"
    )
