"""Columns that only spaces set apart, where a label may hold a space too."""

import re
from collections import Counter
from dataclasses import replace
from itertools import groupby

from wigglewell.reading.formats.cells import is_number, is_word
from wigglewell.reading.formats.rows import Row

CELL = re.compile(r"\S+(?: \S+)*")  # ends at two spaces, or at a tab
MOST_TYPED = 5000  # rows. A longer table comes from an instrument


def _cells(row: Row) -> list[re.Match[str]]:
    return list(CELL.finditer(row.text.split(" # ")[0].expandtabs()))


def _usual(widths: list[int]) -> int:
    return Counter(sorted(widths, reverse=True)).most_common(1)[0][0]


def _under(spans: list[tuple[int, int]], row: Row) -> list[str] | None:
    """A row's cells by where its words stand, if each stands under one column. So a cell can be blank."""
    cells: list[list[str]] = [[] for _ in spans]
    for word in re.finditer(r"\S+", row.text.expandtabs()):
        columns = [i for i, (start, end) in enumerate(spans) if word.start() < end and start < word.end()]
        if len(columns) > 1 or not (columns or any(cells)):
            return None
        last = max((i for i, words in enumerate(cells) if words), default=0)
        cells[columns[0] if columns else last].append(word[0])
    return [" ".join(words) for words in cells]


def _by_gaps(rows: list[Row], data: list[Row]) -> list[Row] | None:
    """Where wide gaps part the columns, and a single space is within a label."""
    width = _usual([len(_cells(row)) for row in data])
    full = [cells for row in rows if not row.comment and len(cells := _cells(row)) == width]
    texts = [cell[0] for row in data for cell in _cells(row)]
    has_two_numbers = any(" " in text and not is_number(text) and all(map(is_number, text.split())) for text in texts)
    if width < 2 or has_two_numbers:
        return None
    if not any(" " in text and is_word(text) for text in texts) and len({len(row.cells) for row in data}) == 1:
        return None
    if any(len(_cells(row)) == len(row.cells) == len(data[0].cells) > width for row in rows if not row.numbers):
        return None  # the header has a title for each word
    spans = [(min(c.start() for c in column), max(c.end() for c in column)) for column in zip(*full, strict=True)]

    def parted(row: Row) -> Row:
        cells = [cell[0].strip("\"'") for cell in _cells(row)]
        if 1 < len(cells) < width:
            cells = _under(spans, row) or cells
        return row if row.comment else replace(row, cells=cells)

    return list(map(parted, rows))


def _with_whole_labels(row: Row) -> Row:
    runs = ((is_label, list(cells)) for is_label, cells in groupby(row.cells, is_word))
    return replace(row, cells=[cell for is_label, run in runs for cell in ([" ".join(run)] if is_label else run)])


def realigned(rows: list[Row]) -> list[Row]:
    """Rows that were split at every space, with the words of each label together again."""
    if len(rows) > MOST_TYPED:
        return rows
    data = [row for row in rows if row.numbers]
    has_labels = any(any(map(is_word, row.cells)) for row in data[len(data) // 2 :])
    delimited = sum(any(is_word(cell) and re.search(r"[,;|].", cell) for cell in row.cells) for row in rows)
    if not has_labels or 2 * delimited > len(rows):
        return rows
    if by_gaps := _by_gaps(rows, data):
        return by_gaps

    def alike(some: list[Row]) -> int:
        return max(Counter(len(row.cells) for row in some).values())

    widths = {len(row.cells) for row in rows if not row.numbers and row.states_units}
    joined = [_with_whole_labels(row) for row in data]
    fits_header = len(joined[-1].cells) in widths and len(data[-1].cells) not in widths
    if alike(joined) > alike(data) or fits_header:
        return [_with_whole_labels(row) if row.numbers else row for row in rows]
    return rows
