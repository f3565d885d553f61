import numpy as np
import pytest
from paper import evaluate, optimize

from wigglewell import Device, Growth, Optimizer, Scenario, Tolerances, Well, WigglewellError
from wigglewell.design.curvature import SmoothCost
from wigglewell.design.layers import LayerSpace
from wigglewell.design.objectives import BUILT_IN
from wigglewell.design.problem import Problem
from wigglewell.design.solver import make_cost
from wigglewell.design.space import Space

NARROW, ONCE = Well(width_ml=40), Optimizer(starts=1)
FIELDS = Tolerances(ge_scale=(), growth_rate=(), lattice_offset_ml=(0,), samples=10)
SCENARIOS = (Scenario(3, 1.05, 0.97, lattice_offset_ml=0.5, step_share=0.3), Scenario(7, shear=0.002))


def space_and_point(problem):
    if problem.layers:
        space = LayerSpace(problem.well, problem.growth, 0.3)
        return space, 0.1 + 0.09 * np.cos(0.52 * np.arange(space.count)) * np.random.default_rng(1).random(space.count)
    space = Space(problem.well, 0.5, problem.growth)
    return space, space.filtered((0.05 + 0.04 * np.cos(3.8 * problem.well.grid.z + 1)) * problem.well.indicator)


@pytest.mark.parametrize(
    ("objective", "settings"),
    [
        (BUILT_IN["max_deterministic"], {}),
        (BUILT_IN["min_disorder"], {"device": Device(-8)}),
        (BUILT_IN["reliable"], {"growth": Growth(0.15, 0.25), "scenarios": SCENARIOS[:1]}),
        (BUILT_IN["guaranteed"], {"growth": Growth(0.1), "layers": True, "scenarios": SCENARIOS}),
        (lambda s: s.dresselhaus_ueV_nm / s.mean_ueV, {}),
        (lambda s: s.rashba_ueV_nm, {}),
    ],
)
def test_gradients_through_the_planes_heights_and_the_growth_response(objective, settings):
    problem = Problem(model="atomistic", **settings)
    cost, (space, x) = make_cost(problem, objective), space_and_point(problem)
    step = 1e-5 * np.random.default_rng(0).normal(size=len(x))
    up, down = (cost.at(space.grown(x + sign * step)).value for sign in (1, -1))
    slope = cost.gradient(cost.at(space.grown(x))) @ space.grown_matrix @ step
    assert slope == pytest.approx((up - down) / 2, rel=1e-5, abs=0)


@pytest.mark.parametrize(("name", "share"), [("max_deterministic", 1e-3), ("reliable", 0.05)])
def test_the_curvature(name, share):
    """That of σ leaves out small terms."""
    problem = Problem(model="atomistic")
    cost, (space, x) = make_cost(problem, BUILT_IN[name]), space_and_point(problem)
    smooth, step = SmoothCost(cost, 1e-9, 0.1), 1e-5 * np.random.default_rng(0).normal(size=len(x))
    (_, hessian), (up, _), (down, _) = (
        smooth.derivatives(cost.at(space.grown(x + sign * step)), space.grown_matrix) for sign in (0, 1, -1)
    )
    assert hessian @ step == pytest.approx((up - down) / 2, abs=share * abs(hessian @ step).max())


def test_each_model_wins_its_own_contest_and_consensus_the_worse_of_both():
    def guarantees(**models):
        design = optimize("guaranteed", well=NARROW, tolerances=FIELDS, optimizer=ONCE, **models)
        found = evaluate(design, tolerances=FIELDS).guaranteed
        return found["local"].splitting_ueV, found["atomistic"].splitting_ueV

    local, atomistic = guarantees(), guarantees(model="atomistic")
    both = guarantees(model="atomistic", also_in=["local"])
    assert local[0] > atomistic[0] and atomistic[1] > local[1]
    assert min(both) > 0.9999 * max(min(local), min(atomistic))


def test_a_limit_on_spin_orbit_coupling_binds():
    settings = {"model": "atomistic", "well": NARROW, "scenarios": (Scenario(),), "optimizer": ONCE}
    free, held = optimize("guaranteed", **settings), optimize("low_spin_orbit", **settings)
    assert held.status != "infeasible"
    assert 95 < evaluate(held).in_model("atomistic").dresselhaus_ueV_nm < 100.3 < free.dresselhaus_ueV_nm / 2


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"model": "exact"}, "no derivatives"), ({"objective": "low_spin_orbit"}, "The atomistic model has")],
)
def test_what_a_model_lacks_is_named(settings, words):
    with pytest.raises(WigglewellError, match=words):
        optimize(**settings)
