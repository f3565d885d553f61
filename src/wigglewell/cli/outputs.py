"""The names of the outputs that a user has not named."""

import hashlib
from itertools import count
from os.path import lexists
from pathlib import Path
from typing import Any

from wigglewell.errors import WigglewellError


def free(path: Path, flag: str, force: bool) -> Path:
    if lexists(path) and not force:
        raise WigglewellError(f"{path}: it exists already. To replace it, or to write elsewhere, give {flag}")
    return path


def mark_of(design: Any) -> str:
    """What a picture says in its metadata, to show which design it belongs to."""
    return f"wigglewell design {hashlib.sha256(design.ge_fraction.values.tobytes()).hexdigest()[:16]}"


def picture_beside(output: Path) -> Path:
    """The first of NAME.png, NAME_2.png and so on that is free, or that shows the design which is now in `output`."""
    from wigglewell.storage.netcdf import load

    try:
        mark = mark_of(load(output, "design")).encode()
    except WigglewellError:
        mark = None

    def is_available(path: Path) -> bool:
        return not lexists(path) or (mark is not None and path.is_file() and mark in path.read_bytes())

    names = (output.stem if number == 1 else f"{output.stem}_{number}" for number in count(1))
    return next(filter(is_available, (output.with_name(f"{name}.png") for name in names)))
