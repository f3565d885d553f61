"""A list of splittings as a table. Unlike a profile's, it may have one column, and cells such as '<23' or '120(5)'."""

import re
from collections import Counter
from itertools import zip_longest

from wigglewell.errors import WigglewellError
from wigglewell.reading import vocabulary as v
from wigglewell.reading.cells import UNSPLIT, Row, text_rows
from wigglewell.reading.headers import Header
from wigglewell.reading.options import Remarks
from wigglewell.reading.table import Table, check_width, columns_of

DIGITS = r"(?:\d(?:[\d.,']| \d{3}(?!\d))*|[.,]\d+)(?:[eE][-+]?\d+)?"
SIDE, PLUS_MINUS = "|".join(sorted(filter(None, v.SIDES), key=len, reverse=True)), r"±|\+/?-"
ENTRY = re.compile(
    rf"(?P<side>{SIDE})? ?(?P<value>[-+]?{DIGITS})"
    rf"(?: ?(?:{PLUS_MINUS}) ?(?P<error>{DIGITS})| ?\((?P<digits>{DIGITS})\))? ?(?P<unit>[^\W\d_]{{1,7}})?"
)
# Spaces within an entry, which must not split it.
LOOSE = re.compile(
    rf"(?<=[<>≤≥≲≳]) +(?=\d)|(?<=\d) *({PLUS_MINUS}) *(?=\d)|(?<=[\d)]) +(?=(?:{'|'.join(v.ENERGIES)})\b(?![)\]]))",
    re.IGNORECASE,
)
FAILED_FORMULA = re.compile(r"\W*#(DIV/0|VALUE|REF|NUM|NAME|NULL|N/A)\b")  # a spreadsheet's, which is no comment
TITLE = 6  # words, beyond which a cell names no column
PROSE = 3  # words, from which a line after the data is a remark


def energy_units(text: str) -> set[str]:
    """'Ev' is the valley splitting, and not the electronvolt. So is 'ev' beside another unit."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?i)micro[- ]?ev|\\mu\W*ev", "ueV", text))
    found = {word.lower().replace("μ", "u") for word in words if word not in ("Ev", "EV")} & v.ENERGIES.keys()
    return found - {"ev"} or found


def _entries(row: Row) -> int:
    return 0 if row.comment else sum(bool(ENTRY.fullmatch(cell)) and not UNSPLIT.search(cell) for cell in row.cells)


def has_list(rows: list[Row]) -> bool:
    return sum(map(_entries, rows)) >= 3


def _names_energy(cell: str) -> bool:
    return not ENTRY.fullmatch(cell) and bool(Header(cell).says(v.SPLITTING) or energy_units(cell))


def _width(rows: list[Row]) -> int:
    """The usual number of cells in a row of data."""
    return Counter(len(row.cells) for row in rows if _entries(row)).most_common(1)[0][0]


def _header_rank(row: Row, width: int) -> int:
    """0 for a row that is no header, and more the more it says of the splitting."""
    if len(row.cells) != width or any(ENTRY.fullmatch(cell) or len(cell.split()) > TITLE for cell in row.cells):
        return 0
    signs = [
        Header(" ".join(row.cells)).says(v.PLACES | v.NAMES),
        any(map(_names_energy, row.cells)),
        energy_units(row.text),
    ]
    return max(rank * bool(sign) for rank, sign in enumerate(signs, 1))


def _regularity(rows: list[Row]) -> tuple[int, ...]:
    """A header of the data's width tells a decimal comma from one between two columns."""
    if not any(map(_entries, rows)):
        return ()
    width = _width(rows)
    has_header = any(_header_rank(row, width) for row in rows)
    return has_header and width > 1, sum(len(row.cells) == width for row in rows if _entries(row)), has_header, width


def list_rows(text: str, delimiter: str | None) -> list[Row]:
    return text_rows(LOOSE.sub(lambda found: "±" if found[1] else "", text), delimiter, _regularity)


def _stood_up(rows: list[Row]) -> list[Row]:
    """A table with a row for each quantity, or with a single row, becomes one with columns."""
    data, width = [row for row in rows if _entries(row)], _width(rows)
    labelled = any(_entries(row) >= 3 and _names_energy(row.cells[0]) for row in data[:20])
    lone = len(data) == 1 and _entries(data[0]) >= 3 and not any(_header_rank(row, width) for row in rows)
    if not (labelled or lone):
        return rows
    lying = [row for row in rows if _entries(row) >= 3 or (not row.comment and len(row.cells) == width)]
    titles = [Row(row.line, row.text, [row.text], True) for row in rows if row not in lying]
    columns = zip_longest(*(row.cells for row in lying), fillvalue="")
    return titles + [Row(0, " ".join(cells), list(cells)) for cells in columns]


def _is_of_units(row: Row) -> bool:
    def is_unit(cell: Header) -> bool:
        return cell.is_unit or cell.words <= v.ENERGIES.keys()

    return not _entries(row) and all(map(is_unit, map(Header, row.cells))) and bool(energy_units(row.text))


def _headed(rows: list[Row], width: int) -> tuple[list[Row], int]:
    """The header with any line of units under it, and the index of the first row of data."""
    filled = [i for i, row in enumerate(rows) if _entries(row) and len(row.cells) >= width]
    ranks = [_header_rank(row, width) for row in rows[: filled[len(filled) // 2]]]
    if not any(ranks):
        above = rows[max(filled[0] - 1, 0) : filled[0]]
        return [row for row in above if len(row.cells) == width and not row.comment], filled[0]
    last = ranks.index(max(ranks))
    while last + 1 < len(ranks) and ranks[last + 1] > 1:  # what stands right above a header is a title
        last += 1
    first = last - bool(
        last and _is_of_units(rows[last]) and len(rows[last - 1].cells) == width and not _entries(rows[last - 1])
    )
    return rows[first : last + 1], last + 1


def _uncommented(row: Row) -> Row:
    return Row(row.line, row.text, ["#" + row.cells[0].lstrip("#"), *row.cells[1:]])


def table_of_list(rows: list[Row], decimal: str | None, remarks: Remarks) -> Table:
    rows = [_uncommented(row) if FAILED_FORMULA.match(row.text) else row for row in rows if any(row.cells)]
    if not any(map(_entries, rows)):
        raise WigglewellError("it holds no numbers (--delimiter)" if rows else "it is empty")
    rows = _stood_up(rows)
    header, first = _headed(rows, width := _width(rows))
    titles = [row.cells for row in header]
    data = [row for row in rows[first:] if not row.comment and row.cells not in titles]
    while (
        not _entries(data[-1]) and (len(data[-1].cells) != width or width == 1) and len(data[-1].text.split()) >= PROSE
    ):
        data.pop()
    if summaries := [row for row in data if any(re.match(v.STATISTIC, cell.lower()) for cell in row.cells[:-1])]:
        remarks.notes.append(f"Left out as a summary: {'; '.join(repr(row.text) for row in summaries[:5])}.")
        data = [row for row in data if row not in summaries]
    check_width(data, width, ENTRY)
    if above := [row for row in rows[:first] if _entries(row) and len(row.cells) <= width]:
        remarks.warnings.append(f"The numbers above line {rows[first].line} are left out, as in {above[-1].text!r}.")
    parts = [[cells[i] for cells in titles] or [""] for i in range(width)]
    columns = columns_of(data, [(" ".join(own).strip() or f"column {i + 1}", own[0]) for i, own in enumerate(parts)])
    used = set(map(id, data + header))
    preamble = "\n".join(row.text for row in rows if id(row) not in used)
    return Table(columns, [row.line for row in data] if data and data[0].line else None, preamble, decimal)
