"""An xlsx workbook as rows of cells. It is streamed, so time and memory follow the cells that hold something."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from typing import Any

from wigglewell.errors import WigglewellError, choices
from wigglewell.reading.cells import COMMENT, Row, tidy

FORMULA_WITHOUT_VALUE = re.compile(rb"(</f>|<f [^>]*/>)\s*(<v\s*/>|<v></v>|</c>)")


def _shown(cell: Any) -> str:
    if isinstance(cell.value, int | float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
        return f"{100 * cell.value!r}%"
    return tidy(str(cell.value)).strip()


def _rows(sheet: Any) -> list[Row]:
    """Only the columns that hold something are kept, but those at the left keep their numbers."""
    sheet.reset_dimensions()
    found = ({cell.column: _shown(cell) for cell in cells if cell.value is not None} for cells in sheet.iter_rows())
    filled = [(line, cells) for line, cells in enumerate(found, 1) if any(cells.values())]
    columns = {column for _, cells in filled for column in cells}
    kept = sorted(columns.union(range(1, min(max(columns, default=0), 100))))
    texts = ((line, [cells.get(column, "") for column in kept]) for line, cells in filled)
    return [Row(line, " ".join(cells), cells, bool(COMMENT.match(cells[0]))) for line, cells in texts]


class Workbook:
    def __init__(self, raw: bytes) -> None:
        import openpyxl

        self._raw = raw
        try:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
                self._sheets = {sheet.title: _rows(sheet) for sheet in book.worksheets}
        except Exception as error:  # a damaged workbook fails in zipfile, the XML parser or openpyxl itself
            raise WigglewellError(f"it is not a whole xlsx workbook ({error}). Save it again as xlsx or CSV") from None

    @property
    def lacks_formula_values(self) -> bool:
        archive = zipfile.ZipFile(io.BytesIO(self._raw))
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        return any(FORMULA_WITHOUT_VALUE.search(archive.read(name)) for name in sheets)

    def rows(self, sheet: str | None, has_data: Callable[[list[Row]], bool], notes: list[str]) -> list[Row]:
        """Of the named sheet, or of the only one that has data."""
        sheets = self._sheets
        if sheet is not None:
            if sheet not in sheets:
                raise WigglewellError(f"--sheet {sheet!r} is not in the workbook. {choices(sheet, sheets)}")
            return sheets[sheet]
        filled = [name for name, found in sheets.items() if has_data(found)]
        if len(filled) > 1:
            raise WigglewellError(
                f"the sheets {', '.join(map(repr, filled))} all hold numbers: choose one with --sheet"
            )
        notes += [f"The data is on the sheet {name!r} (--sheet)." for name in filled]
        return sheets[filled[0]] if filled else max(sheets.values(), key=len, default=[])
