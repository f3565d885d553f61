"""A converted table as Ge fractions along the growth axis."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.reading.conversion.germanium import fraction
from wigglewell.reading.conversion.layers import layers_of
from wigglewell.reading.conversion.points import points_of
from wigglewell.reading.layout.headers import Header
from wigglewell.reading.layout.roles import Layout
from wigglewell.reading.layout.rows import labels_of
from wigglewell.reading.options import Reading, Remarks
from wigglewell.reading.profiles import direction
from wigglewell.reading.profiles.direction import NONE, Evidence
from wigglewell.reading.profiles.rounding import are_drawn_steps, quantum, unrounded
from wigglewell.storage.comments import Comments

# Our own CSV files say where the well is. The span shows whether someone has changed their layers since.
MARK = re.compile(r"well_centre_nm=(-?\d+\.?\d*) well_width_nm=(\d+\.?\d*) span_nm=(\d+\.\d+)")


@dataclass(frozen=True, eq=False)
class Samples:
    """`z` in nm rises along growth, and may hold a position twice. The file's axis is `sign` times z."""

    z: Array
    ge: Array
    sign: int = 1
    error: Array | None = None
    marked: tuple[float, float] | None = None  # the well's centre and width
    comments: Comments = field(default_factory=Comments)
    layers: bool = False  # then the points are exact, and joined by straight lines
    quantum: float = 0.0  # that Ge is rounded to
    doubt: str | None = None  # about the direction
    is_grown: bool = True  # only a table of abrupt layers is a recipe


def _points(layout: Layout, reading: Reading, remarks: Remarks, plain: bool) -> Samples:
    (axis,), unit = layout.of("position"), layout.of("Ge", "Ge isotope")[0].unit
    rows, z, ge, error, cells = points_of(layout, remarks)
    nanometres, is_negative = axis.unit.scale or 1.0, z.max() <= 0
    is_drawn = (np.diff(z) == 0).any() and are_drawn_steps(z, ge)
    if not is_drawn and (even := unrounded(z, nanometres * quantum(z / nanometres))) is not None:
        step = abs(even[1] - even[0])
        remarks.notes.append(f"The positions are rounded, and are put back on even steps of {step:.3g} nm.")
        z = even

    stated, habit = direction.stated_by(Header(axis.column.name)), direction.habit_of(Header(axis.column.name))
    stated = Evidence(1, "our rule for arrays") if plain and not (stated.sign or habit.sign) else stated
    if is_negative and -1 in (stated.sign, habit.sign):  # the surface is at 0, so up is towards it
        stated, habit = NONE, Evidence(1, "a guess from the negative positions")
    labels = labels_of(layout.table)
    names = direction.by_names([labels[row] for row in rows], z) if any(labels) else NONE
    sign, source, doubt = direction.decide(reading.direction, [stated, names], [direction.by_cap(z, ge)], habit)
    along = "depth, against growth" if sign < 0 else "height, along growth"
    remarks.notes.append(f"The position is a {along}, by {source} (--direction).")
    differs_from_previous = np.append(True, (np.diff(z) != 0) | (np.diff(ge) != 0))
    kept = np.flatnonzero(differs_from_previous)
    if sign * z[-1] <= sign * z[0]:
        kept = kept[::-1]
    rounding = float(np.median(abs(fraction(cells + quantum(cells), unit) - ge)))
    return Samples(
        sign * z[kept], ge[kept], sign, None if error is None else error[kept], quantum=rounding, doubt=doubt
    )


def _stack(layout: Layout, reading: Reading, remarks: Remarks) -> Samples:
    layers, table = layers_of(layout, remarks), layout.table
    stated = [direction.by_names(labels_of(table), np.arange(len(table))), direction.stated_above(table.preamble)]
    for use in layout.of("order", "edge")[:1]:
        position = table.glance(use.column)
        position = position[np.isfinite(position)]
        sign, source = direction.stated_by(Header(use.column.name))
        position = -position if sign < 0 and position.max() <= 0 else position  # a depth, written as negative
        stated.append(Evidence(sign * int(np.sign(position[-1] - position[0])), source))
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


def samples_of(layout: Layout, reading: Reading, remarks: Remarks, plain: bool = False) -> Samples:
    """With `plain`, a position that says nothing else is a height."""
    samples = _points(layout, reading, remarks, plain) if layout.of("position") else _stack(layout, reading, remarks)
    samples = replace(samples, comments=Comments.of(layout.table.preamble))
    mark = MARK.search(layout.table.preamble)
    if mark and samples.sign > 0 and abs(float(mark[3]) - np.ptp(samples.z)) < 1e-3:
        return replace(samples, marked=(samples.z[0] + float(mark[1]), float(mark[2])))
    return samples
