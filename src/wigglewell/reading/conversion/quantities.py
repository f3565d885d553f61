"""A column's cells in nm or µeV."""

from collections.abc import Mapping

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.reading.formats.cells import Entries
from wigglewell.reading.formats.table import Table
from wigglewell.reading.formats.units import LENGTHS
from wigglewell.reading.layout.roles import Use


def refuse(table: Table, rows: Array, is_bad: Array, use: Use, cause: str) -> None:
    """Name the first bad cell, if there is one."""
    if np.any(is_bad):
        row = rows[np.argmax(is_bad)]
        raise WigglewellError(
            f"{table.place(row)}: {use.column.texts[row]!r} in the column {use.column.name!r} {cause}"
        )


def scales(table: Table, rows: Array, use: Use, found: Entries, known: Mapping[str, float]) -> Array:
    """Each row's own unit, or else the column's. NaN where neither has one."""
    result = np.full(len(rows), np.nan if use.unit.scale is None else use.unit.scale)
    beside = use.unit.column
    for i, own in enumerate(found.units if beside or any(found.units) else ()):
        if unit := own or (beside.texts[rows[i]] if beside and not beside.blank[rows[i]] else ""):
            if unit.lower() not in known:
                raise WigglewellError(f"{table.place(rows[i])}: the unit {unit!r} is unknown for {use.column.name!r}")
            result[i] = known[unit.lower()]
    return result


def exact(table: Table, rows: Array, use: Use) -> Entries:
    found = table.entries(use.column, rows)
    refuse(table, rows, found.sides != 0, use, "is a bound, where a number is needed")
    return found


def lengths_nm(table: Table, rows: Array, use: Use) -> Array:
    found = exact(table, rows, use)
    nanometres = scales(table, rows, use, found, LENGTHS)
    refuse(table, rows, np.isnan(nanometres) & (found.values != 0), use, "has no unit, unlike others (--length-unit)")
    lengths = found.values * np.nan_to_num(nanometres)
    refuse(table, rows, ~(abs(lengths) < 1e9), use, "is not a finite, plausible number")
    return lengths
