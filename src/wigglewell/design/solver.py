"""The steps from some starts to an optimum."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from wigglewell.design import barrier, penalty
from wigglewell.design.against_errors import RunCost
from wigglewell.design.conditions import Lift, Miss, misses_at, under_conditions
from wigglewell.design.cost import Case, Cost, Observed
from wigglewell.design.declarations import Objective
from wigglewell.design.ensemble import most_typical, nudge
from wigglewell.design.finishing import SHIFTS, Finisher
from wigglewell.design.layers import LayerSpace
from wigglewell.design.limits import Polytope
from wigglewell.design.problem import Problem
from wigglewell.design.run import Run
from wigglewell.design.space import LinearSpace, Space
from wigglewell.errors import NoBoundStateError, WigglewellError
from wigglewell.guarantee.offsets import Worst, worst_offsets
from wigglewell.guarantee.runs import CHOOSING, JUDGING
from wigglewell.guarantee.scenarios import Scenario, models_and_solutions
from wigglewell.guarantee.worst_case import WorstCase
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import find_model, make_differentiable, make_model
from wigglewell.physics.well import Grid, Profile

PENALTY_SLACK = 3e-4, 5e-4  # how far that method may leave the range, and miss the budget, and count as feasible
FINALISTS = 3  # distinct optima that are tried as thick or shuttered layers
TIE = 1e-4  # runs that end at one optimum differ by less than this share
INNER_MARGIN = 0.02  # a scenario inside the box joins the optimisation if it is this much worse than all others
OFFSET_MARGIN = 0.01  # the same for a corner at another lattice offset
WARM = 0.02  # the share of the way to the interior from which layers are solved again
AGAINST_ERRORS = 2  # finalists whose edges are moved against the errors of each layer
SHUTTERED_ROUNDS = 8  # later ones gain under a percent each
INNER_ROUNDS = 20  # in which scenarios can join. The sharpest recipes need over eight, and most need none

Progress = Callable[[str], None]


@dataclass(frozen=True, eq=False)
class Optimum:
    """`scenarios` are those that the best run was held to. `status` is converged, not converged or infeasible.

    If the optimiser has several `runs`, this is the most typical member of their `ensemble`, whose number is `member`.
    """

    problem: Problem
    space: LinearSpace
    runs: list[Run]
    best: Run
    scenarios: list[Scenario]
    status: str
    ensemble: Sequence["Optimum"] = ()
    member: int = 0
    misses: Sequence[Miss] = ()  # the limits that make it infeasible
    over_runs: float = math.inf  # its cost on fresh runs of the reactor, where the layers have errors

    @property
    def profile(self) -> Profile:
        return self.problem.growth.grow(self.recipe)

    @property
    def recipe(self) -> Profile:
        return self.space.recipe(self.best.coefficients)


def space_of(problem: Problem) -> LinearSpace:
    if problem.layers:
        return LayerSpace(problem.well, problem.growth, problem.highest_ge or problem.well.barrier_ge, problem.shutter)
    return Space(problem.well, problem.cutoff, problem.growth)


def cases_on(grid: Grid, problem: Problem, scenarios: Sequence[Scenario], bands: BandSource) -> list[Case]:
    cases = []
    for scenario in scenarios:
        device = scenario.device(problem.device)
        model = make_differentiable(scenario.model or problem.model, scenario.grid(grid), bands(device.strain), device)
        cases.append(Case(model, scenario.ge_scale, scenario.step(grid), replace(scenario, model=None) == Scenario()))
    return cases


def make_cost(
    problem: Problem,
    objective: Objective,
    bands: BandSource = compute_bands,
    scenarios: Sequence[Scenario] = (),
    lift: Lift | None = None,
) -> Cost:
    """The objective as a function of the profile, over these scenarios or else the problem's own."""
    problem = problem.completed(objective)
    space, limited = space_of(problem), under_conditions(objective, problem, lift)
    cases = cases_on(space.grid, problem, scenarios or problem.cases, bands)
    return Cost(limited, problem.options, cases, len(problem.models), space.grid, space.grown_matrix)


def _distinct_best(runs: Sequence[Run], count: int) -> list[Run]:
    """The best runs that end at different optima. A converged run wins a tie."""

    def rank(run: Run) -> float:
        return run.objective - TIE * abs(run.objective) if run.converged else run.objective

    found: list[Run] = []
    for run in sorted(runs, key=rank):
        if not any(math.isclose(run.objective, other.objective, rel_tol=TIE) for other in found):
            found.append(run)
    return found[:count]


@dataclass(frozen=True, eq=False)
class Solver:
    """It will descend, finish the layers, probe the tolerances, and judge."""

    problem: Problem
    objective: Objective
    limits: Polytope
    bands: BandSource
    progress: Progress
    lift: Lift | None = None
    finalists: list[Run] = field(default_factory=list)

    @cached_property
    def _first_cost(self) -> Cost:
        return make_cost(self.problem, self.objective, self.bands, lift=self.lift)

    def _finisher(self, cost: Cost) -> Finisher:
        space, problem = self.limits.space, self.problem
        assert isinstance(space, LayerSpace)
        shifts = SHIFTS[:1] if problem.feels_the_lattice else SHIFTS  # single planes have no place between monolayers
        return Finisher(cost, self.limits, space, problem.thinnest_layer_ml, problem.optimizer.iterations, shifts)

    @property
    def is_penalty(self) -> bool:
        return self.problem.optimizer.method == "penalty"

    def inside(self, coefficients: Array, share: float = 0.1) -> Array:
        """A start near a design, and clear of the bounds that the design touches."""
        return (1 - share) * coefficients + share * self.limits.interior

    def _descend(self, cost: Cost, start: Array, earlier: Sequence[Run], is_warm: bool) -> Run:
        settings = self.problem.optimizer
        cost.evaluations = 0
        if self.is_penalty:
            return penalty.descend(cost, self.limits, settings, start)
        can_give_up = self.problem.layers and earlier
        to_beat = min(run.objective for run in earlier) if can_give_up else np.inf
        return barrier.descend(cost, self.limits, start, settings.iterations, to_beat, is_warm)

    def _winner(self, cost: Cost, runs: Sequence[Run]) -> Run:
        """The best run. Layers are first made ready to program, which can change the order."""
        problem, space = self.problem, self.limits.space
        if not isinstance(space, LayerSpace):
            return _distinct_best(runs, 1)[0]
        finisher = self._finisher(cost)
        changes_much = problem.shutter or problem.thinnest_layer_ml > 1
        finished: list[Run] = []
        for run in _distinct_best(runs, FINALISTS if changes_much else 1):
            if any(done.objective < run.objective for done in finished):  # rounding it could only add to its cost
                break
            finished.append(finisher.finished(run))
            self.progress(f"as layers to program: cost {finished[-1].objective:.6g}, from {run.objective:.6g}")
        self.finalists.extend(finished)
        return _distinct_best(finished, 1)[0]

    def _round(self, cost: Cost, points: Sequence[Array], done: int) -> tuple[list[Run], Run]:
        """One run from each point, and the winner among them. `done` runs came before."""
        runs: list[Run] = []
        try:
            for number, start in enumerate(points, done + 1):
                run = self._descend(cost, start, runs, is_warm=self.problem.layers and done > 0)
                runs.append(run)
                ending = f"cost {run.objective:.6g} after {cost.evaluations} evaluations, {run.stop_reason}"
                self.progress(f"start {number} of {done + len(points)}: {ending}")
            return runs, self._winner(cost, runs)
        except FloatingPointError as error:
            raise WigglewellError(f"objective = {self.problem.objective!r} cannot start: {error}") from None

    def _uncovered(self, cost: Cost, best: Run) -> list[Worst]:
        """Scenarios that are clearly worse than `best` says: at other lattice offsets, or else one inside the box."""
        problem, space = self.problem, self.limits.space
        if not (tolerances := problem.tolerances):
            return []
        profile = Profile(space.grid, space.grown(best.coefficients))

        def costs(scenarios: Sequence[Scenario], model: str = problem.model) -> Array:
            solved = models_and_solutions(profile, problem.device, scenarios, model, self.bands)
            seen = (state and Observed.of(state, solver, profile=profile) for solver, state in solved)
            return np.array([cost.value_of(cost.call([one])) if one else np.inf for one in seen])

        def beyond(margin: float, candidates: Iterable[Worst]) -> list[Worst]:
            ceiling = best.objective + margin * abs(best.objective)
            return sorted((one for one in candidates if one.cost > ceiling), key=lambda one: -one.cost)

        def in_model(scenario: Scenario, model: str) -> Scenario:
            return scenario if model == problem.model else replace(scenario, model=model)

        def worst_of(scenarios: Sequence[Scenario]) -> list[Worst]:
            return beyond(INNER_MARGIN, map(Worst, scenarios, costs(scenarios)))

        at_offsets = [
            Worst(in_model(scenario, model), value)
            for model in problem.models
            if find_model(model).has_lattice and tolerances.lattice_offset_ml is None
            for scenario, value in worst_offsets(problem.device, tolerances, model, partial(costs, model=model))
        ]
        dips = [
            in_model(
                WorstCase(profile, problem.device, problem.judged_with(), model, self.bands).lowest.scenario, model
            )
            for model in problem.models
        ]
        return [*beyond(OFFSET_MARGIN, at_offsets), *worst_of(dips)] or worst_of(problem.inner_cases)[:1]

    def _misses_of_the_space(self, best: Run) -> list[Miss]:
        limits = self.limits
        if limits.holds(best.coefficients, PENALTY_SLACK if self.is_penalty else None):
            return []
        missed = abs(limits.budget_row @ best.coefficients - limits.budget_value) / limits.budget
        excess = limits.space.excess(best.coefficients, limits.max_slope) / self.problem.well.barrier_ge
        return [Miss("its budget", 1 + missed) if missed > excess else Miss("its range or slope of Ge", 1 + excess)]

    def _judged(self, cost: Cost, runs: list[Run], best: Run, scenarios: list[Scenario], is_covered: bool) -> Optimum:
        """The design is solved again from scratch, so that the optimiser cannot report a state that it followed."""
        problem, space = self.problem, self.limits.space
        fresh = limiting = cost.at(space.grown(best.coefficients))
        over_runs = math.inf
        if problem.heeds_layer_errors:
            assert isinstance(space, LayerSpace) and problem.tolerances
            on_fresh_runs = RunCost(cost, space, problem.tolerances, JUDGING)
            over_runs, limiting = on_fresh_runs.below(best.coefficients) or 0.0, on_fresh_runs.at_the_share() or fresh
        misses = [*self._misses_of_the_space(best), *misses_at(limiting, problem, scenarios)]
        at_start = best.history[0].objective
        is_confirmed = math.isclose(fresh.value, best.objective, rel_tol=10 * TIE, abs_tol=TIE * abs(at_start))
        status = "converged" if best.converged and is_covered and is_confirmed else "not converged"
        return Optimum(
            problem, space, runs, best, scenarios, "infeasible" if misses else status, (), 0, misses, over_runs
        )

    def _again(self, cost: Cost, points: Sequence[Array], best: Run, done: int) -> tuple[list[Run], Run]:
        """A further round. Shuttered layers go on from where they are, since rounding free ones anew takes long."""
        if self.problem.shutter:
            with suppress(NoBoundStateError):  # a scenario that has just joined may hold no electron
                best = self._finisher(cost).improved(best)
                return [best], best
        warm = [self.inside(best.coefficients, WARM if self.problem.layers else 0.1)]
        return self._round(cost, points if self.is_penalty else warm, done)

    def _against_layer_errors(self, cost: Cost, best: Run) -> Run:
        space, tolerances = self.limits.space, self.problem.tolerances
        assert isinstance(space, LayerSpace) and tolerances
        starts = _distinct_best([best, *self.finalists], FINALISTS)
        starts.sort(key=lambda run: RunCost(cost, space, tolerances).below(run.coefficients) or 0.0)
        improved = []
        for run in starts[:AGAINST_ERRORS]:
            run = self._finisher(cost).improved(run, RunCost(cost, space, tolerances))
            improved.append((RunCost(cost, space, tolerances, CHOOSING).below(run.coefficients) or 0.0, run))
            self.progress(f"against the errors of each layer: cost {improved[-1][0]:.6g} on other runs")
        return min(improved, key=lambda cost_and_run: cost_and_run[0])[1]

    def optimum(self, points: Sequence[Array]) -> Optimum:
        """From these starts. While other scenarios of the box are worse than those that it knows, they join them."""
        cost, scenarios = self._first_cost, self.problem.cases
        runs, best = self._round(cost, points, done=0)
        rounds = SHUTTERED_ROUNDS if self.problem.shutter else INNER_ROUNDS
        while (worse := self._uncovered(cost, best)) and len(runs) < len(points) + rounds:
            for scenario, value in worse:
                self.progress(f"the scenario {scenario} costs {value:.6g}, and joins the others")
                scenarios.append(scenario)
            cost = make_cost(self.problem, self.objective, self.bands, scenarios, self.lift)
            further, best = self._again(cost, points, best, done=len(runs))
            runs += further
        if self.problem.shutter and self.problem.heeds_layer_errors:
            best = self._against_layer_errors(cost, best)
        found = self._judged(cost, runs, best, scenarios, is_covered=not worse)
        if worse:
            best.stop_reason = f"the scenario {worse[0].scenario} is still worse than those that it was held to"
        if lift := self.lift:
            for run in {id(run): run for run in (*runs, best)}.values():
                run.history = [step._replace(objective=lift.undone(step.objective)) for step in run.history]
        return found

    def typical_optimum(self) -> Optimum:
        """Of the paper's method, which has one start and an ensemble of nudges to it."""
        problem, settings = self.problem, self.problem.optimizer
        start = penalty.first_start(self.limits, settings)
        ensemble = [self.optimum([start + nudge(settings.seed, run, len(start))]) for run in range(settings.runs)]
        if len(ensemble) == 1:
            return ensemble[0]
        model = make_model(problem.model, ensemble[0].profile.grid, self.bands(problem.device.strain), problem.device)
        numbers = np.array([(*model.solve(one.profile.ge).nu_sigma, one.best.objective) for one in ensemble])
        typical = most_typical(numbers, is_feasible=np.array([one.status != "infeasible" for one in ensemble]))
        self.progress(f"run {typical} is the most typical of the runs 0 to {len(ensemble) - 1}")
        return replace(ensemble[typical], ensemble=ensemble, member=typical)
