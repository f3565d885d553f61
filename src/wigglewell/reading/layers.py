"""A table of layers as Ge against the distance from its first row: with grading, repeats and roughness."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from scipy.special import ndtr

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.reading import vocabulary as v
from wigglewell.reading.cells import NUMBER, RANGE, alloy_in, numbers
from wigglewell.reading.composition import content_at, refuse_outside, unit_of
from wigglewell.reading.options import Reading, Remarks
from wigglewell.reading.table import Column, Table, only

ENDLESS_NM = 1e4  # stands for a substrate's thickness
MOST_LAYERS = 100_000
ROUGH_STEP = 0.01  # nm


@dataclass(frozen=True)
class Layers:
    """In the table's order. `ge` has two columns, for a layer's start and end. `rough` is that of its upper side."""

    thickness: Array
    ge: Array
    rough: Array

    def rows(self, index: Array | slice) -> "Layers":
        return Layers(self.thickness[index], self.ge[index], self.rough[index])

    @property
    def corners(self) -> tuple[Array, Array]:
        return np.repeat(np.append(0, self.thickness.cumsum()), 2)[1:-1], self.ge.ravel()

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
            ge[near] += jump * (ndtr((z[near] - edge) / sigma) - np.where(z[near] == edge, above[near], z[near] > edge))
        return z, ge


def labels_of(table: Table) -> list[str]:
    """Each row's words."""
    worded = [column.cells for column in table.columns if isinstance(column.cells, list) and not column.is_numeric]
    return [" ".join(cells).lower() for cells in zip(*worded, strict=True)] if worded else []


def _ge_of_row(table: Table, column: Column, row: int) -> float:
    """From a formula in this column, or from the layer's name if the cell is blank."""
    cells = [other.texts[row] for other in table.columns] if column.blank[row] else [column.texts[row]]
    found = {ge for cell in cells if (ge := alloy_in(cell)) is not None}
    if len(found) != 1:
        raise WigglewellError(
            f"{table.place(row)}: {column.texts[row]!r} in the column {column.name!r} does not give the Ge content. "
            "Write a number, a range such as 0-30, or a formula such as Si0.7Ge0.3"
        )
    return found.pop()


def _ge(table: Table, columns: list[Column], rows: Array, reading: Reading, remarks: Remarks) -> Array:
    if columns[0].isotope:
        return np.repeat(content_at(table, columns, rows, reading, remarks).ge[:, None], 2, axis=1)
    table.used.update(columns)
    pairs = {}
    for row in rows.tolist():
        first, last = columns[0].texts[row], columns[-1].texts[row]
        if graded := RANGE.fullmatch(first):
            pairs[row] = [graded[1], graded[2]]
        elif NUMBER.fullmatch(first):
            pairs[row] = [first, first if columns[-1].blank[row] else last]
    ge, given = np.empty((len(table), 2)), np.repeat(list(pairs), 2)
    if pairs:
        texts = [cell for pair in pairs.values() for cell in pair]
        cells = np.array(numbers(texts, lambda i: table.place(given[i]), columns[0].name, table.decimal))
        unit = unit_of(table, columns[0], cells, reading, remarks)
        refuse_outside(table, given, cells, unit)
        remarks.notes.append(f"{unit}, up to {cells.max():g} (--ge-unit).")
        ge[given[::2]] = unit.fraction(cells).reshape(-1, 2)
    for row in sorted(set(rows.tolist()) - set(pairs)):
        ge[row] = _ge_of_row(table, columns[0], row)
    if len(pairs) < len(rows):
        remarks.notes.append("Where no number is given, Ge is read from the material's formula.")
    return ge[rows]


def _repeated(table: Table, rows: Array, remarks: Remarks) -> Array:
    """Indices into `rows`, with each block as often as it is grown. Neighbours with one count form a block."""
    for row, text in enumerate(labels_of(table)):
        if re.search(v.REPEAT_IN_TEXT, text):
            raise WigglewellError(f"{table.place(row)}: {text!r} seems to repeat layers. Give a column 'Repeats'")
    for column in (c for c in table.columns if c.says(v.REPEATS) and c.is_numeric and c not in table.used):
        cells = ["1" if column.blank[row] else column.texts[row].strip("x× ") for row in rows]
        counts = np.array(numbers(cells, lambda i: table.place(rows[i]), column.name, table.decimal))
        if column.length or (abs(np.diff(counts)) == 1).all() or (column.words == {"n"} and (counts % 1).any()):
            continue  # a period's length, the rows' numbers or a refractive index
        table.used.add(column)
        order: list[int] = []
        for count, group in groupby(range(len(rows)), lambda i: counts[i]):  # noqa: B023
            block = list(group)
            if count % 1 or not 1 <= count <= MOST_LAYERS / len(rows) or (count > 1 and len(block) == 1):
                raise WigglewellError(
                    f"{table.place(rows[block[0]])}: {column.name!r} is {count:g}. Give every layer of a block the "
                    f"same whole count, for at most {MOST_LAYERS} layers in all"
                )
            order += block * int(count)
            first, last = table.place(rows[block[0]]), table.place(rows[block[-1]])
            told = remarks.warnings if len(block) > 3 else remarks.notes  # it could be two blocks
            if count > 1:
                told.append(f"From {first} to {last} is one block, grown {count:g} times ({column.name!r}).")
        return np.array(order)
    return np.arange(len(rows))


def _roughness(table: Table, rows: Array, nanometres: float, reading: Reading, remarks: Remarks) -> Array:
    found = [c for c in table.columns if c.is_numeric and c not in table.used and not c.species]
    found = [c for c in found if c.says(v.ROUGHNESS | v.INTERFACE) and not c.scale and not reading.interpolation]
    rough = np.zeros(len(table))
    if not found:
        return rough[rows]
    column = only(found, "roughness", "your editor: keep one")
    if not column.says(v.ROUGHNESS) or (column.stated_unit and not column.length):
        raise WigglewellError(
            f"{column.name!r} does not say how an interface's width is defined. Name it 'Roughness (nm)' if it is a "
            "Gaussian's standard deviation, or keep the interfaces abrupt with --interpolation steps"
        )
    given = rows[~column.blank[rows]]
    rough[given] = table.values(column, given)
    rough *= v.NANOMETRES[column.length[0]] * column.length[1] if column.length else nanometres
    if not ((rough >= 0) & (rough <= 20)).all():
        raise WigglewellError(f"{column.name!r} must lie from 0 to 20 nm")
    remarks.notes.append(
        f"{column.name!r} is the standard deviation of each layer's upper interface, and is taken as intermixing. "
        "Roughness wider than the dot would blur less (--interpolation steps)."
    )
    return rough[rows]


def layers_of(
    table: Table, axis: list[Column], content: list[Column], nanometres: float, reading: Reading, remarks: Remarks
) -> Layers:
    """`axis` is the thickness, or where each layer starts and ends. An outermost layer may have no thickness."""
    labels, column = labels_of(table) or [""] * len(table), axis[-1]
    foreign = [content[0].blank[i] or not content[0].is_numeric for i in range(len(table))]
    rows = np.array([i for i, text in enumerate(labels) if not (foreign[i] and re.search(v.NOT_ALLOY, text))], int)
    rows = rows[~(column.blank & content[0].blank)[rows] | np.array([bool(labels[i].strip()) for i in rows], bool)]
    rows = np.array([row for row in rows if not re.search(v.FOOTER, labels[row])], int)
    if len(rows) < 3:
        raise WigglewellError("it holds fewer than three layers of Si and Ge")
    if len(rows) < len(table):
        remarks.notes.append("Rows that are no layer of Si or Ge are left out.")
    endless = [row for row in (rows[0], rows[-1]) if column.texts[row].lower() in v.BLANKS | v.ENDLESS]
    given, thickness = np.setdiff1d(rows, endless), np.full(len(table), ENDLESS_NM)
    values = table.values(column, given)
    thickness[given] = nanometres * (values if len(axis) == 1 else abs(values - table.values(axis[0], given)))
    if (bad := ~((thickness >= 0) & (thickness < 1e9))).any():
        raise WigglewellError(f"{table.place(int(bad.argmax()))}: a layer cannot be {thickness[bad][0]:g} nm thick")
    for row in (rows[0], rows[-1]):  # X-ray fits give the substrate no thickness
        if thickness[row] == 0 and v.BOTTOM_LAYERS & set(labels[row].split()):
            thickness[row] = ENDLESS_NM
    layers = Layers(thickness[rows], _ge(table, content, rows, reading, remarks), np.zeros(len(rows)))
    layers = replace(layers, rough=_roughness(table, rows, nanometres, reading, remarks))
    return layers.rows(_repeated(table, rows, remarks))
