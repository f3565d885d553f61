import pytest
from running import ROOT, planned, snakemake

from wigglewell import load

pytestmark = pytest.mark.slow
EXAMPLES = ROOT / "config/examples"


def test_the_examples(tmp_path):
    printed = snakemake(tmp_path, "maps", "--configfile", EXAMPLES / "wiggle_map.yaml", EXAMPLES / "shear_map.yaml")
    nu = load(tmp_path / "results/maps/wiggle_map.nc").nu_ueV
    assert nu.sizes == {"wiggle_q": 151, "wiggle_amplitude": 161}
    row = nu.sel(wiggle_amplitude=0.125)
    assert row.max() == pytest.approx(926, abs=1)  # from an independent prototype
    assert row.idxmax() == pytest.approx(2 * 0.1694, abs=0.005)
    assert (tmp_path / "figures/maps/wiggle_map.png").exists()

    # The 2k1 coupling is linear in the shear. The two maps share one strain, and no strain is computed twice.
    by_shear = load(tmp_path / "results/maps/shear_map.nc").nu_ueV.sel(field_mv_nm=5)
    assert by_shear.sel(shear=0.003) / by_shear.sel(shear=0.001) == pytest.approx(3, rel=0.02)
    assert len(list(tmp_path.glob("results/bands/*"))) == printed.count("localrule bands:") == 7
    assert "no_bound_state" in (tmp_path / "logs/maps/shear_map/join.log").read_text()
    more = "maps={shear_map: {axes: {shear: {last: 0.0035, points: 8}}}}"
    files = planned(tmp_path, "maps", "--configfile", EXAMPLES / "shear_map.yaml", "--config", more)
    assert sum("/bands/" in file for file in files) == 1
