"""Named arrays as a table: from pandas, xarray, NumPy, MATLAB and EMSA. No pickle is ever loaded."""

import io
import re
import struct
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.reading.cells import LARGEST_MB, check_size, numbers, tidy
from wigglewell.reading.table import Column, Table

MOST_COLUMNS = 100
Named = list[tuple[str, Any]]


def _vectors(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A structure's fields and a matrix's shorter side are columns. Scalars and images are not."""
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _vectors(str(key), item)
        return
    array = np.squeeze(np.asanyarray(value))
    if array.dtype.names:
        yield from _vectors(name, {key: array[key] for key in array.dtype.names})
    elif array.ndim == 1:
        yield name, array
    elif array.ndim == 2 and min(array.shape) <= MOST_COLUMNS and array.dtype.kind in "fiu":
        yield from (("", column) for column in (array.T if len(array) > len(array.T) else array))


def table_of_arrays(named: Named) -> Table:
    """Shorter arrays are padded."""
    vectors = [vector for name, value in named for vector in _vectors(name, value)]
    if not vectors:
        raise WigglewellError("it holds no list of numbers")
    size = max(len(array) for _, array in vectors)
    check_size(8 * size * len(vectors), "as a table, it")
    columns = []
    for i, (name, array) in enumerate(vectors):
        cells: Any
        if array.dtype.kind in "fiub":
            cells = np.append(np.ma.filled(array.astype(float), np.nan), np.full(size - len(array), np.nan))
        else:
            cells = [tidy(str(cell)).strip() for cell in array.tolist()] + [""] * (size - len(array))
        columns.append(Column(tidy(name).strip() or f"column {i + 1}", i, cells, masked=np.ma.is_masked(array)))
    return Table(columns)


def label(array: Any) -> str:
    """What a Series, an index or a DataArray says of itself."""
    name, attrs = getattr(array, "name", None), getattr(array, "attrs", {})
    parts = [*name] if isinstance(name, tuple) else [name if isinstance(name, str) else "", attrs.get("long_name", "")]
    parts.append({"down": "depth", "up": "height"}.get(str(attrs.get("positive")), ""))
    unit = attrs.get("units", attrs.get("unit", getattr(array, "units", "")))
    text = " ".join(dict.fromkeys(str(part) for part in parts if part))
    return f"{text} ({unit})" if isinstance(unit, str) and unit else text


def of_pandas(data: Any) -> Named:
    """The index is a column if it has a name, or is a Series' only other values."""
    series = [data] if data.ndim == 1 else [column for _, column in data.items()]
    index = [data.index] if data.index.name is not None or len(series) == 1 else []
    return [(label(one), _without_objects(one)) for one in (*index, *series)]


def _without_objects(series: Any) -> Any:
    if series.dtype.kind in "fiub":
        return series.to_numpy(float, na_value=np.nan)
    return np.where(series.isna(), "", series.to_numpy(str))


def of_xarray(data: Any) -> Named:
    """A file's fill value is a mask."""
    data = data if hasattr(data, "data_vars") else data.to_dataset(name=data.name or "")
    check_size(data.nbytes, "unpacked, it")
    arrays = (data[name] for name in (*data.coords, *data.data_vars))
    return [(label(a), np.ma.masked_invalid(a.values) if a.dtype.kind == "f" else a.values) for a in arrays]


def of_numpy(raw: bytes) -> Named:
    try:
        found = np.load(io.BytesIO(raw), allow_pickle=False)
        return [(re.sub(r"^arr_\d+$", "", key), found[key]) for key in found] if raw[:2] == b"PK" else [("", found)]
    except Exception as error:  # in zipfile, zlib or NumPy's parser
        cause = "holds Python objects, which could run any code" if "pickle" in str(error) else f"is damaged ({error})"
        raise WigglewellError(f"this NumPy file {cause}. Save plain arrays, or CSV") from None


def _unpacked_size(raw: bytes) -> int:
    """Of a MATLAB 5 file, whose elements may be compressed. It stops counting past the limit."""
    at, total, order = 128, 0, "<" if raw[126:128] == b"IM" else ">"
    while at + 8 <= len(raw) and total <= 1e6 * LARGEST_MB:
        kind, size = struct.unpack_from(f"{order}II", raw, at)
        rest, stream, at = raw[at + 8 : at + 8 + size], zlib.decompressobj(), at + 8 + size
        while kind == 15 and rest and total <= 1e6 * LARGEST_MB:
            total, rest = total + len(stream.decompress(rest, 2**24)), stream.unconsumed_tail
    return total


def of_matlab(raw: bytes) -> Named:
    from scipy.io import loadmat

    try:
        check_size(_unpacked_size(raw), "unpacked, it")
        found = loadmat(io.BytesIO(raw), simplify_cells=True)
        return [vector for key, value in found.items() if not key.startswith("__") for vector in _vectors(key, value)]
    except WigglewellError:
        raise
    except Exception as error:  # in zlib or SciPy's parser
        raise WigglewellError(f"this MATLAB file is damaged or cut short ({error})") from None


def of_emsa(text: str) -> Named:
    """ISO 22029: keywords, then either pairs, or values at even steps."""
    keys = {key.upper(): value.strip() for key, value in re.findall(r"^#(\w+)[^:\r\n]*:([^\r\n]*)", text, re.MULTILINE)}

    def parsed(cells: list[str], name: str) -> Any:
        return np.array(numbers(cells, lambda i: f"value {i + 1}", name, "."))

    values = parsed(re.findall(r"[^\s,]+", re.sub(r"#[^\r\n]*", "", text)), "SPECTRUM")
    count, step, offset = (parsed([keys.get(key, "")], key)[0] for key in ("NPOINTS", "XPERCHAN", "OFFSET"))
    paired = keys.get("DATATYPE", "").upper() == "XY"
    if len(values) != count * (1 + paired):
        raise WigglewellError(f"it holds {len(values) / (1 + paired):g} of its {count:g} points, so it seems cut off")
    x, y = values.reshape(-1, 2).T if paired else (offset + step * np.arange(len(values)), values)
    names = {"X": keys.get("XLABEL", ""), "Y": keys.get("YLABEL") or keys.get("TITLE", "")}
    return [(f"{names[axis]} ({keys.get(f'{axis}UNITS', '')})", data) for axis, data in (("X", x), ("Y", y))]
