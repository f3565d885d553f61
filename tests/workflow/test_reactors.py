"""The studies `atomistic` and `reactors`."""

import io

import numpy as np
import pandas as pd
import pytest
import yaml
from independent import assert_feasible, on_finer_grid
from paper import as_stored
from running import ROOT, planned, snakemake

from wigglewell import Device, Reading, Tolerances, export, load
from wigglewell.guarantee.worst_case import guarantee
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import make_model
from wigglewell.workflow.studies.reactors import reactor_csv

STORED = ROOT / "results/reference/reactors/reactor_sweep.nc"
SMALL = """
well: {width_ml: 36}
tolerances: {ge_scale: [], growth_rate: [], lattice_offset_ml: [0], samples: 5}
studies:
  reactors:
    optimizer: {starts: 1}
    reactor_sweep: {blurs_nm: [0.25, 0.1], against: [plain_sharp, uniform_sharp, conventional_wiggle]}
"""


@pytest.mark.parametrize(
    ("name", "bar", "slope", "models"),
    [
        ("guaranteed", 975, 1, ["atomistic"]),
        ("guaranteed_growable", 597, 0.2, ["atomistic"]),
        ("consensus_growable", 525, 0.2, ["atomistic", "local"]),
    ],
)
def test_guarantees_on_a_finer_grid(run, name, bar, slope, models):
    design = load(run / f"results/atomistic/designs/{name}.nc")
    assert assert_feasible(design) <= slope and design.status == "converged"
    for model in models:
        assert guarantee(on_finer_grid(design), Device(), Tolerances(), model, compute_bands).splitting_ueV >= bar


def test_the_papers_objectives_by_a_cold_solve(run, bands):
    def solved(name):
        assert_feasible(design := load(run / f"results/atomistic/designs/{name}.nc"))
        profile = on_finer_grid(design)
        state = make_model("atomistic", profile.grid, bands, Device()).solve(profile.ge)
        assert design.next_state_meV == pytest.approx(state.next_state_meV, rel=0.01)
        assert "next state" in design.notes.item()
        return state

    reliable = solved("b_reliable")
    assert solved("a_max_deterministic").nu_ueV >= 1990 and reliable.nu_ueV / reliable.sigma_ueV >= 8.2


@pytest.mark.slow
def test_the_default_target_leaves_out_reactors_and_what_a_model_refuses(tmp_path):
    assert not [file for file in planned(tmp_path) if "reactors" in file]
    tilted = "--dry-run", "--config", "device={strain: {xz: 0.0005}}"
    assert "the study atomistic is left out" in snakemake(tmp_path, *tilted)
    assert "xz" in snakemake(tmp_path, "atomistic", *tilted, fails=True)


@pytest.mark.parametrize(
    ("case", "blur", "bar"), [("sheared", 0.3, 755), ("sheared", 0.15, 1470), ("unsheared", 0.1, 2350)]
)
def test_a_stored_recipe_as_it_is_exported(tmp_path, case, blur, bar):
    table = pd.read_csv(STORED.with_suffix(".csv"), index_col=["case", "blur_nm"]).loc[case, blur]
    found = export(
        STORED, recipe=tmp_path / "recipe.csv", setup=as_stored(tmp_path), reading=Reading(select=int(table["select"]))
    )["recipe"]
    assert (found.model, found.growth.interdiffusion_nm, found.device.strain.xy) == ("atomistic", blur, table.shear)
    assert bar <= found.guaranteed_ueV == pytest.approx(table.guaranteed_ueV, rel=2e-3)


def test_the_stored_table_is_that_of_the_stored_sweep():
    fresh, stored = pd.read_csv(io.StringIO(reactor_csv(load(STORED)))), pd.read_csv(STORED.with_suffix(".csv"))
    pd.testing.assert_frame_equal(fresh, stored)


@pytest.mark.slow
def test_a_small_chart(tmp_path):
    (tmp_path / "small.yaml").write_text(SMALL)
    snakemake(tmp_path, "reactors", "--configfile", tmp_path / "small.yaml")
    assert (tmp_path / "figures/reactors/reactors.png").exists()
    sweep = load(tmp_path / "results/reactors/reactor_sweep.nc")
    best, sheared, least = sweep.guaranteed_ueV, sweep.sel(case="sheared"), sweep.sel(case="least_shear")
    assert (sheared.guaranteed_ueV > sheared.against_guaranteed_ueV).all()
    assert (best.sel(blur_nm=0.1) > best.sel(blur_nm=0.25)).all()
    assert least.guaranteed_ueV.sel(blur_nm=0.25) == pytest.approx(200, rel=0.01)
    assert least.made_for_shear[0] == 0 < least.made_for_shear[1] < 0.001
    box = Tolerances(**yaml.safe_load(SMALL)["tolerances"])
    for select, expected in enumerate(np.ravel(best)):
        found = export(sweep, recipe=tmp_path / "recipe.csv", reading=Reading(select=select))["recipe"]
        again = guarantee(found.profile, found.device, box, "atomistic", compute_bands).splitting_ueV
        assert again == pytest.approx(expected, rel=0.01)
