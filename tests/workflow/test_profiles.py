"""The workflow's files through the reader, and users' files through the workflow."""

import authors
import pandas as pd
import pytest
import yaml
from paper import evaluate
from running import snakemake

from wigglewell import Reading, WigglewellError, export, load


@pytest.mark.slow
def test_a_recipe_of_monolayers_keeps_each_designs_splitting(run, tmp_path):
    for path in run.glob("results/*/designs/*.nc"):
        found = export(path, csv=tmp_path / "design.csv", recipe=tmp_path / "recipe.csv")
        design, stored = found["design"], load(path)
        assert (design.nu_ueV, found["csv"].nu_ueV) == pytest.approx([stored.nu_ueV.item()] * 2, rel=1e-3, abs=0.05), (
            path
        )
        if design.nu_ueV > 100:
            assert found["recipe"].nu_ueV == pytest.approx(design.nu_ueV, rel=0.03), path
        assert found["recipe"].mean_ueV == pytest.approx(design.mean_ueV, rel=0.03), path


def test_a_point_of_the_pareto_front_can_be_picked(run):
    path = run / "results/converged/pareto.nc"
    with pytest.raises(WigglewellError, match=r"12 profile.*--select"):
        evaluate(path)
    assert evaluate(path, reading=Reading(select=4)).nu_ueV == pytest.approx(load(path).nu_ueV[4].item())


@pytest.mark.slow
def test_a_profile_in_the_config_joins_summary_and_sweep_under_the_exact_model(tmp_path):
    wafer = str(authors.DATA / "profiles/b_reliable.csv")
    study = {"designs": {"plain": {"shape": {}}}, "field_sweep": {"designs": ["plain"], "points": 27}}
    own = {"model": "exact", "profiles": {"wafer": wafer}, "studies": {"own": study}}
    (tmp_path / "own.yaml").write_text(yaml.safe_dump(own))
    snakemake(tmp_path, "own", "--configfile", tmp_path / "own.yaml")
    summary = pd.read_csv(tmp_path / "results/own/summary.csv", index_col="design")
    assert summary.nu_local_ueV["wafer"] == pytest.approx(699.9, rel=2e-3)
    assert summary.nu_ueV["plain"] == summary.nu_exact_ueV["plain"] == pytest.approx(26.05, rel=0.01)
    sweep = load(tmp_path / "results/own/statistics/field_sweep.nc")
    assert sweep.nu_ueV.sel(field_mv_nm=5).values == pytest.approx(summary.nu_ueV.values, rel=1e-5)
