"""Named columns, and how rows of cells become them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, zip_longest

import numpy as np

from wigglewell.errors import WigglewellError, choices
from wigglewell.physics.constants import Array
from wigglewell.reading import vocabulary as v
from wigglewell.reading.cells import NUMBER, Row, is_value, numbers, tidy
from wigglewell.reading.headers import Header


@dataclass(frozen=True, eq=False)
class Column(Header):
    """Text, or numbers with NaN for a blank. `own_name` lacks what the rows around the header add."""

    index: int
    cells: list[str] | Array = field(repr=False)
    own_name: str = ""
    masked: bool = False  # its blanks are meant

    __eq__, __hash__ = object.__eq__, object.__hash__

    @cached_property
    def blank(self) -> Array:
        if isinstance(self.cells, list):
            return np.array([cell.lower() in v.BLANKS for cell in self.cells], bool)
        return np.isnan(self.cells)

    @cached_property
    def texts(self) -> list[str]:
        return self.cells if isinstance(self.cells, list) else ["" if c != c else repr(c) for c in self.cells.tolist()]

    @cached_property
    def is_numeric(self) -> bool:
        if not isinstance(self.cells, list):
            return not self.blank.all()
        filled = [cell for cell in self.cells[:: len(self.cells) // 500 + 1] if cell.lower() not in v.BLANKS]
        return 2 * sum(bool(re.match(r"[-+x×]?[.,]?\d", cell)) for cell in filled) > len(filled)


@dataclass(eq=False)
class Table:
    """`lines` numbers the rows in a text or a sheet. `preamble` is all the text that is not data."""

    columns: list[Column]
    lines: list[int] | None = None
    preamble: str = ""
    decimal: str | None = None
    ends_abruptly: bool = False
    used: set[Column] = field(default_factory=set)

    def __len__(self) -> int:
        return len(self.columns[0].cells)

    def place(self, row: int) -> str:
        return f"line {self.lines[row]}" if self.lines else f"point {row}"

    def values(self, column: Column, rows: Sequence[int] | Array) -> Array:
        self.used.add(column)
        if not isinstance(column.cells, list):
            return column.cells[rows]
        cells = [column.cells[row] for row in np.asarray(rows).tolist()]
        return np.array(numbers(cells, lambda i: self.place(rows[i]), column.name, self.decimal))

    def tried(self, column: Column) -> Array | None:
        """A column's numbers without its blanks, to judge what it is. None if they are not all numbers."""
        try:
            return Table(self.columns, decimal=self.decimal).values(column, np.flatnonzero(~column.blank))
        except WigglewellError:
            return None

    def named(self, choice: str | int, flag: str) -> list[Column]:
        """The columns that an option names, by their header or by a number from 1."""
        wanted = tidy(str(choice)).strip().casefold()
        for names in ([c.name for c in self.columns], [c.own_name for c in self.columns]):
            if found := [c for c, name in zip(self.columns, names, strict=True) if name.casefold() == wanted != ""]:
                return found
        if wanted.isdecimal() and 1 <= int(wanted) <= len(self.columns):
            return [self.columns[int(wanted) - 1]]
        allowed = choices(wanted, [c.name for c in self.columns])
        raise WigglewellError(f"{flag} {choice!r} names no column. {allowed}, or 1 to {len(self.columns)}")


def listed(columns: Sequence[Column]) -> str:
    """Columns of one name are told apart by their numbers."""
    names = [column.name for column in columns]
    return ", ".join(
        f"{c.name!r} (number {c.index + 1})" if names.count(c.name) > 1 else repr(c.name) for c in columns[:20]
    )


def only(columns: Sequence[Column], what: str, flag: str) -> Column:
    if len(columns) > 1:
        raise WigglewellError(f"the columns {listed(columns)} could each be the {what}: choose one with {flag}")
    return columns[0]


def _names(above: list[Row], width: int) -> tuple[list[tuple[str, str]], int]:
    """Each column's whole name and own name, and the header's line or 0.

    The header is the nearest line that names a quantity. Lines of units and of species around it join in.
    """
    species, below, own, line = [""] * width, [""] * width, [""] * width, 0
    for row in reversed(above[-50:]):
        fitting = [row.cells, re.split(r"\s{2,}|\t", row.text.lstrip("#%!/ ").strip())]
        cells = next((cells for cells in fitting if len(cells) == width), row.cells)
        found = [Header(cell) for cell in cells if cell]
        cells = [*cells, *[""] * width][:width]
        if len(found) > width:
            continue
        if all(h.is_species for h in found) and any(h.species for h in found) and len(row.cells) > 1:
            species = list(accumulate(cells, lambda left, cell: cell or left))
        elif line:
            break
        elif any(h.is_unit for h in found) and not any(h.names_something and not h.is_unit for h in found):
            units = [cell if cell[:1] in "([" else f"({cell})" for cell in cells]
            below = [f"{unit} {rest}" for unit, rest in zip(units, below, strict=True)]
        elif any(h.names_something for h in found) and len(found) > 1:
            own, line = cells, row.line
    whole = [" ".join(" ".join(parts).split()) for parts in zip(species, own, below, strict=True)]
    return [(name or f"column {i + 1}", own[i]) for i, name in enumerate(whole)], line


def _starts_like(row: Row, data: Row) -> bool:
    """Whether a row has a number, or a blank, where the data's first number stands. A title or footer has text."""
    index = next((i for i, cell in enumerate(data.cells) if NUMBER.fullmatch(cell)), 0)
    cell = row.cells[index] if index < len(row.cells) else "?"
    return is_value(cell) or cell.lower() in v.BLANKS | v.ENDLESS


def _lying(lines: list[Row]) -> list[Row] | None:
    """The rows of a table that has one row for each quantity."""
    filled = [row for row in lines if row.numbers >= 3]
    if not 2 <= len(filled) <= 100:
        return None
    labels = [Header(row.cells[0]) for row in filled]
    named = any(h.is_length for h in labels) and any(h.names_something and not h.is_length for h in labels)
    return filled if named or filled[0].numbers > max(10, 3 * len(filled)) else None


def _upright(rows: list[Row], decimal: str | None) -> Table:
    labelled = not all(is_value(row.cells[0]) for row in rows)
    names = [row.cells[0] if labelled else f"column {i + 1}" for i, row in enumerate(rows)]
    cells = zip(*zip_longest(*(row.cells[labelled:] for row in rows), fillvalue=""), strict=True)
    return Table([Column(names[i], i, list(column)) for i, column in enumerate(cells)], decimal=decimal)


def check_width(data: list[Row], width: int, number: re.Pattern[str]) -> None:
    for row in data:
        if len(row.cells) > width and any(map(number.fullmatch, row.cells[width:])):
            raise WigglewellError(f"line {row.line}: it has more numbers than the other rows (--delimiter, --decimal)")


def columns_of(data: list[Row], names: list[tuple[str, str]]) -> list[Column]:
    """`names` has each column's whole name and own name. Short rows are padded."""
    return [
        Column(name, i, [row.cells[i] if i < len(row.cells) else "" for row in data], own)
        for i, (name, own) in enumerate(names)
    ]


def table_of_rows(rows: list[Row], decimal: str | None, ends_abruptly: bool = False) -> Table:
    """The data runs from the first three numeric rows to the last row that holds a number."""
    lines = [row for row in rows if any(row.cells) and not row.comment]
    if len(lines) < 200 and (lying := _lying(lines)):
        return _upright(lying, decimal)
    counts = [row.numbers for row in lines]
    usual = int(np.median([count for count in counts if count >= 2] or [2]))
    demands = ((max(usual - 1, 2),) * 2, (2, 1))  # on a first row, and on the next two
    starts = (
        i for own, rest in demands for i in range(len(lines) - 2) if counts[i] >= own and min(counts[i : i + 3]) >= rest
    )
    if (first := next(starts, None)) is None:
        cause = "it holds fewer than three rows of two numbers" if rows else "it is empty"
        raise WigglewellError(f"{cause}: a profile needs a position and a Ge concentration in each row (--delimiter)")
    model = lines[first]
    while first and counts[first - 1] and _starts_like(lines[first - 1], model):
        first -= 1
    last = next(i for i in range(len(lines) - 1, -1, -1) if counts[i] and _starts_like(lines[i], model))
    data = lines[first : last + 1]
    width = int(np.median([len(row.cells) for row in data]))
    check_width(data, width, NUMBER)
    above = [row for row in rows if row.line < data[0].line and any(row.cells)]
    names, line = _names(above, width)
    data = [row for row in lines[:first] if 0 < line < row.line and row.numbers and len(row.cells) == width] + data
    preamble = "\n".join(row.text for row in rows if row.comment or row.line < (line or data[0].line))
    return Table(columns_of(data, names), [row.line for row in data], preamble, decimal, ends_abruptly)
