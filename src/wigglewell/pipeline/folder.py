"""Care of the folder that a run works in: one run at a time, and no earlier result lost.

Snakemake deletes a job's old output before the job starts, and a killed run leaves its lock behind.
"""

import atexit
import os
import shutil
import socket
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from wigglewell.errors import WigglewellError

OUTPUTS = (Path("results"), Path("figures"))
STATE = Path(".snakemake")
KEPT = STATE / "earlier"


def _unwritable(place: Path, error: OSError) -> WigglewellError:
    return WigglewellError(
        f"{place}: cannot be written ({error.strerror}). Check that the disk has room and the folder is writable. "
        "No result was changed"
    )


def _probe(folder: Path) -> None:
    """Write a block in this folder, or in the nearest one above it that exists."""
    place = next(path for path in (folder, *folder.parents) if path.exists())
    try:
        with tempfile.TemporaryFile(dir=place, buffering=0) as probe:
            probe.write(bytes(4096))
    except OSError as error:
        raise _unwritable(place.absolute(), error) from None


def claim() -> None:
    """Hold a lock that ends with this process. Once it is ours, what a killed run on this host left can go."""
    _probe(STATE)
    try:
        import fcntl

        STATE.mkdir(exist_ok=True)
        lock = os.open(STATE / "wigglewell.lock", os.O_RDWR | os.O_CREAT, 0o666)
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        host, previous = socket.gethostname().encode(), os.read(lock, 256).strip()
        os.pwrite(lock, host.ljust(256), 0)
    except BlockingIOError:
        raise WigglewellError(f"another run is at work in {Path.cwd()}. Wait for it, or stop it") from None
    except (ImportError, OSError):
        return  # without file locks, Snakemake's own lock still holds, and tells the user about --unlock
    if previous == host:
        for stale in [*STATE.glob("locks/*"), *(part for top in OUTPUTS for part in top.rglob(".*.part.*"))]:
            with suppress(OSError):
                stale.unlink()
        restore_results(Path.cwd())


def _link(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(source, target)
    except OSError:  # another file system, or one without links
        draft = target.with_name(f".{target.name}.part.copy")
        try:
            shutil.copy2(source, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def keep_results(files: list[str]) -> None:
    """Check that these files can be written, and keep a link to those that exist until the run ends."""
    paths = [path for path in map(Path, files) if not path.is_absolute() and ".." not in path.parts]
    for folder in {path.parent for path in paths}:
        _probe(folder)
    atexit.register(restore_results, Path.cwd())  # by then, Snakemake has left this folder
    for path in paths:
        # Bands have no input to be older than, so a restored file would count as up to date.
        if path.is_file() and path.parts[:2] != ("results", "bands") and not (KEPT / path).exists():
            try:
                _link(path, KEPT / path)
            except OSError as error:
                raise _unwritable(KEPT / path, error) from None


def restore_results(folder: Path) -> None:
    """Put back what a job deleted and did not replace, dated 1970 so that the next run renews it."""
    for kept in [path for path in (folder / KEPT).rglob("*") if path.is_file()]:
        target = folder / kept.relative_to(folder / KEPT)
        try:
            if not target.exists():
                _link(kept, target)
                os.utime(target, (1, 1))
                print(f"{target} was not renewed: the earlier result is back in place.", file=sys.stderr)
            kept.unlink()
        except OSError as error:
            print(f"{target} cannot be put back ({error.strerror}): the earlier result is {kept}.", file=sys.stderr)
