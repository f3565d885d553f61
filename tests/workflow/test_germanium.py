"""The chart of the guarantee against the Ge that it takes."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from paper import as_stored
from running import ROOT, snakemake

import wigglewell as ww
from wigglewell import Reading, export, load
from wigglewell.guarantee.worst_case import guarantee
from wigglewell.physics.bands import no_bands
from wigglewell.physics.constants import MONOLAYER

STORED = ROOT / "results/reference/germanium/ge_sweep.nc"
SMALL = """
well: {width_ml: 36}
tolerances: {ge_scale: [], growth_rate: [], samples: 5}
studies: {germanium: {optimizer: {starts: 1}, ge_sweep: {shears: [0.001, 0.002], budgets: [0.06, 0.08]}}}
"""


def slabs(budget, shear):
    """The best of the plain designs: equal slabs of the barriers' alloy, one to each period of the wiggle."""
    well, device, found = ww.Well(), ww.Device(strain=ww.Strain(xy=shear)), []
    for period, top in product((12, 12.5, 13), range(8, 14)):
        depth = well.width_ml / 2 - well.grid.z / MONOLAYER - top
        is_slab = (depth > 0) & (depth % period < period * budget / 0.3)
        ge = np.where(is_slab | (abs(well.grid.z) > well.grid.half_width), 0.3, 0.0)
        crystal = ww.Growth(0.3).grow(ww.Profile(well.grid, ge))
        found.append(guarantee(crystal, device, ww.Tolerances(), "atomistic", no_bands).splitting_ueV)
    return max(found)


@pytest.mark.parametrize(("shear", "budget"), [(0.001, 0.07), (0.001, 0.11), (0.0005, 0.11)])
def test_a_stored_recipe_beats_plain_slabs_as_it_is_exported(tmp_path, shear, budget):
    row = pd.read_csv(STORED.with_suffix(".csv"), index_col=["shear", "budget"]).loc[shear, budget]
    found = export(
        STORED, recipe=tmp_path / "recipe.csv", setup=as_stored(tmp_path), reading=Reading(select=int(row["select"]))
    )["recipe"]
    assert slabs(budget, shear) < found.guaranteed_ueV == pytest.approx(row.guaranteed_ueV, rel=3e-3)
    assert found.mobility_limit_cm2_Vs == pytest.approx(row.mobility_limit_cm2_Vs, rel=3e-3)


@pytest.mark.slow
def test_a_small_chart(tmp_path):
    (tmp_path / "small.yaml").write_text(SMALL)
    snakemake(tmp_path, "germanium", "--configfile", tmp_path / "small.yaml")
    assert (tmp_path / "figures/germanium/germanium.png").exists()
    sweep = load(tmp_path / "results/germanium/ge_sweep.nc")
    assert (sweep.guaranteed_ueV.diff("shear") > 0).all() and (sweep.guaranteed_ueV.diff("budget") > 0).all()
    assert (sweep.mobility_limit_cm2_Vs.diff("budget") < 0).all()
