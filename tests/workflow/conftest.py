import shutil

import pytest
from running import ROOT, SMALL, snakemake

from wigglewell.workflow.workspace.layout import lay_out


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """A folder whose results are the paper's baseline. The target `regression` holds a fresh run to those."""
    folder = tmp_path_factory.mktemp("paper")
    (folder / "results").symlink_to(ROOT / "results/reference")
    return folder


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A folder as `reproduce` makes it, after a run of a small config. Tests must not change it."""
    folder = tmp_path_factory.mktemp("small") / "résultats 1"
    lay_out(folder)
    shutil.rmtree(folder / "results")
    (folder / "config/config.yaml").write_text(SMALL)
    shutil.copy(ROOT / "tests/data/profiles/ge_spike.csv", folder / "wafer.csv")
    snakemake(folder, "own", root=folder)
    return folder


@pytest.fixture
def small(built, tmp_path):
    """A copy of that folder with new dates and without Snakemake's notes, as a download gives it."""
    leave_out = shutil.ignore_patterns(".snakemake")
    return shutil.copytree(built, tmp_path / "my copy", ignore=leave_out, copy_function=shutil.copy)
