from dataclasses import replace

import pandas as pd
import pytest
from independent import assert_feasible, on_finer_grid, problem_of
from paper import evaluate, optimize
from scipy import stats

from wigglewell import Device, Growth, Optimizer, Tolerances, load
from wigglewell.design.optimize import solve
from wigglewell.guarantee.worst_case import guarantee
from wigglewell.physics.epm import compute_bands


@pytest.fixture(scope="module")
def summary(run):
    return pd.read_csv(run / "results/robust/summary.csv", index_col="design")


@pytest.mark.parametrize(("name", "bar", "slope"), [("guaranteed", 680, 1), ("guaranteed_growable", 533, 0.2)])
def test_bars_on_a_finer_grid_and_under_a_second_seed(run, summary, name, bar, slope):
    design = load(run / f"results/robust/designs/{name}.nc")
    assert assert_feasible(design) <= slope
    assert guarantee(on_finer_grid(design), Device(), Tolerances(), "local", compute_bands).splitting_ueV >= bar
    problem = problem_of(design)
    assert 1000 / solve(replace(problem, optimizer=replace(problem.optimizer, seed=1, starts=2))).best.objective >= bar
    assert summary.guaranteed_inner_ueV[name] > 0.98 * summary.guaranteed_ueV[name]


def test_designing_through_the_growth_response_beats_blurring_afterwards(run, summary):
    assert_feasible(load(run / "results/robust/designs/guaranteed_through_growth.nc"))
    after = summary.guaranteed_after_growth_ueV
    assert after["guaranteed_through_growth"] == summary.guaranteed_ueV["guaranteed_through_growth"]
    assert after["guaranteed_through_growth"] > after.drop("guaranteed_through_growth").max()


def test_the_gain_grows_with_the_blur(run):
    def gain(blur):
        through = optimize("guaranteed", growth=Growth(blur), optimizer=Optimizer(starts=2))
        afterwards = evaluate(run / "results/robust/designs/guaranteed.nc", growth=Growth(blur))
        return evaluate(through).guaranteed_ueV / afterwards.guaranteed_ueV

    assert 1 < gain(0.3) < gain(0.4)


def test_the_switchable_design_holds_its_floor_and_beats_design_b(run):
    def states(path):
        return [evaluate(run / "results" / path, Device(field)) for field in (2, 8)]

    assert_feasible(load(run / "results/robust/designs/switchable.nc"))
    low, high = states("robust/designs/switchable.nc")
    assert stats.rice.ppf(0.01, low.nu_ueV / low.sigma_ueV, scale=low.sigma_ueV) >= 150
    for study in ("published", "converged"):
        other_low, other_high = states(f"{study}/designs/b_reliable.nc")
        assert high.mean_ueV / low.mean_ueV > other_high.mean_ueV / other_low.mean_ueV


def test_every_summary_has_the_guaranteed_splitting_under_both_models(run):
    for study in ("published", "converged", "robust"):
        table = pd.read_csv(run / f"results/{study}/summary.csv", index_col="design")
        assert table.filter(regex="^(?!cost|option_)").notna().all().all()
        alone = evaluate(run / f"results/{study}/designs/conventional_wiggle.nc").guaranteed_ueV
        assert table.guaranteed_local_ueV["conventional_wiggle"] == pytest.approx(alone, rel=1e-5)
        assert (table.guaranteed_local_ueV <= table["quantile_0.01_ueV"]).all()
        assert (table.guaranteed_exact_ueV > 0).all()
        assert table.limiting_scenario_exact["conventional_wiggle"] in map(str, Tolerances().corners(Device()))
        assert (table.guaranteed_ueV < 1.02 * table.guaranteed_inner_ueV + 2).all()


@pytest.mark.parametrize(
    ("study", "design", "expected"),
    [
        ("robust", "guaranteed", 735),
        ("robust", "guaranteed_growable", 491),
        ("robust", "conventional_wiggle", 292),
        ("converged", "a_max_deterministic", 92),
    ],
)
def test_atomistic_guarantees_of_an_independent_implementation(run, study, design, expected):
    table = pd.read_csv(run / f"results/{study}/summary.csv", index_col="design")
    assert table.guaranteed_atomistic_ueV[design] == pytest.approx(expected, rel=0.03)
