"""Formats other than delimited text."""

import pickle
import tracemalloc

import numpy as np
import openpyxl
import pytest
import xarray as xr
from paper import evaluate
from scipy.io import savemat
from wafer import GE, RIGHT, Z, pair

from wigglewell import Reading, WigglewellError
from wigglewell.reading.formats import limits


def emsa(path):
    keys = {"FORMAT": "EMSA/MAS Spectral Data File", "NPOINTS": len(Z), "XUNITS": "nm", "YUNITS": "at%"}
    keys |= {"DATATYPE": "Y", "XPERCHAN": 0.12, "OFFSET": 0, "XLABEL": "Depth", "YLABEL": "Ge", "SPECTRUM": ""}
    values = "".join(f"{100 * ge:.6f}," + "\n" * (i % 5 == 4) for i, ge in enumerate(GE[::-1]))
    path.write_text("".join(f"#{key:12}: {value}\n" for key, value in keys.items()) + values + "\n#ENDOFDATA   :\n")


def netcdf(path):
    level = xr.DataArray(10 * (24 - Z), dims="level", attrs={"units": "angstrom", "positive": "down"})
    content = ("level", np.where(Z[20] == Z, np.nan, 100 * GE), {"long_name": "Ge content", "units": "%"})
    xr.Dataset({"c": content, "image": (("a", "b", "c3"), np.ones((2, 2, 2)))}, {"level": level}).to_netcdf(path)


WRITERS = {
    "a.msa": emsa,
    "a.nc": netcdf,
    "a.mat": lambda path: savemat(path, {"wafer": {"z_nm": Z, "Ge": GE, "name": "7", "T": 350}}, do_compression=True),
    "a.npz": lambda path: np.savez_compressed(path, depth_nm=24 - Z, ge_percent=100 * GE),
    "a.npy": lambda path: np.save(path, np.rec.fromarrays([Z, GE], names="z_nm,ge")),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_format_is_read_whole_and_refused_when_cut_or_too_large(tmp_path, monkeypatch, name):
    WRITERS[name](path := tmp_path / name)
    found, raw = evaluate(path), path.read_bytes()
    assert (pair(found), found.warnings) == (RIGHT, [])
    with monkeypatch.context() as patch, pytest.raises(WigglewellError, match="the limit is"):
        patch.setattr(limits, "LARGEST_MB", 0.003)
        evaluate(path)
    for size in (len(raw) // 2, 140):
        path.write_bytes(raw[:size])
        with pytest.raises(WigglewellError, match=f"{name}: .*(cut|damaged|not a whole|no value)"):
            evaluate(path)


def test_what_unpacks_past_the_limit_is_not_loaded(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "LARGEST_MB", 1)
    savemat(tmp_path / "b.mat", {"z": np.zeros(10**6)}, do_compression=True)
    np.savez_compressed(tmp_path / "b.npz", z=np.zeros(10**6))
    xr.Dataset({"z": ("n", np.zeros(10**6))}).to_netcdf(tmp_path / "b.nc", encoding={"z": {"zlib": True}})
    for path in tmp_path.iterdir():
        with pytest.raises(WigglewellError, match="unpacked, it holds 8 MB"):
            evaluate(path)


def test_no_pickle_is_loaded(tmp_path):
    np.save(tmp_path / "a.npy", np.array([Z, None], object))
    np.savez(tmp_path / "a.npz", z=np.array([Z, None], object))
    (tmp_path / "a.pkl").write_bytes(pickle.dumps((Z, GE)))
    for path in tmp_path.iterdir():
        with pytest.raises(WigglewellError, match="could run any code"):
            evaluate(path)


def test_a_mask_is_used():
    spoilt = np.ma.array(GE + 0.5 * (Z[140] == Z), mask=Z[140] == Z)
    found = evaluate((Z, spoilt))
    assert pair(found) == RIGHT and "1 blank or masked" in " ".join(found.assumptions)
    assert pair(evaluate(np.column_stack([24 - Z, GE]), reading=Reading(direction="depth"))) == RIGHT


def workbook(path, rows, far=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if far:
        book.active[far].number_format = "0.00"
    book.save(path)
    return path


def test_a_far_empty_cell_costs_no_memory(tmp_path):
    path = workbook(tmp_path / "a.xlsx", [("z_nm", "Ge"), *zip(Z, GE, strict=True)], "Z50000")
    tracemalloc.start()
    found, peak = evaluate(path), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert pair(found) == RIGHT and peak < 2e7


def test_formulas_without_values_are_named(tmp_path):
    path = workbook(tmp_path / "a.xlsx", [("z_nm", "Ge"), *((z, f"={ge}*100") for z, ge in zip(Z, GE, strict=True))])
    with pytest.raises(WigglewellError, match="formula with no stored value"):
        evaluate(path)
