"""Growth sheets and lists as people type them: each is read rightly, or the user is told what was not."""

import io
import re
import shlex
import zipfile

import authors
import netCDF4
import numpy as np
import openpyxl
import pandas as pd
import paper
import pytest
from hypothesis import given, settings, strategies as st
from openpyxl.styles import Font

import wigglewell as ww
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.options import Measurements
from wigglewell.reading.sources import read_file
from wigglewell.reading.splittings import read_splittings

FOLDER = authors.DATA / "sheets"
EXPECTED = pd.read_csv(FOLDER / "expected.csv", index_col="file", keep_default_na=False)
Z = np.arange(-8, 8, 0.013)
VALUES = np.random.default_rng(3).uniform(60, 240, 12).round(1)


def numbers(path, command="evaluate", **options):
    """What was read, and the warnings. An evaluation tells a doubt of the direction."""
    if command == "fit":
        sample, _ = read_splittings(path, Measurements(**options), remarks := Remarks())
        places = [] if sample.positions_nm is None else sample.positions_nm.ravel()
        return np.concatenate([np.sort(sample.values), np.sort(sample.sides), places]), remarks.warnings
    found = read_file(path, ww.Reading(**options))
    doubts = [f"{found.doubt.reason} (--direction)"] if found.doubt else []
    return np.interp(Z, found.profile.grid.z, found.profile.ge), found.warnings + doubts


def refusal(path, command="evaluate"):
    with pytest.raises(ww.WigglewellError) as refused:
        numbers(path, command)
    return str(refused.value)


def same(one, other):
    return one.shape == other.shape and np.allclose(one, other, atol=2e-3)


def written(folder, text, name="sheet.txt"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def options_of(file):
    words = shlex.split(EXPECTED.options[file])
    return {flag[2:].replace("-", "_"): value for flag, value in zip(words[::2], words[1::2], strict=True)}


def outcome(path, file, **further):
    """Whether a file gives the numbers of its clean twin, and all that is said about it."""
    command = EXPECTED.command[file]
    try:
        found, warnings = numbers(path, command, **options_of(file), **further)
    except ww.WigglewellError as error:
        return None, str(error).replace(str(path), "")
    twin = {"direction": "depth"} if file.endswith("zero.xlsx") else {}
    return same(found, numbers(FOLDER / EXPECTED.clean_file[file], command, **twin)[0]), " ".join(warnings)


def edited(change):
    return lambda source, folder: (written(folder, change(source.read_text())), {})


def with_repeats(text):
    header, *rows = (line for line in text.splitlines() if line.count(",") == 2)
    return "\n".join([f"{header},Repeats", *(f"{row},{5 if i in (1, 2) else 1}" for i, row in enumerate(rows))])


def rows_with(word):
    return lambda text: "\n".join(line for i, line in enumerate(text.splitlines()) if not i or word in line)


def first_spot_as_layers(text):
    cells = text.splitlines()[5].split("\t")
    layers = [(4, 0), (5, cells[6]), (7, 0), (8, cells[9])]
    return "Thickness (nm),Ge fraction\n" + "".join(f"{cells[at]},{ge}\n" for at, ge in layers)


def without_hidden_rows(source, folder):
    book = openpyxl.load_workbook(source)
    rows = [row for row in book.active.iter_rows() if not book.active.row_dimensions[row[0].row].hidden]
    return workbook(folder, [[cell.value for cell in row] for row in rows]), {}


def recalculated(source, folder):
    """As a spreadsheet program would save it."""
    sheet = openpyxl.load_workbook(source).active

    def value(cell):
        if cell.data_type != "f":
            return cell.value
        arithmetic = re.sub(r"\$?([A-Z])\$?(\d+)", lambda at: str(value(sheet[at[1] + at[2]])), cell.value[1:])
        return float(pd.eval(arithmetic))

    return workbook(folder, [list(map(value, row)) for row in sheet.iter_rows()]), {}


def twin(name):
    """For advice to write the data anew in the form that is shown."""
    return lambda source, folder: (FOLDER / name, {})


FOLLOWING = {
    "profiles/repeats_in_footnote.csv": edited(with_repeats),
    "profiles/repeats_in_title.csv": edited(with_repeats),
    "chips/workbook_left_right.xlsx": lambda source, folder: (source, {"pool": ("2", "3")}),
    "profiles/apt_toolbox_rows.csv": edited(rows_with("concentration")),
    "profiles/completeease_one_row.txt": edited(first_spot_as_layers),
    "profiles/sampledb_multilayer.json": twin("profiles/clean_superlattice.csv"),
    "chips/qtcad_key_value.txt": edited(lambda text: "name\tseed\tvp\tE0\tE_VS_ueV\n" + re.sub(r"\w+=", "", text)),
    "profiles/blank_thickness_of_cap.csv": lambda source, folder: (source, {"direction": "depth"}),
    "profiles/formula_stored_as_zero.xlsx": recalculated,
    "chips/some_formulas.xlsx": recalculated,
    "chips/classic_cut.nc": twin("chips/clean_30_dots.csv"),
    "chips/hidden_rows.xlsx": without_hidden_rows,
    "chips/lzf.h5": twin("chips/clean_30_dots.csv"),
}


@pytest.mark.parametrize("file", EXPECTED.index)
def test_a_file_is_right_at_once_or_after_its_advice(tmp_path, file):
    is_right, told = outcome(FOLDER / file, file)
    assert not re.search("delete|Sort|--delimiter|--decimal", told)
    if file not in FOLLOWING:
        assert is_right, told
        return
    assert EXPECTED.outcome[file] != "right" and re.search(EXPECTED.message_names[file], told), told
    assert is_right is None or EXPECTED.outcome[file] != "refused"
    path, options = FOLLOWING[file](FOLDER / file, tmp_path)
    assert outcome(path, file, **options)[0], told


def workbook(folder, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


HEADER = "Layer,Thickness (nm),Ge (%)\n"
PERIOD = "Si,1.2,0\nSiGe,0.4,10\n"
AROUND = HEADER + "buffer,300,30\n{}Si,2,0\nspacer,30,30\nSi cap,2,0\n"
PROSE = "Si substrate\n300 nm Si0.7Ge0.3\n{}\n2 nm Si\n30 nm Si0.7Ge0.3\n2 nm Si cap\n"


@pytest.mark.parametrize(
    "text",
    [
        AROUND.format("5 x (Si 1.2 nm / Si0.9Ge0.1 0.4 nm),,\n"),
        AROUND.format("SL,5 x (Si 1.2 nm / Si0.9Ge0.1 0.4 nm),\n"),
        AROUND.format("(1.2 nm Si / 0.4 nm SiGe 10 %) x 5,8,\n"),
        "Material;Thickness\nSi0.7Ge0.3;300 nm\n5×(Si 12 Å/Si0.9Ge0.1 4 Å)\nSi;2 nm\nSi0.7Ge0.3;30 nm\nSi;2 nm\n",
        PROSE.format("[Si 1.2nm / Si0.9Ge0.1 0.4nm] x5"),
        PROSE.format("Well: 5 periods of (1,2 nm Si + 0,4 nm SiGe (10 % Ge))"),
        PROSE.format("2 x (2 x (Si 1.2 nm / Si90Ge10 0.4 nm))\nSi, 1.2 nm\nSiGe, x = 0.1, 0.4 nm"),
    ],
)
def test_a_repeat_may_be_written_in_a_row(tmp_path, text):
    found, warnings = numbers(written(tmp_path, text))
    assert same(found, numbers(written(tmp_path, AROUND.format(PERIOD * 5)))[0]) and not warnings


@pytest.mark.parametrize(
    "remark",
    [
        "Grow rows 2-3 five times",
        "# SL: x5",
        "10 periods",
        "Schichten 2-3 5-mal wiederholen",
        "(Si/SiGe)5",
        "+ 1 nm Ge",
        "N = 5",
        "Layers 2-3: 5",
    ],
)
@pytest.mark.parametrize("form", ["{table}{remark}\n", "{remark}\n\n{table}"])
def test_text_around_a_table_that_could_change_it_is_named(tmp_path, remark, form):
    text = form.format(table=AROUND.format(PERIOD), remark=remark)
    assert remark in refusal(written(tmp_path, text))


@pytest.mark.parametrize("title", ["Wafer 12, 10 x 10 mm piece", "Grown 2026-03-01 at 550 C", "30 nm SiGe spacer"])
def test_a_harmless_title_is_no_warning(tmp_path, title):
    assert not numbers(written(tmp_path, f"{title}\n\n{AROUND.format(PERIOD)}"))[1]


@pytest.mark.parametrize(
    ("rows", "words"), [(f"begin loop (5),,\n{PERIOD}end,,\n", "seems to repeat"), ("graded edge,1,15\n", "one value")]
)
def test_a_row_that_says_more_than_its_numbers_is_named(tmp_path, rows, words):
    assert words in refusal(written(tmp_path, AROUND.format(rows)))


def test_a_column_of_counts_in_another_language_is_named(tmp_path):
    text = with_repeats(AROUND.format(PERIOD)).replace("Repeats", "Anzahl")
    assert "'Anzahl' may count repeats" in refusal(written(tmp_path, text))


RAMP = "buffer,300,30\nwell,7,0\nramp,1,0-30\nspacer,30,30\ncap,2,0\n"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "cap,2,0\nspacer,30,30\nramp,1,30-0\nwell,7,0\nbuffer,300,30\n",
        "Layer,d (nm),Ge bottom,Ge top\ncap,2,0,0\nspacer,30,.3,.3\nramp,1,0,.3\nwell,7,0,0\nbuffer,300,.3,.3\n",
        "Layer,d (nm),Ge top,Ge bottom\nbuffer,300,.3,.3\nwell,7,0,0\nramp,1,.3,0\nspacer,30,.3,.3\ncap,2,0,0\n",
        "Layer,d (nm),Material\nbuffer,300,Si0.7Ge0.3\nwell,7,Si\nramp,1,0-30\nspacer,30,30 %\ncap,2,0\n",
        "300 nm SiGe, 30 % Ge\n7 nm Si\n1 nm SiGe graded from 0 to 30 % Ge\n30 nm Si0.7Ge0.3\n2 nm Si cap\n",
    ],
)
def test_a_grading_runs_with_the_rows_unless_its_columns_name_the_sides(tmp_path, text):
    found, warnings = numbers(written(tmp_path, text))
    assert same(found, numbers(written(tmp_path, HEADER + RAMP))[0]) and not warnings


def test_a_grading_that_seems_written_against_the_rows_is_named(tmp_path):
    text = HEADER + "\n".join(RAMP.splitlines()[::-1])
    assert "graded layer" in numbers(written(tmp_path, text))[1][0]


def test_a_share_with_its_own_sign_keeps_it_among_fractions(tmp_path):
    text = "Layer,d (nm),Ge fraction\nbuffer,300,0.3\nwell,7,{}\nspacer,30,Si0.7Ge0.3\ncap,2,0\n"
    assert same(*(numbers(written(tmp_path, text.format(share)))[0] for share in ("2.8 %", "0.028")))


def test_a_stack_is_never_told_to_sort_its_rows(tmp_path):
    path = written(tmp_path, "Depth (nm),Ge (%)\n2,0\n30,30\n8,0\n300,30\n")
    with pytest.raises(ww.WigglewellError, match=r"give --thickness-column 1$"):
        numbers(path)
    assert same(numbers(path, thickness_column="1")[0], numbers(FOLDER / "profiles/clean_plain_well.csv")[0])
    assert paper.main(["evaluate", str(path), "--thickness-column", "1"]) == 0


def test_a_long_table_of_two_wafers_is_told_to_keep_one(tmp_path):
    z = np.arange(-15, 15, 0.1)
    rows = {name: "".join(f"{name},{at:.1f},{0.3 * (abs(at) > 4)}\n" for at in z) for name in ("A", "B")}
    with pytest.raises(ww.WigglewellError, match=r"'wafer' names the wafers A, B. Choose one with --wafer"):
        numbers(written(tmp_path, f"wafer,z (nm),Ge\n{rows['A']}{rows['B']}"))
    assert numbers(written(tmp_path, f"wafer,z (nm),Ge\n{rows['A']}{rows['B']}"), wafer="B")[0].max() == pytest.approx(
        0.3
    )


@pytest.mark.parametrize("command", ["evaluate", "fit"])
def test_the_table_that_a_refusal_shows_would_do(tmp_path, command):
    with pytest.raises(ww.WigglewellError, match="seems to be text") as refused:
        numbers(written(tmp_path, "Dear grower,\nplease find the wafer enclosed.\n"), command)
    assert "--delimiter" not in str(refused.value)
    assert numbers(written(tmp_path, str(refused.value).split("would do:\n")[1]), command)[0].any()


def test_a_format_that_shows_a_bound_or_a_unit_counts(tmp_path):
    def show(sheet):
        for (cell,) in sheet.iter_rows(min_row=2):
            cell.number_format = '0.000" meV"'
        sheet["A3"].number_format = '"<"0.000" meV"'

    path = workbook(tmp_path, [["E_VS"], *([value / 1000] for value in VALUES)], show)
    sample, _ = read_splittings(path, Measurements(), Remarks())
    assert sample.values == pytest.approx(VALUES) and sample.sides.tolist() == [0, -1] + [0] * 10


def test_a_cell_that_is_struck_through_is_named(tmp_path):
    rows = [["E_VS (ueV)"], *([value] for value in VALUES)]
    path = workbook(tmp_path, rows, lambda sheet: setattr(sheet["A4"], "font", Font(strike=True)))
    assert "line 4, a cell is struck through" in refusal(path, "fit")


def test_a_formula_without_a_value_is_harmless_in_a_summary_or_an_unused_column(tmp_path):
    rows = [["dot", "E_VS (ueV)", "twice"], *([f"Q{i}", value, f"=2*B{i}"] for i, value in enumerate(VALUES, 2))]
    found, warnings = numbers(workbook(tmp_path, [*rows, ["mean", "=AVERAGE(B2:B13)"]]), "fit")
    assert found[:12] == pytest.approx(np.sort(VALUES)) and not warnings


def test_a_formula_with_its_value_is_read(tmp_path):
    path = workbook(tmp_path, [["E_VS (ueV)"], *([value] for value in VALUES), ["=100+1"]])
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<v ?/>|<v></v>", b"<v>101</v>", old.read(name)))
    assert 101 in numbers(path, "fit")[0]


def test_a_profiles_unwritten_points_are_left_out(tmp_path):
    z = np.arange(-15, 15, 0.05)
    ge = 0.15 * (2 + np.tanh(2 * (z - 4)) - np.tanh(2 * (z + 4)))
    with netCDF4.Dataset(tmp_path / "wafer.nc", "w", format="NETCDF3_CLASSIC") as file:
        file.createDimension("z", len(z) + 20)
        file.createVariable("z", "f8", "z")[: len(z)] = z
        file["z"].units = "nm"
        file.createVariable("ge_fraction", "f4", "z")[: len(z)] = ge
    assert numbers(tmp_path / "wafer.nc")[0] == pytest.approx(np.interp(Z, z, ge), abs=1e-3)


@pytest.mark.parametrize(("title", "is_told"), [("T1 sign", False), ("sign", True)])
def test_the_signs_of_another_quantity_are_no_bounds(tmp_path, title, is_told):
    rows = "".join(f"{value},{i + 7.3 * (i % 5)},{'>' if i % 3 else '='}\n" for i, value in enumerate(VALUES))
    path = written(tmp_path, f"E_VS (ueV),T1 (ms),{title}\n{rows}")
    assert not is_told or "--bound-column none" in refusal(path, "fit")
    sample, _ = read_splittings(path, Measurements(bound_column="none" if is_told else None), Remarks())
    assert not sample.sides.any()


@pytest.mark.parametrize("orient", ["columns", "split", "index"])
def test_the_index_of_a_scan_in_json_is_named_and_can_be_its_positions(tmp_path, orient):
    scan = pd.DataFrame({"E_VS (ueV)": VALUES}, index=1.5 * np.arange(12))
    path = written(tmp_path, scan.to_json(orient=orient))
    name = re.search(r"'(\w+)' may be a position", refusal(path, "fit"))[1]
    found, warnings = numbers(path, "fit", position_columns=(name,), position_unit="nm")
    assert found[24:] == pytest.approx(scan.index) and not warnings
    assert not numbers(written(tmp_path, scan.reset_index(drop=True).to_json(orient=orient)), "fit")[1]


def test_pooled_columns_keep_their_own_units_and_errors(tmp_path):
    rows = "".join(f"D{i},{left},3,{right / 1000},0.007\n" for i, (left, right) in enumerate(VALUES.reshape(6, 2)))
    path = written(tmp_path, f"device,E_VS left (ueV),error (ueV),E_VS right (meV),error (meV)\n{rows}")
    with pytest.raises(ww.WigglewellError, match="--pool 2,4"):
        numbers(path, "fit")
    sample, _ = read_splittings(path, Measurements(pool=("2", "4")), Remarks())
    assert sample.values == pytest.approx([*VALUES[::2], *VALUES[1::2]])
    assert sample.errors == pytest.approx([3] * 6 + [7] * 6)


STACK = [("SiGe buffer", 300, 30), ("Si QW 1", 6, 0), ("Ge spike", 0.5, 12), ("QW", 2.5, 0), ("spacer", 30, 30)]
STACK += [("Si cap", 2, 0)]
SHARES = (str, "{} %".format, lambda ge: f"Si{1 - ge / 100:g}Ge{ge / 100:g}" if ge else "Si")


@settings(max_examples=200)
@given(
    titles=st.sampled_from(
        [("Layer", "Thickness", "Ge (%)"), ("Schicht", "Dicke", "Ge (%)"), ("層", "膜厚", "Ge (%)"), ()]
    ),
    unit=st.sampled_from([("nm", 1), ("Å", 10)]),
    shares=st.lists(st.sampled_from(SHARES), min_size=6, max_size=6),
    delimiter=st.sampled_from([",", ";", "\t", "aligned left", "aligned right"]),
    order=st.sampled_from([(0, 1, 2), (1, 2, 0), (1, 2)]),
    is_top_down=st.booleans(),
    title=st.sampled_from(["", "Synthetic wafer 7\n\n"]),
)
def test_a_typed_sheet_in_any_layout(tmp_path_factory, titles, unit, shares, delimiter, order, is_top_down, title):
    rows = [(name, f"{nm * unit[1]:g}", share(ge)) for (name, nm, ge), share in zip(STACK, shares, strict=True)]
    rows = rows[::-1] if is_top_down else rows
    if titles:
        rows.insert(0, (titles[0], f"{titles[1]} ({unit[0]})", titles[2]))
    pad = {"aligned left": "{:<18}", "aligned right": "{:>18}"}.get(delimiter)
    lines = [("" if pad else delimiter).join((pad or "{}").format(row[i]) for i in order) for row in rows]
    folder = tmp_path_factory.mktemp("sheet")
    clean = written(folder, HEADER + "".join(f"{name},{nm},{ge}\n" for name, nm, ge in STACK), "clean.csv")
    options = {} if titles else {"length_unit": {"nm": "nm", "Å": "angstrom"}[unit[0]]}
    found, warnings = numbers(written(folder, title + "\n".join(lines) + "\n"), **options)
    assert same(found, numbers(clean)[0])
    assert len(warnings) == (is_top_down and 0 not in order)  # without names, only the cap tells the direction
