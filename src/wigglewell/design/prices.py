"""A design within the limits that have no derivatives: the holding time, T2*, and the mobility over roughness.

Each has a surrogate that an optimiser can hold. While the design misses a true limit, its surrogate is tightened by the
shortfall, and the design is made again. The time for tunnelling depends on depth^(3/2) over the field, and the rate of
dephasing by ⁷³Ge goes as σ.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from wigglewell.design.conditions import Miss
from wigglewell.design.problem import Problem, Surrogates
from wigglewell.design.solver import Optimum
from wigglewell.errors import NoBoundStateError
from wigglewell.physics.bands import BandSource
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.verdict import Finding, Verdict
from wigglewell.request.request import Request
from wigglewell.request.requirements import HOLDING, MOBILITY, T2_STAR

OF_SURROGATES = ("min_holding_time_s", "min_t2_star_us")  # these limits count only by their true values
ROUNDS = 4
HEADROOM = 1.01
LARGEST_STEP = 1.5  # on a depth


def prediction_of(optimum: Optimum, request: Request, bands: BandSource, model: str | None = None) -> Prediction:
    problem = optimum.problem
    return Prediction(model or problem.model, optimum.profile, problem.within(request), bands, recipe=optimum.recipe)


def _missed(prediction: Prediction) -> dict[str, Finding]:
    def value_of(key: str) -> float | None:
        return prediction.value_of(key) if key in (HOLDING, T2_STAR, MOBILITY) else None

    return Verdict.on(prediction.request, value_of).missed


def _least_depth_meV(prediction: Prediction) -> float:
    prices = prediction.prices
    factor = abs(prices.worst_field_mv_nm / (prices.highest_field_mv_nm or 1e-9)) ** (2 / 3)
    return HEADROOM * min(factor, LARGEST_STEP) * prediction.solver.depth_meV(prediction.solution)


def _with_a_first_depth(problem: Problem, request: Request, bands: BandSource) -> Problem:
    """The depth that holds an electron hardly depends on the design, so an even alloy tells it."""
    asked = problem.within(request)
    if problem.surrogates.least_depth_meV or not asked.limits.min_holding_time_s:
        return problem
    even = problem.growth.grow(problem.well.filled(min(problem.budget, problem.well.barrier_ge / 4)))
    with suppress(NoBoundStateError):
        return replace(problem, surrogates=Surrogates(_least_depth_meV(Prediction(problem.model, even, asked, bands))))
    return problem


def _tightened(surrogates: Surrogates, prediction: Prediction, missed: dict[str, Finding]) -> Surrogates:
    prices, state = prediction.prices, prediction.solution
    if HOLDING in missed:
        surrogates = replace(surrogates, least_depth_meV=_least_depth_meV(prediction))
    if T2_STAR in missed:
        shortfall = missed[T2_STAR].requirement.ratio(prices.t2_star_us)
        surrogates = replace(surrogates, most_sigma_ueV=state.sigma_ueV / (HEADROOM * shortfall) ** 2)
    if MOBILITY in missed:
        lowest = min(prices.roughness_mobility_cm2_Vs, surrogates.roughness_mobility_cm2_Vs or float("inf"))
        surrogates = replace(surrogates, roughness_mobility_cm2_Vs=lowest / HEADROOM**5)
    return surrogates


def within_prices(
    problem: Problem, request: Request, bands: BandSource, solve: Callable[[Problem], Optimum]
) -> Optimum:
    """Return the optimum that keeps these limits too. One that still misses any is infeasible."""
    problem = _with_a_first_depth(problem, request, bands)
    for _ in range(ROUNDS):
        optimum = solve(problem)
        prediction = prediction_of(optimum, request, bands)
        if not (missed := _missed(prediction)) or optimum.status == "infeasible":
            break
        problem = replace(problem, surrogates=_tightened(problem.surrogates, prediction, missed))
    keys = {one.requirement.path.rpartition(".")[2]: one for one in missed.values()}
    misses = [miss for miss in optimum.misses if miss.key not in (*keys, *OF_SURROGATES)]
    misses += [
        Miss(str(one), one.requirement.ratio(one.value or 0.0), key=key, is_a_finding=True) for key, one in keys.items()
    ]
    status = "not converged" if optimum.status == "infeasible" else optimum.status  # if it missed only a surrogate
    return replace(optimum, status="infeasible" if misses else status, misses=misses)
