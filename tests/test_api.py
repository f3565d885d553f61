"""What people try in a notebook or a terminal."""

import dataclasses
import inspect
import json
import os
import subprocess
import sys

import authors
import matplotlib as mpl
import numpy as np
import paper
import pytest
from matplotlib.text import Text
from running import ROOT
from wafer import GE, Z, csv, read

import wigglewell as ww
from wigglewell.design.problem import Problem
from wigglewell.reading.options import Measurements

WAFER = authors.DATA / "wafers/edx_weight_percent.csv"
COMMAND = [sys.executable, "-m", "wigglewell", "evaluate", str(WAFER)]


def test_a_plot_shows_the_files_points_and_leaves_the_callers_style():
    with mpl.rc_context({"font.size": 17}):
        before = dict(mpl.rcParams.copy().find_all("^(font|axes|savefig|lines)"))
        figure = ww.plot(a=WAFER)
        assert figure._repr_png_().startswith(b"\x89PNG")
        assert dict(mpl.rcParams.find_all("^(font|axes|savefig|lines)")) == before
    stack = figure.axes[0]
    assert len(stack.lines[1].get_xdata()) == 550 and stack.xaxis.label.get_size() == 8
    assert {"cap", "gates →"} <= {text.get_text() for text in (*stack.texts, *stack.get_legend().texts)}


def test_an_evaluation_shows_as_a_table_in_which_a_header_stays_text(tmp_path):
    page = read(tmp_path, csv("z_nm,Ge,<b>", Z, GE, Z))._repr_html_()
    assert ">local</th>" in page and "&lt;b&gt;" in page and "<b>" not in page


def test_an_evaluation_is_saved_as_a_design(tmp_path):
    found = paper.evaluate(WAFER, model="atomistic")
    ww.save(found, tmp_path / "wafer.nc")
    assert ww.load(tmp_path / "wafer.nc").nu_ueV == pytest.approx(found.nu_ueV)
    assert paper.evaluate(tmp_path / "wafer.nc", model="atomistic").nu_ueV == pytest.approx(found.nu_ueV)


def test_tolerances_take_arrays():
    assert ww.Tolerances(ge_scale=np.array([0.95, 1.05]), shear=np.array([])) == ww.Tolerances()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: paper.evaluate(WAFER, 5), "device = 5 .* wigglewell.Device"),
        (lambda: paper.evaluate(5), "a profile is a path"),
        (lambda: ww.save("design.nc", paper.evaluate(WAFER)), "and then a path"),
        (lambda: ww.plot(), "at least one profile"),
        (lambda: ww.Device("5"), "must be a number"),
        (lambda: ww.Device(strain=0.001), "wigglewell.Strain"),
        (lambda: paper.optimize(buget=0.05), "Did you mean 'budget'"),
        (lambda: paper.evaluate(WAFER, ww.Device(80)), "no bound state.*It was read so: Position is 'Distance"),
    ],
)
def test_a_slip_is_our_error(call, words):
    with pytest.raises(ww.WigglewellError, match=words):
        call()


def test_a_plain_console_a_foreign_backend_and_a_negative_range(tmp_path):
    hostile = os.environ | {"PYTHONIOENCODING": "ascii", "MPLBACKEND": "not_installed"}
    options = ["--plot", str(tmp_path / "a.png"), "--field-range", "-2,2", "--verbose"]
    printed = subprocess.run([*COMMAND, *options], env=hostile, capture_output=True, text=True, check=True).stdout
    assert "nu, deterministic (ueV)" in printed and "\\" not in printed.partition("\n")[2]
    assert "field_mv_nm=-2" in printed and (tmp_path / "a.png").exists()


def test_a_closed_pipe_prints_no_traceback():
    with subprocess.Popen(COMMAND, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.parametrize(
    ("function", "settings"), [(ww.optimize, Problem), (ww.fit, Measurements), (ww.evaluate, None)]
)
def test_help_shows_every_keyword_with_its_type_and_a_line(function, settings):
    parameters = inspect.signature(function).parameters
    for name, parameter in parameters.items():
        assert parameter.kind != parameter.VAR_KEYWORD and parameter.annotation is not parameter.empty
        assert f"\n    {name}: " in inspect.getdoc(function)
    if settings:
        set_by_the_package = {"file", "heeds_warnings", "checked_in", "surrogates"}
        assert {field.name for field in dataclasses.fields(settings)} - set_by_the_package <= set(parameters)


def test_plot_takes_results_by_position_and_by_title():
    found = paper.evaluate(WAFER)
    texts = " ".join(text.get_text() for text in ww.plot(found, WAFER, mine=found).findobj(Text))
    assert all(title in texts for title in ("profile 1", WAFER.name, "mine"))


@pytest.mark.parametrize(
    "make",
    [
        lambda: paper.evaluate(WAFER, model="atomistic"),
        lambda: paper.evaluate(WAFER),
        lambda: ww.fit([100, "<60", 170, 210, 130]),
        lambda: ww.fit([100, 130, 170, 210], WAFER),
    ],
    ids=["atomistic", "local", "fit", "fit with a wafer"],
)
def test_what_the_json_has_the_object_has(make):
    found = make()
    for key, value in found.to_dict().items():
        assert key in dir(found)
        assert json.dumps(getattr(found, key)) == json.dumps(value), key
    with pytest.raises(AttributeError):
        _ = found.next_state_ueV


def test_a_design_brings_its_own_device_and_says_when_another_stands_over_it():
    chart, recipe = ROOT / "results/reference/reactors/reactor_sweep.nc", ww.Reading(select=11)
    stored = ww.load(chart).isel(case=1, blur_nm=1)
    usual = paper.evaluate(chart, reading=recipe)
    assert usual.device == ww.Device() and usual.nu_ueV < 0.3 * stored.nu_ueV
    assert any("made for shear = 0, but is evaluated with shear = 0.001" in text for text in usual.assumptions)
    as_made = ww.evaluate(chart, reading=recipe)
    assert (as_made.model, as_made.nu_ueV) == ("atomistic", pytest.approx(stored.nu_ueV.item(), rel=1e-3))
    assert not any("made for" in text for text in as_made.assumptions)
