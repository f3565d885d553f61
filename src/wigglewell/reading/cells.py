"""A text file or a workbook as rows of cells, and cells as numbers."""

import codecs
import csv
import io
import re
import unicodedata
import warnings
import zipfile
from typing import NamedTuple

from wigglewell.errors import WigglewellError, choices
from wigglewell.reading.options import Reading

LARGEST_MB = 200  # of a file, or of a workbook once it is unpacked
DELIMITERS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "space": " "}  # on a tie, the earlier wins
NUMBER = re.compile(r"[-+]?(\d[\d.,' ]*|[.,]\d+)([eEdD][-+]?\d+)? ?%?")
WORD = re.compile(r'"[^"]*"|[^\s(\["]+(?:\s*[(\[][^)\]]*[)\]]|\s%(?!\S))*|[(\[][^)\]]*[)\]]')  # with its unit
UNSPLIT = re.compile(r"^[-+\d.,eE]*\d(?! \d{3}([., ]|$))[\t;| ]+[-+]?\d")  # two numbers in one cell
COMMENT = re.compile(r"\s*\"?(#+|//|%(?![,;\t])|!)")


class Row(NamedTuple):
    line: int
    text: str
    cells: list[str]
    comment: bool = False

    @property
    def numbers(self) -> int:
        return 0 if self.comment else sum(bool(NUMBER.fullmatch(cell)) for cell in self.cells)


def _tidy(text: str) -> str:
    """One spelling for signs, spaces, µ and Å."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("\ufeff", "").replace("\x1a", "")


def check_size(size: int, what: str = "it") -> None:
    if size > 1e6 * LARGEST_MB:
        raise WigglewellError(
            f"{what} holds {size / 1e6:.0f} MB, and the limit is {LARGEST_MB} MB. Keep only the rows around the well"
        )


def decode(raw: bytes, encoding: str | None, notes: list[str]) -> str:
    if encoding is None:
        marks = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32"}
        marks |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
        encoding = next((name for mark, name in marks.items() if raw.startswith(mark)), None)
    if encoding is None and raw[:200].count(0) > len(raw[:200]) // 3:
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[:200:2].count(0) else "utf-16-be"
    for name in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = raw.decode(name).rstrip("\0")
        except UnicodeError:
            continue
        except LookupError:
            raise WigglewellError(f"--encoding {name!r} is unknown") from None
        if "\0" not in text:
            notes += ["The text is not UTF-8, and is read as Windows-1252 (--encoding)."] * (name == "cp1252")
            return _tidy(text)
    raise WigglewellError(
        f"it is not {encoding or 'UTF-8, UTF-16 or Windows-1252'} text, xlsx or NetCDF, or it is cut off. "
        "If it is text, give --encoding"
    )


def _row(line: int, text: str, delimiter: str) -> Row:
    comment = COMMENT.match(text)
    body = text.replace(comment[1], "", 1) if comment else re.sub(r"\s#\s.*", "", text) if text[:1].isdigit() else text
    if delimiter == " ":
        cells = WORD.findall(body)
    elif '"' in body:
        cells = next(csv.reader([body[:100_000]], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = body.split(delimiter)
    return Row(line, text, [cell.strip().strip("\"'").strip() for cell in cells], bool(comment))


def text_rows(text: str, delimiter: str | None) -> list[Row]:
    """Split at the delimiter that turns the largest share of the lines into numbers."""
    lines = [(i, line) for i, line in enumerate(re.split(r"\r*\n|\r", text), 1) if line.strip()]
    sample = lines[:: max(1, len(lines) // 40)]

    def score(candidate: str) -> int:
        rows = [_row(*line, candidate) for line in sample]
        return sum(row.numbers >= 2 and not any(map(UNSPLIT.search, row.cells)) for row in rows)

    chosen = DELIMITERS[delimiter] if delimiter else max(DELIMITERS.values(), key=score)
    return [_row(*line, chosen) for line in lines]


def workbook_rows(raw: bytes, reading: Reading, notes: list[str]) -> list[Row]:
    import openpyxl

    def shown(cell: "openpyxl.cell.Cell") -> str:
        if isinstance(cell.value, int | float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format):
            return f"{100 * cell.value!r}%"
        return "" if cell.value is None else _tidy(str(cell.value)).strip()

    def rows(sheet: "openpyxl.worksheet.worksheet.Worksheet") -> list[Row]:
        texts = enumerate(([shown(cell) for cell in cells] for cells in sheet.iter_rows()), 1)
        return [Row(i, " ".join(cells), cells, bool(COMMENT.match(cells[0]))) for i, cells in texts if any(cells)]

    try:
        check_size(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist()), "unpacked, it")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(raw), data_only=True)
            sheets = {sheet.title: rows(sheet) for sheet in book.worksheets}
    except WigglewellError:
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, the XML parser or openpyxl itself
        raise WigglewellError(f"it is not a whole xlsx workbook ({error}). Save it again as xlsx or CSV") from None
    if reading.sheet is not None:
        if reading.sheet not in sheets:
            raise WigglewellError(f"--sheet {reading.sheet!r} is not in the workbook. {choices(reading.sheet, sheets)}")
        return sheets[reading.sheet]
    filled = [name for name, found in sheets.items() if sum(row.numbers >= 2 for row in found) >= 3]
    if len(filled) > 1:
        raise WigglewellError(f"the sheets {', '.join(map(repr, filled))} all hold numbers: choose one with --sheet")
    notes += [f"The data is on the sheet {name!r} (--sheet)." for name in filled]
    return sheets[filled[0]] if filled else []


def _decimal_mark(cells: list[str]) -> str:
    """A mark that groups thousands always has three digits behind it, and never a lone zero before it."""
    text = "\n".join(cells)
    if "," not in text or "." not in text:
        return "," if "," in text else "."
    both = re.search(r"[.,]\d{3}([.,])", text)
    if both:
        return both[1]
    return "." if re.search(r"\.(?!\d{3}(\D|$))|(^|\D)0\.", text) else ","


def numbers(rows: list[Row], column: int, name: str, decimal: str | None) -> list[float]:
    cells = [row.cells[column] if column < len(row.cells) else "" for row in rows]
    mark = decimal or _decimal_mark(cells)
    groups = re.escape(",' " if mark == "." else ".' ")
    valid = re.compile(rf"[-+]?(\d*|[1-9]\d{{0,2}}([{groups}]\d{{3}})+)({re.escape(mark)}\d*)?([eEdD][-+]?\d+)? ?%?")
    plain = str.maketrans({",": "", ".": "", "'": "", " ": "", "%": "", "d": "e", "D": "e"} | {mark: "."})
    for row, cell in zip(rows, cells, strict=True):
        if not cell:
            cut = " The file seems cut off." * (row is rows[-1])
            raise WigglewellError(
                f"line {row.line}: the column {name!r} has no value.{cut} Fill it in, or remove the line"
            )
        if not (NUMBER.fullmatch(cell) and valid.fullmatch(cell)):
            raise WigglewellError(
                f"line {row.line}: {cell!r} in the column {name!r} is not a number with {mark!r} as its decimal mark. "
                "Correct or remove the line, or give --decimal"
            )
    return [float(cell.translate(plain)) for cell in cells]
