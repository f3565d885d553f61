"""Measured splittings from a file or from arrays: which column is what, and which values are bounds."""

import re
from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.inference.sample import Sample
from wigglewell.physics.constants import Array
from wigglewell.reading import arrays
from wigglewell.reading import vocabulary as v
from wigglewell.reading.energies import Energies
from wigglewell.reading.files import content_of
from wigglewell.reading.headers import Header
from wigglewell.reading.lists import ENTRY, energy_units, has_list, list_rows, table_of_list
from wigglewell.reading.options import Measurements, Remarks
from wigglewell.reading.table import Column, Table, listed, only
from wigglewell.reading.workbook import Workbook

FEWEST, MOST = 3, 30_000  # values; the pairs of a scan grow as the square
PLAUSIBLE_UEV = 1, 10_000  # for the median


def _is_numeric(column: Column) -> bool:
    filled = [cell for cell in column.texts[:500] if cell.lower() not in v.BLANKS]
    return 2 * sum(bool(ENTRY.fullmatch(cell)) for cell in filled) > len(filled)


def _is_position(column: Column) -> bool:
    """By a word, or by a unit of length that is more than a letter, as in 'dot A'."""
    has_length = column.length and (
        column.length[0] not in ("m", "angstrom") or Header(column.stated_unit or "").length
    )
    is_other = column.says(v.SIZES | v.ERRORS | v.SPLITTING) or energy_units(column.name)
    return bool(has_length or column.says(v.PLACES)) and not is_other


def _is_name(table: Table, column: Column) -> bool:
    """By its header, or because it counts the rows."""
    found = table.tried(column) if len(table.columns) > 1 else None
    counts = found is not None and found[0] in (0, 1) and bool((np.diff(found) == 1).all())
    return counts or column.says(v.NAMES)


def _value_column(table: Table, numeric: list[Column], choice: str | int | None) -> Column:
    if choice is not None:
        return only(table.named(choice, "--column"), "splitting", "--column")
    possible = [c for c in numeric if not (c.says(v.ERRORS | v.OTHER_ENERGIES) or _is_position(c))]
    tiers = (
        [c for c in possible if c.says(v.VALLEY - {"ev"}) or re.search(r"\bE_?[vV]\b", c.name)],
        [c for c in possible if c.says(v.SPLITTING) or energy_units(f"{c.name} {c.texts[0]}")],
        [c for c in possible if not _is_name(table, c)],
    )
    if not (found := next(filter(None, tiers), None)):
        raise WigglewellError(f"none of the columns {listed(table.columns)} seems to hold splittings: give --column")
    return only(found, "splitting", "--column")


def _errors(values: Energies, scales: Array, others: list[Column], choice: str | int | None, remarks: Remarks) -> Array:
    table, errors = values.table, values.errors * scales
    found = [c for c in others if c.says(v.ERRORS) and not (c.length or c.says(v.PLACES | v.OTHER_ENERGIES))]
    if not (found := found if choice is None else table.named(choice, "--error-column")):
        return errors
    column = only(found, "splitting's error", "--error-column")
    given = np.flatnonzero(~column.blank[values.rows])
    own, relative = Energies(table, column, values.rows[given]), "%" in column.name or "rel" in column.text
    if relative or (column.stated_unit and not energy_units(column.name)):
        if column.stated_unit != "%":
            raise WigglewellError(f"the unit of the column {column.name!r} is unknown. Use µeV, meV, GHz or (%)")
        errors[given] = own.values / 100 * (values.values * scales)[given]
    else:
        errors[given] = own.values * own.scales(remarks, scales[given])
    remarks.notes.append(f"The column {column.name!r} is each value's standard error (--error-column).")
    return errors


def _positions(table: Table, rows: Array, others: list[Column], how: Measurements, remarks: Remarks) -> Array | None:
    columns = list(filter(_is_position, others))
    if how.position_columns is not None:
        columns = [only(table.named(c, "--position-columns"), "position", "its number") for c in how.position_columns]
    if len(columns) > 2:
        raise WigglewellError(f"the columns {listed(columns)} could be positions: choose with --position-columns")
    axes = []
    for column in columns:
        unit, factor = (how.position_unit, 1) if how.position_unit else column.length or (None, 1)
        if unit is None:
            raise WigglewellError(
                f"the positions in the column {column.name!r} have no unit of length. Give --position-unit, or "
                "--position-columns none if the dots lie far apart"
            )
        axes.append(table.values(column, rows) * factor * v.NANOMETRES[unit])
        if len(bad := np.flatnonzero(~(abs(axes[-1]) < 1e15))):
            raise WigglewellError(f"{table.place(rows[bad[0]])}: the column {column.name!r} has no usable position")
        remarks.notes.append(f"The column {column.name!r} is a position, in {unit} (--position-columns).")
    if axes and not np.ptp(axes, axis=1).max() > 1e-6:
        raise WigglewellError(
            "all values have one position. If they are of different dots, give --position-columns none"
        )
    return np.transpose(axes) if axes else None


def _zeros_as_bounds(values: Array, sides: Array, resolution: float | None, remarks: Remarks) -> tuple[Array, Array]:
    if not (zero := values == 0).any():
        return values, sides
    stated = values[(sides < 0) & ~zero]
    limit = resolution or (np.median(stated) if len(stated) else values[~zero].min())
    source = "as given" if resolution else "as the file's other bounds" if len(stated) else "the smallest other value"
    matters = not (resolution or len(stated)) and limit > np.median(values) / 4
    (remarks.warnings if matters else remarks.notes).append(
        f"A zero means below {limit:.4g} µeV, {source} (--resolution)."
    )
    return np.where(zero, limit, values), np.where(zero, -1, sides)


def _remark_on_the_rest(table: Table, rows: Array, numeric: list[Column], remarks: Remarks) -> None:
    unused = [column for column in table.columns if column not in table.used]
    if left := [c for c in unused if c in numeric and (c.stated_unit or not c.says(v.NAMES))]:
        remarks.notes.append(f"Left out: the column(s) {listed(left)}.")
    for column in unused:
        if re.search(v.OF_A_BOUND, " ".join([column.name, *set(column.texts)]).lower()):
            remarks.warnings.append(f"The column {column.name!r} may mark bounds, and is not used. Write those as <23.")
    names = [c for c in unused if c.says(v.NAMES) and c not in left]
    are_of_dots = any(c.says(frozenset({"dot", "qubit"})) for c in names) and not any(map(_is_position, table.used))
    if are_of_dots and (distinct := len({tuple(c.texts[row] for c in names) for row in rows})) < len(rows):
        remarks.warnings.append(f"The {len(rows)} values name only {distinct} dots, yet each counts as a dot.")


def _sample(table: Table, how: Measurements, remarks: Remarks) -> tuple[Sample, Measurements]:
    if len(table) < FEWEST:
        raise WigglewellError(f"it holds {len(table)} value(s), and a fit needs at least three")
    if len(table) > MOST:
        raise WigglewellError(f"it holds {len(table)} values, and the limit is {MOST}. Keep every n-th point of a scan")
    numeric = list(filter(_is_numeric, table.columns))
    column = _value_column(table, numeric, how.column)
    if len(rows := np.flatnonzero(~column.blank)) < FEWEST:
        raise WigglewellError(f"the column {column.name!r} holds {len(rows)} value(s), and a fit needs at least three")
    energies, others = Energies(table, column, rows, how.unit), [c for c in numeric if c is not column]
    values, sides = energies.values, energies.sides
    if len(np.unique(values[(sides == 0) & (values > 0)])) < 2:
        raise WigglewellError("a fit needs at least two different values that are no bounds or zeros")
    remarks.notes.append(f"The splittings are the column {column.name!r} (--column).")
    scales = energies.scales(remarks)
    errors = _errors(energies, scales, others, how.error_column, remarks)
    positions = _positions(table, rows, others, how, remarks)
    values, sides = _zeros_as_bounds(values * scales, sides, how.resolution_ueV, remarks)
    if max(values.max(), errors.max()) > 1e9 or values.min() < 1e-9:
        raise WigglewellError(
            f"the values run from {values.min():g} to {values.max():g} µeV, which no chip has (--unit)"
        )
    if not PLAUSIBLE_UEV[0] <= np.median(values) <= PLAUSIBLE_UEV[1]:
        remarks.warnings.append(f"The median is {np.median(values):g} µeV, which is unlikely. Check the unit (--unit).")
    if blanks := len(table) - len(rows):
        remarks.warnings.append(f"{blanks} row(s) have no value. If those were too small or large, write bounds: <23.")
    if re.search(v.COUPLING, column.text):
        remarks.warnings.append(f"The column {column.name!r} is taken as the splitting, which is twice the coupling.")
    _remark_on_the_rest(table, rows, numeric, remarks)
    how = replace(how, singlet_triplet=how.singlet_triplet or column.says(v.SINGLET_TRIPLET))
    return Sample(values, sides, errors, positions), how


def _of_xarray(data: Any) -> arrays.Named:
    """A map on a grid of positions becomes a list of points."""
    data = data if hasattr(data, "data_vars") else data.to_dataset(name=data.name or "splitting")
    if data.attrs.get("kind") == "fit":
        raise WigglewellError("it holds a fit. Give the list of splittings that it was made from")
    if len(data.dims) == 2 and np.prod(list(data.sizes.values())) <= MOST:
        data = data.stack(point=list(data.dims)).reset_index("point")
    return arrays.of_xarray(data)


def _positions_of_a_pair(positions: Any) -> arrays.Named:
    """One or two coordinates for each value, in nm unless they say otherwise."""
    if hasattr(positions, "columns"):
        labels = [arrays.label(column) for _, column in positions.items()]
    else:
        labels = [arrays.label(positions)] * (1 if np.ndim(positions) == 1 else np.shape(positions)[1])
    axes: np.ndarray = np.reshape(np.ma.asarray(positions, float), (len(positions), -1)).T
    names = [label if Header(label).length or Header(label).stated_unit else "(nm)" for label in labels]
    return [(f"position {i} {name}", axis) for i, (name, axis) in enumerate(zip(names, axes, strict=True), 1)]


def _named(source: Any) -> arrays.Named:
    """Bare arrays are in µeV and nm."""
    if hasattr(source, "coords"):
        return _of_xarray(source)
    if hasattr(source, "iloc"):
        return arrays.of_pandas(source)
    if isinstance(source, Mapping):
        return [(str(name), value) for name, value in source.items()]
    if isinstance(source, tuple | list) and len(source) == 2 and np.ndim(source[1]) == 1:
        if len(source[0]) != len(source[1]):
            raise WigglewellError(f"there are {len(source[0])} positions for {len(source[1])} values")
        return [*_positions_of_a_pair(source[0]), (f"splitting {arrays.label(source[1])}", source[1])]
    if isinstance(source, tuple | list | np.ndarray):
        return [("splitting", source)]
    raise WigglewellError(f"splittings are a path, a list, a table or a pair (positions, values), not {source!r}")


def read_splittings(source: Any, how: Measurements, remarks: Remarks) -> tuple[Sample, Measurements]:
    """The sample, and the options with what the data's names add to them."""
    if not isinstance(source, str | PathLike):
        try:
            table = arrays.table_of_arrays(_named(source))
        except (ValueError, TypeError) as error:
            raise WigglewellError(f"the splittings cannot be read: {error}") from None
        values = table.columns[-1]
        is_bare = isinstance(source, tuple | list | np.ndarray) and not (
            values.stated_unit or energy_units(values.name)
        )
        return _sample(table, replace(how, unit=how.unit or "ueV") if is_bare else how, remarks)
    with content_of(Path(source), how.encoding, remarks.notes) as content:
        if isinstance(content, str):
            table = table_of_list(list_rows(content, how.delimiter), how.decimal, remarks)
        elif isinstance(content, Workbook):
            table = table_of_list(content.rows(how.sheet, has_list, remarks.notes), how.decimal, remarks)
        else:
            table = arrays.table_of_arrays(content if isinstance(content, list) else _of_xarray(content))
        return _sample(table, how, remarks)
