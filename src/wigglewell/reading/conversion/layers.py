"""A table of layers as Ge against the distance from its first row: with grading, repeats and roughness."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from scipy.special import expit, ndtr

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.conversion.germanium import checked_fraction, shares
from wigglewell.reading.conversion.quantities import lengths_nm, refuse
from wigglewell.reading.formats import cells
from wigglewell.reading.formats.table import Column, Table
from wigglewell.reading.layout import vocabulary as v
from wigglewell.reading.layout.alloys import ends_in, is_shorthand
from wigglewell.reading.layout.roles import Layout, Use
from wigglewell.reading.layout.rows import labels_of

ENDLESS_NM = 1e4  # stands for a substrate's thickness
MOST_LAYERS = 100_000
ROUGH_STEP = 0.01  # nm


@dataclass(frozen=True)
class Layers:
    """In the table's order. `ge` has two columns, for a layer's start and end. `rough` is that of its upper side."""

    thickness: Array
    ge: Array
    rough: Array
    is_logistic: bool = False  # then `rough` is 4τ, and otherwise a Gaussian's standard deviation

    def rows(self, index: Array | slice) -> "Layers":
        return Layers(self.thickness[index], self.ge[index], self.rough[index], self.is_logistic)

    @property
    def corners(self) -> tuple[Array, Array]:
        return np.repeat(np.append(0, self.thickness.cumsum()), 2)[1:-1], self.ge.ravel()

    def turned(self, which: Array) -> "Layers":
        """With the grading of some layers the other way round."""
        return replace(self, ge=np.where(which[:, None], self.ge[:, ::-1], self.ge))

    @property
    def join_better_if_turned(self) -> Array:
        """The layers whose grading would meet its neighbours with smaller steps, if it ran the other way."""
        neighbours = np.column_stack([np.append(np.nan, self.ge[:-1, 1]), np.append(self.ge[1:, 0], np.nan)])
        as_written, turned = (np.nansum(abs(ends - neighbours), axis=1) for ends in (self.ge, self.ge[:, ::-1]))
        return turned < as_written - 1e-9

    def points(self) -> tuple[Array, Array]:
        """Of layers in growth order. A rough interface is an error function, as X-ray fits take it."""
        z, ge = self.corners
        edges, jumps = z[1:-1:2], np.diff(ge)[1::2]
        rough = [(e, jump, s) for e, jump, s in zip(edges, jumps, self.rough[:-1], strict=True) if jump and s]
        if not rough:
            return z, ge
        spans = (np.arange((e - 6 * s) // ROUGH_STEP, (e + 6 * s) // ROUGH_STEP + 2) for e, _, s in rough)
        fine = (np.unique(np.concatenate(list(spans))) + 0.3183) * ROUGH_STEP  # never on an edge
        fine = fine[(fine > 0) & (fine < z[-1])]
        order = np.argsort(np.append(z, fine), kind="stable")
        above = np.append(np.arange(len(z)) % 2 == 0, fine > 0)[order]  # which side of an edge a corner is on
        z, ge = np.append(z, fine)[order], np.append(ge, np.interp(fine, z, ge))[order]
        for edge, jump, sigma in rough:
            near = slice(*np.searchsorted(z, [edge - 7 * sigma, edge + 7 * sigma]))
            risen = expit(4 * (z[near] - edge) / sigma) if self.is_logistic else ndtr((z[near] - edge) / sigma)
            ge[near] += jump * (risen - np.where(z[near] == edge, above[near], z[near] > edge))
        return z, ge


def _by_formula(table: Table, column: Column, row: int) -> tuple[float, float] | None:
    """From this column's cell if that is text, and otherwise from the layer's name."""
    is_text = not (column.blank[row] or cells.is_number(column.texts[row]))
    found = {ends_in(one.texts[row]) for one in ([column] if is_text else table.columns)} - {None}
    return found.pop() if len(found) == 1 else None


def _ends(table: Table, content: list[Use], row: int) -> list[str] | None:
    """The cells of a layer's start and end, if they are numbers."""
    first, last = content[0].column, content[-1].column
    cell = first.texts[row]
    if graded := cells.RANGE.fullmatch(cell):
        return [end + "%" * cell.endswith("%") for end in graded.groups()]
    # nextnano gives a pure material no share at all, which in Si(x)Ge(1-x) would read as pure Ge.
    is_placeholder = content[0].unit.species == "si" and re.fullmatch(r"0[.,]?0*", cell)
    if not cells.is_number(cell) or (is_placeholder and _by_formula(table, first, row) == (0, 0)):
        return None
    return [cell, cell if last.blank[row] else last.texts[row]]


def _ge(layout: Layout, remarks: Remarks) -> Array:
    """At each layer's start and end."""
    table, content = layout.table, layout.of("Ge", "Ge isotope", "Ge at an end")
    column, unit, rows = content[0].column, content[0].unit, np.arange(len(layout.table))
    if content[0].role == "Ge isotope":
        total = np.sum([shares(table, rows, use) for use in content], axis=0)
        return np.repeat(checked_fraction(table, rows, total, unit)[:, None], 2, axis=1)
    ge = np.empty((len(table), 2))
    ends = {row: pair for row in rows.tolist() if (pair := _ends(table, content, row))}
    for row in sorted(set(rows.tolist()) - set(ends)):
        if (by_formula := _by_formula(table, column, row)) is None:
            raise WigglewellError(
                f"{table.place(row)}: {column.texts[row]!r} in the column {column.name!r} does not give the Ge "
                "content. Write a number, a range such as 0-30, or a formula such as Si0.7Ge0.3"
            )
        ge[row] = by_formula
    named = {one.texts[row] for one in table.columns for row in set(rows.tolist()) - set(ends)}
    for name in sorted(filter(is_shorthand, named)):
        remarks.warnings.append(f"The number in {name!r} is taken as the share of Ge. Else write it as Si0.7Ge0.3.")
    if ends:
        twice = np.repeat(list(ends), 2)
        column = replace(column, cells=[cell for pair in ends.values() for cell in pair])
        pairs = replace(table, columns=[column], lines=[table.lines[row] for row in twice] if table.lines else ())
        values = shares(pairs, np.arange(len(twice)), replace(content[0], column=column))
        ge[list(ends)] = checked_fraction(table, twice, values, unit).reshape(-1, 2)
    if len(ends) < len(rows):
        remarks.notes.append("Where no number is given, Ge is read from the material's formula.")
    return ge


def _order_of_growth(layout: Layout, remarks: Remarks) -> Array:
    """The rows, with each block as often as it is grown. Neighbours with one count form a block."""
    table = layout.table
    if not layout.of("repeats"):
        return np.arange(len(table))
    column = layout.of("repeats")[0].column
    texts = ["1" if blank else text.strip("x× ") for text, blank in zip(column.texts, column.blank, strict=True)]
    counts = cells.numbers(texts, table.place, column.name, table.decimal)
    order: list[int] = []
    for count, group in groupby(range(len(table)), lambda row: counts[row]):
        block = list(group)
        first, last = table.place(block[0]), table.place(block[-1])
        if count % 1 or not 1 <= count <= MOST_LAYERS / len(table) or (count > 1 and len(block) == 1):
            raise WigglewellError(
                f"{first}: {column.name!r} is {count:g}. Give every layer of a block the same whole count, "
                f"for at most {MOST_LAYERS} layers in all"
            )
        order += block * int(count)
        if count > 1:
            told = remarks.warnings if len(block) > 3 else remarks.notes  # it could be two blocks
            told.append(f"From {first} to {last} is one block, grown {count:g} times ({column.name!r}).")
    return np.array(order)


def _roughness(layout: Layout, remarks: Remarks) -> Array:
    rough = np.zeros(len(layout.table))
    for use in layout.of("roughness", "four tau"):
        given = np.flatnonzero(~use.column.blank)
        rough[given] = lengths_nm(layout.table, given, use)
        refuse(layout.table, given, (rough[given] < 0) | (rough[given] > 20), use, "must lie from 0 to 20 nm")
        width = "standard deviation" if use.role == "roughness" else "logistic width"
        remarks.notes.append(
            f"{use.column.name!r} is the {width} of each layer's upper interface, and is taken as "
            "intermixing. Roughness wider than the dot would blur less (--interpolation steps)."
        )
    return rough


def _thickness(layout: Layout) -> Array:
    """From a column of its own, or from each layer's edges. An outermost layer may have none."""
    table, axis, outermost = layout.table, layout.of("thickness", "edge"), (0, len(layout.table) - 1)
    unsaid = cells.BLANKS | cells.ENDLESS | {"substrate"}
    given = np.delete(np.arange(len(table)), [row for row in outermost if axis[-1].column.texts[row].lower() in unsaid])
    lengths = [lengths_nm(table, given, use) for use in axis]
    thickness = np.full(len(table), ENDLESS_NM)
    thickness[given] = lengths[0] if len(axis) == 1 else abs(lengths[1] - lengths[0])
    refuse(table, given, thickness[given] < 0, axis[0], "is negative, which no layer's thickness is")
    labels = labels_of(table)
    for row in outermost:  # X-ray fits give the substrate no thickness
        if thickness[row] == 0 and v.BOTTOM_LAYERS & set(labels[row].split()):
            thickness[row] = ENDLESS_NM
    return thickness


def layers_of(layout: Layout, remarks: Remarks) -> Layers:
    layers = Layers(_thickness(layout), _ge(layout, remarks), _roughness(layout, remarks), bool(layout.of("four tau")))
    return layers.rows(_order_of_growth(layout, remarks))
