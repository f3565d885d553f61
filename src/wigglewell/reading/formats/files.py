"""The tables that a file holds, in whichever format. Its first bytes tell that, not its name."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from wigglewell.errors import WigglewellError, under
from wigglewell.reading.formats import arrays, containers, foreign, prose
from wigglewell.reading.formats.cells import COMPUTE_IT
from wigglewell.reading.formats.grid import table_of_rows
from wigglewell.reading.formats.limits import check_size
from wigglewell.reading.formats.table import Dialect, Table, Tables
from wigglewell.reading.formats.text import rows_of_text, uncrammed
from wigglewell.reading.formats.workbook import Workbook
from wigglewell.text import decoded

if TYPE_CHECKING:
    import xarray as xr

Content: TypeAlias = "Tables | xr.Dataset"
ZIP = b"PK\x03\x04"
JSON = re.compile(r'\s*(\{\s*"|\[\s*[{"\[]|\[\s*[-\d][-+\d.eE]*\s*,)')
WHOLLY_QUOTED = re.compile(r'(?:(?:"[^"\r\n]*"|#[^\r\n]*)(?:[\r\n]+|\Z))+')
UNREAD_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook",
    b"MATLAB 7.3": "a MATLAB file of version 7.3, where we read up to save('-v7')",
    b"%PDF": "a PDF",
    **dict.fromkeys([b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*"], "an image"),
    b"\x1f\x8b": "compressed with gzip",
    b"PAR1": "a Parquet table",
    b"SQLite format": "an SQLite database, as QCoDeS keeps",
    **dict.fromkeys([b"CPYA", b"CPYUA"], "an Origin project"),
    **{bytes([0x80, protocol]): "a Python pickle, which could run any code" for protocol in range(2, 6)},
}


def is_ours(data: Any) -> bool:
    return hasattr(data, "data_vars") and ("wigglewell_version" in data.attrs or "well_width_nm" in data)


def bytes_of(path: Path) -> bytes:
    try:
        check_size(path.stat().st_size)
        raw = path.read_bytes()
    except OSError as error:
        raise WigglewellError(str(error.strerror or error)) from None
    if kind := next((kind for start, kind in UNREAD_FORMATS.items() if raw.startswith(start)), None):
        raise WigglewellError(f"it is {kind}. Save the table as CSV or xlsx")
    if raw.startswith(ZIP):
        try:
            parts = zipfile.ZipFile(io.BytesIO(raw)).infolist()
        except Exception as error:  # zipfile has no one class for a damaged file
            raise WigglewellError(f"it is not a whole xlsx or npz file ({error}). Save it again") from None
        check_size(sum(part.file_size for part in parts), "unpacked, it")
        if not any(part.filename.startswith("xl/") or part.filename.endswith(".npy") for part in parts):
            raise WigglewellError("it is a zip archive or a document, but no workbook. Save the table as xlsx or CSV")
    return raw


def is_workbook(raw: bytes) -> bool:
    return raw.startswith(ZIP) and not zipfile.ZipFile(io.BytesIO(raw)).namelist()[0].endswith(".npy")


def _of_netcdf(path: Path, raw: bytes, most_rows: int) -> Content:
    """Any HDF5 file that the NetCDF library can open, group by group."""
    from wigglewell.storage.netcdf import groups_of

    with groups_of(path) as groups:
        check_size(sum(data.nbytes for data in groups.values()), "unpacked, it")
        if is_ours(groups["/"]):
            return groups["/"].load()
        missing = foreign.missing_values(raw)
        return {
            name if group == "/" else f"group {group}, {name}": make
            for group, data in groups.items()
            for name, make in arrays.of_xarray(foreign.masked(data.load(), group, missing), most_rows).items()
        }


def _of_text(text: str, dialect: Dialect) -> Tables:
    if "\0" in text.rstrip("\0"):
        raise WigglewellError("it is no text or format that we read, or it is cut off. If it is text, give --encoding")
    if len(text) < 200 * prose.MOST_LINES and WHOLLY_QUOTED.fullmatch(text):
        text = uncrammed([line.strip('"') for line in text.splitlines()] + [""]) or text
    if re.match(r"\s*#FORMAT\s*:\s*EMSA", text, re.IGNORECASE):
        return arrays.of_named(containers.of_emsa(text), dialect.most_rows)
    if re.match(r"IGOR\s", text):
        return arrays.of_named(containers.of_igor(text), dialect.most_rows)
    if JSON.match(text):
        return arrays.of_named(containers.of_json(text, dialect.most_rows), dialect.most_rows)
    if dialect.fewest_columns > 1 and not dialect.delimiter and prose.is_prose(text):
        return {"": partial(prose.table_of_prose, text)}
    return {"": lambda: table_of_rows(rows_of_text(text, dialect), dialect, ends_abruptly=text[-1:] not in "\r\n")}


def _sheet(book: Workbook, title: str, dialect: Dialect) -> Table:
    sheet = book.sheet(title, dialect.most_rows)
    rows = sheet.rows
    if all(len(row.filled) == 1 for row in rows):
        if dialect.fewest_columns > 1 and prose.is_prose(sheet.text):
            return replace(prose.table_of_prose(sheet.text), marks=sheet.marks)
        if text := uncrammed(sheet.text.splitlines()):
            rows = rows_of_text(text, dialect)
    return replace(table_of_rows(rows, dialect), marks=sheet.marks)


@contextmanager
def content_of(path: str | Path, dialect: Dialect) -> Iterator[Content]:
    """Its tables, or a result of ours as it is. Any error in the block names the file."""
    with under(str(path)):
        raw = bytes_of(Path(path))
        if is_workbook(raw):
            book = Workbook(raw)
            try:
                yield {title: partial(_sheet, book, title, dialect) for title in book.sheets}
            except WigglewellError as error:
                if not book.lacks_formula_values or COMPUTE_IT in str(error):
                    raise
                raise WigglewellError(f"its formulas have no stored values. {COMPUTE_IT}. As it is, {error}") from None
        elif raw.startswith((b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")):
            yield _of_netcdf(Path(path), raw, dialect.most_rows)
        elif raw.startswith((ZIP, b"\x93NUMPY")):
            named = {
                re.sub(r"^arr_(\d+)$", r"column \1", key): value for key, value in containers.of_numpy(raw).items()
            }
            yield arrays.of_named(named, dialect.most_rows)
        elif raw.startswith(b"MATLAB 5.0"):
            yield arrays.of_named(containers.of_matlab(raw), dialect.most_rows)
        else:
            yield _of_text(decoded(raw, dialect.encoding), dialect)
