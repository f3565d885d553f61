"""Stacks, lists and setups as people type them, and our own files after a spreadsheet has saved them."""

import re

import authors
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

import wigglewell as ww
from wigglewell.cli.main import main
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.options import Measurements
from wigglewell.reading.sources import read_file
from wigglewell.reading.splittings import read_splittings
from wigglewell.request.setup import read_setup

FOLDER = authors.DATA / "typed"
EXPECTED = pd.read_csv(FOLDER / "expected.csv", index_col="file", keep_default_na=False)
DOTS = [212, 148, 305, 187, 96, 251, 173, 229]
STACK = "300 nm Si0.7Ge0.3 buffer\n{}\n0.5 nm {}\n2 nm Si\n30 nm Si0.7Ge0.3 spacer\n2 nm Si cap\n"


def content(path, command="evaluate", **options):
    if command == "fit":
        return read_splittings(path, Measurements(**options), Remarks())[0].values
    profile = read_file(path, ww.Reading(**options)).profile
    return np.interp(np.arange(-8, 8, 0.013), profile.grid.z, profile.ge)


def written(folder, text, encoding="utf-8"):
    (folder / "typed.txt").write_text(text, encoding=encoding)
    return folder / "typed.txt"


@pytest.mark.parametrize("file", EXPECTED.index)
def test_a_file_is_right_or_its_refusal_names_the_cause(file):
    row = EXPECTED.loc[file]
    try:
        read = content(FOLDER / file, row.command)
    except ww.WigglewellError as error:
        assert row.outcome != "right" and re.search(row.message_names, str(error).replace(str(FOLDER / file), ""))
    else:
        assert row.outcome != "refused" and read == pytest.approx(content(FOLDER / row.clean_file, row.command))


def test_the_options_that_refusals_name_settle_them():
    assert content(FOLDER / "chips/two_wafers.csv", "fit", wafer="A").tolist() == DOTS
    assert len(content(FOLDER / "chips/two_wafers.csv", "fit", wafer="all")) == 14
    for name, option, clean in [
        ("recipe_sorted_top_first", {"direction": "depth"}, "clean_recipe"),
        ("sheet_point_as_thousands", {"thickness_column": "thickness_ml"}, "clean_sheet"),
    ]:
        settled = content(FOLDER / f"profiles/{name}.csv", **option)
        assert abs(settled - content(FOLDER / f"profiles/{clean}.csv")).mean() < 1e-4


WELLS = ["5 ± 2 nm Si", "(5 +/- 2) nm Si", "5 nm ± 10 % Si", "Si, 5.0(5) nm", "5 nm (±0.2 nm) Si", "5 +1/-2 nm Si"]
WELLS += [r"$5 \pm 1$~nm $^{28}$Si", "50 ± 3 Å Si", "~5 nm Si at 550 °C"]
ALLOYS = ["SiGe, 10 ± 1 % Ge", "SiGe 10 % ± 1 %", "SiGe, x = 0.10(2)", "Si0.90(1)Ge0.10(1)", "Si₀.₉Ge₀.₁"]
ALLOYS += [r"$\mathrm{Si}_{0.9}\mathrm{Ge}_{0.1}$", r"SiGe, 10\,\% Ge"]


@pytest.mark.parametrize(("well", "alloy"), [(one, "Si0.9Ge0.1") for one in WELLS] + [("5 nm Si", x) for x in ALLOYS])
def test_a_value_with_its_error_is_the_value(tmp_path, well, alloy):
    read = content(written(tmp_path, STACK.format(well, alloy)))
    assert read == pytest.approx(content(FOLDER / "profiles/clean_spike.csv"), abs=1e-6)


@pytest.mark.parametrize(
    ("well", "cause"),
    [
        *((f"{text} Si", "range") for text in ("4–6 nm", "4 to 6 nm", "4 nm - 6 nm", "4..6 nm", "4 or 6 nm")),
        ("2x3 nm Si", "two numbers"),
        ("1,629 nm Si", "thousands"),
        ("<5 nm Si", "bound"),
    ],
)
def test_a_length_that_is_not_one_number_is_refused(tmp_path, well, cause):
    with pytest.raises(ww.WigglewellError, match=f"line 2: .*{cause}"):
        content(written(tmp_path, STACK.format(well, "Si0.9Ge0.1")))


@given(st.sampled_from(["std device", "Max's dot", "% Q0", "Max", "N", "mean field", "SD-2"]), st.integers(1, 6))
def test_a_dot_counts_whatever_its_label(tmp_path_factory, label, place):
    rows = [f"{label if row == place else f'Q{row}'},{value}\n" for row, value in enumerate(DOTS)]
    text = f"Dot,E_VS (ueV)\n{''.join(rows)}"
    if label != "Max":
        text += f"Mean,{np.mean(DOTS):.1f}\nStd dev,{np.std(DOTS, ddof=1):.0f}\n" * (label != "N")
    assert content(written(tmp_path_factory.mktemp("dots"), text), "fit").tolist() == DOTS


def test_our_recipe_in_one_quoted_column_or_out_of_order(tmp_path):
    lines = (FOLDER / "profiles/clean_recipe.csv").read_text().splitlines()
    quoted = "".join(f'"{line}"\n' if "," in line else f"{line}\n" for line in lines)
    assert content(written(tmp_path, quoted)) == pytest.approx(content(FOLDER / "profiles/clean_recipe.csv"))
    with pytest.raises(ww.WigglewellError, match="Sort the rows"):
        content(written(tmp_path, "\n".join(lines[:8] + sorted(lines[8:], key=lambda line: line[2:]))))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_any_usual_encoding(tmp_path, encoding):
    assert content(written(tmp_path, "E_VS (µeV)\n" + "\n".join(map(str, DOTS)), encoding), "fit").tolist() == DOTS
    setup = read_setup(written(tmp_path, "statistics: {threshold_ueV: 500}  # µeV", encoding))
    assert setup.values == {"statistics.threshold_ueV": 500}


def test_what_is_no_table_is_told_to_give_one(tmp_path):
    nested = "stack:\n  - name: well\n    thickness: 7\n    ge: 0\n  - name: spacer\n    thickness: 30\n    ge: 0.3\n"
    with pytest.raises(ww.WigglewellError, match="A table such as this would do"):
        content(written(tmp_path, nested))


def test_pooled_columns_share_the_limit_on_splittings(tmp_path):
    rows = "".join(f"{100 + row % 97},{90 + row % 89}\n" for row in range(15_001))
    with pytest.raises(ww.WigglewellError, match="the limit is 30000"):
        content(written(tmp_path, f"left (ueV),right (ueV)\n{rows}"), "fit", pool=("1", "2"))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("leading_zero", {"statistics.threshold_ueV": 500}),
        ("windows_1252", {"statistics.threshold_ueV": 500}),
        ("exponent", {"limits.thinnest_layer_ml": 2}),
    ],
)
def test_a_setup_is_read_as_it_is_meant(name, values):
    assert read_setup(FOLDER / f"setups/{name}.yaml").values == values


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("comma_in_braces", "line 1: .*comma"),
        ("no_space", "line 1: .*space"),
        ("yes", "line 2: .*'yes'.*number"),
        ("shear_key", "line 2: .*xy under device and then strain"),
        ("outdented", "line 2: .*under growth"),
    ],
)
def test_a_slip_in_a_setup_is_named_with_its_line(capsys, name, words):
    assert main(["evaluate", str(FOLDER / "profiles/clean_spike.csv"), "--setup", f"{FOLDER}/setups/{name}.yaml"]) == 2
    assert re.search(f"{name}.yaml: {words}", capsys.readouterr().err)


def test_a_column_that_numbers_the_samples_does_not_hide_that_of_the_wafers(tmp_path):
    rows = "".join(f"S{row},{'AB'[row // 4]},{value}\n" for row, value in enumerate(DOTS))
    path = written(tmp_path, f"Sample,Wafer,E_VS (ueV)\n{rows}")
    with pytest.raises(ww.WigglewellError, match="'Wafer' names the wafers A, B"):
        content(path, "fit")
    assert content(path, "fit", wafer="B").tolist() == DOTS[4:]
