"""A converted table as Ge fractions along the growth axis."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.predict.wafer import Doubt, OwnLayer, Remarks
from wigglewell.reading.conversion.germanium import fraction
from wigglewell.reading.conversion.layers import ENDLESS_NM, Layers, layers_of
from wigglewell.reading.conversion.points import points_of
from wigglewell.reading.layout import vocabulary as v
from wigglewell.reading.layout.evidence import fields_of
from wigglewell.reading.layout.headers import Header
from wigglewell.reading.layout.omissions import THINNEST_BUFFER
from wigglewell.reading.layout.roles import Layout
from wigglewell.reading.layout.rows import labels_of
from wigglewell.reading.options import Reading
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
    doubt: Doubt | None = None  # about the direction
    is_grown: bool = True  # only a table of abrupt layers is a recipe
    rows: Sequence[OwnLayer] = ()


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
    is_custom = z.min() >= 0 or (
        habit.sign > 0 and not is_negative
    )  # a distance around an interface may run either way
    sign, source, doubt = direction.decide(
        reading.direction, [stated, names], [direction.by_cap(z, ge)], habit, is_custom
    )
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


def _graded_by_rows(layers: Layers, layout: Layout, sign: int, remarks: Remarks) -> Layers:
    """With each grading in the order of the rows, in which it is written unless its columns name the sides."""
    if not (graded := layers.ge[:, 0] != layers.ge[:, 1]).any():
        return layers
    first = Header(layout.of("Ge", "Ge at an end")[0].column.name)
    if layout.of("Ge at an end") and first.says(v.UPPER | v.LOWER):
        remarks.notes.append("A graded layer runs linearly between the values at its top and at its bottom.")
        return layers.turned(graded & (first.says(v.UPPER) == (sign > 0)))
    remarks.notes.append("A graded layer runs linearly from its first value to its second, in the order of the rows.")
    is_backwards, is_buffer = layers.join_better_if_turned, layers.thickness >= THINNEST_BUFFER
    if (is_backwards & is_buffer).any():
        remarks.notes.append("A graded buffer is turned to meet its neighbours. As written, it would be a second well.")
    if sign < 0 and (is_backwards & ~is_buffer).any():
        remarks.warnings.append(
            "A graded layer is taken from its first value to its second, downwards as the rows run. "
            "If it is written along growth, swap the two values."
        )
    return layers.turned(is_backwards & is_buffer)


def _by_the_ends(layers: Layers, layout: Layout) -> tuple[Evidence, Evidence]:
    """What the outer layers show, and what we guess if one has no thickness: it may be the cap or the substrate."""
    is_known = np.full(len(layers.thickness), True)
    is_known[[0, -1]] = ~layout.of("thickness", "edge")[-1].column.blank[[0, -1]]
    is_known |= layers.ge.max(axis=1) > layers.ge.max() / 2
    if not is_known.any():
        return NONE, NONE
    guess = direction.by_cap(*layers.corners).sign
    source = "a guess that the outer layer of Si, whose thickness has no value, is the substrate and not the cap"
    return direction.by_cap(*layers.rows(is_known).corners), Evidence(guess, source)


def _check_the_numbering(layout: Layout, reading: Reading) -> None:
    """A spreadsheet may have sorted the rows, which the text above them does not show."""
    for one in fields_of(layout.table):
        if not (one.is_numeric and one.words and one.words <= {"layer", "no", "nr", "number", "step"}):
            continue
        steps = set(np.sign(np.diff(one.values)))
        is_turned = steps == {-1} and direction.stated_above(layout.table.preamble).sign > 0 and not reading.direction
        if is_turned or (steps == {-1, 1} and len(set(one.values)) == len(layout.table)):
            remedy = "Sort the rows by that column" + ", or give --direction depth" * is_turned
            raise WigglewellError(f"the numbers in {one.name!r} contradict the order of the rows. {remedy}")


def _stack(layout: Layout, reading: Reading, remarks: Remarks) -> Samples:
    _check_the_numbering(layout, reading)
    layers, table = layers_of(layout, remarks), layout.table
    stated = [direction.by_names(labels_of(table), np.arange(len(table))), direction.stated_above(table.preamble)]
    for use in layout.of("order", "edge")[:1]:
        position = table.glance(use.column)
        position = position[np.isfinite(position)]
        sign, source = direction.stated_by(Header(use.column.name))
        position = -position if sign < 0 and position.max() <= 0 else position  # a depth, written as negative
        stated.append(Evidence(sign * int(np.sign(position[-1] - position[0])), source))
    seen, guess = _by_the_ends(layers, layout)
    habit = guess if guess.sign and not seen.sign else Evidence(1, "our habit for the order of rows")
    sign, source, doubt = direction.decide(reading.direction, stated, [seen], habit)
    order = "from the surface down" if sign < 0 else "in growth order"
    remarks.notes.append(f"Rows are layers, {order}, by {source} (--direction).")
    layers = _graded_by_rows(layers, layout, sign, remarks)
    grown = (layers if sign > 0 else layers.turned(np.full(len(layers.ge), True))).rows(slice(None, None, sign))
    z, ge = grown.points()
    kept = np.append(True, (np.diff(z) != 0) | (abs(np.diff(ge)) > 1e-12))
    origin = z[-1] if sign < 0 else 0.0
    rows = _own_layers(grown, _names(layout, len(grown.ge))[::sign], origin)
    is_grown = bool(layers.rough.any())
    return Samples(z[kept] - origin, ge[kept], sign, layers=True, doubt=doubt, is_grown=is_grown, rows=rows)


def _names(layout: Layout, count: int) -> list[str]:
    """Those of repeated rows would read as repeats again, so they are left out."""
    worded = [one.column.texts for one in fields_of(layout.table) if one.sample and not one.is_numeric]
    return worded[0] if worded and len(layout.table) == count else [""] * count


def _own_layers(layers: Layers, names: list[str], origin: float) -> list[OwnLayer]:
    middles = layers.thickness.cumsum() - layers.thickness / 2 - origin
    rows = zip(names, layers.thickness.tolist(), layers.ge.tolist(), middles.tolist(), strict=True)
    return [OwnLayer(name, None if size == ENDLESS_NM else size, tuple(ge), z) for name, size, ge, z in rows]


def samples_of(layout: Layout, reading: Reading, remarks: Remarks, plain: bool = False) -> Samples:
    """With `plain`, a position that says nothing else is a height."""
    samples = _points(layout, reading, remarks, plain) if layout.of("position") else _stack(layout, reading, remarks)
    samples = replace(samples, comments=Comments.of(layout.table.preamble))
    mark = MARK.search(layout.table.preamble)
    if mark and np.ptp(samples.z) > max(1000 * float(mark[3]), 10 * ENDLESS_NM):
        raise WigglewellError("its layers disagree with its span_nm. A spreadsheet may have taken points for thousands")
    if mark and samples.sign > 0 and abs(float(mark[3]) - np.ptp(samples.z)) < 1e-3:
        return replace(samples, marked=(samples.z[0] + float(mark[1]), float(mark[2])))
    return samples
