import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, strategies as st
from scipy.io import savemat

from wigglewell import WigglewellError
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.options import Measurements
from wigglewell.reading.splittings import read_splittings

VALUES, GHZ = [120.5, 98, 210, 164], 4.135667696


def read(source, **options):
    sample, how = read_splittings(source, Measurements(**options), remarks := Remarks())
    return sample, how, remarks


@pytest.fixture
def text(tmp_path):
    def of(content, **options):
        (tmp_path / "chip.csv").write_text(content, encoding="utf-8")
        return read(tmp_path / "chip.csv", **options)

    return of


@pytest.mark.parametrize(
    "content",
    [
        "E_VS (µeV)\n120.5\n98\n210\n164\n",
        "ev_uev\n120.5\n98\n210\n164\n",
        "Valley splitting [ueV]\n120,5\n98\n210\n164",
        "Chip 7, cooldown 2\nB (T),1\n\ndot,Ev_meV\nQ1,0.1205\nQ2,0.098\nQ3,0.21\nQ4,0.164\nmean,0.148\n",
        "qubit;E_orb (meV);E_VS (meV)\n1;1,9;0,1205\n2;2,1;0,098\n3;2,0;0,210\n4;1,7;0,164\n",
        "Q1 120.5 µeV\nQ2 98 µeV\nQ3 0.21 meV\nQ4 164 ueV\n",
        "name\tvalue\tunit\na\t120.5\tueV\nb\t0.098\tmeV\nc\t210\tµeV\nd\t164\tµeV\n",
        "dot,splitting\n,µeV\n1,120.5\n2,98\n3,210\n4,164\n",
        "dot,Q1,Q2,Q3,Q4\nsplitting (µeV),120.5,98,210,164\n",
        "# dot Evs(ueV)\n1 120.5\n2 98\n3 210\n4 164\n",
        "dot,E (µeV)\nA1,120.5\nA2,98\ndot,E (µeV)\nB1,210\nB2,164\n",
        "E_VS (1e-6 eV)\n120.5\n98\n210\n164\nMeasured by detuning spectroscopy\n",
        "E_VS/h (GHz)\n" + "\n".join(str(value / GHZ) for value in VALUES),
    ],
)
def test_layouts_that_need_no_guess(text, content):
    sample, _, remarks = text(content)
    assert sample.values == pytest.approx(VALUES) and sample.positions_nm is None
    assert not (sample.sides.any() or sample.errors.any())
    assert not [warning for warning in remarks.warnings if "above line" not in warning]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("120.5\n98\n210\n164\n", "taken as µeV"),
        ("120.5, 98, 210, 164\n", "taken as µeV"),
        ("1,120.5\n2,98\n3,210\n4,164\n", "taken as µeV"),
        ("# all in meV\nQ1 .1205\nQ2 .098\nQ3 .21\nQ4 .164\n", "text around it"),
        ("dot,E (µeV)\n0,n/a\n1,120.5\n2,98\n3,210\n4,164\n5,\n", "2 row(s) have no value"),
        ("dot,E (µeV)\nQ1,120.5\nQ1,98\nQ2,210\nQ3,164\n", "only 3 dots"),
        ("valley coupling (µeV)\n120.5\n98\n210\n164\n", "twice the coupling"),
    ],
)
def test_a_guess_is_a_warning(text, content, words):
    sample, _, remarks = text(content)
    assert sample.values == pytest.approx(VALUES) and words in " ".join(remarks.warnings)


@pytest.mark.parametrize(
    "content",
    [
        "E (µeV)\n< 23\n98\n0\n>200\n164\n",
        "Q1 ≤23 ueV\nQ2 98 ueV\nQ3 0 ueV\nQ4 > 0.2 meV\nQ5 164 ueV\n",
        "sign,E (µeV)\n<,23\n=,98\n,0\n>,200\n,164\n",
    ],
)
def test_bounds(text, content):
    sample = text(content)[0]
    assert sample.values == pytest.approx([23, 98, 23, 200, 164]) and sample.sides.tolist() == [-1, 0, -1, 1, 0]


def test_a_zero_lies_below_the_resolution_or_the_smallest_value():
    assert read([0, 50, 80])[0].values[0] == 50 and read([0, 50, 80], resolution_ueV=12)[0].values[0] == 12
    assert "--resolution" in read([0, 50, 80])[2].warnings[0] and not read([0, 5, 50, 80, 90])[2].warnings


@pytest.mark.parametrize(
    "content",
    [
        "E (µeV)\n100 ± 5\n200+/-10\n50±2.5\n",
        "E (meV)\n0.100(5)\n0.20(1)\n5.00e-2(25)\n",
        "E (meV),error\n0.1,0.005\n0.2,0.01\n0.05,0.0025\n",
        "E (meV),err (µeV)\n0.1,5\n0.2,10\n0.05,2.5\n",
        "E (µeV),uncertainty (%)\n100,5\n200,5\n50,5\n",
    ],
)
def test_errors(text, content):
    sample = text(content)[0]
    assert sample.values == pytest.approx([100, 200, 50]) and sample.errors == pytest.approx([5, 10, 2.5])


def test_positions_and_what_is_left_out(text):
    content = "x (µm),y_nm,dot radius (nm),E_ST (µeV),B (T)\n0,5,18,100,1\n0.01,5,19,200,1\n0.02,7,17,50,1\n"
    sample, how, remarks = text(content)
    assert sample.positions_nm.tolist() == [[0, 5], [10, 5], [20, 7]] and how.singlet_triplet
    assert "'dot radius (nm)', 'B (T)'" in remarks.notes[-1]
    assert text(content, position_columns=())[0].positions_nm is None
    bare = text("0 100 1\n5 200 2\n9 50 3\n", column=2, error_column=3, position_columns=(1,), position_unit="um")[0]
    assert (bare.positions_nm[:, 0].tolist(), bare.errors.tolist()) == ([0, 5000, 9000], [1, 2, 3])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("E (µeV)\n120\n#DIV/0!\n140\n90\n", "line 3: '#DIV/0!'"),
        ("E (K)\n1.2\n1.4\n2\n", "'K' is none"),
        ("Evs_mT\n120\n140\n200\n", "'mt' is none"),
        ("E\n1.2K\n1.4K\n2K\n", "line 2: the unit 'K' is unknown"),
        ("120 mK\n140 mK\n200 mK\n", "the unit 'mK'"),
        ("E (2π GHz)\n12\n14\n20\n", "unit of the column"),
        ("0.12\n0.1\n0.2\n", "too small for µeV"),
        ("E (µeV)\n120\n-14\n200\n", "line 3: '-14' .* is negative"),
        ("E (µeV)\n120\n140\n", "2 value.*at least three"),
        ("x_nm,y_nm,E (µeV)\n1,2,120\n", "1 value"),
        ("E (µeV)\n<20\n<20\n50\n", "two different values"),
        ("dot,E (µeV)\n1,120\n2,140\n3,90\n4,unresolved\n", "line 5: 'unresolved'"),
        ("A (µeV),B (µeV)\n120,90\n140,80\n200,70\n", "choose one with --column"),
        ("3 120\n7 140\n12 200\n", "choose one with --column"),
        ("x,E (µeV)\n3,120\n7,140\n12,200\n", "--position-unit"),
        ("x_nm,E (µeV)\n3,120\n,140\n12,200\n", "line 3.*no value"),
        ("dot\tE (µeV)\na\t1,200\nb\t950\nc\t870\n", "give --decimal"),
        ("E (µeV)\n" + "1\n2\n" * 15001, "the limit is 30000"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_name_the_file_and_the_cause(text, content, words):
    with pytest.raises(WigglewellError, match=rf"chip\.csv: .*{words}"):
        text(content)


def test_other_formats_and_objects(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("data")
    for cell in ["Splitting (µeV)", *VALUES]:
        sheet.append([cell])
    book.save(tmp_path / "chip.xlsx")
    savemat(tmp_path / "chip.mat", {"Evs_meV": np.divide(VALUES, 1e3)})
    np.save(tmp_path / "chip.npy", VALUES)
    axes = {"x": ("x", [0, 0.1], {"units": "um"}), "y": ("y", [0, 30], {"units": "nm"})}
    grid = xr.DataArray(np.reshape(VALUES, (2, 2)) / GHZ, axes, ("x", "y"), "splitting", {"units": "GHz"})
    grid.to_netcdf(tmp_path / "chip.nc")
    objects = VALUES, pd.Series(VALUES, name="E_VS_ueV"), pd.DataFrame({"dot": list("abcd"), "E (µeV)": VALUES}), grid
    for source in (*tmp_path.iterdir(), *objects):
        assert read(source)[0].values == pytest.approx(VALUES), source
    assert read(tmp_path / "chip.nc")[0].positions_nm.tolist() == [[0, 0], [0, 30], [100, 0], [100, 30]]


@given(
    st.lists(st.integers(10, 9999), min_size=3, max_size=30, unique=True),
    st.sampled_from([("µeV", 1), ("meV", 1e3), ("GHz", GHZ)]),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ","), (" ", ".")]),
    st.permutations(range(3)),
)
def test_any_dialect_and_order_of_columns(tmp_path_factory, values, unit, dialect, order):
    rows = [(f"Q{i}", f"{3.5 * i}", f"{value / unit[1]:.6f}") for i, value in enumerate(values)]
    lines = [dialect[0].join(row[i] for i in order) for row in [("dot", "x(nm)", f"E({unit[0]})"), *rows]]
    (path := tmp_path_factory.mktemp("list") / "a.txt").write_text("\n".join(lines).replace(".", dialect[1]), "utf-8")
    sample = read(path)[0]
    assert sample.values == pytest.approx(values, rel=1e-5) and sample.positions_nm[-1] == 3.5 * (len(values) - 1)


def test_the_units_of_a_pair_count_as_they_do_alone():
    in_ghz = xr.DataArray([24.0, 31.0, 27.0, 40.0], dims="dot", attrs={"units": "GHz"})
    in_um = xr.DataArray([0.0, 0.1, 0.2, 0.3], dims="dot", attrs={"units": "um"})
    sample = read((in_um, in_ghz))[0]
    assert sample.values == pytest.approx(GHZ * in_ghz.values)
    assert sample.positions_nm.ravel() == pytest.approx([0, 100, 200, 300])
