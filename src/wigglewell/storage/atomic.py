"""Writing a file so that a reader sees the old one or the new one, never a part."""

import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wigglewell.errors import WigglewellError


def _unwritable(path: Path, error: Exception) -> WigglewellError:
    cause = getattr(error, "strerror", None) or error
    return WigglewellError(
        f"{path}: cannot be written ({cause}). Check that the disk has room and the folder is writable"
    )


def probe(folder: Path) -> None:
    """Write a block in this folder, or in the nearest one above it that exists. A failure is an `OSError`."""
    place = next(path for path in (folder, *folder.parents) if path.exists())
    with tempfile.TemporaryFile(dir=place, buffering=0) as block:
        block.write(bytes(4096))


def check_writable(path: str | Path) -> None:
    """Refuse now what `replacing` would refuse after the work. It leaves nothing behind."""
    path = Path(path)
    try:
        if path.is_dir():
            raise WigglewellError(f"{path}: it is a folder. Give the name of a file")
        probe(path.absolute().parent)
    except OSError as error:
        raise _unwritable(path, error) from None


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path beside `path`, and move it into place if the block succeeds."""
    path = Path(path)
    draft = path.parent / f".{uuid.uuid4().hex[:12]}.part{path.suffix}"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.touch()
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(path)
    except (OSError, RuntimeError) as error:  # the NetCDF library reports a full disk as a RuntimeError
        raise _unwritable(path, error) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: str | Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")
