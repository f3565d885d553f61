"""From a problem to its optimised profile."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from wigglewell.design import barrier, penalty
from wigglewell.design.cost import HELD, Case, Cost, Observed, Point, scenarios_per_call
from wigglewell.design.declarations import Objective
from wigglewell.design.limits import Limits
from wigglewell.design.objectives import find_objective
from wigglewell.design.problem import Problem
from wigglewell.design.run import Run
from wigglewell.design.space import Space
from wigglewell.design.starts import starts
from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import DEFAULT_MODEL, make_differentiable
from wigglewell.physics.scenarios import Scenario, solutions
from wigglewell.physics.well import Profile

# How far a design may leave its range, and miss its budget, and still count as feasible.
TOLERANCES = {"penalty": (3e-4, 5e-4), "barrier": (5e-5, 1e-9)}

INNER_MARGIN = 0.02  # a scenario inside the box joins the optimisation if it is this much worse than all others
INNER_ROUNDS = 8

Progress = Callable[[str], None]


@dataclass(frozen=True, eq=False)
class Optimum:
    """`scenarios` are those that the best run was held to. `status` is converged, not converged or infeasible."""

    problem: Problem
    space: Space
    runs: list[Run]
    best: Run
    scenarios: list[Scenario]
    status: str

    @property
    def profile(self) -> Profile:
        return Profile(self.space.well.grid, self.space.grown(self.best.coefficients))

    @property
    def recipe(self) -> Profile:
        return Profile(self.space.well.grid, self.space.ge(self.best.coefficients))


def _limits(problem: Problem) -> Limits:
    return Limits(Space(problem.well, problem.cutoff, problem.growth), problem.budget, problem.max_slope_per_nm)


def check_objective(problem: Problem, objective: Objective) -> None:
    problem = problem.completed(objective)
    if scenarios_per_call(objective, problem.options, len(problem.cases)) > 1 and problem.tolerances:
        raise WigglewellError("an objective of several scenarios needs them listed, not as tolerances")


def check(problem: Problem) -> None:
    """Refuse a problem that has no solution, without solving it."""
    check_objective(problem, find_objective(problem.objective))
    _ = _limits(problem).interior


def make_cost(
    problem: Problem, objective: Objective, bands: BandSource = compute_bands, scenarios: Sequence[Scenario] = ()
) -> Cost:
    problem = problem.completed(objective)

    def case(scenario: Scenario) -> Case:
        device = scenario.device(problem.device)
        model = make_differentiable(DEFAULT_MODEL, scenario.grid(problem.well.grid), bands(device.strain), device)
        return Case(model, scenario.ge_scale)

    return Cost(objective, problem.options, [case(scenario) for scenario in scenarios or problem.cases])


def _feasible(problem: Problem, space: Space, run: Run, cost: Cost) -> bool:
    """Judge the profile itself, on a finer grid, whatever its optimiser reports."""
    well = problem.well
    z, step = np.linspace(well.grid.z[0], well.grid.z[-1], 8 * well.grid.n + 1, retstep=True)
    ge = well.barrier_ge + well.indicator_at(z) * (space.waves(z) @ run.coefficients - well.barrier_ge)
    missed = abs(well.budget_weights @ space.ge(run.coefficients) - problem.budget)
    in_range, in_budget = TOLERANCES[problem.optimizer.method]
    steep = abs(np.diff(ge)).max() / step - (problem.max_slope_per_nm or np.inf)
    if cost.at(space.grown(run.coefficients)).largest_penalty > HELD:
        return False
    return bool(max(-ge.min(), ge.max() - well.barrier_ge, steep) < in_range and missed < in_budget)


def _worst_inside(problem: Problem, profile: Profile, cost: Cost, bands: BandSource) -> tuple[Scenario, float]:
    assert problem.tolerances
    inner = problem.tolerances.inner(problem.device)
    costs = []
    for state in solutions(profile, problem.device, inner, DEFAULT_MODEL, bands):
        costs.append(
            Point([], [], [cost.call([Observed(*state.nu_sigma, state)])], cost.limits).value if state else np.inf
        )
    return inner[int(np.argmax(costs))], float(np.max(costs))


def solve(
    problem: Problem,
    bands: BandSource = compute_bands,
    objective: Objective | None = None,
    progress: Progress = lambda _: None,
) -> Optimum:
    """`objective`, if given, stands in for the one that the problem names."""
    function, limits = objective or find_objective(problem.objective), _limits(problem)
    problem = problem.completed(function)
    check_objective(problem, function)
    settings, space, scenarios, runs = problem.optimizer, limits.space, problem.cases, []
    cost = make_cost(problem, function, bands)

    def run_from(start: Array) -> Run:
        cost.evaluations = 0
        try:
            if settings.method == "penalty":
                runs.append(run := penalty.descend(cost, limits, settings))
            else:
                runs.append(run := barrier.descend(cost, limits, start, settings.iterations))
        except FloatingPointError as error:
            raise WigglewellError(f"objective = {problem.objective!r} cannot start: {error}") from None
        progress(f"start {len(runs)}: cost {run.objective:.6g} after {cost.evaluations} evaluations, {run.stop_reason}")
        return run

    count = settings.starts if settings.method == "barrier" else 1
    ends = [run_from(start) for start in starts(limits, bands(problem.device.strain), count, settings.seed)]
    # Runs that end at one optimum differ by rounding, so a converged one wins a tie.
    best = min(ends, key=lambda run: run.objective - 1e-4 * abs(run.objective) * run.converged)
    settled = True
    while problem.tolerances:
        worst, value = _worst_inside(problem, Profile(space.well.grid, space.grown(best.coefficients)), cost, bands)
        settled = value - best.objective <= INNER_MARGIN * abs(best.objective)
        if settled or len(runs) == count + INNER_ROUNDS:
            break
        progress(f"the inner scenario {worst} costs {value:.6g}, and joins the others")
        scenarios.append(worst)
        cost = make_cost(problem, function, bands, scenarios)
        best = run_from(0.9 * best.coefficients + 0.1 * limits.interior)
    status = "converged" if best.converged and settled else "not converged"
    return Optimum(
        problem, space, runs, best, scenarios, status if _feasible(problem, space, best, cost) else "infeasible"
    )
