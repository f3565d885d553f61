"""A profile from a file, from arrays or from a stored design."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.growth import Growth
from wigglewell.reading import arrays
from wigglewell.reading.cells import Row, text_rows
from wigglewell.reading.files import content_of
from wigglewell.reading.options import ProfileFile, Reading, Remarks
from wigglewell.reading.resample import Measured, resample
from wigglewell.reading.samples import samples_of
from wigglewell.reading.table import Table, table_of_rows
from wigglewell.reading.workbook import Workbook
from wigglewell.storage.record import read_record

if TYPE_CHECKING:
    import xarray as xr


def _measured(table: Table, reading: Reading, remarks: Remarks, plain: bool = False) -> Measured:
    return resample(samples_of(table, reading, remarks, plain), reading, remarks)


def _read_named(named: arrays.Named, reading: Reading, remarks: Remarks, plain: bool = False) -> Measured:
    if len((table := arrays.table_of_arrays(named)).columns) < 2:
        raise WigglewellError("it holds only one list of numbers: a profile needs positions and Ge contents")
    return _measured(table, reading, remarks, plain)


def read_arrays(z: Any, ge: Any, reading: Reading) -> Measured:
    """Positions are heights in nm, unless `reading` or the array's own name says otherwise."""
    try:
        pair: list[tuple[str, Any]] = [(arrays.label(array), np.ma.asarray(array, float)) for array in (z, ge)]
    except (TypeError, ValueError) as error:
        raise WigglewellError(f"positions and Ge concentrations must be numbers: {error}") from None
    if pair[0][1].ndim != 1 or pair[0][1].shape != pair[1][1].shape or len(z) < 3:
        raise WigglewellError("positions and Ge concentrations must be two lists of one length, with at least 3 points")
    return _read_named(pair, replace(reading, z_column=1, ge_column=2), Remarks(), plain=True)


def select_profile(data: "xr.Dataset", select: int | None) -> "xr.Dataset":
    """A design itself, or one profile of a sweep, a front or a map."""
    if "ge_fraction" not in data or "well_width_nm" not in data:
        raise WigglewellError(
            f"it holds a {data.attrs.get('kind', 'dataset')}, with no Ge profile. Use a design's file"
        )
    axes = [axis for axis in data.ge_fraction.dims if axis != "z"]
    places = [dict(zip(axes, index, strict=True)) for index in np.ndindex(*(data.sizes[axis] for axis in axes))]
    if (select is None and axes) or not 0 <= (select or 0) < len(places):
        names = (", ".join(f"{axis} {data[axis].values[i]}" for axis, i in place.items()) for place in places[:40])
        listed = "; ".join(f"{i} is {name or 'the design'}" for i, name in enumerate(names))
        raise WigglewellError(f"it holds {len(places)} profile(s): {listed}. Choose one with --select")
    chosen = data.isel(places[select or 0])
    if chosen.ge_fraction.isnull().any():
        raise WigglewellError(f"profile {select} is missing: the map has no design at that point")
    return chosen


def _is_ours(data: Any) -> bool:
    return hasattr(data, "data_vars") and ("wigglewell_version" in data.attrs or "well_width_nm" in data)


def read_dataset(data: "xr.Dataset", reading: Reading) -> Measured:
    if not _is_ours(data):
        return _read_named(arrays.of_xarray(data), reading, Remarks())
    record = read_record(select_profile(data, reading.select))
    profile = record.recipe or record.crystal
    if reading.direction == "depth" or reading.centre_nm is not None:
        measured = read_arrays(profile.grid.z, profile.ge, reading)
    else:
        measured = Measured(profile, ["A stored design: z is the height above the well's centre, on its own grid."])
    if record.lost_its_recipe:
        measured.warnings.append("This is the crystal after growth. The file is of format 1, and lacks its recipe.")
    growth = record.growth if record.recipe else Growth()
    return replace(measured, growth=growth, is_grown=record.recipe is None, stored=record)


def _has_profile(rows: list[Row]) -> bool:
    return sum(row.numbers for row in rows if row.numbers >= 2) >= 6


def read_file(path: str | Path, reading: Reading) -> Measured:
    remarks = Remarks()
    with content_of(path, reading.encoding, remarks.notes) as content:
        if isinstance(content, str):
            table = table_of_rows(text_rows(content, reading.delimiter), reading.decimal, content[-1:] not in "\r\n")
        elif isinstance(content, Workbook):
            table = table_of_rows(content.rows(reading.sheet, _has_profile, remarks.notes), reading.decimal)
        elif isinstance(content, list):
            return _read_named(content, reading, remarks)
        else:
            return read_dataset(content, reading)
        return _measured(table, reading, remarks)


def read_entry(path: str | Path, entry: ProfileFile) -> Measured:
    """A profile in the config, whose `recipe` overrides what the file seems to be."""
    measured = read_file(path, entry)
    return measured if entry.recipe is None else replace(measured, is_grown=not entry.recipe)


def read(source: Any, reading: Reading) -> Measured:
    if isinstance(source, str | PathLike):
        return read_file(Path(source), reading)
    if hasattr(source, "coords"):
        return read_dataset(source, reading)
    if hasattr(source, "iloc"):
        return _read_named(arrays.of_pandas(source), reading, Remarks(), plain=source.ndim == 1)
    if isinstance(source, tuple | list) and len(source) == 2:
        return read_arrays(source[0], source[1], reading)
    if isinstance(source, np.ndarray):
        return _read_named([("", source)], reading, Remarks(), plain=True)
    raise WigglewellError(
        f"a profile is a path, a design, a table or a pair (z, ge) of arrays, not a {type(source).__name__}"
    )
