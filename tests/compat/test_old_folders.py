"""Folders that `wigglewell reproduce` of an earlier release laid out."""

import hashlib
import json
import re
import shutil
import zipfile

import pytest
from running import ROOT, planned, snakemake

from wigglewell import load, reproduce
from wigglewell.workspace.layout import RECORD, lay_out

pytestmark = pytest.mark.slow
PLAIN = "results/published/designs/plain_smooth.nc"


@pytest.fixture(params=["0.1", "0.2"])
def released(request, tmp_path):
    folder = tmp_path / "paper"
    zipfile.ZipFile(ROOT / f"tests/data/laid_out_{request.param}.zip").extractall(folder)
    if request.param != "0.1":  # that release wrote no record
        files = [path for path in folder.rglob("*") if path.is_file()]
        digests = {
            path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()[:16] for path in files
        }
        (folder / RECORD).write_text(json.dumps(digests))
    return folder


def test_an_old_folder_is_renewed_and_runs_with_its_edits(released):
    edited = ["Snakefile", "config/config.yaml", "scripts/optimize.py", "workflow/rules/designs.smk"]
    for name in [*edited, "workflow/rules/common.smk"]:
        (released / name).write_text((released / name).read_text() + "# mine\n")
    shutil.copy(released / "workflow/examples/low_tail.smk", released / "workflow/custom")
    reproduce(released, 2, ["results/published/designs/low_tail.nc"])
    assert load(released / "results/published/designs/low_tail.nc").nu_ueV > 600
    for name in [*edited, "workflow/rules/common.smk.yours"]:
        assert (released / name).read_text().endswith("# mine\n")
    assert (released / "scripts/read_profile.py").read_bytes() == (ROOT / "scripts/read_profile.py").read_bytes()
    assert "results/robust/summary.csv" in planned(released, root=released)
    files = set(released.rglob("*"))
    lay_out(released)
    assert set(released.rglob("*")) == files


def test_an_old_folder_runs_as_it_is(released):
    snakemake(released, PLAIN, root=released)
    assert load(released / PLAIN).sigma_ueV > 0
    assert not list(released.glob(".snakemake/locks/*"))
    for script in released.glob("scripts/*.py"):
        exec("\n".join(re.findall(r"(?m)^from wigglewell.*", script.read_text())), {})


def test_the_old_rule_files_work_among_the_new_ones(released):
    old = {path: path.read_bytes() for path in released.glob("workflow/rules/*") if path.name != "common.smk"}
    lay_out(released)
    for path, text in old.items():
        path.write_bytes(text)
    assert "figures/model_curves.png" in planned(released, root=released)
    snakemake(released, PLAIN, root=released)
