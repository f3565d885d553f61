from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import rosen, rosen_der

from wigglewell.design import lbfgs
from wigglewell.design.objectives import BUILT_IN, PAPER
from wigglewell.design.optimize import solve
from wigglewell.design.penalty import Penalised
from wigglewell.design.problem import Optimizer, Problem
from wigglewell.design.solver import make_cost
from wigglewell.design.space import Space
from wigglewell.errors import WigglewellError
from wigglewell.physics.growth import Growth
from wigglewell.physics.well import Well

SPACE = Space(Well(), 0.5)
Z = SPACE.well.grid.z
OBJECTIVES = {f.__name__: f for f in PAPER} | {"own": lambda s: 1000 / s.quantile_ueV(0.01) + s.gamma_ueV2 / 1e4 - s.q}


@pytest.mark.parametrize("name", OBJECTIVES)
@pytest.mark.parametrize(("alpha", "beta"), [(0, 0), (1e2, 1e4)])
def test_adjoint_gradient_matches_finite_differences(name, alpha, beta):
    """The profile breaks both ends of the range and the budget, so every term takes part."""
    total = Penalised(make_cost(Problem(), OBJECTIVES[name]), SPACE, 0.05, alpha, beta)
    x = SPACE.filtered(0.05 + 0.06 * np.cos(3.9 * Z + 1) + 0.35 * np.exp(-((Z + 4) ** 2)))
    here = total.sample(x)
    assert here.outside.min() < 0 < here.outside.max()
    for direction in 1e-6 * np.random.default_rng(0).normal(size=(3, len(x))):
        difference = (total.sample(x + direction).value - total.sample(x - direction).value) / 2
        assert here.gradient @ direction == pytest.approx(difference, rel=1e-5, abs=0)


def test_adjoint_gradient_through_scenarios_growth_and_the_slope_penalty():
    space = Space(Well(), 0.5, Growth(0.1, 0.3))
    total = Penalised(make_cost(Problem("guaranteed"), BUILT_IN["guaranteed"]), space, 0.05, 10, 1e4, max_slope=0.2)
    x = space.filtered(0.06 + 0.07 * np.cos(3.9 * Z + 1))
    direction = 1e-6 * np.random.default_rng(0).normal(size=len(x))
    difference = (total.sample(x + direction).value - total.sample(x - direction).value) / 2
    assert total.sample(x).gradient @ direction == pytest.approx(difference, rel=1e-5, abs=0)


def test_frozen_gradient_is_the_derivative_at_a_fixed_envelope():
    cost = make_cost(Problem(), BUILT_IN["reliable"])
    ge = SPACE.well.filled(0.07 * np.cos(1.96 * Z) ** 2).ge
    point, model, bump = cost.at(ge), cost.cases[0].model, 1e-6 * np.exp(-((Z - 1) ** 2))
    density, (w, dot, *_) = point.states[0].density, model.weights

    def frozen(x):
        delta = (w * (500 * x - 5 * Z) + dot) @ density
        return np.sqrt(2 * (model.g * x * (1 - x)) @ density**2) / (2 * np.hypot(*delta))

    difference = (frozen(ge + bump) - frozen(ge - bump)) / 2
    assert cost.gradient(point, adjoint=False) @ bump == pytest.approx(difference, rel=1e-6, abs=0)
    assert cost.gradient(point) @ bump != pytest.approx(difference, rel=0.05, abs=0)


def test_the_filter_passes_slow_waves_and_blocks_fast_ones():
    envelope = np.exp(-((Z / 2.5) ** 2))
    for k, passed in ((2.0, 1), (10.0, 0)):
        x = envelope * np.cos(k * Z)
        assert SPACE.waves(Z) @ SPACE.filtered(x) == pytest.approx(passed * x, abs=1e-8)


def test_lbfgs_solves_rosenbrocks_valley():
    def sample(x, near=None, ceiling=None):
        return SimpleNamespace(x=x, value=rosen(x), gradient=rosen_der(x))

    values = []
    end, reason = lbfgs.minimize(sample, sample(np.zeros(6)), 500, 10, lambda s: values.append(s.value))
    assert (end.x, reason) == (pytest.approx(np.ones(6), abs=1e-7), "converged")
    assert values == sorted(values, reverse=True)


def test_the_papers_empty_start_finds_a_wiggle_well():
    optimum = solve(Problem("max_deterministic", optimizer=Optimizer("penalty", start="empty")))
    assert optimum.status != "infeasible"
    assert 1000 / optimum.best.objective > 700


@pytest.mark.parametrize(
    ("body", "message"), [("float('nan')", "no finite number"), ("s.nu", "AttributeError"), ("'low'", "ValueError")]
)
@pytest.mark.parametrize("method", ["penalty", "barrier"])
def test_a_broken_objective_is_named(tmp_path, body, message, method):
    (tmp_path / "own.py").write_text(f"def f(s):\n    return {body}\n")
    with pytest.raises(WigglewellError, match=message):
        solve(Problem(f"{tmp_path}/own.py:f", optimizer=Optimizer(method)))
