"""From a problem to its optimised profile."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from wigglewell.design import barrier, penalty
from wigglewell.design.cost import Case, Cost, scenarios_per_call
from wigglewell.design.limits import Limits
from wigglewell.design.objectives import Objective, find_objective
from wigglewell.design.problem import Problem
from wigglewell.design.run import Run
from wigglewell.design.space import Space
from wigglewell.design.starts import starts
from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import BandSource
from wigglewell.physics.coupling import LocalModel
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.well import Profile

# How far a design may leave its range, and miss its budget, and still count as feasible.
TOLERANCES = {"penalty": (3e-4, 5e-4), "barrier": (5e-5, 1e-9)}

Progress = Callable[[str], None]


@dataclass(frozen=True, eq=False)
class Optimum:
    space: Space
    runs: list[Run]
    best: Run
    feasible: bool

    @property
    def profile(self) -> Profile:
        return Profile(self.space.well.grid, self.space.ge(self.best.coefficients))


def check(problem: Problem) -> None:
    """Refuse a problem that has no solution, without solving it."""
    scenarios_per_call(find_objective(problem.objective), problem.options, 1)
    Limits(Space(problem.well, problem.cutoff), problem.budget).interior()


def make_cost(problem: Problem, objective: Objective, bands: BandSource = compute_bands) -> Cost:
    model = LocalModel(problem.well.grid, bands(problem.device.strain), problem.device)
    return Cost(objective, problem.options, [Case(model)])


def _feasible(problem: Problem, space: Space, run: Run) -> bool:
    """Judge the profile itself, on a finer grid, whatever its optimiser reports."""
    well = problem.well
    z = np.linspace(well.grid.z[0], well.grid.z[-1], 8 * well.grid.n + 1)
    ge = well.barrier_ge + well.indicator_at(z) * (space.waves(z) @ run.coefficients - well.barrier_ge)
    missed = abs(well.budget_weights @ space.ge(run.coefficients) - problem.budget)
    in_range, in_budget = TOLERANCES[problem.optimizer.method]
    return bool(max(-ge.min(), ge.max() - well.barrier_ge) < in_range and missed < in_budget)


def _runs(problem: Problem, limits: Limits, objective: Objective, bands: BandSource) -> Iterator[Run]:
    settings = problem.optimizer
    if settings.method == "penalty":
        limits.interior()  # refuses a budget that cannot be reached
        yield penalty.descend(make_cost(problem, objective, bands), limits.space, problem.budget, settings)
        return
    for start in starts(limits, bands(problem.device.strain), settings.starts, settings.seed):
        yield barrier.descend(make_cost(problem, objective, bands), limits, start, settings.iterations)


def solve(
    problem: Problem,
    bands: BandSource = compute_bands,
    objective: Objective | None = None,
    progress: Progress = lambda _: None,
) -> Optimum:
    """`objective`, if given, stands in for the one that the problem names."""
    space, runs = Space(problem.well, problem.cutoff), []
    try:
        for run in _runs(problem, Limits(space, problem.budget), objective or find_objective(problem.objective), bands):
            runs.append(run)
            progress(
                f"start {len(runs)}: cost {run.objective:.6g} after {run.history[-1][1]} evaluations, {run.stop_reason}"
            )
    except FloatingPointError as error:
        raise WigglewellError(f"objective = {problem.objective!r} cannot start: {error}") from None
    # Runs that end at one optimum differ by rounding, so a converged one wins a tie.
    best = min(runs, key=lambda run: run.objective - 1e-4 * abs(run.objective) * run.converged)
    return Optimum(space, runs, best, _feasible(problem, space, best))
