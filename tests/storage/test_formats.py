"""What a release stored, every later release opens."""

import json
from importlib import import_module

import netCDF4
import numpy as np
import pandas as pd
import pytest
import yaml
from authors import DATA
from hypothesis import given, strategies as st
from paper import evaluate

from wigglewell import Reading, Strain, WigglewellError, export, fit, load, plot, save
from wigglewell.reading.chips import read_chips
from wigglewell.report.plots import maps
from wigglewell.report.plots.catalog import FIGURES
from wigglewell.storage.atomic import replacing
from wigglewell.storage.bands import load_bands
from wigglewell.storage.schema import FORMAT_VERSION
from wigglewell.workflow.config.schema import read_config
from wigglewell.workflow.maps.join import join
from wigglewell.workflow.maps.preview import preview
from wigglewell.workflow.studies.chips import chips_csv
from wigglewell.workflow.studies.reactors import reactor_csv
from wigglewell.workflow.studies.summary import summary_csv

DESIGN = DATA / "format_1/design.nc"


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def stored(request):
    return DATA / f"format_{request.param}"


def config_in(path):
    return read_config(yaml.safe_load(path.read_text(encoding="utf-8")))


def test_every_variable_comes_back(stored):
    paths = list(stored.glob("*.nc"))
    assert len(paths) >= 11
    for path in paths:
        data = load(path)
        with netCDF4.Dataset(path) as raw:
            raw.set_auto_mask(False)
            for name, variable in raw.variables.items():
                np.testing.assert_array_equal(data[name].values, variable[...], err_msg=f"{path.name}: {name}")


def test_profiles_give_their_splitting_again(stored):
    then, now = json.loads((stored / "evaluation.json").read_text()), evaluate(stored / "design.nc").to_dict()
    assert set(then) - {"file"} <= set(now)
    assert (now["nu_ueV"], now["guaranteed_ueV"]) == pytest.approx((then["nu_ueV"], then["guaranteed_ueV"]), rel=1e-4)
    assert evaluate(stored / "profile.csv").nu_ueV == pytest.approx(then["nu_ueV"], rel=1e-3)
    assert evaluate(stored / "recipe.csv").nu_ueV == pytest.approx(then["nu_ueV"], rel=0.03)
    for name in ("pareto.nc", "budget_sweep.nc", "cutoff_sweep.nc"):
        picked = evaluate(stored / name, reading=Reading(select=1))
        assert picked.nu_ueV == pytest.approx(load(stored / name).nu_ueV.values.flat[1], rel=1e-4)


LATER_KINDS = {"format_2": {"ge_sweep", "real_atoms", "qubit"}}
LATER_KINDS["format_1"] = LATER_KINDS["format_2"] | {"model_curves", "reactor_sweep", "chips"}


def test_later_steps_accept_the_files(stored, tmp_path, bands):
    assert load_bands([stored / "bands.nc"])(Strain()).c2 == pytest.approx(bands.c2, abs=1e-6)
    join(config_in(stored / "config.yaml").plan("m"), [stored / "map_batch.nc"], tmp_path / "map.nc")
    assert load(tmp_path / "map.nc").equals(load(stored / "map.nc"))
    header = summary_csv(load(stored / "table.nc")).splitlines()[0].split(",")
    assert set(pd.read_csv(stored / "summary.csv")) <= set(header)
    assert set(config_in(stored / "default_config.yaml").studies) >= {"published", "converged", "robust"}
    assert maps.draw(preview(stored / "map.nc")).axes and plot(design=load(stored / "design.nc")).axes
    for drawing in (drawing for drawing in FIGURES.values() if drawing.tables):
        if drawing.tables[0] in LATER_KINDS[stored.name]:
            continue
        tables = [load(stored / f"{table}.nc") for table in drawing.tables]
        assert import_module(f"wigglewell.report.plots.{drawing.module}").draw(*tables).axes


def test_later_kinds():
    stored = DATA / "format_2"
    fitted = load(stored / "fit.nc", "fit")
    again = fit((fitted.position_nm.values, fitted.measured_ueV.values))
    assert again.mean_ueV == pytest.approx(fitted.mean_ueV.item(), rel=0.01) and plot(chip=fitted).axes
    assert [chip.chip for chip in read_chips(stored / "measured.csv")] == list(load(stored / "chips.nc").chip.values)
    sweep = load(stored / "reactor_sweep.nc")
    layers = export(sweep, reading=Reading(select=0))["design"]
    assert (layers.model, layers.nu_ueV) == ("atomistic", pytest.approx(sweep.nu_ueV.values.flat[0], rel=1e-4))
    assert set(pd.read_csv(stored / "reactor_sweep.csv")) <= set(reactor_csv(sweep).splitlines()[0].split(","))
    assert set(pd.read_csv(stored / "chips.csv")) <= set(
        chips_csv(load(stored / "chips.nc")).splitlines()[0].split(",")
    )
    assert set(json.loads((stored / "fit.json").read_text())) - {"file"} <= set(again.to_dict())


@given(st.integers(8, DESIGN.stat().st_size - 1))
def test_a_file_that_is_cut_short_is_refused(tmp_path_factory, size):
    path = tmp_path_factory.mktemp("cut") / "cut.nc"
    path.write_bytes(DESIGN.read_bytes()[:size])
    for read in (load, evaluate):
        with pytest.raises(WigglewellError, match=r"cut\.nc: the file is cut short.*Restore it"):
            read(path)


def test_a_newer_format_is_refused(tmp_path):
    save(load(DESIGN).assign_attrs(format_version=FORMAT_VERSION + 1), tmp_path / "newer.nc")
    for read in (load, evaluate):
        with pytest.raises(WigglewellError, match=r"newer\.nc: format_version \d+ is newer.*Upgrade wigglewell"):
            read(tmp_path / "newer.nc")


def test_an_interrupted_write_leaves_the_old_file_and_no_other(tmp_path):
    (path := tmp_path / "result.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("ne")
        raise KeyboardInterrupt
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
