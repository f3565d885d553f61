"""A profile from a file, from arrays or from a stored design."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.growth import Growth
from wigglewell.physics.well import Well
from wigglewell.predict.wafer import Measured, Remarks
from wigglewell.reading.formats import arrays
from wigglewell.reading.formats.files import content_of, is_ours
from wigglewell.reading.formats.limits import MOST_ROWS
from wigglewell.reading.formats.table import Dialect, Tables
from wigglewell.reading.layout.choice import choose_layout
from wigglewell.reading.layout.profile import EXAMPLE, propose
from wigglewell.reading.options import ProfileFile, Reading
from wigglewell.reading.profiles.resample import resample
from wigglewell.reading.profiles.samples import samples_of
from wigglewell.storage.record import read_record

if TYPE_CHECKING:
    import xarray as xr


def _measured(tables: Tables, reading: Reading, remarks: Remarks, plain: bool = False) -> Measured:
    layout = choose_layout(tables, reading.sheet, partial(propose, reading=reading, plain=plain), remarks, EXAMPLE)
    return resample(samples_of(layout, reading, remarks, plain), reading, remarks)


def read_arrays(z: Any, ge: Any, reading: Reading) -> Measured:
    """Positions are heights in nm, unless `reading` or the array's own name says otherwise."""
    try:
        pair = [arrays.variable(array, np.ma.asarray(array, float)) for array in (z, ge)]
    except (TypeError, ValueError) as error:
        raise WigglewellError(f"positions and Ge concentrations must be numbers: {error}") from None
    if pair[0].values.ndim != 1 or pair[0].values.shape != pair[1].values.shape or len(z) < 3:
        raise WigglewellError("positions and Ge concentrations must be two lists of one length, with at least 3 points")
    tables: Tables = {"": partial(arrays.table_of, pair, MOST_ROWS)}
    return _measured(tables, replace(reading, z_column=1, ge_column=2), Remarks(), plain=True)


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


def read_dataset(data: "xr.Dataset", reading: Reading) -> Measured:
    if not is_ours(data):
        return _measured(arrays.of_xarray(data, MOST_ROWS), reading, Remarks())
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


def read_file(path: str | Path, reading: Reading) -> Measured:
    remarks, dialect = Remarks(), Dialect(reading.encoding, reading.delimiter, reading.decimal, fewest_columns=2)
    with content_of(path, dialect) as content:
        return _measured(content, reading, remarks) if isinstance(content, dict) else read_dataset(content, reading)


def headers_of(path: str | Path, dialect: Dialect, sheet: str | None = None) -> list[str]:
    """Of the first table or of this one, for a file whose columns must be chosen by hand. It is empty for no table."""
    with suppress(WigglewellError), content_of(path, dialect) as content:
        if isinstance(content, dict) and content:
            return [column.name for column in content.get(sheet or "", next(iter(content.values())))().columns]
    return []


def read_text(text: str) -> Measured:
    """What a CSV file of ours gives when it is read back."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, "profile.csv")).write_text(text, encoding="utf-8")
        return read_file(path, Reading())


def read_entry(path: str | Path, entry: ProfileFile) -> Measured:
    """A profile in the config, whose `recipe` overrides what the file seems to be."""
    measured = read_file(path, entry)
    return measured if entry.recipe is None else replace(measured, is_grown=not entry.recipe)


def read(source: Any, reading: Reading) -> Measured:
    if isinstance(source, str | PathLike):
        return read_file(Path(source), reading)
    if isinstance(source, Well):
        return Measured(source.filled(0.0), [], is_grown=False)
    if hasattr(source, "coords"):
        return read_dataset(source, reading)
    if hasattr(source, "iloc"):
        return _measured(arrays.of_pandas(source, MOST_ROWS), reading, Remarks(), plain=source.ndim == 1)
    if isinstance(source, tuple | list) and len(source) == 2:
        return read_arrays(source[0], source[1], reading)
    if isinstance(source, np.ndarray):
        return _measured(arrays.of_named({"": source}, MOST_ROWS), reading, Remarks(), plain=True)
    raise WigglewellError(
        f"a profile is a path, a design, a Well, a table or a pair (z, ge) of arrays, not a {type(source).__name__}"
    )
