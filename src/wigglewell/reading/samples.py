"""A table as Ge fractions along the growth axis. A column is used only when it is understood."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.physics.growth import Growth
from wigglewell.reading import direction
from wigglewell.reading import vocabulary as v
from wigglewell.reading.axis import Axis, find_axis
from wigglewell.reading.composition import content_at, content_columns, objection
from wigglewell.reading.direction import NONE, Evidence
from wigglewell.reading.layers import labels_of, layers_of
from wigglewell.reading.options import Reading, Remarks
from wigglewell.reading.rounding import are_drawn_steps, quantum, unrounded
from wigglewell.reading.table import Column, Table, listed

# Our own CSV files say where the well is. The span shows whether someone has changed their layers since.
MARK = re.compile(r"well_centre_nm=(-?[\d.]+) well_width_nm=([\d.]+) span_nm=(\d+\.\d+)")
GROWTH = re.compile(r"interdiffusion_nm=(\d+\.\d+) segregation_nm=(\d+\.\d+)")


@dataclass(frozen=True, eq=False)
class Samples:
    """`z` in nm rises along growth, and may hold a position twice. The file's axis is `sign` times z."""

    z: Array
    ge: Array
    sign: int = 1
    error: Array | None = None
    marked: tuple[float, float] | None = None  # the well's centre and width
    growth: Growth = field(default_factory=Growth)
    layers: bool = False  # then the points are exact, and joined by straight lines
    quantum: float = 0.0  # that Ge is rounded to
    doubt: str | None = None  # about the direction
    is_grown: bool = True  # only a table of abrupt layers is a recipe


def _surely_position(table: Table, reading: Reading) -> list[Column]:
    """A column 'x' is the position, unless another column is. Then it is the x of Si(1−x)Ge(x)."""
    if reading.z_column is not None:
        return table.named(reading.z_column, "--z-column")
    bare_axes = [c for c in table.columns if len(c.words) == 1 and c.says(v.POSITIONS[0] | {"x"})]
    if len(bare_axes) > 1 or any(c.is_length for c in table.columns):
        return []
    return [c for c in bare_axes if c.words == {"x"}]


def _of_two(
    first: Column, second: Column, axis: Axis | None, content: list[Column]
) -> tuple[Axis | None, list[Column]]:
    """A column that names nothing is what the other one is not. If neither does, the first is the position."""
    if not axis and not first.names_something and content != [first]:
        axis = Axis([first], layers=False)
    elif not axis and not second.names_something and content == [first]:
        axis = Axis([second], layers=False)
    if axis and not content:
        position, other = (first, second) if axis.columns[0] is first else (second, first)
        has_no_header = other.name.startswith("column ")
        if not other.names_something and (has_no_header or not position.names_something):
            content = [other]
    return axis, content


def _chosen(table: Table, reading: Reading) -> tuple[Axis, list[Column]]:
    """The position and the Ge content."""
    content = content_columns(table, reading, _surely_position(table, reading))
    axis, columns = find_axis(table, reading, content), table.columns
    if len(columns) == 2:
        axis, content = _of_two(columns[0], columns[1], axis, content)
    missing = []
    if not axis or axis.columns[0] in content:
        timed = "the axis is sputter time, so a depth calibration (the sputter rate) is missing"
        missing.append(
            timed if any(c.says(v.TIME) for c in columns) else "no column names a position such as depth or z"
        )
    raw = [c for c in columns if c.measure in v.NEEDS_CALIBRATION]
    if not content:
        missing.append((raw and objection(raw[-1], reading)) or "no column names the Ge concentration")
    elif cause := objection(content[0], reading):
        missing.append(cause)
    if missing or not axis:
        raise WigglewellError(
            f"{', and '.join(missing)}. The columns are {listed(columns)}. "
            "If calibrated ones are among them, give --z-column and --ge-column"
        )
    return axis, content


def _length_unit(axis: Column, reading: Reading, plain: bool) -> tuple[str, float]:
    """The unit's name, and its size in nm."""
    if reading.length_unit:
        return reading.length_unit, v.NANOMETRES[reading.length_unit]
    if axis.length:
        unit, factor = axis.length
        return unit if factor == 1 else f"{factor:g} {unit}", factor * v.NANOMETRES[unit]
    if plain and not axis.stated_unit:
        return "nm", 1.0
    cause = f"the header of {axis.name!r} does not say its unit"
    if axis.stated_unit:
        cause += f" in a way that we know, for {axis.stated_unit!r} is unknown or ambiguous"
    cause += " (--length-unit nm, angstrom, um or ml)"
    if not (reading.direction or direction.stated_by(axis).sign or direction.habit_of(axis).sign):
        cause += ", nor whether it runs along growth or down from the surface (--direction height or depth)"
    raise WigglewellError(cause)


def _filled_rows(table: Table, axis: Column, ge: Column, remarks: Remarks) -> Array:
    """Without rows that are masked or blank in both columns, and without the padding of a shorter column."""
    cut_short = ge.blank[-1] and not (ge.blank[-2] or axis.blank[-1]) and not ge.texts[-1] and bool(table.lines)
    filled = np.flatnonzero(~ge.blank)
    if len(filled) < 3:
        raise WigglewellError("positions and Ge concentrations must be two lists of one length, with at least 3 points")
    first = filled[0] if filled[0] > 1 else 0  # a single blank at the start is a fault, and not padding
    rows = np.arange(first, filled[-1] + 1)
    if cut_short:
        raise WigglewellError(f"{table.place(-1)}: the column {ge.name!r} has no value. The file seems cut off")
    if table.ends_abruptly and ge.index == len(table.columns) - 1:
        decimals = [len(re.split(r"[.,]", f"{cell}.")[1]) for cell in ge.texts[-20:]]
        if decimals[-1] < min(decimals[:-1]) == max(decimals) > 2:
            raise WigglewellError(f"{table.place(-1)}: the file seems cut off inside its last number. Remove that line")
    left_out = (axis.blank & ge.blank) | (axis.blank & axis.masked) | (ge.blank & ge.masked)
    kept = rows[~left_out[rows]]
    if len(kept) < len(table):
        remarks.notes.append(f"{len(table) - len(kept)} blank or masked points are left out.")
    return kept


def _points(
    table: Table,
    axis: Column,
    columns: list[Column],
    nanometres: float,
    reading: Reading,
    remarks: Remarks,
    plain: bool,
) -> Samples:
    rows = _filled_rows(table, axis, columns[0], remarks)
    position = table.values(axis, rows)
    steps = np.diff(position, prepend=position[0])
    for bad, cause in (
        (~(abs(nanometres * position) < 1e9), "is not a finite, plausible number"),
        (steps * np.sign(np.sign(steps).sum()) < 0, "is out of order. Sort the rows, or see --decimal"),
    ):
        if bad.any():
            raise WigglewellError(f"{table.place(rows[bad.argmax()])}: the position {position[bad][0]:g} {cause}")
    content, z = content_at(table, columns, rows, reading, remarks), nanometres * position
    repeats = (steps == 0)[1:]
    rounded = not (repeats.any() and are_drawn_steps(z, content.ge))
    if rounded and (even := unrounded(z, nanometres * quantum(position))) is not None:
        remarks.notes.append(
            f"The positions are rounded, and are put back on even steps of {abs(even[1] - even[0]):.3g} nm."
        )
        z = even

    stated, habit = direction.stated_by(axis), direction.habit_of(axis)
    stated = Evidence(1, "our rule for arrays") if plain and not (stated.sign or habit.sign) else stated
    if position.max() <= 0 and -1 in (stated.sign, habit.sign):  # the surface is at 0, so up is towards it
        stated, habit = NONE, Evidence(1, "a guess from the negative positions")
    labels = labels_of(table)
    names = direction.by_names([labels[row] for row in rows], z) if labels else NONE
    sign, source, doubt = direction.decide(reading.direction, [stated, names], [direction.by_cap(z, content.ge)], habit)
    along = "depth, against growth" if sign < 0 else "height, along growth"
    remarks.notes.append(f"The position is a {along}, by {source} (--direction).")
    differs_from_previous = np.append(True, (np.diff(z) != 0) | (np.diff(content.ge) != 0))
    kept = np.flatnonzero(differs_from_previous)
    if sign * z[-1] <= sign * z[0]:
        kept = kept[::-1]
    error = None if content.error is None else content.error[kept]
    return Samples(sign * z[kept], content.ge[kept], sign, error, quantum=content.quantum, doubt=doubt)


def _stack(
    table: Table, axis: Axis, columns: list[Column], nanometres: float, reading: Reading, remarks: Remarks
) -> Samples:
    layers = layers_of(table, axis.columns, columns, nanometres, reading, remarks)
    stated = [direction.by_names(labels_of(table), np.arange(len(table))), direction.stated_above(table.preamble)]
    if axis.beside and (position := table.tried(axis.beside)) is not None:
        sign, source = direction.stated_by(axis.beside)
        position = -position if sign < 0 and position.max() <= 0 else position  # a depth, written as negative
        stated.append(Evidence(sign * int(np.sign(position[-1] - position[0])), source))
        table.used.add(axis.beside)
    habit = Evidence(1, "our habit for the order of rows")
    sign, source, doubt = direction.decide(reading.direction, stated, [direction.by_cap(*layers.corners)], habit)
    order = "from the surface down" if sign < 0 else "in growth order"
    remarks.notes.append(f"Rows are layers, {order}, by {source} (--direction).")
    if (graded := layers.ge[:, 0] != layers.ge[:, 1]).any():
        told = remarks.warnings if sign < 0 and layers.thickness[graded].min() < 50 else remarks.notes
        told.append("A graded layer runs linearly from its first value to its second, along growth.")
    z, ge = layers.rows(slice(None, None, sign)).points()
    kept = np.append(True, (np.diff(z) != 0) | (abs(np.diff(ge)) > 1e-12))
    origin = z[-1] if sign < 0 else 0.0
    return Samples(z[kept] - origin, ge[kept], sign, layers=True, doubt=doubt, is_grown=bool(layers.rough.any()))


def samples_of(table: Table, reading: Reading, remarks: Remarks, plain: bool = False) -> Samples:
    """With `plain`, a position that says nothing else is a height in nm."""
    axis, content = _chosen(table, reading)
    unit, nanometres = _length_unit(axis.columns[0], reading, plain)
    remarks.notes.append(
        f"{'Thickness' if axis.layers else 'Position'} is {listed(axis.columns)}, in {unit}, and Ge is from "
        f"{listed(content)} (--z-column, --length-unit, --ge-column)."
    )
    if axis.layers:
        samples = _stack(table, axis, content, nanometres, reading, remarks)
    else:
        samples = _points(table, axis.columns[0], content, nanometres, reading, remarks, plain)
    if unused := [column for column in table.columns if column not in table.used and column.is_numeric]:
        shaping = axis.layers and not reading.interpolation and any(column.is_length for column in unused)
        (remarks.warnings if shaping else remarks.notes).append(f"These columns are left out: {listed(unused)}.")
    mark, growth = MARK.search(table.preamble), GROWTH.search(table.preamble)
    if growth:
        samples = replace(samples, growth=Growth(*map(float, growth.groups())))
    if mark and samples.sign > 0 and abs(float(mark[3]) - np.ptp(samples.z)) < 1e-3:
        return replace(samples, marked=(samples.z[0] + float(mark[1]), float(mark[2])))
    return samples
