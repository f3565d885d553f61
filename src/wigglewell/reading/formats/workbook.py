"""An xlsx workbook as rows of cells. It is streamed, so time and memory follow the cells that hold something."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any, NamedTuple
from xml.etree import ElementTree

from wigglewell.errors import WigglewellError
from wigglewell.reading.formats.cells import COMPUTE_IT, UNCOMPUTED, tidy
from wigglewell.reading.formats.limits import OTHER_LINES, check_shape
from wigglewell.reading.formats.rows import COMMENT, Row
from wigglewell.reading.formats.shown import shown
from wigglewell.reading.formats.table import Mark

FORMULA = re.compile(
    rb'<(?:\w+:)?c (?=[^>]*\br="([A-Z]+)(\d+)")([^>]*)(?<!/)>\s*<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</[\w:]+>)'
    rb"\s*(?:<(?:\w+:)?v>([^<]*))?"
)
HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d+)"')
HIDDEN_COLUMNS = re.compile(
    rb'<(?:\w+:)?col (?=[^>]*\bhidden="(?:1|true)")(?=[^>]*\bmin="(\d+)")(?=[^>]*\bmax="(\d+)")'
)
MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):\1(\d+)"')
Place = tuple[int, int]  # a cell's line and column, from 1


class Worksheet(NamedTuple):
    rows: list[Row]
    marks: list[Mark]

    @property
    def text(self) -> str:
        lines = {row.line: row.text for row in self.rows}
        return "\n".join(lines.get(line, "") for line in range(1, max(lines, default=0) + 1))


def _shown(cell: Any) -> str:
    return shown(cell.value, cell.number_format) if type(cell.value) in (int, float) else tidy(str(cell.value)).strip()


@contextmanager
def _reading() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except WigglewellError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, the XML parser or openpyxl itself
        raise WigglewellError(f"it is not a whole xlsx workbook ({error}). Save it again as xlsx or CSV") from None


class Workbook:
    def __init__(self, raw: bytes) -> None:
        import openpyxl

        with _reading():
            self._archive = zipfile.ZipFile(io.BytesIO(raw))
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            self.sheets = {sheet.title: sheet for sheet in book.worksheets}

    def _xml(self, title: str) -> bytes:
        """A streamed sheet of openpyxl shows neither its merged or hidden cells nor its formulas."""
        sheets = ElementTree.fromstring(self._archive.read("xl/workbook.xml")).findall(".//{*}sheet")
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        marks = next(sheet.attrib.values() for sheet in sheets if sheet.get("name") == title)
        target = next(link.attrib["Target"] for link in links if link.get("Id") in marks)
        return self._archive.read(target[1:] if target.startswith("/") else f"xl/{target}")

    def _formulas(self, xml: bytes) -> tuple[list[Place], list[Place]]:
        """Those with no stored value, and those whose stored zero may be none.

        A program that computes nothing stores no value or a zero, and asks the next one to compute all on loading.
        """
        from openpyxl.utils import column_index_from_string

        stored = {
            (int(line), column_index_from_string(letters.decode())): value
            for letters, line, attributes, value in FORMULA.findall(xml)
            if value or b't="str"' not in attributes  # else its value is an empty text
        }
        is_uncomputed = re.search(rb'fullCalcOnLoad="(1|true)"', self._archive.read("xl/workbook.xml"))
        lacking = [place for place, value in stored.items() if not value]
        zeros = [place for place, value in stored.items() if value == b"0" and is_uncomputed]
        return (lacking + zeros, []) if len(lacking + zeros) == len(stored) else (lacking, zeros)

    @property
    def lacks_formula_values(self) -> bool:
        with _reading():
            return any(self._formulas(self._xml(title))[0] for title in self.sheets)

    def _cells(self, title: str, most_rows: int) -> tuple[dict[int, dict[int, str]], list[Place]]:
        """The text of each cell that holds something, by line and column, and the cells that are struck through."""
        self.sheets[title].reset_dimensions()
        filled: dict[int, dict[int, str]] = {}
        struck: list[Place] = []
        for line, row in enumerate(self.sheets[title].iter_rows(), 1):
            cells = [cell for cell in row if cell.value is not None]
            if any((texts := {cell.column: _shown(cell) for cell in cells}).values()):
                filled[line] = texts
                struck += [(line, cell.column) for cell in cells if cell.has_style and cell.font.strike]
                check_shape(len(filled) - OTHER_LINES, 0, most_rows)
        return filled, struck

    def sheet(self, title: str, most_rows: int) -> Worksheet:
        """A cell that is merged down its column stands in each row. Far columns that hold nothing are left out."""
        from openpyxl.utils import column_index_from_string

        with _reading():
            (filled, struck), xml = self._cells(title, most_rows), self._xml(title)
            lacking, zeros = self._formulas(xml)
            for line, column in lacking:
                filled.setdefault(line, {})[column] = UNCOMPUTED
            for letters, first, last in MERGED_DOWN.findall(xml):
                column = column_index_from_string(letters.decode())
                for line in range(int(first) + 1, min(int(last), int(first) + len(filled)) + 1):
                    filled.get(line, {})[column] = filled.get(int(first), {}).get(column, "")
        columns = {column for cells in filled.values() for column in cells}
        check_shape(0, min(len(filled), len(columns)), most_rows)
        kept = sorted(columns.union(range(1, min(max(columns, default=0), 100))))
        texts = ((line, [filled[line].get(column, "") for column in kept]) for line in sorted(filled))
        rows = [Row(line, " ".join(cells).strip(), cells, _is_comment(cells[0])) for line, cells in texts]

        spans = [(int(first), int(last)) for first, last in HIDDEN_COLUMNS.findall(xml)]
        hidden = [column for column in kept if any(first <= column <= last for first, last in spans)]
        doubts = {
            f"a formula has stored 0, and may never have been computed. {COMPUTE_IT}": zeros,
            "a cell is struck through. Remove its row, or the stroke": struck,
            "a cell is in a hidden column. Unhide it, and check it": list(product(filled, hidden)),
        }
        marks = [
            Mark(what, [line for line, at in places if at == column], kept.index(column))
            for what, places in doubts.items()
            for column in sorted({column for _, column in places})
        ]
        is_sheet_hidden = self.sheets[title].sheet_state != "visible"
        hidden_rows = sorted(filled if is_sheet_hidden else set(map(int, HIDDEN_ROW.findall(xml))) & filled.keys())
        marks.append(Mark("the row is hidden. Unhide it if it counts, and else remove it", hidden_rows))
        return Worksheet(rows, marks)


def _is_comment(cell: str) -> bool:
    return bool(COMMENT.match(cell)) and not re.fullmatch(r"# ?\d*", cell)
