"""An xlsx workbook as rows of cells. It is streamed, so time and memory follow the cells that hold something."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from wigglewell.errors import WigglewellError
from wigglewell.reading.formats.cells import tidy
from wigglewell.reading.formats.limits import OTHER_LINES, check_shape
from wigglewell.reading.formats.rows import COMMENT, Row

FORMULA_WITHOUT_VALUE = re.compile(rb"(</f>|<f [^>]*/>)\s*(<v\s*/>|<v></v>|</c>)")
MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):\1(\d+)"')


def _shown(cell: Any) -> str:
    if isinstance(cell.value, int | float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{100 * cell.value!r}%"
    return tidy(str(cell.value)).strip()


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
        """A streamed sheet of openpyxl shows neither its merged cells nor its formulas."""
        sheets = ElementTree.fromstring(self._archive.read("xl/workbook.xml")).findall(".//{*}sheet")
        links = ElementTree.fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        marks = next(sheet.attrib.values() for sheet in sheets if sheet.get("name") == title)
        target = next(link.attrib["Target"] for link in links if link.get("Id") in marks)
        return self._archive.read(target[1:] if target.startswith("/") else f"xl/{target}")

    @property
    def lacks_formula_values(self) -> bool:
        with _reading():
            return any(FORMULA_WITHOUT_VALUE.search(self._xml(title)) for title in self.sheets)

    def rows(self, title: str, most_rows: int) -> list[Row]:
        """A cell that is merged down its column stands in each row. Far columns that hold nothing are left out."""
        from openpyxl.utils import column_index_from_string

        with _reading():
            self.sheets[title].reset_dimensions()
            rows = self.sheets[title].iter_rows()
            found = ({cell.column: _shown(cell) for cell in cells if cell.value is not None} for cells in rows)
            numbered = ((line, cells) for line, cells in enumerate(found, 1) if any(cells.values()))
            filled = dict(islice(numbered, most_rows + OTHER_LINES + 1))
            check_shape(len(filled) - OTHER_LINES, 0, most_rows)
            for letters, first, last in MERGED_DOWN.findall(self._xml(title)):
                column = column_index_from_string(letters.decode())
                for line in range(int(first) + 1, min(int(last), int(first) + len(filled)) + 1):
                    filled.get(line, {})[column] = filled.get(int(first), {}).get(column, "")
        columns = {column for cells in filled.values() for column in cells}
        check_shape(0, min(len(filled), len(columns)), most_rows)
        kept = sorted(columns.union(range(1, min(max(columns, default=0), 100))))
        texts = ((line, [cells.get(column, "") for column in kept]) for line, cells in filled.items())
        return [Row(line, " ".join(cells).strip(), cells, _is_comment(cells[0])) for line, cells in texts]


def _is_comment(cell: str) -> bool:
    return bool(COMMENT.match(cell)) and not re.fullmatch(r"# ?\d*", cell)
