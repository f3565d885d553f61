"""One start of each method on the paper's seven designs, and with --scipy, SciPy's solvers on (A) and (B).

With exact derivatives, SciPy's SLSQP takes 4 to 14 s for a start of (A) or (B), and can end infeasible. Its
trust-constr is still far from the optimum after 30 s. A start of the barrier method takes under 0.3 s.
"""

from common import seconds  # isort: skip

import sys
import time
import warnings
from functools import partial

import numpy as np
from scipy.optimize import LinearConstraint, minimize

from wigglewell.design.curvature import SmoothCost
from wigglewell.design.limits import Polytope
from wigglewell.design.objectives import BUILT_IN, PAPER
from wigglewell.design.optimize import solve
from wigglewell.design.problem import Problem
from wigglewell.design.solver import make_cost
from wigglewell.design.space import Space
from wigglewell.design.starts import starts
from wigglewell.physics.constants import Array
from wigglewell.physics.epm import compute_bands
from wigglewell.workflow.studies.versus import METHODS, one_start

PROBLEMS = [Problem(f.__name__) for f in PAPER] + [Problem("max_deterministic", cutoff=0.07)]
bands = compute_bands(Problem().device.strain)


def with_scipy(problem: Problem, limits: Polytope, start: Array, method: str, limit_s: float = 30) -> str:
    """The logarithm of the cost, with its exact gradient, and for trust-constr its exact Hessian."""
    cost, space = make_cost(problem, BUILT_IN[problem.objective]), limits.space
    first = cost.at(space.ge(start))
    began = time.perf_counter()

    def value(x: Array) -> tuple[float, Array]:
        point = cost.trial(space.ge(x), first)
        return (np.log(point.value), cost.gradient(point) @ space.matrix / point.value) if point else (1e3, 0 * x)

    def hessian(x: Array) -> Array:
        return SmoothCost(cost, 1e-12, 1.0).derivatives(cost.trial(space.ge(x), first) or first, space.matrix)[1]

    def watch(intermediate_result: object) -> None:
        if time.perf_counter() - began > limit_s:
            raise StopIteration

    budget = LinearConstraint(limits.budget_row, limits.budget_value, limits.budget_value)
    bounds = LinearConstraint(limits.rows, limits.lower, limits.upper)
    extra = {"hess": hessian} if method == "trust-constr" else {"tol": 1e-8}
    with warnings.catch_warnings(action="ignore"):
        end = minimize(
            value,
            start,
            jac=True,
            method=method,
            constraints=[budget, bounds],
            callback=watch,
            options={"maxiter": 500},
            **extra,
        )
    feasible = limits.clearance(end.x) > -1e-5
    return (
        f"{np.exp(end.fun):.4g} in {time.perf_counter() - began:.1f} s"
        + ("" if feasible else " INFEASIBLE")
        + ("" if end.success else " (unfinished)")
    )


for problem in PROBLEMS:
    print(f"{problem.objective} at cutoff {problem.cutoff}")
    times = {}
    for method in METHODS:
        run = partial(solve, one_start(problem, method))
        times[method] = seconds(run)
        print(f"  {method:12} {run().best.objective:.4g} in {times[method]:.2f} s")
    print(f"  barrier over the faster penalty method: {times['barrier'] / min(times['frozen'], times['adjoint']):.2f}")
    if "--scipy" in sys.argv and problem in PROBLEMS[:2]:
        limits = Polytope(Space(problem.well, problem.cutoff), problem.budget)
        begins = list(starts(limits, bands, 4, 0))
        print("  SLSQP       ", "; ".join(with_scipy(problem, limits, start, "SLSQP") for start in begins), flush=True)
        print("  trust-constr", with_scipy(problem, limits, begins[0], "trust-constr"), flush=True)
