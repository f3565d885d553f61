from dataclasses import replace

import numpy as np
import pytest
from independent import assert_feasible, on_finer_grid, problem_of

from wigglewell.design.optimize import solve
from wigglewell.physics.device import Device
from wigglewell.physics.models.local import LocalModel
from wigglewell.storage.netcdf import load

BARS = {
    "a_max_deterministic": lambda s: s.nu_ueV >= 1073,
    "b_reliable": lambda s: s.nu_ueV / s.sigma_ueV >= 15.6,
    "c_min_disorder": lambda s: s.sigma_ueV <= 8.1,
    "ge_spike": lambda s: s.nu_ueV >= 333,
    "d_min_deterministic": lambda s: s.nu_ueV <= 0.1,
    "e_max_disorder": lambda s: s.sigma_ueV >= 92,
    "f_max_variance": lambda s: s.std_ueV >= 90.5,
}


@pytest.mark.parametrize("name", BARS)
def test_design_is_feasible_and_clears_its_bar_on_a_finer_grid(run, bands, name):
    design = load(run / f"results/converged/designs/{name}.nc")
    assert design.status == "converged"
    assert_feasible(design)
    fine = on_finer_grid(design)
    assert BARS[name](LocalModel(fine.grid, bands, Device()).solve(fine.ge).splitting)


@pytest.mark.slow
@pytest.mark.parametrize("name", BARS)
def test_another_seed_on_a_finer_grid_finds_the_same_optimum(run, name):
    design = load(run / f"results/converged/designs/{name}.nc")
    problem = problem_of(design)
    well, optimizer = replace(problem.well, max_step_nm=0.015), replace(problem.optimizer, seed=1)
    again = solve(replace(problem, well=well, optimizer=optimizer)).best.objective
    assert again == pytest.approx(design.objective.item(), rel=0.01, abs=1e-6)


def test_no_design_beats_the_pareto_front(run):
    front = load(run / "results/converged/pareto.nc")
    assert (np.diff(front.nu_ueV) > 0).all() and (np.diff(front.sigma_ueV) > 0).all()
    assert (front.status == "converged").all()
    for study in ("published", "converged"):
        table = load(run / f"results/{study}/statistics/table.nc").drop_sel(design=["plain_smooth", "plain_sharp"])
        assert not ((table.nu_ueV > 1.001 * front.nu_ueV) & (table.sigma_ueV < 0.999 * front.sigma_ueV)).any()


def test_a_higher_cutoff_never_hurts(run):
    sweep = load(run / "results/converged/cutoff_sweep.nc")
    assert (sweep.status == "converged").all()
    assert (sweep.objective.diff("cutoff") < 0).all()


def test_every_budget_beats_the_papers_method(run):
    """The budget is an equality, so more Ge need not help."""
    ours, theirs = (load(run / f"results/{study}/statistics/budget_sweep.nc") for study in ("converged", "published"))
    assert (ours.status == "converged").all()
    assert (ours.objective < theirs.objective).where(theirs.status != "infeasible", True).all()
