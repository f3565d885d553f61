"""What people try in a notebook or a terminal."""

import os
import subprocess
import sys

import authors
import matplotlib as mpl
import numpy as np
import pytest
from wafer import GE, Z, csv, read

import wigglewell as ww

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
    assert "<th>atomistic</th>" in page and "&lt;b&gt;" in page and "<b>" not in page


def test_an_evaluation_is_saved_as_a_design(tmp_path):
    found = ww.evaluate(WAFER, model="atomistic")
    ww.save(found, tmp_path / "wafer.nc")
    assert ww.load(tmp_path / "wafer.nc").nu_ueV == pytest.approx(found.nu_ueV)
    assert ww.evaluate(tmp_path / "wafer.nc", model="atomistic").nu_ueV == pytest.approx(found.nu_ueV)


def test_tolerances_take_arrays():
    assert ww.Tolerances(ge_scale=np.array([0.95, 1.05]), shear=np.array([])) == ww.Tolerances()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ww.evaluate(WAFER, 5), "device = 5 .* wigglewell.Device"),
        (lambda: ww.evaluate(5), "a profile is a path"),
        (lambda: ww.save("design.nc", ww.evaluate(WAFER)), "and then a path"),
        (lambda: ww.plot(), "at least one profile"),
        (lambda: ww.Device("5"), "must be a number"),
        (lambda: ww.Device(strain=0.001), "wigglewell.Strain"),
        (lambda: ww.optimize(buget=0.05), "Did you mean 'budget'"),
        (lambda: ww.evaluate(WAFER, ww.Device(80)), "no bound state.*It was read so: Position is 'Distance"),
    ],
)
def test_a_slip_is_our_error(call, words):
    with pytest.raises(ww.WigglewellError, match=words):
        call()


def test_a_plain_console_a_foreign_backend_and_a_negative_range(tmp_path):
    hostile = os.environ | {"PYTHONIOENCODING": "ascii", "MPLBACKEND": "not_installed"}
    options = ["--plot", str(tmp_path / "a.png"), "--field-range", "-2,2"]
    printed = subprocess.run([*COMMAND, *options], env=hostile, capture_output=True, text=True, check=True).stdout
    assert "nu, deterministic (ueV)" in printed and "\\" not in printed.partition("\n")[2]
    assert "field_mv_nm=-2" in printed and (tmp_path / "a.png").exists()


def test_a_closed_pipe_prints_no_traceback():
    with subprocess.Popen(COMMAND, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
