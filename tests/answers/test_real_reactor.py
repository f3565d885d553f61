"""Errors of each layer, the reactor's blur and the substrate, as an evaluation reports them."""

import re

import authors
import numpy as np
import pandas as pd
import paper
import pytest
from running import ROOT
from scipy.special import ndtri

import wigglewell as ww
from wigglewell.guarantee.runs import run_of
from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.stack import Stack

REFERENCE = pd.read_csv(authors.DATA / "layer_errors.csv", dtype={"monolayers": str})
FIELDS_ALONE = {"ge_scale": (), "growth_rate": ()}
BLUR = ww.Growth(0.3)


def recipe(folder, monolayers):
    rows = "".join(f"{size},{0.3 * (i % 2)}\n" for i, size in enumerate(str(monolayers).split()))
    (folder / "recipe.csv").write_text(f"# growth order\nthickness (ML),Ge\n80,0.3\n{rows}80,0.3\n")
    return folder / "recipe.csv"


def evaluated(path, **box):
    return paper.evaluate(path, model="atomistic", growth=BLUR, tolerances=ww.Tolerances(**FIELDS_ALONE, **box))


@pytest.mark.slow
@pytest.mark.parametrize("row", list(REFERENCE.iloc[[1, 3, 4, 7, 8]].itertuples()), ids=lambda row: str(row.Index))
def test_against_the_prototype(tmp_path, row):
    found = evaluated(recipe(tmp_path, row.monolayers), layer_error_nm=row.layer_error_nm)
    factor = 1.5 if row.nine_in_ten_ueV < row.as_planned_ueV / 2 else 1.05
    assert 1 / factor < found.guaranteed_ueV / row.nine_in_ten_ueV < factor
    assert found.guaranteed_as_planned_ueV == pytest.approx(row.as_planned_ueV, rel=0.005)


@pytest.mark.parametrize(("share", "error"), [(0.9, {"layer_error_nm": 0.05}), (0.75, {"layer_error": 0.05 / 1.765})])
def test_one_layer_reaches_what_the_well_of_that_quantiles_width_does(tmp_path, share, error):
    found = evaluated(recipe(tmp_path, 13), run_share=share, **error)
    wider = evaluated(recipe(tmp_path, 13 + ndtri(share) * 0.05 / MONOLAYER))
    assert 0 < found.guaranteed_sampling_error_ueV < 20
    assert found.guaranteed_ueV == pytest.approx(wider.guaranteed_ueV, abs=3 * found.guaranteed_sampling_error_ueV)
    assert found.guaranteed_ueV == evaluated(recipe(tmp_path, 13), run_share=share, **error).guaranteed_ueV


def test_another_seed_gives_other_runs(tmp_path):
    box = ww.Tolerances(**FIELDS_ALONE, layer_error_nm=0.05)
    first, second = (
        paper.evaluate(recipe(tmp_path, 13), model="atomistic", growth=BLUR, tolerances=box, seed=seed)
        for seed in (0, 1)
    )
    assert 0 < abs(first.guaranteed_ueV - second.guaranteed_ueV) < 5 * first.guaranteed_sampling_error_ueV


def test_a_stack_is_the_profile_that_it_was_read_from(tmp_path):
    (path := tmp_path / "ramp.csv").write_text("thickness (nm),Ge\n200,30\n5.013,0\n1.2,0-20\n0.7,4\n30,30\n2,0\n")
    found = paper.evaluate(path, growth=(growth := ww.Growth(0.2, 0.3)))
    stack = Stack.of(found.recipe)
    assert stack.thicknesses == pytest.approx([5.013, 1.2, 0.7], abs=3e-3)
    assert stack.crystal(found.profile.grid, growth).ge == pytest.approx(found.profile.ge, abs=3e-4)
    assert Stack.of(found.profile) is None
    runs = [run_of(stack, ww.Tolerances(layer_error_nm=0.03, layer_error=0.02), n).thicknesses for n in range(2000)]
    assert np.std(runs, axis=0) == pytest.approx(np.hypot(0.03, 0.02 * stack.thicknesses), rel=0.05)


def test_a_recipe_at_a_cliff_is_warned_of_and_a_plain_well_is_not(tmp_path):
    at_a_cliff = paper.evaluate(ROOT / "config/recipes/one_mev.csv", model="atomistic")
    assert at_a_cliff.guaranteed_with_layer_errors_ueV < at_a_cliff.guaranteed_ueV / 2
    assert "--layer-error-nm" in at_a_cliff.warnings[0]
    plain = evaluated(recipe(tmp_path, 13))
    assert plain.guaranteed_with_layer_errors_ueV == pytest.approx(1518, rel=0.05) and not plain.warnings


def test_layers_without_blur_are_told_what_a_reactor_gives(tmp_path):
    sharp = paper.evaluate(recipe(tmp_path, 59), model="atomistic")
    told = re.search(r"atomistic model guarantees (\d+) µeV", sharp.warnings[0])[1]
    followed = paper.evaluate(recipe(tmp_path, 59), model="atomistic", growth=BLUR)
    assert int(told) == pytest.approx(followed.guaranteed_ueV, abs=1) and not followed.warnings


def test_errors_of_layers_on_a_smooth_profile_are_warned_of():
    found = paper.evaluate(authors.DATA / "profiles/b_reliable.csv", tolerances=ww.Tolerances(layer_error_nm=0.05))
    assert "have no effect" in found.warnings[0] and found.guaranteed_as_planned_ueV is None


@pytest.mark.parametrize(
    ("box", "where"),
    [
        ({"field_mv_nm": (3, 12), "ge_scale": (), "growth_rate": ()}, "with a field of"),
        ({"field_mv_nm": (7,), "ge_scale": (0.95,), "growth_rate": (0.97,), "layer_error_nm": 0.05}, "of some runs"),
    ],
)
def test_a_guarantee_of_nothing_is_blamed_on_the_lost_electron(tmp_path, box, where):
    found = paper.evaluate(recipe(tmp_path, "3 4 4"), model="atomistic", growth=BLUR, tolerances=ww.Tolerances(**box))
    assert found.guaranteed_ueV == 0 and "the electron leaves the well" in found.verdict and where in found.verdict


def test_the_substrate_is_that_of_the_barriers():
    path, device = ROOT / "config/recipes/narrow_well.csv", ww.Device(strain=ww.Strain(xy=0.0005))
    as_planned = ww.Tolerances(layer_error_nm=0, blur_tolerance=0, shear_tolerance=0)
    found = ww.evaluate(path, device, tolerances=as_planned)
    assert found.guaranteed_ueV == pytest.approx(710, rel=0.025) and "50 % of Ge" in found.assumptions[0]
