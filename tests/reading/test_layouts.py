"""One synthetic well in the layouts that instruments and spreadsheets write."""

import re
import zipfile

import authors
import numpy as np
import openpyxl
import pytest
from hypothesis import given, strategies as st
from paper import evaluate

from wigglewell import Reading, WigglewellError

B = authors.design("b_reliable")
Z = np.round(np.arange(-12, 12.01, 0.12), 2)
GE = np.round(np.interp(Z, B.grid.z, B.ge), 6)


@pytest.fixture(scope="module")
def clean():
    found = evaluate((Z, GE))
    assert (found.nu_ueV, found.sigma_ueV) == pytest.approx((699.9, 58.6), rel=0.01)
    return pytest.approx((found.nu_ueV, found.sigma_ueV), rel=1e-4)


def text(header="z_nm,ge_fraction", row="{z:.2f},{ge:.6f}", z=Z, ge=GE):
    rows = [row.format(z=a, depth=40 - a, ge=b, percent=100 * b, si=100 - 100 * b) for a, b in zip(z, ge, strict=True)]
    return "\n".join([header, *rows, ""])


def read(tmp_path, content, **options):
    path = tmp_path / "wafer.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    found = evaluate(path, reading=Reading(**options))
    return found.nu_ueV, found.sigma_ueV


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    marks=st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("   ", "."), ("  ", ",")]),
    unit=st.sampled_from([("nm", 1), ("Å", 10), ("µm", 1e-3)]),
    axis=st.sampled_from([("Depth", -1), ("Distance from surface", -1), ("z", 1), ("Height", 1)]),
    ge_unit=st.sampled_from([("Ge fraction", 1), ("Ge (at.%)", 100), ("Ge", 100)]),
    order=st.permutations([0, 1, 2]),
    case=st.sampled_from([str, str.lower, str.upper]),
    flags=st.tuples(st.booleans(), st.booleans(), st.booleans()),
)
def test_any_layout_gives_the_clean_result(
    tmp_path_factory, clean, encoding, line_end, marks, unit, axis, ge_unit, order, case, flags
):
    quoted, descending, titled = flags
    names = [f"{case(axis[0])} ({unit[0]})", case(ge_unit[0]), case("Si (at.%)")]
    columns = [(50 + axis[1] * Z) * unit[1], GE * ge_unit[1], 100 - 100 * GE]
    rows = [marks[0].join(f"{row[i]:.9g}".replace(".", marks[1]) for i in order) for row in zip(*columns, strict=True)]
    rows = rows[::-1] if descending else rows
    header = marks[0].join(f'"{names[i]}"' if quoted else names[i] for i in order)
    above = ["Synthetic Ge depth profile, 350 °C", "# wafer 7, run 2", ""] * titled
    lines = [*above, header, *rows[:50], "", "# a pause", *rows[50:], *["End of data"] * titled, ""]
    assert read(tmp_path_factory.mktemp("layout"), line_end.join(lines).encode(encoding)) == clean


@pytest.mark.parametrize(
    "content",
    [
        text("x[nm]           alloy_x[]", "{z:<16.2f}{ge:e}"),
        text("# depth_nm ge_percent", "{depth:.2f} {percent:.4f}"),
        text("Depth\tGe\tSi\nnm\tat%\tat%", "{depth:.2f}\t{percent:.4f}\t{si:.4f}"),
        text("Wafer,Depth (nm),Ge", "A7,{depth:.2f},{percent:.4f}%"),
        text("Time (s),Depth (nm),Ge counts,Ge (%)", "{si:.0f},{depth:.2f},{si:.0f},{percent:.4f}"),
        text(",ID: 0\nDistance (nm),Ge atom% Bckgd,Ge atom% Corrected,Ge atom% Sigma", "{depth:.2f},0,{percent:.4f},0"),
    ],
    ids=["padded", "commented header", "units line", "text column", "time and counts too", "atom probe"],
)
def test_instruments_layouts(tmp_path, clean, content):
    assert read(tmp_path, content) == clean


def test_a_workbook_with_cells_formatted_as_percent(tmp_path, clean):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("profile")
    for row in (["Synthetic wafer"], [], ["z (nm)", "Ge (%)"], *zip(Z, GE, strict=True)):
        sheet.append(row)
    for cell in sheet["B"]:
        cell.number_format = "0.0%"
    book.save(tmp_path / "book.xlsx")
    raw = (tmp_path / "book.xlsx").read_bytes()
    assert read(tmp_path, raw) == clean
    with pytest.raises(WigglewellError, match="not a whole xlsx"):
        read(tmp_path, raw[:3000])


@pytest.mark.parametrize(
    ("content", "words", "options"),
    [
        (text(""), "--length-unit nm, angstrom, um or ml), nor", {"length_unit": "nm", "direction": "height"}),
        (text("Position (nm),Ge"), "--direction", {"direction": "height"}),
        (text("z_nm,Ge raw,Ge fit", "{z:.2f},0.1,{ge:.6f}"), "choose one with --ge-column", {"ge_column": "ge FIT"}),
        (text("z_nm,ge_fraction", "{z:.2f},{percent:.4f}"), "line 2: Ge = 30 as a fraction", {"ge_unit": "percent"}),
        (text("z_nm,Ge %"), "no buried well", {"ge_unit": "fraction"}),
        (text("z (µm),Ge"), "--length-unit", {"length_unit": "nm"}),
    ],
    ids=["no header", "no direction", "two Ge columns", "percent as fraction", "fraction as percent", "wrong unit"],
)
def test_the_option_that_a_message_names_settles_it(tmp_path, clean, content, words, options):
    with pytest.raises(WigglewellError, match=f"wafer.csv: .*{re.escape(words)}"):
        read(tmp_path, content)
    assert read(tmp_path, content, **options) == clean


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "it is empty"),
        ("z_nm,ge_fraction\n", "fewer than three rows"),
        (bytes(range(256)) * 4, "it is no text"),
        (text("Sputter Time (s),Ge intensity"), "depth calibration .* calibration to Ge concentration"),
        (text("Depth (nm),74Ge counts"), "raw counts"),
        (text().replace("-11.76,0.300000", "-11.76,n/a"), "line 4: 'n/a' in the column 'ge_fraction' is not a number"),
        (text().replace("-12.00", "(12.00)"), r"line 2: '\(12.00\)'"),
        (text().replace("-11.88,0.300000", "-11.88,nan"), "line 3: 'nan'"),
        (text().replace("-0.12,", "-0.12,-0.2,"), "line 101: it has more numbers"),
        (text().replace("\n0.12,", "\n7.12,"), "line 104: the position 0.24 is out of order"),
        (text(ge=GE - 0.1), "outside 0 to 100 %"),
        (text(ge=0 * GE + 0.3), "stays near 30 %"),
        (text(ge=0.3 - GE), "no buried well"),
        (text(z=Z[:110], ge=GE[:110]), "cut off inside the well"),
        (text(z=Z[:152], ge=GE[:152]), "barrier is missing or cut off"),
        (text()[:-9], "line 202: .* seems cut off"),
        (text()[:-7], "line 202: .* seems cut off"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_refusals_name_the_cause(tmp_path, content, words):
    with pytest.raises(WigglewellError, match=f"wafer.csv: .*{words}"):
        read(tmp_path, content)


@given(cut=st.integers(0, 3000), junk=st.text(' \t\n,;"#%.-e0159Å', max_size=8), drop=st.integers(0, 2000))
def test_a_damaged_file_gives_a_number_or_a_message(tmp_path_factory, cut, junk, drop):
    try:
        assert np.isfinite(read(tmp_path_factory.mktemp("damage"), text()[:cut] + junk + text()[cut + drop :])).all()
    except WigglewellError as error:
        assert "wafer.csv: " in str(error)


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(10**11)
    with pytest.raises(WigglewellError, match="holds 100000 MB, and the limit is 200 MB"):
        evaluate(tmp_path / "huge.csv")
    with zipfile.ZipFile(tmp_path / "huge.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("xl/worksheets/sheet1.xml", bytes(201_000_000))
    with pytest.raises(WigglewellError, match="unpacked, it holds 201 MB"):
        evaluate(tmp_path / "huge.xlsx")
