"""Arrays as tables: plain ones with names, and those of pandas and xarray."""

import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.reading.formats.cells import tidy
from wigglewell.reading.formats.limits import check_shape, check_size
from wigglewell.reading.formats.table import Column, Table, Tables
from wigglewell.reading.formats.units import states_unit

WIDEST_MATRIX = 100  # columns; a wider one with no unit is an image


class Variable(NamedTuple):
    title: str
    values: Any
    unit: str = ""
    is_axis: bool = False


def _cells(array: Any, size: int) -> Any:
    if array.dtype.kind == "O" and all(isinstance(cell, int | float | None) for cell in array):
        array = array.astype(float)
    if array.dtype.kind in "fiu":
        return np.append(np.ma.filled(array.astype(float), np.nan), np.full(size - len(array), np.nan))
    texts = (cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell) for cell in array.tolist())
    return [tidy(text).strip() for text in texts] + [""] * (size - len(array))


def table_of(variables: list[Variable], most_rows: int) -> Table:
    """Of arrays with one dimension. Shorter ones are padded."""
    size = max(len(one.values) for one in variables)
    check_shape(size, len(variables), most_rows)
    check_size(8 * size * len(variables), "as a table, it")
    columns = []
    for i, (title, values, unit, is_axis) in enumerate(variables):
        masked = np.ma.is_masked(values) or len(values) < size
        columns.append(Column(i, _cells(values, size), tidy(title), tidy(unit), masked=masked, is_axis=is_axis))
    return Table(columns)


def variable(labelled: Any, values: Any) -> Variable:
    """Values with what a Series, an index or a DataArray says of itself."""
    name, attrs = getattr(labelled, "name", None), getattr(labelled, "attrs", {})
    long_name = attrs.get("long_name") or attrs.get("label")
    if not isinstance(name, str | tuple) or (long_name and re.fullmatch(r"[xy]\d+", str(name))):
        name = ""  # Quantify calls whatever is set x0, x1, …, and whatever is measured y0, y1, …
    parts = [*name] if isinstance(name, tuple) else [name, long_name]
    parts.append({"down": "depth", "up": "height"}.get(str(attrs.get("positive")), ""))
    unit = attrs.get("units", attrs.get("unit", getattr(labelled, "units", "")))
    title = " ".join(dict.fromkeys(str(part) for part in parts if part))
    return Variable(title, values, unit if isinstance(unit, str) else "")


def _leaves(title: str, value: Any, unit: str = "") -> Iterator[Variable]:
    """The arrays within structures, and the fields of a list of records."""
    if isinstance(value, list | tuple) and value and all(isinstance(item, Mapping) for item in value[:10]):
        keys = dict.fromkeys(key for record in value for key in record)
        value = {key: [record.get(key) for record in value] for key in keys}
    if isinstance(value, Mapping):
        stated = value.get("unit", value.get("units"))
        for key, item in value.items():
            is_the_value = key in ("value", "values", "data")
            own_unit = stated if isinstance(stated, str) and (is_the_value or len(value) == 2) else ""
            yield from _leaves(title if is_the_value and title else str(key), item, own_unit)
        return
    try:
        array = np.squeeze(np.asanyarray(value))
    except ValueError:  # its parts differ in length, as where MATLAB has an empty field
        array = np.array([cell if np.ndim(cell) == 0 else None if not len(cell) else "[…]" for cell in value], object)
    if array.dtype.names:
        yield from _leaves(title, {key: array[key] for key in array.dtype.names})
    elif array.ndim:
        stated = variable(value, array) if hasattr(value, "attrs") else Variable("", array, unit)
        yield stated._replace(title=title or stated.title)


def _grid(shape: tuple[int, ...], variables: list[Variable], most_rows: int) -> Table:
    """Arrays of one shape as a row for each point, with the vectors that fit one of their sides."""
    alike = [one._replace(values=one.values.ravel()) for one in variables if one.values.shape == shape]
    if not any(one.unit or states_unit(one.title) for one in alike):
        raise WigglewellError(
            f"it holds an array of the shape {shape}, and nothing says what its {len(shape)} dimensions are. "
            "Save it as a table with titles, and with one row for each point"
        )
    check_shape(len(alike[0].values), len(alike), most_rows)
    vectors = [one for one in variables if one.values.ndim == 1 and len(one.values) in shape]
    free, axes = list(shape), []
    for one in (vector for vector in vectors if len(vector.values) in free):
        free[axis := free.index(len(one.values))] = 0
        axes.append(one._replace(values=one.values[np.indices(shape)[axis].ravel()], is_axis=True))
    unnamed = [Variable(f"index {i + 1}", np.indices(shape)[i].ravel(), is_axis=True) for i, n in enumerate(free) if n]
    return table_of(axes + (unnamed if len(alike) == 1 else []) + alike, most_rows)


def of_named(named: Mapping[str, Any], most_rows: int) -> Tables:
    """All vectors make one table, with the columns of each matrix that states no unit. Other arrays are grids."""
    variables = list(_leaves("", named))
    vectors: list[Variable] = []
    tables: Tables = {}
    for one in variables:
        shape = one.values.shape
        if len(shape) == 1:
            vectors.append(one)
        elif len(shape) == 2 and min(shape) <= WIDEST_MATRIX and not (one.unit or states_unit(one.title)):
            vectors += [Variable("", column) for column in (one.values.T if shape[0] > shape[1] else one.values)]
        else:
            tables[f"arrays of {' × '.join(map(str, shape))}"] = partial(_grid, shape, variables, most_rows)
    return {"vectors": partial(table_of, vectors, most_rows), **tables} if vectors else tables


def of_pandas(data: Any, most_rows: int) -> Tables:
    """A level of the index is a column if it has a name, or is a Series' only other values."""
    series = [data] if data.ndim == 1 else [column for _, column in data.items()]
    levels = [data.index.get_level_values(i) for i in range(data.index.nlevels)]
    levels = [level for level in levels if level.name is not None or len(series) == 1]

    def values(one: Any) -> Any:
        if one.dtype.kind in "fiu":
            return one.to_numpy(float, na_value=np.nan)
        return np.where(one.isna(), "", one.to_numpy(str))

    return {"": lambda: table_of([variable(one, values(one)) for one in (*levels, *series)], most_rows)}


def _gathered(data: Any) -> Any:
    """In the CF conventions, as QCoDeS writes a multi-index, one index runs over several axes."""
    for name, index in list(data.coords.items()):
        if (axes := str(index.attrs.get("compress", "")).split()) and set(axes) <= set(data.coords):
            places = np.unravel_index(index.values, [data.sizes[axis] for axis in axes])
            spread = {
                axis: (name, data[axis].values[at], data[axis].attrs) for axis, at in zip(axes, places, strict=True)
            }
            data = data.drop_vars([name, *axes]).assign_coords(spread)
    return data


def _table_of_xarray(arrays: list[Any], most_rows: int) -> Table:
    like = arrays[0]
    check_shape(like.size, len(arrays), most_rows)
    coordinates = {name: one for array in arrays for name, one in array.coords.items() if one.ndim}
    if like.ndim > 1:
        coordinates = {name: like[name] for name in like.dims} | coordinates
    variables = []
    for one in (*coordinates.values(), *arrays):
        values = (one.broadcast_like(like).transpose(*like.dims) if like.ndim > 1 else one).values.ravel()
        if values.dtype.kind != "O" or not isinstance(values[0], tuple):  # a multi-index, whose levels are there too
            found = variable(one, np.ma.masked_invalid(values) if values.dtype.kind == "f" else values)
            variables.append(found._replace(is_axis=like.ndim > 1 and one.name in like.dims))
    return table_of(variables, most_rows)


def of_xarray(data: Any, most_rows: int) -> Tables:
    """A table for each shape, so that a sweep does not multiply the values beside it. A fill value is a mask."""
    data = data if hasattr(data, "data_vars") else data.to_dataset(name=data.name or "")
    check_size(data.nbytes, "unpacked, it")
    groups: dict[str, list[Any]] = {}
    for array in (one.squeeze() for one in _gathered(data).data_vars.values() if one.size > 1):
        name = f"{array.size} rows" if array.ndim == 1 else " × ".join(sorted(map(str, array.dims)))
        groups.setdefault(name, []).append(array)
    tables: Tables = {}
    for name, arrays in groups.items():
        if arrays[0].ndim > 1 and not any(one.attrs or one.coords for one in arrays):
            tables |= {f"{name} {key}": make for key, make in of_named({"": arrays[0].values}, most_rows).items()}
        else:
            tables[name] = partial(_table_of_xarray, arrays, most_rows)
    return tables
