"""The rows of a text or a sheet as a table: where its header and its data are, and which way it lies."""

import re
from dataclasses import replace
from itertools import accumulate, zip_longest

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.reading.formats.cells import about_delimiter, is_number, is_word
from wigglewell.reading.formats.limits import OTHER_LINES, check_shape
from wigglewell.reading.formats.rows import Row, RowShape, pattern_of
from wigglewell.reading.formats.table import Column, Dialect, Table
from wigglewell.reading.formats.units import BRACKETS, LENGTHS, states_unit

MOST_LYING = 100  # rows of a table that has one for each quantity
PROSE = 3  # words, from which a lone cell is a remark


def _lying(rows: list[Row]) -> list[Row]:
    """The rows of a table that has one for each quantity, or none."""
    series = [row for row in rows if row.numbers >= 3] if len(rows) < 2 * MOST_LYING else []
    if not series or len(series) > MOST_LYING or 2 * len(series) < sum(row.numbers > 1 for row in rows):
        return []
    width = max(len(row.cells) for row in series)
    titles = [
        row for row in rows if len(row.cells) == width and not row.numbers and 2 * len(row.filled) > min(width, 50)
    ]
    is_long = series[0].numbers > max(10, 3 * len(series))
    if any(states_unit(cell) for row in titles for cell in row.filled[1:]):
        return []
    if all(is_word(row.cells[0]) for row in series):
        is_lying = is_long or len(series) <= 2 or any(states_unit(row.cells[0]) for row in series)
    else:
        is_lying = not titles and (is_long or sum(bool(row.numbers) for row in rows) == 1)
    return [row for row in rows if row in series or (row in titles and not row.comment)] if is_lying else []


def _upright(rows: list[Row], dialect: Dialect) -> list[Row]:
    if not (lying := _lying(rows)):
        return rows
    check_shape(max(len(row.cells) for row in lying) - 1, len(lying), dialect.most_rows)
    remarks = [Row(row.line, row.text, [row.text], comment=True) for row in rows if row not in lying]
    series = ([*re.split(r" ?[:=] ?(?=[-+.]?\d)", row.cells[0], maxsplit=1), *row.cells[1:]] for row in lying)  # E: 120
    return remarks + [Row(0, "", list(cells)) for cells in zip_longest(*series, fillvalue="")]


def _header_and_start(rows: list[Row], shape: RowShape) -> tuple[list[Row], int]:
    """The rows of the header, and the index of the first row of data.

    A row of words amid data is a fault in it, unless it states a unit or has a title for each of several columns.
    """
    middle = rows.index(shape.body[len(shape.body) // 2])
    headers = [shape.as_header(row) for row in rows[:middle]]
    after, seen = 0, set()
    for i, header in enumerate(headers):
        if header and not header.comment and tuple(header.cells) not in seen:
            seen.add(tuple(header.cells))
            if header.states_units or sum(map(is_word, shape.values(header))) > 1:
                after = i + 1
    start = next((i for i in range(after, middle) if shape.is_data(rows[i])), middle)
    last = max((i for i in range(start) if headers[i]), default=None)
    if last is None:
        while (
            start and len(rows[start - 1].cells) == shape.width and not any(map(is_word, shape.values(rows[start - 1])))
        ):
            start -= 1
        return [], start
    first = max((i + 1 for i in range(last) if not headers[i] and rows[i].numbers), default=0)
    is_lone = [len(row.cells) < shape.width and not any(map(is_number, shape.values(row))) for row in rows[:start]]
    start = next((i for i in range(last + 1, start) if not (is_lone[i] or rows[i].comment)), start)
    return list(filter(None, headers[first : last + 1])), start


def _end(rows: list[Row], shape: RowShape) -> int:
    """The index after the last row of data. Text in place of a last value stays, so that it is not lost in silence."""

    def is_remark(row: Row) -> bool:
        if row.comment or any(map(is_number, shape.values(row))):
            return row.comment
        if shape.width == 1:
            return len(row.text.split()) >= PROSE
        is_sentence = len(row.cells[0].split()) >= PROSE and any(map(is_word, shape.values(row)))
        return is_sentence or len(row.cells) != shape.width or 0 in shape.numeric

    return next(i for i in range(len(rows), 0, -1) if not is_remark(rows[i - 1]))


def _header_of_numbers(first: Row, second: Row, warnings: list[str]) -> bool:
    """pandas numbers the columns that have no name, and a pivoted map has its positions there."""
    has_corner = len(first.cells) > 1 and not is_number(first.cells[0])
    has_corner = has_corner and pattern_of(first.cells[0]) != pattern_of(second.cells[0])
    titles = first.cells[has_corner:]
    if titles != [str(i) for i in range(len(titles))]:
        return has_corner and len(titles) > 2 and is_number(second.cells[0]) and all(map(is_number, titles))
    if has_corner:
        return True
    is_header = not all(cell.isdigit() for cell in second.cells)
    taken = "a header, as pandas writes one" if is_header else "data, but pandas writes such a header"
    warnings.append(f"The first line, {first.text!r}, is taken as {taken}. To settle it, give the columns titles.")
    return is_header


def _unpivoted(table: Table) -> Table:
    """A matrix with positions along both sides, as one row for each point."""
    corner, *others = table.columns
    unit = next((slot for slot in BRACKETS.findall(corner.name) if slot.lower() in LENGTHS), None)
    if not unit or len(others) < 3 or not all(is_number(column.title) for column in others):
        return table
    columns = [
        replace(corner, cells=[cell for cell in corner.cells for _ in others], is_axis=True),
        Column(1, [column.title for column in others] * len(table), "position across", unit, is_axis=True),
        Column(2, [cell for row in zip(*(column.cells for column in others), strict=True) for cell in row]),
    ]
    warning = (
        f"The table is taken as a map, whose first row holds positions in {unit}. Else write one row for each point."
    )
    lines = np.repeat(table.lines, len(others)).tolist()
    return replace(table, columns=columns, lines=lines, warnings=[*table.warnings, warning])


def spanning(before: str, cell: str) -> str:
    return cell or before


def _titles(header: list[Row], above: list[Row], width: int) -> list[dict]:
    """Each column's part of the header, as the fields of a `Column`. The header begins with the row of titles."""

    def padded(row: Row) -> list[str]:
        return [*row.cells, *[""] * width][:width]

    units = next((i for i, row in enumerate(header) if i and row.is_of_units), len(header))
    cells = list(map(padded, header))
    spans = [list(accumulate(padded(row), spanning)) for row in above]
    return [
        {
            "title": " ".join(dict.fromkeys(row[i] for row in cells[:units] if row[i])),
            "unit": cells[units][i] if units < len(header) and is_word(cells[units][i]) else "",
            "above": tuple(row[i] for row in spans if row[i]),
            "below": tuple(row[i] for row in cells[units + 1 :] if row[i]),
        }
        for i in range(width)
    ]


def _from_the_titles(header: list[Row]) -> list[Row]:
    """The row of titles is the one above the units. Else it is the last of those that say the most."""
    if units := next((i for i, row in enumerate(header) if i and row.is_of_units), None):
        return header[units - 1 :]
    ranks = [(row.states_units, len(row.filled), not row.comment, i) for i, row in enumerate(header)]
    titles, *rest = header[max(ranks)[-1] :]
    return [titles, *(row for row in rest if not row.comment)]


def _doubts(before: list[Row], header: list[Row], shape: RowShape) -> list[str]:
    doubts = []
    if lost := [row for row in before if len(row.cells) == shape.width and shape.is_data(row)]:
        doubts.append(f"The numbers above line {header[0].line} are left out, as in {lost[-1].text!r}.")
    if len(header[0].cells) <= max(shape.numeric):
        doubts.append("The header has fewer titles than there are columns. Check them, and see --decimal.")
    could_be_a_value = len(header) > 1 and len(shape.numeric) == 1 and header[-1].cells[0]
    if could_be_a_value and not any(row.is_of_units for row in (header[1:] if shape.width > 1 else header[-1:])):
        doubts.append(f"Line {header[-1].line}, {header[-1].text!r}, is taken as a part of the header.")
    return doubts


def _columns(header: list[Row], above: list[Row], data: list[Row], shape: RowShape, most_rows: int) -> list[Column]:
    """Short rows are padded. Text beyond the last column makes a further one, but a number there is an error."""
    width = max([shape.width, *(len(row.cells) for row in header)])
    for row in data:
        if len(row.cells) > width and any(map(is_number, row.cells[width:])):
            cause = ". A comma may be a decimal mark (--delimiter, --decimal)" if re.search(r"\d,\d", row.text) else ""
            raise WigglewellError(f"line {row.line}: it has more numbers than the other rows{cause}")
    width = max([width, *(len(row.cells) for row in data)])
    check_shape(len(data), width, most_rows)
    return [
        Column(i, [row.cells[i] if i < len(row.cells) else "" for row in data], **fields)
        for i, fields in enumerate(_titles(header, above, width))
    ]


def _are_pairs(rows: list[Row]) -> bool:
    some = [row for row in rows[-50:] if not row.comment]
    return 2 * sum(len(re.findall(r"\w ?= ?[-+.]?\d", row.text)) > row.numbers for row in some) > len(some)


def _instead_of_a_table(rows: list[Row]) -> str:
    """What rows without a column of numbers seem to be."""
    if _are_pairs(rows):
        return "it seems to hold name=value pairs. Write each name once, as a column's title"
    cells = [cell for row in rows[-20:] for cell in row.cells]
    return (
        f"it seems to be text, with fewer than three rows of numbers{about_delimiter(cells)}" if rows else "it is empty"
    )


def _uncomment_labels(rows: list[Row], shape: RowShape) -> None:
    """A row such as '% Q0,96' is data, unless the file has comments with that sign."""
    marked = [row for row in rows if row.comment and row.text.lstrip(' "')[:1] in "%!"]
    if 0 not in shape.numeric and all(len(row.cells) == shape.width for row in marked):
        for row in marked:
            row.comment = not all(map(is_number, shape.values(row)))


def table_of_rows(rows: list[Row], dialect: Dialect, ends_abruptly: bool = False) -> Table:
    rows = _upright([row for row in rows if any(row.cells)], dialect)
    head = rows[:OTHER_LINES]
    shape = RowShape(head[:: len(head) // 500 + 1], dialect.fewest_columns)
    if not shape.numeric or _are_pairs(rows):
        raise WigglewellError(_instead_of_a_table(rows))
    check_shape(0, shape.width, dialect.most_rows)
    _uncomment_labels(rows, shape)
    (header, start), end = _header_and_start(head, shape), _end(rows, shape)
    warnings: list[str] = []
    for first in range(max(start - 1, 0), min(start + 1, len(rows) - 1)):
        if not header and not rows[first].comment and _header_of_numbers(rows[first], rows[first + 1], warnings):
            header, start = [rows[first]], first + 1

    before, above = rows[:start], []
    if header:
        header = _from_the_titles(header)
        before = [row for row in before if 0 < row.line < (header[0].line or OTHER_LINES)]
        above = [row for row in before[-3:] if len(row.cells) > 1 and not any(map(is_number, row.filled))]
        warnings += _doubts(before, header, shape)
    titles = [row.cells for row in header]
    if header and shape.width > 1 and not "".join(rows[start].cells).strip("-–=_ "):  # a rule, or units that are none
        start += 1
    data = [row for row in rows[start:end] if not row.comment and row.cells not in titles]
    remarks = [*before, *(row for row in rows[len(before) : end] if row.comment), *rows[end:]]
    table = Table(
        _columns(header, above, data, shape, dialect.most_rows),
        lines=[row.line for row in data if row.line],
        preamble="\n".join(row.text for row in remarks),
        decimal=dialect.decimal,
        ends_abruptly=ends_abruptly and end == len(rows),
        warnings=warnings,
    )
    return _unpivoted(table)
