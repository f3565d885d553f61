"""Rows of cells, and the shape that those with data share."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from wigglewell.reading.formats.cells import is_number, is_word
from wigglewell.reading.formats.units import is_unit, states_unit

COMMENT = re.compile(r"\s*\"?(#(?!DIV/0|VALUE|REF|NUM|NAME|NULL|N/A)#*|//|%(?![,;\t])|!)")
TWO_LAYERS = re.compile(r"\d ?(nm|Å|ML)\b[^;\t]{0,40}[/+][^;\t]{0,40}\d ?(nm|Å|ML)\b")  # in one cell, as in a repeat
FORMULA = re.compile(r"(28)?((Si|Ge)[\d.,]*){1,2}")
GLANCE = 200  # this many of a row's cells show what it is
LONGEST_TITLE = 12  # words


@dataclass(slots=True)
class Row:
    line: int  # 0 if it was a column of the file
    text: str
    cells: list[str]
    comment: bool = False

    @property
    def numbers(self) -> int:
        return 0 if self.comment else sum(map(is_number, self.cells[:GLANCE]))

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells[:GLANCE]))

    @property
    def states_units(self) -> bool:
        return any(map(states_unit, self.filled))

    @property
    def is_of_units(self) -> bool:
        """One letter alone may as well be a name, and 'Ev' is one."""
        cells = [cell for cell in self.filled if is_word(cell) and cell != "Ev"]
        return bool(cells) and is_unit(cells[0]) and any(is_unit(c) and (len(c) > 1 or c in "Å%TK") for c in cells)


def pattern_of(label: str) -> str:
    """Q1 and Q12 have the same."""
    return re.sub(r"\d+", "0", label)


class RowShape:
    """Where the rows of data have their numbers. A row counts by the square of how many it has, so settings lose."""

    def __init__(self, rows: list[Row], fewest_columns: int = 1) -> None:
        counted = [(row, row.numbers) for row in rows]
        weights: Counter[tuple[int, int]] = Counter()
        for row, count in counted:
            weights[len(row.cells), count] += count**2
        wide_enough = [kind for kind, weight in weights.items() if weight and kind[0] >= fewest_columns]
        self.width, usual = max(wide_enough or weights, key=weights.__getitem__, default=(0, 0))
        self.body = [row for row, count in counted if len(row.cells) == self.width and count >= max(usual, 1)]
        self.numeric = [
            i
            for i in range(min(self.width, GLANCE))
            if 2 * sum(is_number(row.cells[i]) for row in self.body) >= max(len(self.body), 1)
        ]

    @cached_property
    def label(self) -> str | None:
        """The pattern of the first column, if that holds numbered names."""
        pattern, count = Counter(pattern_of(row.cells[0]) for row in self.body).most_common(1)[0]
        return pattern if 0 not in self.numeric and "0" in pattern and 2 * count > len(self.body) else None

    def values(self, row: Row) -> list[str]:
        """A row's cells in the numeric columns. Beside a number, an alloy's formula stands for one."""
        cells = [row.cells[i] if i < len(row.cells) else "" for i in self.numeric]
        if any(map(FORMULA.fullmatch, cells)) and any(map(is_number, cells)):
            return ["0" if FORMULA.fullmatch(cell) else cell for cell in cells]
        return cells

    def is_data(self, row: Row) -> bool:
        """Beyond doubt."""
        is_labelled_alike = self.label in (None, pattern_of(row.cells[0]))
        return not row.comment and is_labelled_alike and all(map(is_number, self.values(row)))

    def as_header(self, row: Row) -> Row | None:
        """The row with a title for each column, if it can be a header. Titles are often set apart in their own way."""
        bare = row.text.lstrip("#%!/ ").strip()
        splits = [row.cells, re.split(r"\s{2,}|\t", bare), re.split(r"(?<=[)\]])\s+", bare)]
        fitting = [cells for cells in splits if len(cells) == self.width]
        is_delimited = len(row.filled) > 1 and (len(row.cells) < self.width or re.search(r"[,;|\t]", row.text))
        if not (fitting or (is_delimited and (row.states_units or len(row.cells) > max(self.numeric)))):
            return None
        header = Row(row.line, row.text, fitting[0] if fitting else row.cells, row.comment)
        titles = self.values(header)
        if any(map(is_number, titles)) or not any(map(is_word, titles)) or pattern_of(header.cells[0]) == self.label:
            return None
        if len(header.cells) > self.width and not row.states_units:
            return None
        is_heading = self.width > 1 and header.filled == header.cells[:1] and not is_unit(header.cells[0])
        is_prose = max(len(cell.split()) for cell in header.filled) > LONGEST_TITLE or TWO_LAYERS.search(row.text)
        return None if is_heading or is_prose else header
