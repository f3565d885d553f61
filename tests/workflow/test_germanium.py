"""The chart of the guarantee against the Ge that it takes."""

import pandas as pd
import pytest
from running import ROOT, snakemake

from wigglewell import Reading, export, load

STORED = ROOT / "results/reference/germanium/ge_sweep.nc"
SMALL = """
well: {width_ml: 36}
tolerances: {ge_scale: [], growth_rate: [], samples: 5}
studies: {germanium: {optimizer: {starts: 1}, ge_sweep: {shears: [0.001, 0.002], budgets: [0.06, 0.08]}}}
"""


@pytest.mark.parametrize(("shear", "budget", "bar"), [(0.001, 0.07, 1105), (0.001, 0.11, 1834), (0.0005, 0.11, 574)])
def test_a_stored_recipe_as_it_is_exported(tmp_path, shear, budget, bar):
    row = pd.read_csv(STORED.with_suffix(".csv"), index_col=["shear", "budget"]).loc[shear, budget]
    found = export(STORED, recipe=tmp_path / "recipe.csv", reading=Reading(select=int(row["select"])))["recipe"]
    assert 0.98 * bar < found.guaranteed_ueV == pytest.approx(row.guaranteed_ueV, rel=3e-3)
    assert found.mobility_limit_cm2_Vs == pytest.approx(row.mobility_limit_cm2_Vs, rel=3e-3)


def test_a_small_chart(tmp_path):
    (tmp_path / "small.yaml").write_text(SMALL)
    snakemake(tmp_path, "germanium", "--configfile", tmp_path / "small.yaml")
    assert (tmp_path / "figures/germanium/germanium.png").exists()
    sweep = load(tmp_path / "results/germanium/ge_sweep.nc")
    assert (sweep.guaranteed_ueV.diff("shear") > 0).all() and (sweep.guaranteed_ueV.diff("budget") > 0).all()
    assert (sweep.mobility_limit_cm2_Vs.diff("budget") < 0).all()
