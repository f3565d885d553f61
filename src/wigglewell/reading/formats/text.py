"""Delimited text as rows of cells."""

import csv
import re
from collections.abc import Callable
from itertools import islice
from typing import Any

from wigglewell.reading.formats.aligned import realigned
from wigglewell.reading.formats.cells import PLUS_MINUS, is_number, is_word, tidy
from wigglewell.reading.formats.limits import MOST_COLUMNS, OTHER_LINES, check_shape
from wigglewell.reading.formats.rows import COMMENT, Row, RowShape
from wigglewell.reading.formats.table import Dialect

DELIMITERS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "space": " "}  # on a tie, the earlier wins
WORD = re.compile(r'"[^"]*"|[^\s(\["]+(?:\s*[(\[][^)\]]*[)\]]|\s%(?!\S))*|[(\[][^)\]]*[)\]](?:[eE][-+]?\d+)?')
LOOSE = re.compile(rf"(?<=[<>≤≥≲≳]) +(?=\d)|(?<=\d) +(?={PLUS_MINUS})|(?<=±) +|(?<=\+/-) +")  # within one number
UNSPLIT = re.compile(r"^[-+\d.,eE]*\d(?! \d{3}([., ]|$))([\t;| ]+[-+]?\d|[,;]$)")  # a delimiter is left in the cell
NUMBERED_NAME = re.compile(r"\s*\"?# ?\d+\"?[\s,;|]")  # such as #3
MOST_WIDE_LINES = 20


def _row(line: int, text: str, delimiter: str, has_numbered_names: bool) -> Row:
    comment = None if has_numbered_names and NUMBERED_NAME.match(text) else COMMENT.match(text)
    body = text.replace(comment[1], "", 1) if comment else text
    if "#" in body and not comment:
        body = re.sub(r"(?<=\d)\s+#\s.*", "", body) if body.strip()[:1] != "#" else body.replace("# ", "#", 1)
    if delimiter == " ":
        cells = WORD.findall(LOOSE.sub("", body))
    elif '"' in body and len(body) < csv.field_size_limit():
        cells = next(csv.reader([body], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = body.split(delimiter)
    return Row(line, text, [cell.strip().strip("\"'").strip() for cell in cells] or [""], bool(comment))


def _regularity(rows: list[Row], fewest_columns: int) -> tuple[int, ...]:
    """A header of the data's width tells a decimal comma from one between two columns."""
    shape = RowShape(rows, fewest_columns)
    if not shape.numeric:
        return ()
    alike = [row for row in rows if row.numbers and len(row.cells) == shape.width]
    clean = sum(not any(map(UNSPLIT.search, row.cells)) and not any(map(is_word, shape.values(row))) for row in alike)
    is_mostly_clean = 2 * clean > len(alike) and 4 * clean > sum(not row.comment for row in rows[len(rows) // 2 :])
    headers = filter(None, map(shape.as_header, rows[: rows.index(shape.body[-1])]))
    has_header = any(len(row.cells) >= shape.width and (row.states_units or not row.comment) for row in headers)
    is_wide_enough = shape.width >= fewest_columns
    return is_mostly_clean, is_wide_enough, has_header and shape.width > 1, clean, has_header, len(shape.numeric)


def _lines(text: str, most_rows: int) -> list[tuple[int, str]]:
    most_lines = most_rows + OTHER_LINES
    if text.count("\n") + text.count("\r") > most_rows:
        check_shape(len(re.findall(r"[\r\n] ?\"?[-+.]?\d", text)), 0, most_rows)
        filled = sum(1 for _ in islice(re.finditer(r"[^\s,;][^\r\n]*", text), most_lines + 1))
        check_shape(filled - OTHER_LINES, 0, most_rows)
    return [(i, line) for i, line in enumerate(re.split(r"\r*\n|\r", tidy(text)), 1) if line.strip(" \t,;")]


def uncrammed(lines: list[str]) -> str | None:
    """Return the text of a table that a spreadsheet has opened into one column, if these cells are that."""
    cells = [line for line in lines if line.strip() and not COMMENT.match(line)]
    is_crammed = any(all(sign in cell for cell in cells) for sign in ",;\t") and not all(map(is_number, cells[1:]))
    return "\n".join(lines) if is_crammed else None


def rows_of_text(text: str, dialect: Dialect, score: Callable[[list[Row], int], Any] = _regularity) -> list[Row]:
    """Split at the delimiter under which a sample of the lines scores highest."""
    lines = _lines(text, dialect.most_rows)
    sample = [(i, line[:1000]) for i, line in (*lines[:40], *lines[40 :: len(lines) // 80 + 1])]
    # Among rows that begin with a number, one that begins with #3 is commented out. Elsewhere that is its name.
    hashed = sum(bool(NUMBERED_NAME.match(line)) for _, line in sample)
    are_names = hashed > sum(bool(re.match(r"\s*\"?[-+.]?\d", line)) for _, line in sample)
    candidates = [DELIMITERS[dialect.delimiter]] if dialect.delimiter else DELIMITERS.values()

    def rows(some: list[tuple[int, str]], delimiter: str) -> list[Row]:
        split = [_row(*line, delimiter, are_names) for line in some]
        return realigned(split) if delimiter == " " else split

    chosen = max(candidates, key=lambda sign: score(rows(sample, sign), dialect.fewest_columns))
    widths = [line.count(chosen) for _, line in lines if len(line) > 2 * MOST_COLUMNS]
    if widths and chosen != " " and (len(widths) > MOST_WIDE_LINES or max(widths) > dialect.most_rows):
        check_shape(max(widths) if len(lines) == 1 else 0, max(widths) + 1, dialect.most_rows)
    return rows(lines, chosen)
