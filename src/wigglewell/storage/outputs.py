"""What a command may write. It is checked before any work.

No output replaces an input. Unless it is forced, it replaces only an earlier output of ours of the same kind.
"""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

from wigglewell.errors import WigglewellError
from wigglewell.storage.atomic import check_writable

MARK = "Made with wigglewell"  # in a picture's metadata, and at the foot of a page or a sheet
LARGEST_BYTES = 500_000_000  # of any output that is no NetCDF
OF_A_TABLE = b"\n# Found with model="
# The suffixes that each kind may have, and for each the texts that only our file of that kind holds.
KINDS: dict[str, dict[str, tuple[bytes, ...]]] = {
    "figure": dict.fromkeys((".png", ".pdf", ".svg"), (MARK.encode(),)),
    "report": dict.fromkeys((".html", ".htm"), (MARK.encode(), b"<title>What ")),
    "sheet": {
        ".csv": (OF_A_TABLE, b"\nlayer,name,thickness_nm,"),
        ".html": (MARK.encode(), b"<title>A sheet for the grower"),
        ".txt": (MARK.encode(), b"The wafer in growth order"),
    },
    "profile": {"": (OF_A_TABLE, b"\nz_nm,ge_fraction\n")},
    "recipe": {"": (OF_A_TABLE, b"\nlayer,thickness_nm,ge_fraction\n")},
}


class Output(NamedTuple):
    """`kind` is one of `KINDS`, or else that of a result in NetCDF."""

    path: str | os.PathLike | None
    kind: str


def _is_ours(path: Path, kind: str) -> bool:
    if kind not in KINDS:
        from wigglewell.storage.netcdf import opened

        with suppress(WigglewellError), opened(path, kind):
            return True
        return False
    marks = KINDS[kind].get(path.suffix.lower()) or KINDS[kind][""]
    try:
        content = path.read_bytes() if path.is_file() and path.stat().st_size < LARGEST_BYTES else b""
    except OSError:
        return False
    return all(mark in content for mark in marks)


def _are_one(first: Path, second: Path) -> bool:
    return first.samefile(second) if first.exists() and second.exists() else first.resolve() == second.resolve()


def check_inputs_are_spared(outputs: Iterable[Path], inputs: Iterable[Any]) -> None:
    """Whatever is no path among the `inputs` is passed over."""
    read = [Path(file) for file in inputs if isinstance(file, str | os.PathLike)]
    for path in outputs:
        if any(_are_one(path, file) for file in read):
            raise WigglewellError(f"{path}: an output must not be a file that is read. Give different files")


def check_outputs(outputs: Iterable[Output], inputs: Iterable[Any] = (), force: bool = False) -> None:
    wanted = [(Path(path), kind) for path, kind in outputs if path is not None]
    check_inputs_are_spared((path for path, _ in wanted), inputs)
    for (path, _), (other, _) in combinations(wanted, 2):
        if _are_one(path, other):
            raise WigglewellError(f"{path}: it is the name of two outputs. Give different files")
    for path, kind in wanted:
        check_writable(path)
        suffixes = list(KINDS.get(kind, {"": ()}))
        if "" not in suffixes and path.suffix.lower() not in suffixes:
            raise WigglewellError(f"{path}: a {kind}'s name must end in {', '.join(suffixes[:-1])} or {suffixes[-1]}")
        if force or not os.path.lexists(path):
            continue
        if not _is_ours(path, kind):
            raise WigglewellError(
                f"{path}: it exists, and is no {kind} that wigglewell wrote. Give another name, or --force"
            )
        if not path.stat().st_mode & stat.S_IWUSR:
            raise WigglewellError(f"{path}: it is write-protected. Give another name, or --force")


@contextmanager
def only_writer_of(folder: str | os.PathLike) -> Iterator[None]:
    """Refuse a folder that another command is at work in. The lock ends with its process."""
    from filelock import FileLock, Timeout

    path = Path(folder)
    if path.exists() and not path.is_dir():
        raise WigglewellError(f"{folder}: it is a file. Give the name of a folder")
    check_writable(lock_file := path / ".wigglewell.lock")
    is_new = not path.exists()
    try:
        lock = FileLock(lock_file).acquire(timeout=0)
    except Timeout:
        raise WigglewellError(f"{folder}: another run is writing into it. Give another folder") from None
    with lock:
        try:
            yield
        finally:
            lock_file.unlink(missing_ok=True)
            if is_new and not any(path.iterdir()):
                path.rmdir()
