"""Synthetic files in the layouts of laboratory software, each against its clean twin (see data/README.md)."""

import json
import re
import shlex
from functools import cache

import authors
import pandas as pd
import paper
import pytest

import wigglewell as ww

FOLDER = authors.DATA / "layouts"
EXPECTED = pd.read_csv(FOLDER / "expected.csv", index_col="file", keep_default_na=False)
COMPARED = ("nu_ueV", "sigma_ueV", "mean_ueV", "count", "bounds", "independent_dots", "singlet_triplet")
REFUSED = {"chips/footnote_mark.csv", "chips/histogram_centres.csv", "profiles/edx_map.nc"}  # of "right or refused"


@cache
def clean(command, file):
    return (paper.evaluate if command == "evaluate" else ww.fit)(FOLDER / file).to_dict()


def run(capsys, file, options):
    status = paper.main([EXPECTED.command[file], str(FOLDER / file), "--json", *shlex.split(options)])
    printed = capsys.readouterr()
    return json.loads(printed.out) if status == 0 else None, printed.err.replace(str(FOLDER / file), "")


def assert_like_its_twin(record, file):
    twin = clean(EXPECTED.command[file], EXPECTED.clean_file[file])
    keys = [key for key in COMPARED if key in twin]
    assert [record[key] for key in keys] == pytest.approx([twin[key] for key in keys], rel=0.01)
    return [text for text in record["warnings"] if text not in twin["warnings"]]


@pytest.mark.parametrize("file", EXPECTED.index)
def test_a_file(capsys, file):
    row = EXPECTED.loc[file]
    record, told = run(capsys, file, row.options)
    if row.outcome == "refused" or file in REFUSED:
        assert record is None and re.search(row.message_names, told)
        return
    assert record, told
    for warning in assert_like_its_twin(record, file):
        assert row.outcome == "right or refused" and re.search(row.message_names, warning), warning


@pytest.mark.parametrize(
    ("file", "advice", "options"),
    [
        ("chips/kink_field.csv", "--unit T", "--unit T"),
        ("chips/labber_log.hdf5", "--column", "--column 2 --unit ueV --position-columns 1 --position-unit nm"),
    ],
)
def test_following_the_advice_gives_the_right_answer(capsys, file, advice, options):
    assert advice in run(capsys, file, "")[1]
    assert not assert_like_its_twin(run(capsys, file, options)[0], file)
