"""No command replaces a file that it did not write, or one that it reads."""

import shutil

import pytest
from paper import main
from running import ROOT

from wigglewell.storage.outputs import only_writer_of

OUTPUTS = [
    ("export", "--sheet", "notes.csv"),
    ("export", "--sheet", "notes.html"),
    ("export", "--csv", "notes.csv"),
    ("export", "--recipe", "notes.csv"),
    ("evaluate", "-o", "notes.nc"),
    ("evaluate", "--plot", "notes.png"),
    ("evaluate", "--report", "notes.html"),
]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "config/recipes/thin_well.csv", "wafer.csv")


@pytest.mark.parametrize(("command", "flag", "name"), OUTPUTS)
def test_only_our_own_output_is_replaced_unasked(tmp_path, capsys, command, flag, name):
    words, path = [command, "wafer.csv", "--rate-tolerance", "0", flag, name], tmp_path / name
    path.write_text("mine")
    assert main(words) == 2 and "--force" in capsys.readouterr().err and path.read_text() == "mine"
    assert main([*words, "--force"]) == 0 and main(words) == 0
    path.chmod(0o444)
    assert main(words) == 2 and "write-protected" in capsys.readouterr().err


def test_not_even_force_replaces_an_input(tmp_path, capsys):
    (tmp_path / "lab.yaml").write_text("device: {field_mv_nm: 4}")
    (tmp_path / "link.csv").symlink_to("wafer.csv")
    for words in (["evaluate", "--setup", "lab.yaml", "-o", "lab.yaml"], ["export", "--csv", "link.csv"]):
        assert main([*words, "wafer.csv", "--force"]) == 2 and "a file that is read" in capsys.readouterr().err


def test_a_second_run_into_one_folder_is_refused(capsys):
    with only_writer_of("order"):
        assert main(["recommend", "-o", "order"]) == 2 and "another run" in capsys.readouterr().err
