"""The workflow against results/reference/. `make baseline` renews that."""

import json
import math

import pandas as pd
import pytest
from running import ROOT, snakemake

from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import make_model
from wigglewell.pipeline.validation import parse
from wigglewell.storage.netcdf import load
from wigglewell.storage.profile import stored_profile

REFERENCE = ROOT / "results/reference"
DESIGNS = sorted(str(path.relative_to(REFERENCE)) for path in REFERENCE.glob("*/designs/*.nc"))
TIGHT = {"rel": 1e-4, "abs": 1e-2}  # µeV


def margin(name):
    """How far a fresh optimum may differ. The paper's method stalls where rounding takes it (docs/accuracy.md)."""
    if not name.startswith("published"):
        return 0.005
    return 0.4 if "c_min_disorder" in name else 0.15


def compare(results, name):
    fresh, stored = load(results / name), load(REFERENCE / name)
    expected = pytest.approx((stored.nu_ueV.item(), stored.sigma_ueV.item()), **TIGHT)
    device, profile = parse(Device, json.loads(fresh.parameters)["device"]), stored_profile(stored)
    assert (
        make_model(fresh.model, profile.grid, compute_bands(device.strain), device).solve(profile.ge).nu_sigma
        == expected
    )
    if "objective" not in stored:
        assert (fresh.nu_ueV.item(), fresh.sigma_ueV.item()) == expected
    elif "d_min_deterministic" in name:
        assert fresh.nu_ueV < 1.5
    else:
        assert math.isclose(fresh.objective.item(), stored.objective.item(), rel_tol=margin(name))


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


def test_a_band_offset_that_is_one_percent_off_fails(tmp_path):
    names = [f"published/designs/{name}.nc" for name in ("b_reliable", "conventional_wiggle")]
    snakemake(tmp_path, *(f"results/{name}" for name in names), "--config", "device={band_offset_mev: 505}")
    for name in names:
        with pytest.raises(AssertionError):
            compare(tmp_path / "results", name)
