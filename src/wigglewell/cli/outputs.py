"""A command's outputs. They are checked before any work, and never replace a file that is not ours to replace."""

import hashlib
from collections.abc import Iterable
from itertools import count
from os.path import lexists
from pathlib import Path
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.storage.atomic import check_writable


def check_outputs(
    output: str | Path | None, plot: str | Path | None, inputs: Iterable[str | None] = (), report: str | None = None
) -> None:
    """Refuse a result's file or a figure that could not be written, or that would replace another of the command's."""
    read = {Path(file).resolve() for file in inputs if file}
    for flag, path in (("--output", output), ("--plot", plot), ("--report", report)):
        if path and Path(path).resolve() in read:
            raise WigglewellError(f"{path}: {flag} must not be a file that is read")
        if path:
            check_writable(path)
    if plot:
        from wigglewell.plots.style import check_figure_name

        check_figure_name(plot)
    if report:
        from wigglewell.papers.report import check_report

        check_report(report)
    if output and Path(output).resolve() in {Path(path).resolve() for path in (plot, report) if path}:
        raise WigglewellError(f"{output}: the output is NetCDF, so its name should end in .nc")


def free(path: Path, flag: str) -> Path:
    if lexists(path):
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
