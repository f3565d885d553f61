"""A table of points as positions in nm and Ge fractions."""

import re
from typing import NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.conversion.germanium import checked_fraction, fraction, shares
from wigglewell.reading.conversion.quantities import lengths_nm
from wigglewell.reading.formats.table import Column, Table
from wigglewell.reading.layout.axis import MOST_DIFFERENT_LAYERS
from wigglewell.reading.layout.roles import Layout


class Converted(NamedTuple):
    """In the table's order. `cells` is the Ge content as it was written, which shows its rounding."""

    rows: Array
    z: Array
    ge: Array
    error: Array | None
    cells: Array


def _filled_rows(table: Table, axis: Column, ge: Column, remarks: Remarks) -> Array:
    """Without rows that are masked or blank in both columns, and without the padding of a shorter column."""
    if len(filled := np.flatnonzero(~ge.blank)) < 3:
        raise WigglewellError("positions and Ge concentrations must be two lists of one length, with at least 3 points")
    if table.lines and ge.blank[-1] and not (ge.blank[-2] or axis.blank[-1] or ge.texts[-1]):
        raise WigglewellError(f"{table.place(-1)}: the column {ge.name!r} has no value. The file seems cut off")
    if table.ends_abruptly and ge.index == len(table.columns) - 1:
        decimals = [len(re.split(r"[.,]", f"{cell}.")[1]) for cell in ge.texts[-20:]]
        if decimals[-1] < min(decimals[:-1]) == max(decimals) > 2:
            raise WigglewellError(f"{table.place(-1)}: the file seems cut off inside its last number. Remove that line")
    first = filled[0] if filled[0] > 1 else 0  # a single blank at the start is a fault, and not padding
    rows = np.arange(first, filled[-1] + 1)
    left_out = (axis.blank & ge.blank) | (axis.blank & axis.masked) | (ge.blank & ge.masked)
    if len(kept := rows[~left_out[rows]]) < len(table):
        remarks.notes.append(f"{len(table) - len(kept)} blank or masked points are left out.")
    return kept


def _why_out_of_order(z: Array, is_back: Array, column: Column) -> str:
    """Sorting would destroy a stack, and would mix two profiles."""
    if len(z) < MOST_DIFFERENT_LAYERS or len(np.unique(z)) < len(z) / 10:
        return f"If each row is a layer, and this is its thickness, give --thickness-column {column.index + 1}"
    starts_again = abs(np.diff(z, prepend=z[0]))[is_back] > np.ptp(z) / 2
    if starts_again.all():
        return "It starts again there, as a second profile or a map's next line does. Keep one, in a copy of the file"
    return f"Put the points in order. If the rows are layers, leave them and give --thickness-column {column.index + 1}"


def points_of(layout: Layout, remarks: Remarks) -> Converted:
    table, (axis,), content = layout.table, layout.of("position"), layout.of("Ge", "Ge isotope")
    rows, unit = _filled_rows(table, axis.column, content[0].column, remarks), content[0].unit
    z = lengths_nm(table, rows, axis)
    steps = np.diff(z, prepend=z[0])
    if (is_back := steps * np.sign(np.sign(steps).sum()) < 0).any():
        raise WigglewellError(
            f"{table.place(rows[is_back.argmax()])}: the position {z[is_back][0] / (axis.unit.scale or 1):g} is out of "
            f"order. {_why_out_of_order(z, is_back, axis.column)}"
        )
    cells = np.sum([shares(table, rows, use) for use in content], axis=0)
    ge, error = checked_fraction(table, rows, cells, unit), None
    if variances := [(shares(table, rows, use) / use.unit.multiple) ** 2 for use in layout.of("error")]:
        error = abs(fraction(cells + np.sqrt(np.sum(variances, axis=0)), unit) - ge)
    return Converted(rows, z, ge, error, cells)
