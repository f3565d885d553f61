"""No earlier result is lost when a job fails.

Snakemake deletes a job's old output before the job starts. Its `update` flag would copy that back in place, which
cuts the file short on a full disk. A hard link needs no room.
"""

import os
import shutil
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote, unquote

from wigglewell.errors import WigglewellError
from wigglewell.storage.atomic import probe

OUTPUTS = (Path("results"), Path("figures"))
STATE = Path(".snakemake")
KEPT = STATE / "earlier"


def _unwritable(place: Path, error: OSError) -> WigglewellError:
    return WigglewellError(
        f"{place}: cannot be written ({error.strerror}). Check that the disk has room and the folder is writable. "
        "No result was changed"
    )


def remove_drafts() -> None:
    """The files that killed jobs had begun."""
    for draft in [part for top in OUTPUTS for part in top.rglob(".*.part.*")]:
        with suppress(OSError):
            _remove(draft)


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


def _link_folder(source: Path, target: Path) -> None:
    """The folder appears whole or not at all."""
    draft = target.with_name(f".{target.name}.part.copy")
    _remove(draft)
    shutil.copytree(source, draft, copy_function=lambda file, copy: _link(Path(file), Path(copy)))
    draft.replace(target)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _kept_as(output: Path) -> Path:
    """Each output, whether a file or a folder, is one entry of KEPT."""
    return KEPT / quote(output.as_posix(), safe="")


def set_aside(files: Iterable[str]) -> None:
    """Check that these outputs can be written, and keep a link to those that exist."""
    paths = [path for path in map(Path, files) if not path.is_absolute() and ".." not in path.parts]
    for folder in {path.parent for path in paths}:
        try:
            probe(folder)
        except OSError as error:
            raise _unwritable(folder.absolute(), error) from None
    for path in filter(Path.exists, paths):
        try:
            _remove(_kept_as(path))
            (_link_folder if path.is_dir() else _link)(path, _kept_as(path))
        except OSError as error:
            raise _unwritable(_kept_as(path), error) from None


def put_back(mark_outdated: Callable[[Path], None]) -> None:
    """Restore what a job of this run, or of a killed one, deleted and did not replace."""
    for kept in [path for path in KEPT.glob("*") if not path.match(".*.part.copy")]:
        target = Path(unquote(kept.name))
        try:
            if not target.exists():
                mark_outdated(target)
                (_link_folder if kept.is_dir() else _link)(kept, target)
                print(f"{target} was not renewed: the earlier result is back in place.", file=sys.stderr)
            _remove(kept)
        except OSError as error:
            print(f"{target} cannot be put back ({error.strerror}): the earlier result is {kept}.", file=sys.stderr)
