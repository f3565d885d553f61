"""Each kind of fault that a reader can make, on one short list that is written in many ways."""

import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from scipy.io import savemat

import wigglewell as ww
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.formats import grid, text
from wigglewell.reading.options import Measurements
from wigglewell.reading.splittings import read_splittings

VALUES = [120.5, 98.2, 210.4, 164.1, 143.7, 77.3]
ERRORS = [5.0, 4.0, 8.0, 6.0, 5.0, 3.0]
PLACES = [0.0, 4.0, 8.0, 12.0, 16.0, 20.0]
FRAME = pd.DataFrame({"dot": [f"Q{i}" for i in range(1, 7)], "Evs_ueV": VALUES})


def table(header, row, footer=""):
    """In `row`, v is the value, e its error, x its position and n its number. `pick` goes round its words."""
    rows = [
        eval(f"f{row!r}", {"v": v, "e": e, "x": x, "n": n, "pick": lambda *words, n=n: words[(n - 1) % len(words)]})
        for n, (v, e, x) in enumerate(zip(VALUES, ERRORS, PLACES, strict=True), 1)
    ]
    return "\n".join([*filter(None, [header]), *rows, footer])


@pytest.fixture
def read(tmp_path):
    def of(content, **options):
        if callable(content):
            with (tmp_path / "chip").open("wb") as file:
                content(file)
        elif isinstance(content, str):
            (tmp_path / "chip").write_text(content, encoding="utf-8")
        source = tmp_path / "chip" if callable(content) or isinstance(content, str) else content
        sample, how = read_splittings(source, Measurements(**options), remarks := Remarks())
        return sample, how, " ".join(remarks.warnings)

    return of


def workbook(*sheets):
    def write(file):
        book = openpyxl.Workbook()
        for rows in sheets:
            sheet = book.create_sheet()
            for row in rows:
                sheet.append(row)
        book.save(file)

    return write


def netcdf(data, **options):
    return lambda file: data.to_netcdf(file.name, **options)


SWEEP = xr.Dataset(
    {"Evs": ("dot", VALUES, {"units": "ueV"}), "signal": (("dot", "f"), np.ones((6, 9)))},
    {"f": ("f", np.arange(9.0), {"units": "GHz"})},
)
PLAIN = {
    "summary": table("dot,E (µeV)", "Q{n},{v}", "\nSummary,\nAverage,135.7\nStd. dev.,48\nn,6\n"),
    "summary in a numeric column": table("dot,E (µeV)", "{n},{v}", "mean,135.7\nstd,48\n"),
    "summary on the right": table("E (µeV),note", "{v},", "135.7,mean\n48,SD\n"),
    "summary in the cell": table("E (µeV)", "{v}", "mean = 135.7\n"),
    "summary beside": table("dot,E (µeV),,,", "Q{n},{v},,{pick('mean,135.7', 'SD,48', ',', ',', ',', ',')}"),
    "a sentence below": table("dot,E (µeV)", "Q{n},{v}", "Measured at 1 T, base temperature\n"),
    "a label with a colon": f"E (µeV): {str(VALUES)[1:-1]}",
    "a rule under the header": table("dot,E (µeV)\n---,---", "Q{n},{v}"),
    "dots named N1": table("dot,E (µeV)", "N{n},{v}"),
    "a Series with a named index": "# µeV\n" + FRAME.set_index("dot").Evs_ueV.to_csv(),
    "pandas' index": FRAME.to_csv(),
    "a width": table("E_VS (µeV),t_QW (nm)", "{v},{5 + v / 100}"),
    "an unknown thickness": table("E_VS (µeV),SiGe (nm)", "{v},{pick(30, 50)}"),
    "die numbers": table("die x,die y,E_VS (µeV)", "{pick(1, 2)},{n},{v}"),
    "estimated": table("Est. splitting (µeV)", "{v}"),
    "first cooldown": table("E_VS 1st cooldown (µeV)", "{v}"),
    "half": table("half splitting (µeV)", "{v / 2}"),
    "another's error": table("E_VS (µeV),g,g error", "{v},2.0{n},0.01"),
    "a field's error": table("E_VS (µeV),B (T),error (T)", "{v},1.{n},0.01"),
    "a tunnel coupling": table("t_c (GHz),splitting (µeV)", "{3 + n / 7},{v}"),
    "a unit on the left": table("unit,splitting", "meV,{v / 1000}"),
    "a long table": table("dot,quantity,value,unit", "Q{n},E_VS,{v},ueV\nQ{n},E_orb,1.{n},meV"),
    "a flag that never marks": table("E (µeV),calibrated", "{v},yes"),
    "Origin": table("Dot\tSplitting\n\tmeV\nname\tsecond run", "Q{n}\t{v / 1000}"),
    "a spanning title": table(",Valley splitting,Orbital\ndot,value (µeV),value (µeV)", "Q{n},{v},{1000 + v}"),
    "settings above": table("Instrument,fridge 2\nField (T),1.0\nPoints,6\n\ndot,E (µeV)", "Q{n},{v}"),
    "a hash for a title": table("#,E (µeV)", "{n},{v}"),
    "hashes with spaces": table("dot;E (µeV)", "# {n};{v}"),
    "a row commented out": table("dot,E (µeV)", "{n},{v}", "#7,500\n"),
    "trailing delimiters": table("dot;E (µeV);;", "Q{n};{v};;"),
    "powers of ten": table("E (eV)", "{v / 100}×10⁻⁴"),
    "a unit in each cell": table("E", "{pick(f'{v} µeV', f'{v / 1000} meV')}"),
    "a remark in the row": table("E (µeV)", "{v}  # dot {n}"),
    "spaces in titles": table("Dot number (-)  Valley splitting (µeV)", "{n} {v}"),
    **{f"JSON {way}": FRAME.to_json(orient=way) for way in ("records", "columns", "index", "split", "table")},
    "JSON lines": FRAME.to_json(orient="records", lines=True),
    "JSON by name": json.dumps({"Evs_ueV": dict(zip(FRAME["dot"], VALUES, strict=True))}),
    "JSON with a unit": json.dumps({"T": 0.1, "run": {"splitting": {"values": VALUES, "unit": "ueV"}}}),
    "a struct": lambda file: savemat(file, {"chip": {"run": {"Evs_ueV": VALUES}, "B": np.arange(40.0)}}),
    "arrays beside a sweep": lambda file: np.savez(file, Evs_ueV=VALUES, trace=np.ones((6, 200, 3))),
    "a sweep in GHz": netcdf(SWEEP),
    "nested groups": netcdf(SWEEP, group="run/3"),
    "a sheet of notes": workbook([["B (T)"], [1], [2], [3]], [["#", "E (µeV)"], *enumerate(VALUES)]),
    "a multi-index": FRAME.assign(device="A").set_index(["device", "dot"]),
    "records": FRAME.to_dict("records"),
}


@pytest.mark.parametrize("name", PLAIN)
def test_the_values_alone_and_no_warning(read, name):
    sample, how, warnings = read(PLAIN[name])
    assert (sample.values.tolist(), warnings) == (pytest.approx(VALUES), "")
    assert not (sample.errors.any() or sample.sides.any() or how.singlet_triplet) and sample.positions_nm is None


@pytest.mark.parametrize(
    "content",
    [
        table("E_VS ± error (µeV)", "{v} ± {e}"),
        table("E (µeV)", "{v} ± {100 * e / v}%"),
        table("E (eV)", "{v / 100:.3f}({10 * e:.0f})e-4"),
        table("E (eV)", "({v / 100} ± {e / 100})×10^-4"),
        table("E (eV)", "{v / 1e6:.4e}+/-{e / 1e6:.1e}"),
        table("E (µeV),dE (µeV)", "{v},{e}"),
        table("E_VS (µeV),3 sigma", "{v},{3 * e}"),
        table("E_VS (µeV),error (2σ)", "{v},{2 * e}"),
        table("E_VS (µeV),error (1σ)", "{v},{e}"),
        table("E_VS (µeV),SE", "{v},{e}"),
        table("E_VS/2 (µeV),error", "{v / 2},{e / 2}"),
        table("E_VS,error,unit", "{v / 1000},{e / 1000},meV"),
        table("E_VS,unit,error,unit", "{v / 1000},meV,{e},µeV"),
        table("E_VS (µeV),E_VS (µeV)\nmean,std", "{v},{e}"),
        table("E_orb (meV),error (meV),E_VS (µeV),error (µeV)", "1.{n},0.1,{v},{e}"),
        table("E_VS (µeV),err,E_orb (µeV),err", "{v},{e},1{v},70"),
    ],
    ids=lambda content: content[:45],
)
def test_errors(read, content):
    sample, _, warnings = read(content)
    assert (sample.values.tolist(), sample.errors.tolist(), warnings) == (
        pytest.approx(VALUES),
        pytest.approx(ERRORS),
        "",
    )


GRID = xr.DataArray(np.reshape(VALUES, (2, 3)), {"x": [0, 4.0], "y": [0, 4.0, 8]}, name="Evs", attrs={"units": "ueV"})
GRID.x.attrs["units"] = GRID.y.attrs["units"] = "nm"


@pytest.mark.parametrize(
    "content",
    [
        GRID.stack(point=["x", "y"]),
        GRID.to_series().rename_axis(["x_nm", "y_nm"]).rename("Evs_ueV"),
        lambda file: np.savez(file, x_nm=GRID.x, y_nm=GRID.y, Evs_ueV=GRID),
        lambda file: savemat(
            file,
            dict(zip(("x_nm", "y_nm"), np.meshgrid(GRID.x, GRID.y, indexing="ij"), strict=True), Evs_ueV=GRID.values),
        ),
        table("u (nm),v (nm),E (µeV)", "{pick(0, 0, 0, 4, 4, 4)},{pick(0, 4, 8)},{v}"),
        table("x,y,spacer (nm),E (µeV)", "{pick(0, 0, 0, 4, 4, 4)} nm,{pick(0, 40, 80)} Å,3{n},{v}"),
    ],
)
def test_a_map_keeps_its_positions(read, content):
    sample, _, warnings = read(content)
    assert (sample.values.tolist(), warnings) == (VALUES, "")
    assert sample.positions_nm.tolist() == [[x, y] for x in (0, 4) for y in (0, 4, 8)]


@pytest.mark.parametrize(
    ("header", "words", "side"),
    [
        ("upper limit", "0 1", -1),
        ("is_unresolved", "no yes", -1),
        ("lower bound", "FALSE TRUE", 1),
        ("resolved", "1 0", -1),
    ],
)
def test_a_flag_marks_bounds(read, header, words, side):
    content = table(f"E (µeV),{header}", f"{{v}},{{pick(*{words.split()})}}")
    assert read(content)[0].sides.tolist() == [0, side] * 3
    assert not read(content, bound_column="none")[0].sides.any()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table("E (µeV),valid", "{v},{pick(1, 1, 0)}"), "true/false column 'valid'"),
        (table("E (µeV),censored", "{v},{pick('True', 'False')}"), "'censored' may mark bounds"),
        (table("E (µeV),number of dots", "{v},{pick(3, 1, 2)}"), "may be a count"),
        (netcdf(GRID.rename(y="B").assign_coords(B=[1, 2, 3])), "dimension 'B'"),
    ],
    ids=range(4),
)
def test_a_column_that_leaves_a_choice_open_is_refused_until_an_option_settles_it(read, content, words):
    with pytest.raises(ww.WigglewellError, match=words) as refused:
        read(content)
    settling = {"bound_column": "none", "position_columns": (), "column": 1}
    key = next(key for key in settling if f"--{key.replace('_', '-')}" in str(refused.value))
    assert len(read(content, **{key: settling[key]})[0].values) >= len(VALUES)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table("E (µeV),95% CI", "{v},{1.96 * e}"), "half of an interval"),
        (table("x (mm),y (mm),E (µeV)", "{pick(0, 26)},0,{v}"), "one die"),
        (table("E_VS (µeV),t_c (GHz),error", "{v},3.{n},0.1"), "follows another column"),
        (table("E (µeV)", "{v}", "135.7\n48.0\n"), "line 8 is the mean"),
        (table("E (µeV)\nunresolved", "{v}"), "'unresolved', is taken as a part of the header"),
        (table("0", "{v}"), "as pandas writes"),
        (table("dot,B (T),E (µeV)", "{pick('Q1', 'Q2')},{n},{v}"), "only 2 dots"),
        (table("ln E_VS (µeV)", "{v}"), "despite 'ln'"),
        (table("E (µeV),other", "{10 * n},{v}"), "evenly spaced"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_could_change_the_meaning_is_a_warning(read, content, words):
    assert words in read(content)[2]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table("bin start (µeV),bin end (µeV),count", "{20 * n},{20 * n + 20},{e:.0f}"), "histogram"),
        (table("E (µeV),Frequency", "{20 * n},{e:.0f}"), "histogram"),
        (table("dot,B (mT)", "Q{n},{v}"), "magnetic field.*--unit mT"),
        (table("E (µeV)", "{v}{pick('', '*')}"), "line 3.*footnote"),
        (table("dot,E (µeV)", "{pick('left', 'mid', 'right')},{'lost' if n == 2 else v}"), "line 3: 'lost'"),
        (table("E (µeV),resolved", "{v},{pick('yes', 'no', '')}"), "line 4.*neither true nor false"),
        (table("", "{v},{v + 1},{v + 2}"), "If they are a map"),
        (table("y,0,8,16", "{x},{v},{v + 1},{v + 2}"), "If they are a map"),
        (FRAME.to_json()[:-9], "JSON is damaged"),
        (workbook(*[[["E (µeV)"], *zip(VALUES)]] * 2), "choose one with --sheet"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_refusal_names_its_cause(read, content, words):
    with pytest.raises(ww.WigglewellError, match=words):
        read(content)


def test_the_layout_is_part_of_the_result():
    found = ww.fit(pd.read_csv(io.StringIO(table("dot,x (um),E (meV),err,B (T)", "Q{n},{x},{v / 1000},0.01,1"))))
    assert [(line["role"], line["unit"], line["option"]) for line in found.layout] == [
        ("label", None, None),
        ("position", "um", "--position-columns, --position-unit"),
        ("splitting", "meV", "--column, --unit"),
        ("error", "as the splitting", "--error-column"),
        ("unused", None, None),
    ]
    assert found.to_dict()["layout"] == found.layout and "unit of energy" in found.layout[2]["reason"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("E (µeV)\n" + "120.5\n" * 300_000, "limit is 30000"),
        ("\n".join([",".join(["1.5"] * 200_000)] * 30), "200000 columns, and the limit is 2000"),
    ],
    ids=["rows", "columns"],
)
def test_a_limit_is_checked_before_any_row_is_made(read, monkeypatch, content, words):
    made = []
    monkeypatch.setattr(text, "Row", lambda *fields: made.append(len(fields[2])) or grid.Row(*fields))
    with pytest.raises(ww.WigglewellError, match=words):
        read(content)
    assert sum(made) < 50_000
