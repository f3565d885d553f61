"""What every format gives: tables of columns."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.reading.formats import cells as grammar
from wigglewell.reading.formats.limits import MOST_ROWS


@dataclass(frozen=True)
class Dialect:
    """What the user has said about a file's format, and what shape the caller can use."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    fewest_columns: int = 1
    most_rows: int = MOST_ROWS


@dataclass(frozen=True, eq=False)
class Column:
    """`cells` are text, or numbers with NaN for a blank. `unit` is one that the file states apart from the title."""

    index: int
    cells: list[str] | Array = field(repr=False)
    title: str = ""
    unit: str = ""
    above: tuple[str, ...] = ()  # rows of the header that span several columns
    below: tuple[str, ...] = ()  # those under the unit, such as Origin's comment
    masked: bool = False  # its blanks are meant
    is_axis: bool = False  # of an array with several dimensions

    @property
    def name(self) -> str:
        unit = self.unit if self.unit[:1] in "([" else f"({self.unit})"
        return f"{self.title} {unit}".strip() or f"column {self.index + 1}"

    @cached_property
    def blank(self) -> Array:
        if isinstance(self.cells, list):
            return np.array([cell.lower() in grammar.BLANKS for cell in self.cells], bool)
        return np.isnan(self.cells)

    @cached_property
    def texts(self) -> list[str]:
        if isinstance(self.cells, list):
            return self.cells
        return ["" if cell != cell else repr(cell).removesuffix(".0") for cell in self.cells.tolist()]

    def at(self, rows: Array) -> list[str] | Array:
        return [self.cells[row] for row in rows.tolist()] if isinstance(self.cells, list) else self.cells[rows]


class Mark(NamedTuple):
    """What a format knows of some cells, and the cells do not show. `what` ends a sentence that names the lines."""

    what: str
    lines: Sequence[int]
    column: int | None = None


@dataclass(frozen=True, eq=False)
class Table:
    """`lines` numbers the rows in a text or a sheet. `preamble` is the text that is no data and no column's title."""

    columns: list[Column]
    lines: Sequence[int] = ()
    preamble: str = ""
    decimal: str | None = None
    ends_abruptly: bool = False
    warnings: Sequence[str] = ()
    marks: Sequence[Mark] = ()

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def place(self, row: int) -> str:
        return f"line {self.lines[row]}" if self.lines else f"point {row}"

    def take(self, rows: Array) -> "Table":
        if len(rows) == len(self):
            return self
        columns = [replace(column, cells=column.at(rows)) for column in self.columns]
        lines = [self.lines[row] for row in rows.tolist()] if self.lines else ()
        return replace(self, columns=columns, lines=lines, ends_abruptly=self.ends_abruptly and len(self) - 1 in rows)

    def entries(self, column: Column, rows: Array) -> grammar.Entries:
        """A cell that is no number is an error."""
        if not isinstance(cells := column.at(rows), list):
            return grammar.Entries.bare(cells)
        return grammar.entries(cells, lambda i: self.place(rows[i]), column.name, self.decimal)

    def glance(self, column: Column) -> Array:
        """A column's numbers, to judge what it is: NaN for every other cell, and for a range its end."""
        with suppress(WigglewellError):
            return self.entries(column, np.arange(len(self))).values
        found = np.full(len(self), np.nan)
        cells = [ends[2] if (ends := grammar.RANGE.fullmatch(cell)) else cell for cell in column.texts]
        rows = [row for row, cell in enumerate(cells) if grammar.is_number(cell) and grammar.ENTRY.fullmatch(cell)]
        with suppress(WigglewellError):
            found[rows] = grammar.entries([cells[row] for row in rows], str, "", self.decimal).values
        return found


Tables = dict[str, Callable[[], Table]]  # those of one file, by their sheet or group. Each is read when it is called
