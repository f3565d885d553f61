import pytest
from running import snakemake


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    """The whole default workflow, run once. Tests must not change its results."""
    folder = tmp_path_factory.mktemp("run") / "résultats 1"
    snakemake(folder)
    return folder


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a run go to one worker, and all that start Snakemake are slow."""
    for item in items:
        if item.path.parent.name == "workflow" and item.path.name != "test_fingerprint.py":
            item.add_marker(pytest.mark.slow)
        for fixture in {"run", "finished"} & set(item.fixturenames):
            if item.path.parent.name == "workflow":
                item.add_marker(pytest.mark.xdist_group(fixture))
