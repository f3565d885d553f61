"""One known list and one known profile, written in random layouts. The result is the clean one, or the user is told."""

import csv
import json

import numpy as np
import openpyxl
import pytest
import xarray as xr
from hypothesis import event, given, settings, strategies as st
from scipy.io import savemat
from wafer import GE, Z

from wigglewell import Reading, WigglewellError
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.options import Measurements
from wigglewell.reading.sources import read_file
from wigglewell.reading.splittings import read_splittings

RNG = np.random.default_rng(0)
VALUES, ERRORS, PLACES = RNG.uniform(40, 300, 12), RNG.uniform(3, 9, 12), 4.0 * np.arange(12)
ENERGIES = {"µeV": 1, "ueV": 1, "meV": 1e3, "eV": 1e6, "GHz": 4.135667696}
LENGTHS = {"nm": 1, "Å": 0.1, "µm": 1e3, "m": 1e9}


def columns(titles, units, values):
    """Each is a title, a unit, and the values in that unit."""
    pairs = st.tuples(st.sampled_from(titles), st.sampled_from(list(units)))
    return pairs.map(lambda pair: (*pair, (values / units[pair[1]]).tolist()))


def others(count, *further):
    scatter = np.random.default_rng(1).uniform(1, 2, count)
    return st.lists(
        st.sampled_from(
            [
                ("index", "", list(range(count))),
                ("sample", "", [f"S{i}" for i in range(count)]),
                ("Temperature", "K", scatter.tolist()),
                ("quality", "", scatter[::-1].tolist()),
                *((title, unit, scatter.tolist()) for title, unit in further),
            ]
        ),
        max_size=3,
        unique_by=lambda column: column[0],
    )


def as_rows(table, header):
    titles, units, values = zip(*table, strict=True)

    def joined(form):
        return [form.format(title, unit) if unit else title for title, unit in zip(titles, units, strict=True)]

    top = {
        "brackets": [joined("{} ({})")],
        "square": [joined("{} [{}]")],
        "suffix": [joined("{}_{}")],
        "units below": [titles, units],
        "Origin": [titles, units, ["second run"] * len(titles)],
        "titled": [["Synthetic wafer 7"], ["Operator", "nobody"], ["Points", 12], [], joined("{} ({})")],
    }[header]
    return [*top, *zip(*values, strict=True)]


def write(path, table, header, container):
    rows = as_rows(table, header)
    named = dict(zip(as_rows(table, "brackets")[0], (values for *_, values in table), strict=True))
    with path.open("wb") as file:
        if container == "xlsx":
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            return book.save(file)
        if container == "npz":
            return np.savez(file, **named)
        if container == "mat":
            plain = {
                f"{t}_{u}".translate(str.maketrans("µÅ% ", "uAp_")).replace("atp", "percent"): v for t, u, v in table
            }
            return savemat(file, {"run": plain}, long_field_names=True)
    if container in ("netcdf", "group"):
        variables = {f"y{i}": ("n", v, {"long_name": t, "units": u}) for i, (t, u, v) in enumerate(table)}
        return xr.Dataset(variables).to_netcdf(path, group="data" if container == "group" else None)
    if container == "json":
        return path.write_text(
            json.dumps([dict(zip(named, row, strict=True)) for row in zip(*named.values(), strict=True)])
        )
    if container == "lying":
        rows, container = [[name, *values] for name, values in named.items()], ",."
    with path.open("w", newline="", encoding="utf-8") as file:
        cells = ([f"{c:.9g}".replace(".", container[1]) if isinstance(c, float) else c for c in row] for row in rows)
        return csv.writer(file, delimiter=container[0]).writerows(cells)


HEADERS = st.sampled_from(["brackets", "square", "suffix", "units below", "Origin", "titled"])
CONTAINERS = st.sampled_from(
    [",.", ";,", ";.", "\t.", "\t,", "|.", ",,", "lying", "xlsx", "npz", "mat", "netcdf", "group", "json"]
)


@settings(max_examples=250)
@given(
    st.tuples(
        columns(["E_VS", "Valley splitting", "Evs", "splitting"], ENERGIES, VALUES),
        columns(["error", "E_VS error", "Uncertainty", "std"], ENERGIES, ERRORS),
        columns(["x", "Position", "distance"], LENGTHS, PLACES),
    ),
    others(12, ("spacer", "nm"), ("E_orb", "meV"), ("B", "T")),
    st.randoms(),
    HEADERS,
    CONTAINERS,
)
def test_a_list(tmp_path_factory, needed, extra, random, header, container):
    table, path = [*needed, *extra], tmp_path_factory.mktemp("list") / "chip"
    random.shuffle(table)
    write(path, table, header, container)
    try:
        sample, _ = read_splittings(path, Measurements(), Remarks())
    except WigglewellError as error:
        event("refused")
        assert container == "mat" or header == "suffix", error  # a lone letter at a name's end is no sure unit
        assert "--position-unit" in str(error)
    else:
        assert (sample.values, sample.errors) == (pytest.approx(VALUES), pytest.approx(ERRORS))
        assert sample.positions_nm.ravel() == pytest.approx(PLACES)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    write(
        path := tmp_path_factory.mktemp("clean") / "wafer",
        [("z", "nm", Z.tolist()), ("Ge", "", GE.tolist())],
        "brackets",
        ",.",
    )
    return read_file(path, Reading()).profile


@settings(max_examples=120)
@given(
    st.tuples(
        columns(["Depth"], LENGTHS, 24 - Z) | columns(["Height", "z"], LENGTHS, Z),
        columns(["Ge", "Germanium content"], {"at%": 0.01, "fraction": 1}, GE) | columns(["Si"], {"at%": 0.01}, 1 - GE),
    ),
    others(len(Z), ("O", "at%"), ("HAADF", "counts"), ("Time", "s")),
    st.randoms(),
    HEADERS,
    CONTAINERS,
)
def test_a_profile(tmp_path_factory, clean, needed, extra, random, header, container):
    table, path = [*needed, *extra], tmp_path_factory.mktemp("profile") / "wafer"
    random.shuffle(table)
    write(path, table, header, container)
    found = read_file(path, Reading())
    assert np.interp(clean.grid.z, found.profile.grid.z, found.profile.ge) == pytest.approx(clean.ge, abs=1e-4)
    assert not found.warnings
