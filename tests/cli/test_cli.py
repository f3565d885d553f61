import json
import re
import subprocess
import sys

import authors
import numpy as np
import pandas as pd
import paper
import pytest

import wigglewell

WAFER = authors.DATA / "profiles/b_reliable.csv"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*arguments, status=0):
        assert paper.main(list(map(str, arguments))) == status
        return capsys.readouterr()

    return call


def imported(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "wigglewell", *map(str, arguments)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    return {line.split("|")[-1].strip() for line in lines}


@pytest.mark.slow
def test_start_up_imports_only_what_it_needs():
    assert not imported("--help") & {"numpy", "scipy"}
    assert not imported("evaluate", WAFER) & {"xarray", "pandas", "matplotlib", "pydantic", "scipy.stats"}


@pytest.mark.slow
def test_json_is_one_object_and_nothing_else(run):
    record = json.loads(run("evaluate", WAFER, "--json", "--plot", "wafer.png").out)
    found = [record[key] for key in ("nu_ueV", "sigma_ueV", "mean_ueV", "std_ueV", "nu_uncertainty_ueV")]
    assert found == pytest.approx([699.9, 58.59, 702.4, 58.49, 0], rel=2e-3)
    assert any("height, along growth" in note for note in record["assumptions"])


@pytest.mark.parametrize(
    ("options", "case", "nu"),
    [
        (["--field", "-12"], "wiggle", 667.2),
        (["--orbital-energy", "6"], "wiggle", 596.2),
        (["--strain", "0.0113938,0.0113938,-0.008843,0.003"], "wiggle", 1804.2),
        (["--model", "exact"], "wiggle", 614.4),
    ],
)
def test_device_options(run, options, case, nu):
    profile = authors.case(case)[0]
    np.savetxt("well.dat", np.column_stack([profile.grid.z, profile.ge]), header="z_nm ge")
    assert json.loads(run("evaluate", "well.dat", "--json", *options).out)["nu_ueV"] == pytest.approx(nu, rel=3e-3)


def test_a_bad_file_among_good_ones(run):
    printed = run("evaluate", "missing.csv", WAFER, "--magnetic-field", 6, "--verbose", status=2)
    assert printed.err == "error: missing.csv: No such file or directory\n"
    assert re.search(r"695 µeV at 6 T\) +0.45 ", printed.out)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["evaluate", WAFER, "--field", "80"], "b_reliable.csv: no bound state"),
        (["evaluate", WAFER, "--field", "nan"], "--field = nan is not allowed"),
        (["evaluate", WAFER, "--field-range", "0,2000"], "--field-range = 2000 is not allowed"),
        (["optimize", "--highest-ge", "0.2"], "--highest-ge need --layers"),
        (["evaluate", WAFER, "--plot", "a.docx"], "must end in .png"),
        (["evaluate", "."], "Is a directory"),
        (["optimize", "--budget", "5"], "budget = 5 is not allowed"),
        (["optimize", "--objective", "relaible"], "Did you mean 'reliable'"),
        (["export", WAFER, "--csv", WAFER], "Give different files"),
    ],
)
def test_bad_input_gives_one_message(run, arguments, words):
    printed = run(*arguments, status=2)
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert words in printed.err


@pytest.mark.slow
def test_optimize_export_and_read_everything_back(run, tmp_path, caplog):
    run("optimize", "--objective", "max_deterministic", "--starts", 2, "--field", 4, "--width-ml", 60)
    assert "start 2 of 2: cost" in caplog.text
    assert (tmp_path / "design.png").exists()
    assert "exists already" in run("optimize", status=2).err
    assert "At 4 mV/nm" in run("export", "design.nc", "--field", 4).out
    assert "exists already" in run("export", "design.nc", status=2).err
    files = ["design.nc", "design.csv", "design_recipe.csv"]
    design, csv, recipe = (r["nu_ueV"] for r in json.loads(run("evaluate", *files, "--field", 4, "--json").out))
    assert [design, csv] == pytest.approx([wigglewell.load("design.nc").nu_ueV.item()] * 2, rel=1e-4)
    assert recipe == pytest.approx(design, rel=0.03)
    layers = pd.read_csv("design_recipe.csv", comment="#")
    assert layers.thickness_nm.median() == pytest.approx(0.543 / 4)


def test_a_recipe_whose_barrier_was_edited_finds_its_well_again(run, tmp_path):
    found = wigglewell.export(WAFER, recipe="recipe.csv", setup="paper")
    lines = (tmp_path / "recipe.csv").read_text().splitlines()
    lines.insert(lines.index("layer,thickness_nm,ge_fraction") + 1, "0,200,0.3")
    (tmp_path / "recipe.csv").write_text("\n".join([*lines, ""]))
    assert paper.evaluate("recipe.csv").nu_ueV == pytest.approx(found["recipe"].nu_ueV, rel=0.01)


@pytest.mark.slow
def test_from_a_reactors_tolerances_to_a_recipe(run):
    box = ["--field-range", "4,6", "--ge-tolerance", 0, "--rate-tolerance", 0.02]
    run("optimize", "--objective", "guaranteed", "--segregation-nm", 0.3, "--starts", 1, *box)
    run("export", "design.nc")
    files = ["design.nc", "design.csv", "design_recipe.csv"]
    design, expected, recipe = json.loads(run("evaluate", *files, "--json", *box).out)
    assert design["guaranteed_ueV"] == pytest.approx(1000 / wigglewell.load("design.nc").objective.item())
    assert (expected["guaranteed_ueV"], recipe["guaranteed_ueV"]) == pytest.approx(
        [design["guaranteed_ueV"]] * 2, rel=0.03
    )
    assert recipe["segregation_nm"] == 0.3
    assert len(design["scenarios"]) == 5
    assert json.loads(run("evaluate", files[2], "--json", "--segregation-nm", 0).out)["nu_ueV"] > 1.2 * recipe["nu_ueV"]


def test_a_name_with_markup_stays_text(run, tmp_path):
    name = r"=wafer $\bad{$ [red].csv"
    (tmp_path / name).write_bytes(WAFER.read_bytes())
    assert run("evaluate", name, "--plot", "wafer.svg").out.startswith(name)
    assert r"=wafer \$\bad{\$ [red].csv" in (tmp_path / "wafer.svg").read_text(encoding="utf-8")
    run("export", name, "--csv", "out.csv", "--recipe", "recipe.csv")
    assert not any("wafer" in (tmp_path / file).read_text() for file in ("out.csv", "recipe.csv"))


@pytest.mark.slow
def test_a_picture_that_the_user_did_not_name_replaces_only_its_own_designs(run, tmp_path):
    quick = "optimize", "--objective", "max_deterministic", "--starts", 1, "--width-ml", 40
    (mine := tmp_path / "design.png").write_text("my photograph")
    assert "design_2.png" in run(*quick).err
    first = (tmp_path / "design_2.png").read_bytes()
    run(*quick, "--output", "design.nc", "--field", 3)
    assert mine.read_text() == "my photograph" and (tmp_path / "design_2.png").read_bytes() != first
    assert sorted(path.name for path in tmp_path.glob("*.png")) == ["design.png", "design_2.png"]

    stored = wigglewell.load("design.nc").nu_ueV.item()
    assert "made for field_mv_nm = 3, but is evaluated with field_mv_nm = 5" in run("evaluate", "design.nc").out
    as_made = wigglewell.evaluate("design.nc")
    assert (as_made.field_mv_nm, as_made.nu_ueV) == (3, pytest.approx(stored))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["optimize", "-o", "file/design.nc"], "cannot be written"),
        (["optimize", "-o", "."], "it is a folder"),
        (["optimize", "--plot", "x.gif"], "must end in .png"),
        (["optimize", "--plot", "file/x.png"], "cannot be written"),
        (["optimize", "--width-range", "3,40"], "--width-range = 3 is not allowed"),
        (["evaluate", WAFER, "--model", "real_atoms", "-o", "file/a.nc"], "cannot be written"),
        (["evaluate", WAFER, "--model", "real_atoms", "--plot", "x.gif"], "must end in .png"),
        (["evaluate", WAFER, "--model", "real_atoms", "--cores", "0"], "--cores = 0 is not allowed"),
        (["fit", authors.DATA / "chips/synthetic_dots.csv", "--profile", WAFER, "--plot", "x.gif"], "must end in"),
        (["export", WAFER, "--csv", "a.csv", "--recipe", "file/b.csv"], "cannot be written"),
    ],
)
def test_options_and_outputs_are_checked_before_any_work(run, tmp_path, monkeypatch, arguments, words):
    (tmp_path / "file").touch()
    monkeypatch.setattr("wigglewell.physics.envelope.Envelope.__init__", lambda *_: pytest.fail("the work began"))
    assert words in run(*arguments, status=2).err
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_the_answer_is_printed_although_the_disk_fills_up(run, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("xarray.Dataset.to_netcdf", full)
    printed = run("evaluate", WAFER, "-o", "a.nc", status=2)
    assert "guaranteed (µeV)" in printed.out and "No space left" in printed.err


def test_an_interrupt_inside_a_compiled_loop(run, monkeypatch):
    def interrupted(*_):
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    monkeypatch.setattr("wigglewell.physics.envelope.Envelope.__init__", interrupted)
    assert run("evaluate", WAFER, status=130).err == ""


def test_the_help_shows_the_declared_defaults(capsys):
    with pytest.raises(SystemExit):
        paper.main(["optimize", "--help"])
    text = " ".join(capsys.readouterr().out.split())
    assert "[mV/nm; from -1000 to 1000; default 5]" in text and "either side of 1. [default 0.03]" in text
