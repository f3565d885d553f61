"""Which rows count: not a summary, not another quantity of a long table, and not a layer of oxide."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.formats import prose
from wigglewell.reading.formats.cells import is_word, plain
from wigglewell.reading.formats.grid import spanning
from wigglewell.reading.formats.table import Column, Table
from wigglewell.reading.layout import vocabulary as v
from wigglewell.reading.layout.alloys import alloy_in
from wigglewell.reading.layout.evidence import Field, fields_of
from wigglewell.reading.layout.headers import Header

MOST_KINDS = 30  # of species or quantities in a long table


def labels_of(table: Table) -> list[str]:
    """Each row's words."""
    worded = [one.column.texts for one in fields_of(table) if one.sample and not one.is_numeric]
    return [" ".join(cells).lower() for cells in zip(*worded, strict=True)] if worded else [""] * len(table)


def without(table: Table, rows: list[int], what: str, remarks: Remarks) -> Table:
    if rows:
        remarks.notes.append(f"Left out as {what}: {', '.join(map(table.place, rows[:8]))}.")
    return table.take(np.delete(np.arange(len(table)), rows))


def without_footer(table: Table, position: Field, remarks: Remarks) -> Table:
    """Rows before or after the points that have a word for a position."""
    texts, end = position.column.cells, len(table)
    while isinstance(texts, list) and end > 3 and is_word(texts[end - 1]) and texts[end - 1][:1].isalpha():
        end -= 1
    return without(table, list(range(end, len(table))), "a footer", remarks)


def _layers_written_in(table: Table, row: int) -> list[prose.Written]:
    """Those of a cell that gives two or more, each with its thickness."""
    for cell in (column.texts[row] for column in table.columns):
        if len(prose.lengths_in(cell)) > 1 and prose.MATERIAL.search(cell):
            with suppress(WigglewellError):  # then it is a remark
                return prose.layers_in(cell)
    return []


def with_written_layers(thickness: Field, content: Field) -> Table:
    """A row such as '5 x (Si 1.2 nm / Si0.9Ge0.1 0.4 nm)' becomes a row for each layer."""
    table = thickness.table
    written = [_layers_written_in(table, row) for row in range(min(len(table), prose.MOST_LINES))]
    if not any(written):
        return table
    written += [[]] * (len(table) - len(written))
    sources: list[tuple[int, prose.Written | None]] = []
    for row, layers in enumerate(written):
        sources += [(row, layer) for layer in layers] if layers else [(row, None)]
    if len(sources) > prose.MOST_LAYERS:
        raise WigglewellError(f"the stack may have at most {prose.MOST_LAYERS} layers")
    counts = [one.column for one in thickness.fields if one.says(v.REPEATS) and not one.length]

    def cell(column: Column, row: int, layer: prose.Written | None) -> str:
        has_own_count = 2 * len(set(written[row])) <= len(written[row])
        if layer is None or (column in counts and not has_own_count):
            return column.texts[row]
        if column is thickness.column:
            return layer.thickness
        return layer.material if column is content.column else ""

    columns = [replace(column, cells=[cell(column, *source) for source in sources]) for column in table.columns]
    return replace(table, columns=columns, lines=[table.lines[row] for row, _ in sources] if table.lines else ())


def only_layers(table: Table, thickness: Field, content: Field, remarks: Remarks) -> Table:
    def is_foreign(row: int, label: str) -> bool:
        if re.search(v.FOOTER, label):
            return True
        if content.is_numeric and not content.column.blank[row]:
            return False
        if prose.lengths_in(label) and not re.search(v.NOT_ALLOY, label):
            return False
        names_alloy = any(alloy_in(column.texts[row]) is not None for column in table.columns)
        is_empty = content.column.blank[row] and thickness.column.blank[row] and not names_alloy
        return is_empty or bool(re.search(v.NOT_ALLOY, label))

    labels = labels_of(table)
    has_counts = any(one.says(v.REPEATS) and not one.length for one in content.fields)
    for row, label in enumerate([] if has_counts else labels):
        if re.search(v.REPEAT_IN_TEXT, label):
            raise WigglewellError(
                f"{table.place(row)}: {label!r} seems to repeat layers. "
                "Give each row of the block its count in a column 'Repeats' instead"
            )
    foreign = [row for row, label in enumerate(labels) if is_foreign(row, label)]
    if not foreign:
        return table
    texts = (" ".join(column.texts[row] for column in table.columns) for row in foreign if thickness.column.blank[row])
    return without(
        replace(table, preamble="\n".join([table.preamble, *texts])), foreign, "no layer of Si or Ge", remarks
    )


def _kinds(one: Field) -> list[Header]:
    """What a column of text repeats."""
    if one.is_numeric or len(set(one.sample)) > MOST_KINDS:
        return []
    kinds = set(map(plain, set(one.column.texts)))
    return [Header(kind) for kind in sorted(kinds)] if 2 <= len(kinds) <= min(MOST_KINDS, len(one.table) / 3) else []


def _rows_of(one: Field, wanted: list[Header], what: str, remarks: Remarks) -> Table:
    if len(wanted) > 1:
        names = ", ".join(repr(kind.name) for kind in wanted)
        raise WigglewellError(f"the column {one.name!r} names {names} as the {what}. Keep only the rows of one")
    remarks.notes.append(
        f"The column {one.name!r} names each row's {what}, so only the rows of {wanted[0].name!r} count."
    )
    return one.table.take(np.flatnonzero([plain(cell) == wanted[0].name for cell in one.column.texts]))


def only_germanium(table: Table, remarks: Remarks) -> Table:
    """A long table has a row for each position and species. Its columns then speak of Ge alone."""
    fields = fields_of(table)
    if any(one.says(v.THICKNESS) for one in fields):
        return table
    for one in fields:
        kinds = _kinds(one)
        are_elements = all((kind.is_species or kind.species) and "sige" not in kind.words for kind in kinds)
        if are_elements and (wanted := [kind for kind in kinds if kind.species == "ge"]):
            table, species = _rows_of(one, wanted, "species", remarks), f"{wanted[0].isotope or ''}Ge"
            named = (replace(table.columns[i], above=() if f.is_length else (species,)) for i, f in enumerate(fields))
            return replace(table, columns=list(named))
    return table


def only_splittings(table: Table, remarks: Remarks) -> Table:
    """A long table has a row for each dot and quantity."""
    fields = fields_of(table)
    for one in [] if any(other.is_numeric and other.says(v.VALLEY) for other in fields) else fields:
        if wanted := [kind for kind in _kinds(one) if kind.says(v.VALLEY) or re.match(r"E_?[vV]\b", kind.name)]:
            return _rows_of(one, wanted, "quantity", remarks)
    return table


def only_one_wafer(table: Table, chosen: str | None, remarks: Remarks) -> Table:
    """A blank cell belongs to the wafer above it. A column that differs in nearly every row only numbers them."""
    for one in fields_of(table):
        if not one.says(v.WAFERS) or not one.words <= v.WAFERS | v.NAMES - {"dot", "qubit", "point"}:
            continue
        wafers: list[str] = list(accumulate(one.column.texts, spanning))
        names = sorted(set(wafers))
        if chosen == "all" or not (chosen in names or 2 <= len(names) <= len(table) / 2):
            continue
        if chosen not in names:
            raise WigglewellError(
                f"the column {one.name!r} names the wafers {', '.join(names[:8])}. "
                "Choose one with --wafer, or give --wafer all if they are alike"
            )
        remarks.notes.append(f"Only the rows of the wafer {chosen!r} count (--wafer).")
        return table.take(np.flatnonzero([wafer == chosen for wafer in wafers]))
    if chosen not in (None, "all"):
        raise WigglewellError(f"--wafer {chosen}: no column of wafers has that name")
    return table
