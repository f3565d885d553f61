"""Asking for a splitting, under limits, and designs that used to stall."""

import re

import numpy as np
import pytest
from running import ROOT

import wigglewell as ww
from wigglewell.cli.main import main
from wigglewell.config.entries import Design
from wigglewell.config.schema import read_config

BOX = ww.Tolerances(ge_scale=(), field_mv_nm=(), samples=5)
SMALL = {
    "model": "atomistic",
    "well": ww.Well(width_ml=48),
    "growth": ww.Growth(0.3),
    "optimizer": ww.Optimizer(starts=2),
    "tolerances": BOX,
    "layers": True,
}


def guaranteed(design, shear=0.001, **options):
    device = ww.Device(strain=ww.Strain(xy=shear))
    return ww.evaluate(design, device, model="atomistic", tolerances=BOX, **options).guaranteed_ueV


@pytest.mark.slow
@pytest.mark.parametrize(("shutter", "less"), [(False, 0.001), (True, 0.3 / 48)], ids=["layers", "shutter"])
def test_a_target_is_reached_and_less_ge_misses_it(shutter, less):
    design = ww.optimize(target_ueV=700, shutter=shutter, **SMALL)
    assert (design.reaches_target, design.notes, design.status) == (1, "none", "converged")
    assert guaranteed(design) >= 700
    assert (
        guaranteed(ww.optimize("guaranteed", budget=design.mean_ge_fraction.item() - less, shutter=shutter, **SMALL))
        < 700
    )


@pytest.mark.slow
def test_the_advice_for_a_target_out_of_reach_is_enough():
    design = ww.optimize(target_ueV=700, device=ww.Device(strain=ww.Strain(xy=0.0005)), **SMALL)
    notes, best = design.notes.item(), guaranteed(design, 0.0005)
    assert not design.reaches_target and f"The best one guarantees {best:.0f} µeV" in notes
    shear, blur = (float(re.search(rf"{words} (\d\.\d+)", notes)[1]) for words in ("A shear of", "interdiffusion_nm ="))
    assert 700 <= guaranteed(design, shear) < 730
    assert 700 <= guaranteed(design, 0.0005, growth=ww.Growth(blur)) < 730


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["guaranteed", "max_deterministic"])
def test_the_limits_on_mobility_and_spin_orbit_coupling_bind(objective):
    free = ww.optimize(objective, **SMALL)
    mobility, beta = 1.2 * free.mobility_limit_cm2_Vs.item(), 0.8 * free.dresselhaus_ueV_nm.item()
    fast, quiet = (
        ww.optimize(objective, **limit, **SMALL)
        for limit in ({"min_mobility_cm2_Vs": mobility}, {"max_dresselhaus_ueV_nm": beta})
    )
    assert 0.998 < fast.mobility_limit_cm2_Vs / mobility < 1.1 and 0.9 < quiet.dresselhaus_ueV_nm / beta < 1.002
    assert fast.objective > free.objective < quiet.objective


@pytest.mark.slow
def test_a_free_width_beats_a_fixed_one_and_stays_where_the_model_holds():
    small_dot = SMALL | {"device": ww.Device(orbital_energy_mev=1.6)}
    found = ww.optimize("guaranteed", width_range_ml=(36, 60), **small_dot)
    assert found.notes == "none" and found.well_width_nm > 36 * 0.14
    assert "orbital energy" in ww.optimize("guaranteed", **small_dot | {"well": ww.Well(width_ml=60)}).notes.item()


def test_the_guarantee_holds_over_the_lattices_whole_period():
    recipe, device = ROOT / "tests/data/planes_for_two_offsets.csv", ww.Device(strain=ww.Strain(xy=0))

    def over(offsets):
        return ww.evaluate(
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
    design = ww.optimize("guaranteed", model="atomistic", layers=True, budget=budget, **settings)
    assert design.status == "converged" and "iteration limit" not in design.start_stop_reason
    assert ww.evaluate(design, as_made=True).guaranteed_ueV >= bar


def test_a_design_that_runs_out_of_iterations_says_so_and_is_feasible(caplog):
    design = ww.optimize("guaranteed", **SMALL | {"optimizer": ww.Optimizer(starts=1, iterations=5)})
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
        ("--max-beta 100", "--model atomistic"),
    ]:
        assert main(["optimize", *flags.split(), "-o", str(tmp_path / "a.nc")]) == 2
        assert words in capsys.readouterr().err
