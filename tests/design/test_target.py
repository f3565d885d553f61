"""Asking for a splitting, under limits, and designs that used to stall."""

import re
from dataclasses import replace

import numpy as np
import paper
import pytest
from running import ROOT, snakemake

import wigglewell as ww
from wigglewell.guarantee.runs import run_of
from wigglewell.physics.models.atomistic.model import AtomisticModel
from wigglewell.physics.stack import Stack
from wigglewell.request.setup import source_of
from wigglewell.storage.record import read_record
from wigglewell.workflow.config.entries import Design
from wigglewell.workflow.config.schema import read_config

BOX = ww.Tolerances(ge_scale=(), field_mv_nm=(), samples=5)
SMOOTH = ["paper", source_of("", {"roughness": {"roughness_nm": 0.001}})]  # so that only the alloy scatters
SMALL = {
    "setup": SMOOTH,
    "model": "atomistic",
    "well": ww.Well(width_ml=48, barrier_ge=0.3),
    "growth": ww.Growth(0.3),
    "optimizer": ww.Optimizer(starts=2),
    "tolerances": BOX,
    "layers": True,
}


def guaranteed(design, shear=0.001, **options):
    device = ww.Device(strain=ww.Strain(xy=shear))
    return paper.evaluate(design, device, model="atomistic", tolerances=BOX, **options).guaranteed_ueV


@pytest.mark.slow
@pytest.mark.parametrize(("shutter", "less"), [(False, 0.9), (True, 0.8)], ids=["layers", "shutter"])
def test_a_target_is_reached_and_the_optimiser_misses_it_with_less_ge(shutter, less):
    design = paper.optimize(target_ueV=700, shutter=shutter, **SMALL)
    assert (design.reaches_target, design.notes, design.status) == (1, "none", "converged")
    assert guaranteed(design) >= 700
    assert (
        guaranteed(paper.optimize("guaranteed", budget=less * design.mean_ge_fraction.item(), shutter=shutter, **SMALL))
        < 700
    )


def with_shear(shear, **further):
    return SMALL | {"device": ww.Device(strain=ww.Strain(xy=shear))} | further


def advised(design, name):
    assert not design.reaches_target
    return [
        float(word)
        for word in re.search(rf"new design would do .*{name} ([-\d.,]*\d)", design.notes.item())[1].split(",")
    ]


@pytest.mark.slow
def test_the_advice_for_a_target_out_of_reach_works_with_a_new_design():
    settings = with_shear(0, optimizer=ww.Optimizer(starts=1))
    design = paper.optimize(target_ueV=600, **settings)
    assert f"The best one guarantees {guaranteed(design, 0):.0f} µeV" in design.notes.item()
    followed = with_shear(*advised(design, "--shear"), optimizer=settings["optimizer"])
    assert paper.optimize(target_ueV=600, **followed).reaches_target


@pytest.mark.slow
def test_advice_moves_a_range_of_shear_with_the_shear():
    def designed(shear, shears):
        return paper.optimize(target_ueV=500, **with_shear(shear, tolerances=replace(BOX, shear=shears)))

    design = designed(0.0004, (0.0002, 0.0006))
    (shear,), shears = advised(design, "--shear"), advised(design, "--shear-range")
    assert shears == pytest.approx([shear - 0.0002, shear + 0.0002])
    assert designed(shear, shears).reaches_target


@pytest.mark.slow
def test_a_users_own_limit_is_named_as_the_obstacle_and_so_is_the_miss(tmp_path):
    settings = SMALL | {"optimizer": ww.Optimizer(starts=1)}
    design = paper.optimize(target_ueV=700, min_mobility_cm2_Vs=1e9, **settings)
    assert "and keeps every limit" in design.notes.item()
    assert paper.optimize(target_ueV=700, **settings).reaches_target
    reached = float(re.search(r"a mobility limit of (\d+)", design.misses)[1])
    assert 0.7 < reached / design.mobility_limit_cm2_Vs.item() <= 1
    ww.export(design, recipe=tmp_path / "recipe.csv")
    assert f"a mobility limit of {reached:.0f}" in " ".join(paper.evaluate(tmp_path / "recipe.csv").warnings)


@pytest.mark.slow
def test_a_target_does_not_depend_on_the_unused_budget():
    design = paper.optimize(target_ueV=40, highest_ge=0.04, **SMALL)
    assert design.reaches_target and guaranteed(design) >= 40


@pytest.mark.slow
def test_a_limit_takes_a_negative_cost():
    settings = {"min_mobility_cm2_Vs": 2.5e6, "setup": SMOOTH, "optimizer": ww.Optimizer(starts=2)}
    design, usual = paper.optimize(lambda s: -s.nu_ueV, **settings), paper.optimize("max_deterministic", **settings)
    assert design.objective.item() == pytest.approx(-design.nu_ueV.item(), rel=2e-3)
    assert design.nu_ueV > 0.999 * usual.nu_ueV
    assert design.mobility_limit_cm2_Vs.item() == pytest.approx(2.5e6, rel=3e-3)


@pytest.mark.slow
def test_a_design_against_layer_errors_holds_on_fresh_runs_with_its_limit():
    box = ww.Tolerances(ge_scale=(), growth_rate=(), samples=5, layer_error_nm=0.1)
    settings = SMALL | {"shutter": True, "budget": 0.08, "optimizer": ww.Optimizer(starts=1)}
    model = AtomisticModel.alone(ww.Well(48).grid, ww.Device())

    def betas(design):
        stack = Stack.of(read_record(design).recipe)
        runs = (run_of(stack, replace(box, seed=7), number) for number in range(200))
        return np.array([model.solve(run.crystal(model.grid, ww.Growth(0.3)).ge).dresselhaus_ueV_nm for run in runs])

    most = float(np.median(betas(paper.optimize("guaranteed", **settings | {"tolerances": box.as_planned}))))
    robust = paper.optimize("guaranteed", max_dresselhaus_ueV_nm=most, **settings | {"tolerances": box})
    assert robust.status != "infeasible" and np.mean(betas(robust) <= most) > 0.85


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["guaranteed", "max_deterministic"])
def test_the_limits_on_mobility_and_spin_orbit_coupling_bind(objective):
    free = paper.optimize(objective, **SMALL)
    mobility, beta = 1.2 * free.mobility_limit_cm2_Vs.item(), 0.8 * free.dresselhaus_ueV_nm.item()
    fast, quiet = (
        paper.optimize(objective, **limit, **SMALL)
        for limit in ({"min_mobility_cm2_Vs": mobility}, {"max_dresselhaus_ueV_nm": beta})
    )
    assert 0.998 < fast.mobility_limit_cm2_Vs / mobility < 1.1 and 0.9 < quiet.dresselhaus_ueV_nm / beta < 1.002
    assert fast.objective > free.objective < quiet.objective


@pytest.mark.slow
def test_a_free_width_beats_a_fixed_one_and_stays_where_the_model_holds():
    small_dot = SMALL | {"device": ww.Device(orbital_energy_mev=1.6)}
    found = paper.optimize("guaranteed", width_range_ml=(36, 60), **small_dot)
    assert found.notes == "none" and found.well_width_nm > 36 * 0.14


def test_the_guarantee_holds_over_the_lattices_whole_period():
    recipe, device = ROOT / "tests/data/planes_for_two_offsets.csv", ww.Device(strain=ww.Strain(xy=0))

    def over(offsets):
        return paper.evaluate(
            recipe, device, model="atomistic", tolerances=ww.Tolerances(lattice_offset_ml=offsets)
        ).guaranteed_ueV

    finely = over(np.arange(0, 2, 1 / 32))
    assert over(None) == pytest.approx(finely, rel=2e-3)
    assert finely < 0.9 * over((0, 0.5))


@pytest.mark.slow
@pytest.mark.parametrize(("budget", "width", "shear", "bar"), [(0.11, 75, 0.0003, 168), (0.08, 100, 0.001, 1385)])
def test_no_stall(budget, width, shear, bar):
    settings = {
        "well": ww.Well(width_ml=width),
        "device": ww.Device(strain=ww.Strain(xy=shear)),
        "growth": ww.Growth(0.3),
    }
    design = paper.optimize("guaranteed", model="atomistic", layers=True, budget=budget, **settings)
    assert design.status == "converged" and "iteration limit" not in design.start_stop_reason
    assert paper.evaluate(design, settings["device"], model="atomistic").guaranteed_ueV >= bar


def test_a_design_that_runs_out_of_iterations_says_so_and_is_feasible(caplog):
    design = paper.optimize("guaranteed", **SMALL | {"optimizer": ww.Optimizer(starts=1, iterations=5)})
    assert (design.status, design.mean_ge_fraction) == ("not converged", pytest.approx(0.05, abs=1e-5))
    assert "not converged (iteration limit)" in caplog.text


def test_the_config_key_and_the_flags(tmp_path, capsys):
    config = read_config({"studies": {"s": {"designs": {"d": {"target_ueV": 900, "width_range_ml": [60, 90]}}}}})
    problem = config.problem("s", config.studies["s"].designs["d"])
    assert (problem.objective, problem.target_ueV, problem.width_range_ml) == ("guaranteed", 900, (60, 90))
    with pytest.raises(ww.WigglewellError, match="takes no target_ueV"):
        Design(target_ueV=900).check_for_a_series()
    for flags, words in [
        ("--target 900 --objective reliable", "objective guaranteed"),
        ("--target 900 --max-slope 0.2", "give the objective guaranteed and a --budget"),
        ("--max-beta 100", "--model atomistic"),
    ]:
        assert paper.main(["optimize", *flags.split(), "-o", str(tmp_path / "a.nc")]) == 2
        assert words in capsys.readouterr().err


@pytest.mark.slow
def test_a_target_in_the_workflow_is_the_calls(tmp_path):
    config = tmp_path / "mine.yaml"
    config.write_text("studies: {mine: {designs: {d: {target_ueV: 400, model: atomistic}}, figures: {}}}\n")
    snakemake(tmp_path, "mine", "--configfile", str(config))
    design = ww.load(tmp_path / "results/mine/designs/d.nc")
    assert design.reaches_target and ww.evaluate(design).guaranteed_ueV == pytest.approx(
        design.guaranteed_ueV.item(), rel=0.01
    )
