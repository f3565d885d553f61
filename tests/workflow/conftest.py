import pytest
from running import snakemake


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """The whole default workflow, run once. Tests must not change its results."""
    folder = tmp_path_factory.mktemp("run") / "résultats 1"
    snakemake(folder)
    return folder
