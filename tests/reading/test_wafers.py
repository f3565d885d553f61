"""Synthetic files as instruments and spreadsheets write them (see data/README.md)."""

import json
import shlex

import authors
import pandas as pd
import paper
import pytest

FOLDER = authors.DATA / "wafers"
EXPECTED = pd.read_csv(FOLDER / "expected.csv", index_col="file", keep_default_na=False)
SETTLED_BY = {"lattice_units.csv": "--length-unit a0", "apt_proxigram_up.csv": "--direction height"}


def run(capsys, file, options):
    status = paper.main(["evaluate", str(FOLDER / file), "--json", *shlex.split(options)])
    printed = capsys.readouterr()
    return None if status else json.loads(printed.out), printed.err


@pytest.mark.parametrize("file", EXPECTED.index)
def test_a_wafer(capsys, file):
    row = EXPECTED.loc[file]
    record, told = run(capsys, file, row.options)
    if file in SETTLED_BY:
        assert row.outcome == "right or refused" and SETTLED_BY[file].split()[0] in told
        record, told = run(capsys, file, SETTLED_BY[file])
    if row.outcome == "refused":
        assert record is None and "calibration to Ge concentration is missing" in told
    elif row.outcome == "covered":
        assert abs(record["nu_ueV"] - float(row.nu_ueV)) < 3 * record["nu_uncertainty_ueV"] < 180
        assert abs(record["sigma_ueV"] - float(row.sigma_ueV)) < 3 * record["sigma_uncertainty_ueV"]
    else:
        expected = float(row.nu_ueV), float(row.sigma_ueV)
        assert (record["nu_ueV"], record["sigma_ueV"]) == pytest.approx(expected, rel=float(row.tolerance))
