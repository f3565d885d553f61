"""Which column of a profile is the position, or the layers' thickness, and in which unit."""

from typing import NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.reading.formats.units import LENGTHS, NANOMETRES
from wigglewell.reading.layout import vocabulary as v
from wigglewell.reading.layout.evidence import Clue, Field, leaders, listed, named, only, weigh
from wigglewell.reading.layout.roles import Unit
from wigglewell.reading.options import Reading

ROUNDED_NM = 0.006  # by which a thickness with two decimals can be off
MOST_ORDERED_LAYERS = 10  # more thicknesses than this, all in order, are a running sum
MOST_DIFFERENT_LAYERS = 60  # more lengths than this, out of order, are points that were shuffled


def has_length(one: Field) -> bool:
    return bool(one.length and one.is_length) or bool(one.row_units and one.row_units <= LENGTHS.keys())


CLUES = [
    Clue(4, "it has a unit of length", has_length),
    Clue(6, "it is named as the growth axis", lambda one: one.says(v.POSITIONS[0])),
    Clue(4.5, "it is named as a position", lambda one: one.says(v.POSITIONS[1]) and not one.says(v.POSITIONS[0])),
    Clue(
        3,
        "it is named as a thickness",
        lambda one: one.says(v.THICKNESS) and not one.says(frozenset().union(*v.POSITIONS)),
    ),
    Clue(-20, "it is an error or an interface's width", lambda one: one.says(v.ROUGHNESS | v.INTERFACE | v.ERRORS)),
    Clue(-20, "it is a time", lambda one: one.says(v.TIME) and not one.length),
    Clue(-20, "it is a concentration or a signal", lambda one: one.measure),
]


class Axis(NamedTuple):
    """Layers have a thickness, or a start and an end. `beside` is a position that comes with a thickness."""

    fields: list[Field]
    role: str
    reason: str
    beside: Field | None = None
    repeated: tuple[Field, ...] = ()  # the same thicknesses in another unit


def _is_thickness(one: Field) -> bool:
    if not one.says(v.THICKNESS) or one.says(v.CUMULATIVE.union(*v.POSITIONS)):
        return False
    steps = np.sign(np.diff(one.values))
    return len(steps) < MOST_ORDERED_LAYERS or bool(abs(steps.sum()) < 0.9 * len(steps))


def _goes_back_and_forth(one: Field) -> bool:
    """As thicknesses do and positions cannot, in a column that is not named as a position."""
    steps = np.sign(np.diff(one.values))
    turns = np.count_nonzero(np.diff(steps[steps != 0]))
    is_short = len(steps) < MOST_DIFFERENT_LAYERS or len(np.unique(one.values)) < MOST_ORDERED_LAYERS
    are_sizes = bool((one.values[1:-1] > 0).all() and (one.values >= 0).all())
    return int(turns) > len(steps) / 5 and is_short and are_sizes and not one.says(v.CUMULATIVE.union(*v.POSITIONS))


def axis_of(one: Field, reason: str) -> Axis:
    if _is_thickness(one):
        return Axis([one], "thickness", reason)
    if _goes_back_and_forth(one):
        return Axis([one], "thickness", f"{reason}, and it goes back and forth as no position does")
    return Axis([one], "position", reason)


def _adds_up(thickness: Field, position: Field) -> bool:
    """Whether the position is each layer's start, middle or end. Even bins are samples, and not layers."""
    sizes, gaps = thickness.values, abs(np.diff(position.values))
    if len(sizes) != len(position.values) or len(sizes) <= MOST_ORDERED_LAYERS:
        return len(thickness.table) <= MOST_ORDERED_LAYERS or bool(np.isnan(thickness.numbers[[0, -1]]).any())
    expected = sizes[1:], sizes[:-1], (sizes[1:] + sizes[:-1]) / 2
    fits = any(np.median(abs(gaps / (one + 1e-30) - 1)) < 0.05 for one in expected)
    return fits and bool(np.ptp(sizes) > 0.5 * sizes.min())


def _are_edges(fields: list[Field]) -> bool:
    first, second = fields[0].values, fields[-1].values
    if len(fields) != 2 or not 2 < len(first) == len(second):
        return False
    return np.allclose(first[1:], second[:-1]) or np.allclose(first[:-1], second[1:])


def _beside_ge(fields: list[Field], content: list[Field]) -> list[Field]:
    """Where each species has its own copy of the axis, Ge's is the nearest to its left."""
    are_copies = len({one.column.title or one.name for one in fields}) == 1
    left = [one for one in fields if content and one.column.index < content[0].column.index]
    return left[-1:] if are_copies and left else fields


def _stated_once(sizes: list[Field]) -> list[Field]:
    """A sheet may give each thickness in monolayers too. The other column is taken, and both must agree."""
    counted = [one for one in sizes if one.length and one.length[0] == "ml"]
    if len(sizes) != 2 or len(counted) != 1 or not all(one.length for one in sizes):
        return sizes
    first, second = (one.numbers * one.length[1] * NANOMETRES[one.length[0]] for one in sizes if one.length)
    differ = ~np.isclose(first, second, rtol=0.002, atol=ROUNDED_NM, equal_nan=True)
    if differ.any():
        raise WigglewellError(
            f"{sizes[0].table.place(int(differ.argmax()))}: the columns {listed(sizes)} disagree. A spreadsheet may "
            "have taken a point for thousands. Correct the cell, or choose a column with --thickness-column"
        )
    return [one for one in sizes if one not in counted]


def find_axis(fields: list[Field], content: list[Field], reading: Reading) -> Axis | None:
    if reading.thickness_column is not None:
        found = named(fields, reading.thickness_column, "--thickness-column")
        return Axis([only(found, "thickness", "--thickness-column and its number")], "thickness", "you chose it")
    if reading.z_column is not None:
        copies = _beside_ge(named(fields, reading.z_column, "--z-column"), content)
        given = only(copies, "position", "--z-column and its number")
        return axis_of(given, "you chose it")
    ranking = weigh((one for one in fields if one.is_numeric and one not in content), CLUES, least=3)
    reasons = {one.field: one.reason for one in ranking}
    sizes = [one for one in reasons if (one.is_length or has_length(one)) and _is_thickness(one)]
    sizes = [one for one in sizes if "thickness" in one.words] or sizes
    least = 7 if sizes else 0  # beside a thickness, a position needs both a name and a unit
    found = _beside_ge(leaders([one for one in ranking if one.field not in sizes and one.score >= least]), content)
    if sizes and (not found or _adds_up(sizes[0], found[0])):
        size = only(_stated_once(sizes), "thickness", "--z-column")
        repeated = tuple(one for one in sizes if one is not size)
        return Axis([size], "thickness", reasons[size], found[0] if found else None, repeated)
    if found and _are_edges(found):
        return Axis(found, "edge", "each layer ends where the next one starts")
    return axis_of(only(found, "position", "--z-column"), reasons[found[0]]) if found else None


def length_unit(one: Field, given: str | None, otherwise: Unit | None, advice: str) -> Unit:
    """A cell's own unit always comes first."""
    column = one.unit_column.column if one.unit_column else None
    if given:
        return Unit(given, NANOMETRES[given], "you gave the unit", column)
    if one.length:
        name, factor = one.length
        shown = name if factor == 1 else f"{factor:g} {name}"
        return Unit(shown, factor * NANOMETRES[name], "the header states the unit", column)
    if one.row_units:
        return one.unit_by_rows()
    if otherwise and not one.stated_unit:
        return otherwise
    cause = f"the header of {one.name!r} does not say its unit"
    if one.stated_unit:
        cause += f" in a way that we know, for {one.stated_unit!r} is unknown or ambiguous"
    raise WigglewellError(f"{cause} {advice}")
