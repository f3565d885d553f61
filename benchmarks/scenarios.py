"""The cost of an iteration of the optimiser with 9 scenarios, and with 90."""

from common import seconds  # isort: skip

from wigglewell.design.curvature import SmoothCost
from wigglewell.design.objectives import guaranteed
from wigglewell.design.problem import Problem
from wigglewell.design.solver import make_cost
from wigglewell.design.space import Space
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.physics.epm import compute_bands

problem = Problem("guaranteed")
space = Space(problem.well, problem.cutoff)
start = problem.well.filled(0.04).ge


def iteration_seconds(count: int) -> float:
    """Value, gradient and Hessian, with a maximum so soft that every scenario counts."""
    cost = make_cost(problem, guaranteed, compute_bands, Tolerances(samples=count).inner(problem.device))
    near = cost.at(start)
    return seconds(lambda: SmoothCost(cost, 1e-9, 1.0).derivatives(cost.at(1.001 * start, near), space.matrix), 10)


few, many = iteration_seconds(9), iteration_seconds(90)
print(f"9 scenarios: {1e3 * few:.1f} ms; 90 scenarios: {1e3 * many:.0f} ms, {many / few:.1f} times as long")
