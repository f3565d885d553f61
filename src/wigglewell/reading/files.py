"""What a file holds, in whichever format. Its first bytes tell that, not its name."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from wigglewell.errors import WigglewellError, under
from wigglewell.reading import arrays
from wigglewell.reading.cells import check_size, decode
from wigglewell.reading.vocabulary import UNREAD_FORMATS
from wigglewell.reading.workbook import Workbook

if TYPE_CHECKING:
    import xarray as xr

Content: TypeAlias = "str | Workbook | arrays.Named | xr.Dataset"


def _of_archive(raw: bytes) -> Content:
    try:
        archive = zipfile.ZipFile(io.BytesIO(raw))
    except Exception as error:  # zipfile has no one class for a damaged file
        raise WigglewellError(f"it is not a whole xlsx or npz file ({error}). Save it again") from None
    check_size(sum(part.file_size for part in archive.infolist()), "unpacked, it")
    if any(name.endswith(".npy") for name in archive.namelist()):
        return arrays.of_numpy(raw)
    if not any(name.startswith("xl/") for name in archive.namelist()):
        raise WigglewellError("it is a zip archive or a document, but no xlsx workbook. Save the table as xlsx or CSV")
    return Workbook(raw)


def _of_file(path: Path, encoding: str | None, notes: list[str]) -> Content:
    check_size(path.stat().st_size)
    raw = path.read_bytes()
    if kind := next((kind for start, kind in UNREAD_FORMATS.items() if raw.startswith(start)), None):
        raise WigglewellError(f"it is {kind}. Save the table as CSV or xlsx")
    if raw.startswith((b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")):
        from wigglewell.storage.netcdf import opened

        with opened(path, foreign=True) as data:
            check_size(data.nbytes, "unpacked, it")
            return data.load()
    if raw.startswith(b"PK\x03\x04"):
        return _of_archive(raw)
    if raw.startswith(b"\x93NUMPY"):
        return arrays.of_numpy(raw)
    if raw.startswith(b"MATLAB 5.0"):
        return arrays.of_matlab(raw)
    text = decode(raw, encoding, notes)
    return arrays.of_emsa(text) if re.match(r"\s*#FORMAT\s*:\s*EMSA", text, re.IGNORECASE) else text


@contextmanager
def content_of(path: str | Path, encoding: str | None, notes: list[str]) -> Iterator[Content]:
    """Any error in the block names the file."""
    with under(str(path)):
        try:
            content = _of_file(Path(path), encoding, notes)
        except OSError as error:
            raise WigglewellError(str(error.strerror or error)) from None
        try:
            yield content
        except WigglewellError as error:
            if not (isinstance(content, Workbook) and content.lacks_formula_values):
                raise
            cause = "its formulas have no stored values. Open it in a spreadsheet program, and save it"
            raise WigglewellError(f"{cause}. Without them: {error}") from None
