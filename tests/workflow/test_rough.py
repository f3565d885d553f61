"""Rough landscapes in batches."""

import pandas as pd
import paper
import pytest
from running import ROOT, snakemake

pytestmark = pytest.mark.slow
SMALL = "studies: {rough: {rough: {landscapes: 3, batches: 2, recipes: {one_mev: null}}}}"


def test_batches_give_the_commands_numbers(tmp_path, monkeypatch):
    (tmp_path / "small.yaml").write_text(SMALL)
    snakemake(tmp_path, "rough", "--configfile", tmp_path / "small.yaml")
    assert (tmp_path / "figures/rough/rough.png").exists()
    row = pd.read_csv(tmp_path / "results/rough/rough.csv", index_col="name").loc["thin_well"]
    monkeypatch.setattr("wigglewell.physics.rough.sample.FEWEST", 3)
    found = paper.evaluate(ROOT / "config/recipes/thin_well.csv", model="rough", roughness_nm=0.18, precision=0.5)
    for key in ("mean_ueV", "dot_shift_nm", "level_spread_meV"):
        assert row[key] == pytest.approx(getattr(found, key), rel=1e-4)
