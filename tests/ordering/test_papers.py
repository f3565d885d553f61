"""The comparison, the report and the grower's sheet."""

import base64
import re

import paper
import pytest
from running import ROOT

import wigglewell as ww
from wigglewell.cli.main import main
from wigglewell.report.dossier import dossier_of
from wigglewell.report.plots import wafers

THIN, SLABS = ROOT / "config/recipes/thin_well.csv", ROOT / "config/recipes/one_mev.csv"
SHEARED = ww.Device(strain=ww.Strain(xy=0.001))


def cells(text, label):
    return re.split(r"\s{3,}", next(line for line in text.splitlines() if line.startswith(f"  {label}")).strip())[1:]


def test_several_files_make_one_table_with_the_verdicts_on_top(capsys):
    assert (
        main(["evaluate", str(THIN), str(SLABS), "--setup", "paper", "--model", "atomistic", "--threshold", "1400"])
        == 0
    )
    text = capsys.readouterr().out
    assert text.splitlines()[0].split() == ["thin_well.csv", "one_mev.csv"] and "meets" in text.splitlines()[1]
    assert cells(text, "meets the need of 1400") == ["no", "yes"] and cells(text, "model") == ["atomistic"] * 2
    assert cells(text, "guaranteed (µeV)") == ["1379", "1426"]  # as the prototype has them
    assert cells(text, "Ge between the barriers") == ["0.00", f"{22 * 30 / 80:.2f}"]
    compared = ww.compare(*(paper.evaluate(file, model="atomistic") for file in (THIN, SLABS)))
    assert cells(str(compared), "guaranteed (µeV)") == ["1379", "1426"]


@pytest.mark.slow
def test_a_report_is_one_page_in_which_a_name_stays_text(tmp_path):
    (named := tmp_path / "<script>$x$.csv").write_bytes(THIN.read_bytes())
    measured, report = ROOT / "tests/data/profiles/b_reliable.csv", tmp_path / "report.html"
    assert (
        main(
            ["evaluate", str(named), str(measured), "--setup", "paper", "--model", "atomistic", "--report", str(report)]
        )
        == 0
    )
    page = report.read_text(encoding="utf-8")
    assert "<script" not in page and "&lt;script&gt;$x$.csv" in page and "http" not in page.replace("http-equiv", "")
    assert page.count('src="data:image/png') == 2 and page.count("A sheet for the grower") == 1
    (tmp_path / "saved.csv").write_bytes(base64.b64decode(re.search(r'text/csv;base64,([^"]+)', page)[1]))
    assert ww.evaluate(tmp_path / "saved.csv").guaranteed_ueV == pytest.approx(
        paper.evaluate(THIN, model="atomistic").guaranteed_ueV, rel=1e-3
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["evaluate", THIN, "--report", "r.pdf"], "must end in .html"),
        (["evaluate", THIN, "--report", "r.html", "-o", "r.html"], "two outputs"),
        (["export", THIN, "--sheet", "s.pdf"], "must end in .csv, .html or .txt"),
        (["export", THIN, "--sheet", THIN], "different files"),
        (["export", THIN, "--sheet", "--spacer-nm", "2"], "--spacer-nm = 2 is not allowed"),
    ],
)
def test_bad_outputs_are_refused(words, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(list(map(str, words))) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())


@pytest.fixture
def setup(tmp_path):
    sections = (
        "device: {strain: {xy: 0.001}}\nstatistics: {threshold_ueV: 1000}\nsurroundings: {spacer_nm: 45, cap_nm: 2}"
    )
    (tmp_path / "lab.yaml").write_text(sections)
    return tmp_path / "lab.yaml"


@pytest.mark.slow
@pytest.mark.parametrize("source", [SLABS, ROOT / "results/reference/reactors/one_mev.nc", ww.Well(20, 0.2, 0.2)])
def test_a_sheets_table_reads_back_to_its_number(source, setup, tmp_path):
    found = ww.export(source, sheet=tmp_path / "sheet.csv", setup=setup)["sheet"]
    again = ww.evaluate(tmp_path / "sheet.csv", SHEARED, model="atomistic")
    assert again.guaranteed_ueV == pytest.approx(found.guaranteed_ueV, rel=1e-3) and not again.of_the_source.warnings


def test_thicknesses_in_two_units_must_agree(tmp_path):
    rows = "name,thickness (nm),thickness (ML),Ge (%)\nbuffer,20,147,30\nwell,1.76,{},0\nspacer,30,221,30\n"
    (tmp_path / "both.csv").write_text(rows.format(13))
    assert 2 * ww.evaluate(tmp_path / "both.csv").profile.grid.half_width == pytest.approx(1.76, abs=0.002)
    (tmp_path / "both.csv").write_text(rows.format(14))
    with pytest.raises(ww.WigglewellError, match="disagree"):
        ww.evaluate(tmp_path / "both.csv")


@pytest.mark.slow
def test_a_rough_wafers_figure_shows_the_guarantee_of_its_table():
    found = paper.evaluate(THIN, model="rough", roughness_nm=0.05)
    dossier = dossier_of("thin", found)
    _, sheared = wafers.splittings({"thin": dossier.curves}, [dossier.record]).axes
    assert "atomistic guarantee" in sheared.get_title("left")
    assert sheared.containers[0].lines[0].get_xydata().tolist() == [[0.1, pytest.approx(1379, abs=0.5)]]
