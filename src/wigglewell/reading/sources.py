"""A profile from a file, from arrays or from a stored design."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from wigglewell.errors import WigglewellError, under
from wigglewell.reading.cells import check_size, decode, text_rows, workbook_rows
from wigglewell.reading.options import Reading
from wigglewell.reading.resample import Measured, resample
from wigglewell.reading.samples import samples_from_arrays, samples_from_rows
from wigglewell.storage.profile import stored_device, stored_growth, stored_recipe

if TYPE_CHECKING:
    import xarray as xr


def read_arrays(z: Any, ge: Any, reading: Reading) -> Measured:
    """Positions are heights in nm unless `reading` says otherwise."""
    notes: list[str] = []
    try:
        z, ge = np.asarray(z, float), np.asarray(ge, float)
    except (TypeError, ValueError) as error:
        raise WigglewellError(f"positions and Ge concentrations must be numbers: {error}") from None
    return resample(samples_from_arrays(z, ge, reading, notes), reading, notes)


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
    profile = stored_recipe(select_profile(data, reading.select))
    if reading.direction == "depth" or reading.centre_nm is not None:
        return replace(read_arrays(profile.grid.z, profile.ge, reading), growth=stored_growth(data))
    note = "A stored design: z is the height above the well's centre, on the design's own grid."
    return Measured(profile, [note], device=stored_device(data), growth=stored_growth(data))


def _read_file(path: str | Path, reading: Reading) -> Measured:
    """The file's first bytes tell its kind, not its name."""
    notes: list[str] = []
    try:
        check_size(Path(path).stat().st_size)
        raw = Path(path).read_bytes()
        if raw.startswith((b"\x89HDF", b"CDF\x01", b"CDF\x02")):
            from wigglewell.storage.netcdf import load

            return read_dataset(load(path), reading)
        if raw.startswith(b"\xd0\xcf\x11\xe0"):
            raise WigglewellError("it is an old or encrypted Excel workbook. Save it as xlsx or CSV")
        if raw.startswith(b"PK\x03\x04"):
            samples = samples_from_rows(workbook_rows(raw, reading, notes), reading, notes)
        else:
            text = decode(raw, reading.encoding, notes)
            samples = samples_from_rows(text_rows(text, reading.delimiter), reading, notes, text[-1:] not in "\r\n")
        return resample(samples, reading, notes)
    except OSError as error:
        raise WigglewellError(str(error.strerror or error)) from None


def read_file(path: str | Path, reading: Reading) -> Measured:
    with under(str(path)):
        return _read_file(path, reading)
