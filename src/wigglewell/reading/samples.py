"""Rows of cells as Ge fractions along the growth axis."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import MONOLAYER, Array
from wigglewell.physics.growth import Growth
from wigglewell.reading.cells import NUMBER, Row, numbers
from wigglewell.reading.headers import UNIT_WORDS, Column, error_column, names_something, pick_columns
from wigglewell.reading.options import Reading

NANOMETRES = {"nm": 1.0, "angstrom": 0.1, "um": 1e3, "ml": MONOLAYER}
NOISE_ALLOWANCE = 0.04  # how far below 0 or above 1 a noisy Ge fraction may lie
# Our own CSV files say where the well is. The span shows whether someone has changed their layers since.
MARK = re.compile(r"well_centre_nm=(-?[\d.]+) well_width_nm=([\d.]+) span_nm=(\d+\.\d+)")
GROWTH = re.compile(r"interdiffusion_nm=(\d+\.\d+) segregation_nm=(\d+\.\d+)")


@dataclass(frozen=True, eq=False)
class Samples:
    """`z` in nm rises along growth, and a position that stands twice is a step. The file's axis is `sign` times z."""

    z: Array
    ge: Array
    sign: int = 1
    error: Array | None = None
    marked: tuple[float, float] | None = None  # the well's centre and width
    growth: Growth = field(default_factory=Growth)


def _header(above: list[Row], width: int) -> tuple[list[Column], int]:
    """The nearest line above the data that names a column, and its number or 0. A line of units below it joins in."""

    def columns(cells: list[str]) -> list[Column]:
        return [Column(i, name) for i, name in enumerate([*cells, *[""] * width][:width])]

    units = [""] * width
    for row in reversed(above):
        fitting = [row.cells, re.split(r"\s{2,}|\t", row.text.lstrip("#%!/ ").strip())]
        cells = next((cells for cells in fitting if len(cells) == width), row.cells)
        found = columns(cells)
        if all(column.words <= UNIT_WORDS for column in found) and not row.numbers:
            units = [f"{column.name} {unit}" for column, unit in zip(found, units, strict=True)]
        elif names_something(found) and sum(map(bool, cells)) in range(2, width + 1):
            return columns(
                [f"{column.name} {unit}".strip() for column, unit in zip(found, units, strict=True)]
            ), row.line
    return columns([f"column {i + 1}" for i in range(width)]), 0


def _table(rows: list[Row]) -> tuple[list[Column], list[Row]]:
    """The header, and the data from the first run of numeric rows to the last row that holds a number."""
    lines = [row for row in rows if any(row.cells) and not row.comment]
    counts = [row.numbers for row in lines]
    usual = int(np.median([count for count in counts if count >= 2] or [2]))
    first = next((i for i in range(len(lines) - 2) if min(counts[i : i + 3]) >= max(usual - 1, 2)), None)
    if first is None:
        cause = "it holds fewer than three rows of two numbers" if rows else "it is empty"
        raise WigglewellError(f"{cause}: a profile needs a position and a Ge concentration in each row (--delimiter)")
    while first and counts[first - 1] and _starts_like(lines[first - 1], lines[first]):
        first -= 1
    last = max(i for i, row in enumerate(lines) if i >= first and counts[i] and _starts_like(row, lines[first]))
    data = lines[first : last + 1]
    width = int(np.median([len(row.cells) for row in data]))
    for row in data:
        if any(NUMBER.fullmatch(cell) for cell in row.cells[width:]):
            raise WigglewellError(f"line {row.line}: it has more numbers than the other rows (--delimiter, --decimal)")
    columns, line = _header([row for row in rows if row.line < data[0].line and any(row.cells)], width)
    spoilt = [row for row in lines[:first] if 0 < line < row.line and row.numbers and len(row.cells) == width]
    return columns, spoilt + data


def _starts_like(row: Row, data: Row) -> bool:
    """Whether a row has a number, or nothing, where the data's first number stands. A title or footer has text."""
    index = next(i for i, cell in enumerate(data.cells) if NUMBER.fullmatch(cell))
    return index < len(row.cells) and bool(NUMBER.fullmatch(row.cells[index] or "0"))


def samples_from_rows(rows: list[Row], reading: Reading, notes: list[str], ends_abruptly: bool = False) -> Samples:
    columns, data = _table(rows)
    axis, ge = pick_columns(columns, reading.z_column, reading.ge_column)
    position, content = (np.array(numbers(data, c.index, c.name, reading.decimal)) for c in (axis, ge))
    decimals = [len(re.split(r"[.,]", f"{row.cells[ge.index]}.")[1]) for row in data[-20:]]
    if ends_abruptly and ge.index == len(data[-1].cells) - 1 and decimals[-1] < min(decimals[:-1]) == max(decimals) > 2:
        raise WigglewellError(f"line {data[-1].line}: the file seems cut off inside its last number. Remove that line")
    unit, direction = reading.length_unit or axis.length_unit, reading.direction or axis.direction
    if not unit or not direction:
        wanted = ["its unit (--length-unit nm, angstrom, um or ml)"] * (not unit)
        wanted += ["whether it runs along growth or down from the surface (--direction height or depth)"] * (
            not direction
        )
        raise WigglewellError(f"the header of {axis.name!r} does not say {', nor '.join(wanted)}")
    in_percent = "percent" if any(row.cells[ge.index].endswith("%") for row in data) else None
    notes.append(
        f"Position is {axis.name!r}, in {unit}, and Ge is {ge.name!r} (--z-column, --length-unit, --ge-column)."
    )
    error = None
    if errors := error_column(columns, ge):
        with suppress(WigglewellError):  # without it, the noise is estimated
            error = np.array(numbers(data, errors.index, errors.name, reading.decimal))
    samples = samples_from_arrays(
        position,
        content,
        Reading(length_unit=unit, direction=direction, ge_unit=reading.ge_unit or in_percent or ge.ge_unit),
        notes,
        [f"line {row.line}" for row in data],
        axis.is_thickness,
        error,
    )
    comments = "\n".join(row.text for row in rows if row.comment)
    mark, growth = MARK.search(comments), GROWTH.search(comments)
    if growth:
        samples = replace(samples, growth=Growth(*map(float, growth.groups())))
    if mark and samples.sign > 0 and abs(float(mark[3]) - np.ptp(samples.z)) < 1e-3:
        return replace(samples, marked=(samples.z[0] + float(mark[1]), float(mark[2])))
    return samples


def samples_from_arrays(
    position: Array,
    content: Array,
    reading: Reading,
    notes: list[str],
    places: list[str] | None = None,
    layers: bool = False,
    error: Array | None = None,
) -> Samples:
    """With `layers`, the positions are thicknesses. `places` names each row in an error."""
    if position.ndim != 1 or position.shape != content.shape or len(position) < 3:
        raise WigglewellError("positions and Ge concentrations must be two lists of one length, with at least 3 points")

    def refuse(bad: Array, cause: str) -> None:
        if bad.any():
            i = int(bad.argmax())
            raise WigglewellError(f"{places[i] if places else f'point {i}'}: {cause.format(position[i], content[i])}")

    refuse(~(abs(position) < 1e9) | ~np.isfinite(content), "{0:g} and {1:g} are not both finite, plausible numbers")
    ge_unit = reading.ge_unit or ("percent" if np.quantile(content, 0.98) > 1.5 else "fraction")
    scale = 0.01 if ge_unit == "percent" else 1.0
    notes.append(f"Ge is in {'percent' if scale < 1 else 'fractions of 1'}, up to {content.max():g} (--ge-unit).")
    refuse(
        abs(scale * content - 0.5) > 0.5 + NOISE_ALLOWANCE,
        f"Ge = {{1:g}} as a {ge_unit} lies outside 0 to 100 %. Raw counts need a calibration; otherwise see --ge-unit",
    )
    sign = -1 if reading.direction == "depth" else 1
    z, ge = NANOMETRES[reading.length_unit or "nm"] * position, scale * content
    if layers:
        refuse(z < 0, "a layer cannot be {0:g} thick")
        notes.append(f"Rows are layers, {'from the surface down' if sign < 0 else 'in growth order'} (--direction).")
        z, ge, error = np.repeat(np.append(0, z.cumsum()), 2)[1:-1], np.repeat(ge, 2), None
    else:
        along = "depth, against growth" if sign < 0 else "height, along growth"
        notes.append(f"The position is a {along} (--direction).")
        steps = np.diff(z, prepend=z[0])
        refuse(
            steps * np.sign(np.sign(steps).sum()) < 0,
            "the position {0:g} is out of order. Sort the rows, or see --decimal",
        )
    kept = np.flatnonzero(np.append(True, (np.diff(z) != 0) | (np.diff(ge) != 0)))[
        :: 1 if sign * z[-1] > sign * z[0] else -1
    ]
    return Samples(sign * z[kept], ge[kept], sign, None if error is None else scale * abs(error[kept]))
