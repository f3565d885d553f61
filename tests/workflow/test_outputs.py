import json

import pytest
from running import snakemake

import wigglewell
from wigglewell.storage.netcdf import load


def test_every_netcdf_file_describes_itself(run):
    paths = list(run.glob("results/**/*.nc"))
    assert len(paths) > 15
    for data in map(load, paths):
        assert json.loads(data.parameters)
        assert (data.wigglewell_version, data.format_version) == (wigglewell.__version__, 2)
        assert not {"ML", "m0", "2pi/a0"} & {
            variable.attrs["units"] for variable in data.variables.values() if variable.dtype.kind == "f"
        }
        assert all(variable.attrs["units"] and variable.attrs["long_name"] for variable in data.variables.values())


@pytest.mark.parametrize("folder", ["figures", "figures/converged"])
def test_seven_figures_in_two_formats(run, folder):
    for number in range(1, 8):
        starts = sorted(path.read_bytes()[:4] for path in (run / folder).glob(f"fig{number}_*"))
        assert starts == [b"%PDF", b"\x89PNG"]


def test_the_report_holds_figures_tables_and_captions(run, tmp_path):
    snakemake(run, "--report", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(
        words in page for words in ("fig7_comparison.png", "claims.csv", "summary.csv", "Brillouin zone", "atomistic")
    )
