"""The model `real_atoms`, as users meet it."""

import json
import math
import subprocess
import sys

import pandas as pd
import paper
import pytest
from authors import DATA
from real_wells import WELLS, well, with_real_atoms
from running import ROOT

import wigglewell as ww
from wigglewell.guarantee.real_atoms import NU, Cells, Check, Specimen

PROTOTYPE = pd.read_csv(DATA / "real_atoms.csv", index_col="case")
QUICK = {"cell_side": 3, "precision": 0.05}


@pytest.mark.slow
@pytest.mark.parametrize("name", PROTOTYPE.index)
def test_the_prototypes_ratios(name):
    row = PROTOTYPE.loc[name]
    found = with_real_atoms(name, row.shear)
    assert found.sigma_atomistic_ueV == pytest.approx(row.virtual_sigma_ueV, rel=0.002)
    assert found.sigma_ueV / row.virtual_sigma_ueV == pytest.approx(row.sigma_ratio, abs=0.04)
    assert found.sigma_sampling_error_ueV < 0.02 * found.sigma_ueV
    if row.virtual_nu_ueV:
        assert found.nu_ueV / row.virtual_nu_ueV == pytest.approx(row.nu_ratio, abs=0.04)
        assert found.nu_sampling_error_ueV < 0.02 * found.nu_ueV


def assert_agree(one, other):
    for name in ("nu", "sigma"):
        error = math.hypot(*(getattr(found, f"{name}_sampling_error_ueV") for found in (one, other)))
        assert getattr(one, f"{name}_ueV") == pytest.approx(getattr(other, f"{name}_ueV"), abs=3 * error)


@pytest.mark.slow
def test_a_nu_without_shear_on_two_sizes_of_cell_and_two_seeds():
    small, large = (with_real_atoms("sharp", 0, cell_side=side, seed=side, precision=0.04) for side in (3, 4))
    assert_agree(small, large)
    assert large.nu_ueV > large.nu_atomistic_ueV + 3 * large.nu_sampling_error_ueV > 100  # real atoms raise it


@pytest.mark.slow
def test_the_estimate_that_needs_no_shear_agrees_with_the_one_that_reverses_it(monkeypatch):
    by_shear = with_real_atoms("slabs", 0.003, **QUICK)
    monkeypatch.setattr(Specimen, "is_by_shear", False)
    direct = with_real_atoms("slabs", 0.003, cell_side=3, precision=0.015, cores=1)
    assert_agree(direct, by_shear)
    assert direct.nu_ueV < direct.nu_atomistic_ueV - 2 * direct.nu_sampling_error_ueV


@pytest.mark.slow
def test_the_command_gives_one_answer_on_any_number_of_cores(tmp_path):
    command = [sys.executable, "-m", "wigglewell", "evaluate", WELLS["slabs"], "--model", "real_atoms", "--json"]
    command += [
        "--setup",
        "paper",
        "--cell-side",
        "3",
        "--precision",
        "0.1",
        "--ge-tolerance",
        "0",
        "--rate-tolerance",
        "0",
        "--field-range",
        "5,5",
    ]
    runs = [
        subprocess.run([*command, "-o", tmp_path / "a.nc", "--cores", cores], capture_output=True, check=True)
        for cores in "12"
    ]
    assert runs[0].stdout == runs[1].stdout and b"cells in this round" in runs[0].stderr
    record, stored = json.loads(runs[0].stdout), ww.load(tmp_path / "a.nc")
    assert record["guaranteed_ueV"] < record["guaranteed_atomistic_ueV"] and stored.model == "real_atoms"
    for name in ("nu", "sigma", "guaranteed"):
        assert stored[f"{name}_ueV"] == record[f"{name}_ueV"] == record[f"{name}_real_atoms_ueV"]
        assert stored[f"{name}_sampling_error_ueV"] == record[f"{name}_sampling_error_ueV"] > 0
    assert ww.export(stored)["design"].model == "atomistic"


def test_cells_go_only_to_scenarios_that_can_limit_the_guarantee():
    found = paper.evaluate(WELLS["wiggle"])
    tolerances = ww.Tolerances(field_mv_nm=(), ge_scale=(), growth_rate=(), shear=(0.0008, 0.004))
    check = Check(found.profile, ww.Device(strain=ww.Strain(xy=0.003)), tolerances, Cells())
    orders = check.guarantee_orders()
    assert {str(check.trials[order.scenario].scenario) for order in orders} == {"shear=0.0008"}
    assert any(order.purpose == NU for order in orders)


def test_it_runs_only_when_asked_for_and_never_in_an_optimiser(capsys, tmp_path):
    found = paper.evaluate(well())
    assert not [key for key in found.to_dict() if "real_atoms" in key or "sampling" in key]
    with pytest.raises(ww.WigglewellError, match="only when it is asked for"):
        found.in_model("real_atoms")
    assert paper.main(["optimize", "--model", "real_atoms", "-o", str(tmp_path / "a.nc")]) == 2
    assert "an optimiser, a sweep or a map cannot use it" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "file", "select"),
    [
        ("one_mev", "one_mev", None),
        ("shutter", "shutter", None),
        ("slabs", "reactor_sweep", 7),
    ],
)
def test_the_recipes_that_are_checked_are_those_of_the_manual(name, file, select):
    path, reading = ROOT / f"results/reference/reactors/{file}.nc", ww.Reading(select=select)
    design = paper.evaluate(path, ww.evaluate(path, reading=reading).device, model="atomistic", reading=reading)
    recipe = paper.evaluate(ROOT / f"config/recipes/{name}.csv", design.device, model="atomistic")
    stored = pd.read_csv(ROOT / "results/reference/real_atoms/real_atoms.csv", index_col="name").loc[name]
    assert recipe.guaranteed_ueV == pytest.approx(design.guaranteed_ueV, rel=0.005)
    assert stored.guaranteed_atomistic_ueV == pytest.approx(recipe.guaranteed_ueV, rel=1e-3)


@pytest.mark.slow
def test_the_readmes_recipe_guarantees_one_mev_with_real_atoms():
    stored = pd.read_csv(ROOT / "results/reference/real_atoms/real_atoms.csv", index_col="name").loc["one_mev"]
    assert stored.guaranteed_real_atoms_ueV - stored.guaranteed_sampling_error_ueV >= 1000
    today = paper.evaluate(ROOT / "config/recipes/one_mev.csv", model="real_atoms", precision=0.1)
    assert today.nu_ueV == pytest.approx(stored.nu_real_atoms_ueV, abs=3 * today.nu_sampling_error_ueV + 40)
    assert today.sigma_ueV == pytest.approx(stored.sigma_real_atoms_ueV, abs=3 * today.sigma_sampling_error_ueV + 10)


def test_richer_barriers_lose_their_gain_on_their_own_substrate():
    usual, own = (
        paper.evaluate(
            ROOT / "config/recipes/narrow_well.csv", ww.Device(strain=ww.Strain(ge, 0.0005)), model="atomistic"
        )
        for ge in (0.3, 0.5)
    )
    assert own.guaranteed_ueV < 0.6 * usual.guaranteed_ueV
