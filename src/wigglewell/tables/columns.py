"""How a file's columns were read, as a small table."""

import textwrap
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any

MOST_SHOWN = 12  # columns; beyond that, the unused ones are only counted
WIDTHS = {"header": 24, "role": 12, "unit": 16, "reason": 36, "option": 19}
HEADING = ["", "Header", "Read as", "Unit", "Why", "To change it"]


def column_rows(layout: Sequence[dict[str, Any]]) -> list[list[str]]:
    """The heading, and a row for each column."""
    shown = [line for line in layout if len(layout) <= MOST_SHOWN or line["role"] not in ("unused", "label")]
    rows = [[str(line["column"]), *(line[key] or "" for key in WIDTHS)] for line in shown]
    if hidden := len(layout) - len(shown):
        rows.append(["", f"{hidden} more", "unused", "", "", ""])
    return [HEADING, *rows] if layout else []


def column_lines(layout: Sequence[dict[str, Any]], spell: Callable[[str], str]) -> list[str]:
    """A long cell runs over several lines."""

    def wrapped(text: str, width: int) -> list[str]:
        printable = "".join(letter if letter.isprintable() else " " for letter in text)
        return textwrap.wrap(spell(printable), width, max_lines=6, placeholder="...", break_on_hyphens=False)

    rows = (map(wrapped, row, [4, *WIDTHS.values()]) for row in column_rows(layout))
    lines = [line for row in rows for line in zip_longest(*row, fillvalue="")]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return [f"  {'  '.join(map(str.ljust, line, widths))}".rstrip() for line in lines]
