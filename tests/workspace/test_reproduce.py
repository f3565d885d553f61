import hashlib
import json
import os
import subprocess
import sys
import zipfile

import pytest
from running import ROOT

from wigglewell import WigglewellError
from wigglewell.cli.main import main
from wigglewell.workflow.workspace.layout import RECORD, lay_out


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
    for file in ("workflow/from_the_wheel", ".github/workflows/regression.yml", "results/reference/robust/summary.csv"):
        assert (folder / file).exists()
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


def test_an_upgrade_renews_what_was_never_edited_and_keeps_the_rest(tmp_path):
    lay_out(tmp_path)
    untouched, edited, baseline = "scripts/bands.py", "Snakefile", "results/reference/robust/summary.csv"
    record = json.loads((tmp_path / RECORD).read_text())
    for name in (untouched, edited, baseline):
        (tmp_path / name).write_text(text := f"{(tmp_path / name).read_text()}# earlier\n")
        record[name] = hashlib.sha256(text.encode()).hexdigest()[:16] if name == untouched else "another"
    (tmp_path / RECORD).write_text(json.dumps(record))
    lay_out(tmp_path)
    is_kept = [(tmp_path / name).read_text().endswith("# earlier\n") for name in (untouched, edited, baseline)]
    assert is_kept == [False, True, True]
    assert [path.name for path in tmp_path.rglob("*.new")] == ["Snakefile.new"]
