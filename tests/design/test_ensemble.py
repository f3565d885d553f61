from dataclasses import replace

import numpy as np
import paper
import pytest
from hypothesis import given, strategies as st

import wigglewell as ww
from wigglewell.design.ensemble import most_typical
from wigglewell.design.problem import Stage

SHORT = ww.Optimizer("penalty", gradient="frozen", stages=(Stage(1e4, iterations=60), Stage(1e6, iterations=40)))


@pytest.fixture(scope="module")
def five():
    return paper.optimize("reliable", optimizer=replace(SHORT, runs=5))


def test_the_design_is_one_real_run_and_each_run_gives_its_numbers_again(five):
    typical = five.isel(run=five.typical_run.item())
    assert (typical.run_ge_fraction == five.ge_fraction).all() and typical.run_objective == five.objective
    assert len(set(five.run_nu_ueV.values)) == 5
    for ge, nu in zip(five.run_ge_fraction.values, five.run_nu_ueV.values, strict=True):
        assert paper.evaluate(five.assign(ge_fraction=("z", ge))).nu_ueV == pytest.approx(nu, rel=1e-6)


def test_a_run_depends_on_the_seed_but_not_on_the_size(five):
    alone, two = (paper.optimize("reliable", optimizer=replace(SHORT, runs=runs)) for runs in (1, 2))
    assert "run" not in alone.dims and alone.nu_ueV == five.run_nu_ueV[0]
    assert (two.run_nu_ueV == five.run_nu_ueV[:2]).all()
    assert paper.optimize("reliable", optimizer=replace(SHORT, runs=2, seed=1)).run_nu_ueV[1] != two.run_nu_ueV[1]


@given(st.lists(st.integers(-99, 99), min_size=1, max_size=15, unique=True).filter(lambda values: len(values) % 2))
def test_for_one_number_the_typical_run_is_the_median(values):
    numbers = np.column_stack([values, np.ones(len(values))])
    assert values[most_typical(numbers, np.ones(len(values), bool))] == np.median(values)


def test_the_typical_run_is_feasible_if_most_are():
    numbers = np.array([[1.0], [2], [3], [3.5], [9]])
    assert most_typical(numbers, np.array([True, True, False, True, True])) == 3
    assert most_typical(numbers, np.array([False, False, True, False, False])) == 3


@pytest.mark.parametrize(("runs", "factor", "expected"), [(1, 4, 1), (21, 4, 81), (21, 0.2, 5), (2, 0.2, 2), (9, 0, 1)])
def test_a_factor_scales_the_runs_after_the_first(runs, factor, expected):
    assert ww.Optimizer("penalty", runs=runs).with_runs_scaled(factor).runs == expected
    assert ww.Optimizer("barrier", runs=runs).with_runs_scaled(factor).runs == 1
