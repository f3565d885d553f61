import logging
from dataclasses import replace

import numpy as np
import pytest
from independent import assert_feasible

from wigglewell.analysis.designs import optimized_design
from wigglewell.design.curvature import SmoothCost
from wigglewell.design.objectives import BUILT_IN, PAPER
from wigglewell.design.optimize import make_cost, solve
from wigglewell.design.problem import Optimizer, Problem
from wigglewell.design.space import Space
from wigglewell.physics.device import Device
from wigglewell.physics.well import Well


def assert_derivatives(cost, space):
    smooth, z = SmoothCost(cost, 1e-9, 0.1), space.well.grid.z
    x = space.filtered((0.05 + 0.04 * np.cos(3.9 * z + 1)) * space.well.indicator)

    def at(x):
        point = cost.at(space.ge(x))
        return smooth.value(point), *smooth.derivatives(point, space.matrix)

    _, gradient, hessian = at(x)
    step = 1e-5 * np.random.default_rng(0).normal(size=len(x))
    up, down = at(x + step), at(x - step)
    assert gradient @ step == pytest.approx((up[0] - down[0]) / 2, rel=1e-5, abs=0)
    assert hessian @ step == pytest.approx((up[1] - down[1]) / 2, abs=1e-4 * abs(hessian @ step).max())


@pytest.mark.parametrize("name", ["reliable", "min_deterministic", "max_variance", "trade_off"])
@pytest.mark.parametrize("field", [5, -14])
def test_gradient_and_hessian_match_finite_differences(name, field):
    assert_derivatives(make_cost(Problem(device=Device(field)), BUILT_IN[name]), Space(Well(), 0.5))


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
