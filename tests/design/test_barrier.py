import logging
from dataclasses import replace

import numpy as np
import pytest
from independent import assert_feasible
from paper import optimize

from wigglewell.design.curvature import SmoothCost
from wigglewell.design.objectives import BUILT_IN, PAPER
from wigglewell.design.optimize import solve
from wigglewell.design.problem import Optimizer, Problem
from wigglewell.design.solver import make_cost
from wigglewell.design.space import Space
from wigglewell.design.stored import optimized_design
from wigglewell.guarantee.scenarios import Scenario, Tolerances
from wigglewell.guarantee.worst_case import guarantee
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.growth import Growth
from wigglewell.physics.well import Well
from wigglewell.storage.record import read_record


def assert_derivatives(cost, space):
    smooth, z = SmoothCost(cost, 1e-9, 0.1), space.well.grid.z
    x = space.filtered((0.05 + 0.04 * np.cos(3.9 * z + 1)) * space.well.indicator)

    def at(x):
        point = cost.at(space.grown(x))
        return smooth.value(point), *smooth.derivatives(point, space.grown_matrix)

    _, gradient, hessian = at(x)
    step = 1e-5 * np.random.default_rng(0).normal(size=len(x))
    up, down = at(x + step), at(x - step)
    assert gradient @ step == pytest.approx((up[0] - down[0]) / 2, rel=1e-5, abs=0)
    assert hessian @ step == pytest.approx((up[1] - down[1]) / 2, abs=1e-4 * abs(hessian @ step).max())


@pytest.mark.parametrize("name", ["reliable", "min_deterministic", "max_variance", "trade_off"])
@pytest.mark.parametrize("field", [5, -14])
def test_gradient_and_hessian_match_finite_differences(name, field):
    assert_derivatives(make_cost(Problem(device=Device(field)), BUILT_IN[name]), Space(Well(), 0.5))


@pytest.mark.parametrize(
    "problem",
    [
        Problem("guaranteed", growth=Growth(0.15, 0.25)),
        Problem("guaranteed", tolerances=Tolerances(field_mv_nm=(), shear=(0.001, 0.003), orbital_energy_mev=(2,))),
        Problem("switchable", scenarios=(Scenario(2, 0.9), Scenario(8, growth_rate=1.1))),
    ],
    ids=["growth", "shear and dot", "two scenarios at once"],
)
def test_derivatives_through_scenarios_and_growth(problem):
    assert_derivatives(make_cost(problem, BUILT_IN[problem.objective]), Space(Well(), 0.5, problem.growth))


def test_a_worse_scenario_inside_the_box_joins_the_optimisation():
    """With only the ends of so wide a range, the optimiser leaves a dip between them."""
    box = Tolerances(field_mv_nm=(), ge_scale=(), growth_rate=(0.7, 1.3), samples=100)
    design = optimized_design(Problem("guaranteed", tolerances=box, optimizer=Optimizer(starts=1)))
    corners, inner = (
        guarantee(read_record(design).crystal, Device(), box, "local", compute_bands, i)[0] for i in (0, 1)
    )
    assert design.sizes["scenario"] > 3
    assert design.status == "converged"
    assert inner > 0.98 * 1000 / design.objective <= corners


def test_a_floor_out_of_reach_is_marked():
    problem = Problem(
        "switchable", {"floor_ueV": 5000}, scenarios=(Scenario(2), Scenario(8)), optimizer=Optimizer(starts=1)
    )
    assert optimized_design(problem).status == "infeasible"


@pytest.mark.parametrize("method", ["barrier", "penalty"])
def test_any_design_can_limit_its_slope(method):
    design = optimized_design(Problem(max_slope_per_nm=0.25, optimizer=Optimizer(method, starts=1)))
    assert design.max_slope_per_nm == pytest.approx(0.25, abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_away_from_the_papers_point(seed):
    """The design is feasible, and no worse than the published method's."""
    width, field, budget, cutoff = np.random.default_rng(seed).uniform([30, -10, 0.02, 0.07], [120, 10, 0.12, 0.8])
    problem = Problem(PAPER[seed].__name__, {}, budget, cutoff, Well(width), Device(field), Optimizer(starts=2))
    design = optimized_design(problem)
    assert_feasible(design)
    theirs = solve(replace(problem, optimizer=Optimizer("penalty", gradient="frozen")))
    assert design.status == "converged"
    assert design.objective <= max(theirs.best.objective, 1e-6)


def test_a_budget_below_the_plain_wells_is_met_exactly():
    assert_feasible(optimized_design(Problem(budget=0.01, optimizer=Optimizer(starts=1))))


def test_a_seed_gives_the_same_design_again():
    problem = Problem("max_deterministic", cutoff=0.07)
    assert np.array_equal(solve(problem).profile.ge, solve(problem).profile.ge)


def test_a_cost_may_be_negative():
    problem = Problem(optimizer=Optimizer(starts=2))
    assert solve(problem, objective=lambda s: -s.nu_ueV).best.objective < -1073
    assert solve(replace(problem, optimizer=Optimizer("penalty")), objective=lambda s: -s.nu_ueV).best.objective < -700


def test_a_run_that_stops_early_says_so_and_is_still_feasible(caplog):
    with caplog.at_level(logging.WARNING):
        design = optimized_design(Problem(optimizer=Optimizer(starts=2, iterations=3)))
    assert design.status == "not converged"
    assert "not converged (iteration limit)" in caplog.text
    assert design.sizes["start"] == 2
    assert design.optimality > 1e-4
    assert_feasible(design)


def test_a_tiny_chance_is_still_minimised():
    design = optimize(lambda s: s.chance_below(116), optimizer=Optimizer(starts=1))
    assert (design.status, design.nu_ueV) == ("converged", pytest.approx(894, rel=0.01))


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_an_objectives_scale_does_not_decide_where_it_stops(scale):
    plain, scaled = (
        optimize(lambda s, factor=factor: factor * s.sigma_ueV / s.nu_ueV, optimizer=Optimizer(starts=1))
        for factor in (1, scale)
    )
    assert scaled.nu_ueV.item() == pytest.approx(plain.nu_ueV.item(), rel=2e-3)
