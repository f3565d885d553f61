"""The study `measured`, and a profile's measurements."""

import pandas as pd
import pytest
import yaml
from authors import DATA
from running import ROOT, planned, snakemake

from wigglewell import WigglewellError, fit, load
from wigglewell.reading.chips import read_chips
from wigglewell.workflow.config.settings import Chips
from wigglewell.workflow.studies.chips import ChipInModel

TABLE = ROOT / "config/measured.csv"
HEADER = "chip,source,read,quantity,well_nm,ge_in_well,ge_barrier,mean_ueV"
# An independent prototype's least and largest means, in µeV: in the paper's model, and atomistic.
PROTOTYPE = {
    "intel_2025": (53, 60, 195, 220),
    "delft_2022": (5, 35, 18, 120),
    "aachen_2026": (5, 19, 17, 67),
    "delft_2026": (7, 28, 25, 97),
}


def test_the_ranges_are_the_prototypes(run):
    found = load(run / "results/measured/chips.nc")
    for chip, expected in PROTOTYPE.items():
        ranges = found.mean_range_ueV.sel(chip=chip, model=["local", "atomistic"])
        assert ranges.values.ravel() == pytest.approx(expected, rel=0.03, abs=0.5)
    fresh = pd.read_csv(run / "results/measured/chips.csv")
    assert list(fresh.read.unique()) == [chip.read for chip in read_chips(TABLE)]


def test_the_inferred_ge_closes_the_gap(run):
    low, high = load(run / "results/measured/chips.nc").inferred_ge_in_well.sel(chip="aachen_2026", model="atomistic")
    comparison = ChipInModel(read_chips(TABLE)[2], Chips(str(TABLE)), "atomistic")
    assert (comparison.means(low.item())[1], comparison.means(high.item())[0]) == pytest.approx((80.6, 80.6), rel=2e-3)


@pytest.mark.slow
def test_a_users_chip_and_measurements(tmp_path):
    rows = "=$mine_$;@lab;own;singlet-triplet;5;0,05;0,3;20;5;1\nthin;b;c;one-electron;2;0;0,02;100;90;1\n"
    (tmp_path / "chips.csv").write_text(f"{HEADER},field_mv_nm,four_tau_nm\n".replace(",", ";") + rows)
    (tmp_path / "dots.csv").write_text("E (meV)\n0.9\n1.1\n1.25\n0.7\n<0.6\n")
    entry = {"file": str(DATA / "profiles/b_reliable.csv"), "measurements": {"file": "dots.csv", "threshold_ueV": 700}}
    own = {"profiles": {"wafer": entry}, "studies": {"measured": {"chips": {"file": "chips.csv"}}}}
    (config := tmp_path / "own.yaml").write_text(yaml.safe_dump(own))
    assert "results/measured/fits/wafer.csv" in planned(tmp_path, "--configfile", config)
    snakemake(tmp_path, "measured", "--configfile", config)

    chips = pd.read_csv(tmp_path / "results/measured/chips.csv")
    assert (chips.chip[0], chips.source[0]) == ("'=$mine_$", "'@lab")
    assert set(chips.verdict[:3]) == {"consistent"} and chips.verdict[3].startswith("no answer")
    assert chips.model_high_ueV[0] / chips.model_low_ueV[0] == pytest.approx(2**0.5, rel=0.01)  # the dot alone varies
    table = pd.read_csv(tmp_path / "results/measured/fits/wafer.csv", index_col="source")
    expected = fit(tmp_path / "dots.csv", threshold_ueV=700)
    assert table.share_below_high["measured"] == pytest.approx(expected.share_below_interval[1], rel=1e-5)
    assert (table.verdict["local"], table.verdict["atomistic"]) == ("too narrow", "consistent")

    snakemake(tmp_path, "measured", "--configfile", config, "--report", tmp_path / "report.html")
    assert all(name in (tmp_path / "report.html").read_text(encoding="utf-8") for name in ("wafer.png", "chips.png"))
    (tmp_path / "dots.csv").write_text("E (K)\n1\n2\n3\n")
    assert "profiles.wafer: measurements: dots.csv" in snakemake(
        tmp_path, "measured", "--configfile", config, fails=True
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"{HEADER}\n", "a row for each chip"),
        (f"{HEADER},wel_nm\na,b,c,one-electron,5,0,0.3,90,5\n", "line 1.*Did you mean 'well_nm'"),
        (f"{HEADER}\na,b,c,one-electron,5,2.8,0.3,90\n", "line 2: ge_in_well = 2.8"),
        (f"{HEADER}\na,b,c,one-electron,5,0.2%,0.3,90\n", "line 2: .*a fraction"),
        (f"{HEADER}\na,,c,one-electron,5,0,0.3,90\n", "line 2: source is missing"),
        (f"{HEADER}\na,b,c,one-electron,5,0,0.3,\n", "line 2: give mean_ueV"),
        (f"{HEADER}\na,b, et al.,c,one-electron,5,0,0.3,90\n", "line 2: .*in quotes"),
        (f"{HEADER}\n" + "a,b,c,one-electron,5,0,0.3,90\n" * 2, "'a' stands twice"),
    ],
)
def test_a_bad_table_of_chips(tmp_path, content, words):
    (tmp_path / "chips.csv").write_text(content)
    with pytest.raises(WigglewellError, match=rf"chips\.csv: .*{words}"):
        read_chips(tmp_path / "chips.csv")
