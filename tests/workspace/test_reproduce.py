import os
import subprocess
import sys
import zipfile

import pytest
from running import ROOT

from wigglewell import WigglewellError
from wigglewell.cli.main import main
from wigglewell.workspace.layout import lay_out


@pytest.mark.slow
def test_reproduce_from_a_wheel_keeps_the_users_files(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    folder = tmp_path / "my paper"
    (folder / "config").mkdir(parents=True)
    own = "studies: {mine: {designs: {plain: {shape: {}}}}}\n"
    (folder / "config/config.yaml").write_text(own)
    (tmp_path / "site/wigglewell/_workflow/workflow/from_the_wheel").touch()
    command = [sys.executable, "-m", "wigglewell", "reproduce", folder, "results/mine/designs/plain.nc"]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(tmp_path / "site")}, check=True)
    assert (folder / "results/mine/designs/plain.nc").exists()
    assert (folder / "workflow/from_the_wheel").exists()
    assert (folder / "config/config.yaml").read_text() == own


@pytest.mark.parametrize("file", ["Snakefile", "results/published/summary.csv"])
def test_a_folder_with_other_work_is_refused(tmp_path, file):
    (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / file).write_text("mine")
    with pytest.raises(WigglewellError, match="Choose an empty or new folder"):
        lay_out(tmp_path)
    assert [path.read_text() for path in tmp_path.rglob("*") if path.is_file()] == ["mine"]


@pytest.mark.parametrize(
    ("words", "passed"),
    [
        ("out --configfile mine.yaml", "--configfile {}/mine.yaml"),
        ("--configfile=mine.yaml out -c1", "-c1 --configfile={}/mine.yaml"),
        ("--config budget=0.04 cutoff=0.4 out published", "published --config budget=0.04 cutoff=0.4"),
        ("-n --cores 2 out --configfile config/config.yaml", "--configfile config/config.yaml -n --cores 2"),
    ],
)
def test_the_commands_words(tmp_path, monkeypatch, words, passed):
    calls = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(subprocess, "run", lambda line, cwd: calls.append(line) or subprocess.CompletedProcess(line, 0))
    (tmp_path / "mine.yaml").touch()
    assert main(["reproduce", *words.split()]) == 0
    assert calls[0][3:] == ["--cores", "8", *passed.format(tmp_path).split()]
    assert {path.name for path in tmp_path.iterdir()} == {"mine.yaml", "out"}
