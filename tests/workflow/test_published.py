"""The reproduction against the paper and the authors' run of their code."""

import authors
import numpy as np
import pandas as pd
import pytest
from scipy.signal import find_peaks

from wigglewell.storage.netcdf import load


@pytest.fixture(scope="module")
def designs(run):
    return {path.stem: load(path) for path in run.glob("results/published/designs/*.nc")}


def test_objectives_are_within_12_percent_of_the_authors(run):
    ours, theirs = pd.read_csv(run / "results/published/summary.csv", index_col="design"), authors.DESIGNS
    ratio = ours[theirs.columns[1:5]] / theirs
    assert ratio.nu_ueV["a_max_deterministic"] > 0.88
    assert (ratio.nu_ueV / ratio.sigma_ueV)["b_reliable"] > 0.88
    assert ratio.sigma_ueV["c_min_disorder"] < 1.12
    assert ratio.nu_ueV["ge_spike"] > 0.88
    assert ours.nu_ueV["d_min_deterministic"] < 1.5
    assert ratio.sigma_ueV["e_max_disorder"] > 0.88
    assert ratio.std_ueV["f_max_variance"] > 0.88


@pytest.mark.parametrize("name", authors.DESIGNS.index)
def test_range_budget_and_record(designs, name):
    design, h = designs[name], 75 * 0.543 / 4
    z, ge = design.z.values, design.ge_fraction.values
    indicator = (np.tanh((z + h / 2) / 0.5) - np.tanh((z - h / 2) / 0.5)) / 2
    assert np.trapezoid(indicator * ge, z) / h == pytest.approx(0.05, abs=5e-4)
    assert -3e-4 < ge.min() < ge.max() < 0.3 + 3e-4
    assert design.stop_reason
    assert design.history_objective[-1] == design.objective
    assert set(design.history_stage.values) == {0, 1, 2, 3}


def peaks(design):
    inside = design.sel(z=slice(-4.5, 4.5))
    found = find_peaks(inside.ge_fraction.values, prominence=0.02)[0]
    return inside.z.values[found], inside.ge_fraction.values[found]


def test_the_papers_shapes(designs):
    for name in ("a_max_deterministic", "b_reliable", "f_max_variance"):
        where, heights = peaks(designs[name])
        assert np.median(np.diff(where)) == pytest.approx(1.6, abs=0.15)
        assert heights[-1] > heights[0]
    assert 5.09 - peaks(designs["ge_spike"])[0] == pytest.approx([3], abs=0.6)
    narrow, uniform, opposite = (
        designs[n].ge_fraction for n in ("c_min_disorder", "d_min_deterministic", "e_max_disorder")
    )
    assert narrow.sel(z=slice(2.2, 3.5)).mean() < 0.005 < 0.05 < narrow.sel(z=slice(-4, 0)).mean()
    assert uniform.sel(z=slice(-3.5, 3.5)).std() < 0.005
    assert opposite.sel(z=slice(-4.2, -3)).mean() < opposite.sel(z=slice(1, 4)).mean() / 2


def test_failures_are_shown(run):
    verdict = pd.read_csv(run / "results/published/claims.csv", index_col="claim").verdict
    assert verdict.value_counts().to_dict() == {"holds": 39, "FAILS": 2}
    assert verdict["Amplitude A of the conventional wiggle well"] == "FAILS"
    assert verdict["k0 (2π/a0)"] == verdict["(B) outperforms it in ζ"] == "holds"


def test_the_conventional_wiggle_well_follows_the_authors_sweep(run):
    """Its amplitude is 3.5 % lower than theirs, since it holds the paper's budget."""
    ours = load(run / "results/published/statistics/field_sweep.nc").sel(design="conventional_wiggle")
    theirs = authors.FIELD_SWEEP.query("design == 'conventional_wiggle'")
    assert ours.mean_ueV.sel(field_mv_nm=theirs.field_mv_nm.values).values == pytest.approx(
        0.97 * theirs.mean_ueV, rel=0.02
    )
