"""The workflow against results/reference/. `make baseline` renews that."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from running import ROOT, snakemake

from wigglewell.answers.designs import optimized_design
from wigglewell.config.validation import parse
from wigglewell.design.problem import Problem
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import make_model
from wigglewell.storage.netcdf import load
from wigglewell.storage.record import read_record

REFERENCE = ROOT / "results/reference"
DESIGNS = sorted(str(path.relative_to(REFERENCE)) for path in REFERENCE.glob("*/designs/*.nc"))
TIGHT = {"rel": 1e-4, "abs": 1e-2}  # µeV


def assert_same_medians(fresh, stored):
    """Within four standard errors of their difference, and 0.5 % for ensembles whose runs nearly agree."""
    for name in ("run_nu_ueV", "run_sigma_ueV"):
        ours, theirs = fresh[name].dropna("run").values, stored[name].dropna("run").values
        spread = max(ours.std(ddof=1), theirs.std(ddof=1))
        error = math.sqrt(math.pi / 2) * spread * math.sqrt(1 / len(ours) + 1 / len(theirs))
        margin = 4 * error + 0.005 * np.median(theirs) + TIGHT["abs"]
        assert np.median(ours) == pytest.approx(np.median(theirs), abs=margin), name


def compare(results, name):
    fresh, stored = load(results / name), load(REFERENCE / name)
    expected = pytest.approx((stored.nu_ueV.item(), stored.sigma_ueV.item()), **TIGHT)
    device, profile = parse(Device, json.loads(fresh.parameters)["device"]), read_record(stored).crystal
    assert (
        make_model(fresh.model, profile.grid, compute_bands(device.strain), device).solve(profile.ge).nu_sigma
        == expected
    )
    if "objective" not in stored:
        assert (fresh.nu_ueV.item(), fresh.sigma_ueV.item()) == expected
    elif "run" in stored.dims:
        assert_same_medians(fresh, stored)
    elif "d_min_deterministic" in name:
        assert fresh.nu_ueV < 1.5
    else:
        assert math.isclose(fresh.objective.item(), stored.objective.item(), rel_tol=0.005)


def test_the_baseline_covers_every_design(run):
    assert sorted(str(path.relative_to(run / "results")) for path in run.glob("results/*/designs/*.nc")) == DESIGNS


@pytest.mark.parametrize("name", DESIGNS)
def test_design(run, name):
    compare(run / "results", name)


@pytest.mark.parametrize("study", sorted({name.split("/")[0] for name in DESIGNS}))
def test_summary_of_the_fixed_profiles(run, study):
    fresh, stored = (pd.read_csv(top / study / "summary.csv", index_col=0) for top in (run / "results", REFERENCE))
    fixed = stored.index[stored.status == "fixed"]
    pd.testing.assert_frame_equal(fresh.loc[fixed, stored.columns], stored.loc[fixed], rtol=1e-3, atol=1e-9)


def test_every_point_of_the_budget_sweep(run):
    fresh, stored = (load(top / "published/coupling/budget_sweep.nc") for top in (run / "results", REFERENCE))
    assert fresh.budget.equals(stored.budget)
    for budget in stored.budget:
        assert_same_medians(fresh.sel(budget=budget), stored.sel(budget=budget))


@pytest.mark.parametrize("name", ["b_reliable", "ge_spike"])
def test_a_coupling_that_is_five_percent_off_fails_the_medians(name, bands):
    stored = load(REFERENCE / f"published/designs/{name}.nc")
    problem = parse(Problem, stored.parameters)
    stronger = replace(bands, c2=1.05 * bands.c2)
    with pytest.raises(AssertionError, match=r"run_(nu|sigma)_ueV"):
        assert_same_medians(optimized_design(problem, lambda _: stronger), stored)


def test_a_band_offset_that_is_one_percent_off_fails(tmp_path):
    names = [f"published/designs/{name}.nc" for name in ("b_reliable", "conventional_wiggle")]
    changes = "device={band_offset_mev: 505}", "studies={published: {optimizer: {runs: 2}}}"
    snakemake(tmp_path, *(f"results/{name}" for name in names), "--config", *changes)
    for name in names:
        with pytest.raises(AssertionError):
            compare(tmp_path / "results", name)
