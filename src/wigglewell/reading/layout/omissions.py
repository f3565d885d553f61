"""The reader's rule: whatever it skips is known to be harmless, or the file is refused.

Three things can be skipped: the text around a table, what a format knows of some cells, and a column without a role.
"""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.formats import cells, prose
from wigglewell.reading.formats.rows import COMMENT
from wigglewell.reading.formats.units import LENGTHS
from wigglewell.reading.layout import doubts, vocabulary as v
from wigglewell.reading.layout.axis import has_length
from wigglewell.reading.layout.evidence import Field, fields_of, listed
from wigglewell.reading.layout.roles import Layout
from wigglewell.reading.layout.rows import labels_of
from wigglewell.reading.options import Measurements, Reading

THINNEST_BUFFER = 50.0  # nm. A graded layer this thick is no part of a well
REPEATS = "give each row of the block its count, in a column 'Repeats'"


def _having(layout: Layout, *roles: str) -> list[Field]:
    fields = fields_of(layout.table)
    return [fields[use.column.index] for use in layout.of(*roles)]


def _is_in_the_table(line: str, layout: Layout) -> bool:
    """Whether each small length in the line is the thickness of a layer."""
    use = layout.of("thickness", "edge")[0]
    known = layout.table.glance(use.column)
    stated = [(float(found[1].replace(",", ".")), LENGTHS[found[2].lower()]) for found in prose.lengths_in(line)]
    thin = ((size, unit) for size, unit in stated if size * unit < THINNEST_BUFFER)
    return all(np.isclose(known, size * unit / (use.unit.scale or unit)).any() for size, unit in thin)


def _text_around_layers(layout: Layout) -> Iterator[str]:
    for line in layout.table.preamble.splitlines()[:200]:
        text = line.strip(' \t,;"')[:200]
        if re.search(v.REPEAT_OUTSIDE, text.lower()) and not layout.of("repeats"):
            yield f"The text {text!r} seems to repeat layers. If so, {REPEATS}. Then take that text out"
        elif prose.MATERIAL.search(text) and not COMMENT.match(text) and not _is_in_the_table(text, layout):
            yield f"The text {text!r} seems to name a layer. Give that layer a row, or begin the line with #"


def _graded_by_name_alone(layout: Layout) -> Iterator[str]:
    """A thick one is a buffer, far from the well."""
    table, thickness, content = layout.table, layout.of("thickness"), layout.of("Ge")
    if not (thickness and content):
        return
    sizes = table.glance(thickness[0].column) * (thickness[0].unit.scale or np.nan)
    for row, label in enumerate(labels_of(table)):
        cell = content[0].column.texts[row]
        if re.search(v.GRADED, label) and sizes[row] < THINNEST_BUFFER and cells.ENTRY.fullmatch(cell):
            yield f"In {table.place(row)}, a graded layer has one value. Write both of its ends, as in 0-30"


def _marked_cells(layout: Layout) -> Iterator[str]:
    used = {use.column.index for use in layout.uses if use.role not in ("unused", "label")}
    counted = set(layout.table.lines)
    for mark in layout.table.marks:
        lines = [line for line in mark.lines if line in counted] if counted else list(mark.lines)
        if lines and (mark.column is None or mark.column in used or not counted):
            places = ", ".join(map(str, lines[:8])) + (" and more" if len(lines) > 8 else "")
            yield f"In line {places}, {mark.what}"


def _may_count_repeats(one: Field) -> bool:
    """Whole numbers that neighbours share, where the outer layers have 1 or nothing."""
    with suppress(WigglewellError):
        texts = ["1" if blank else t.strip("x× ") for t, blank in zip(one.column.texts, one.column.blank, strict=True)]
        counts = cells.numbers(texts, str, "", None)
        is_shared = ((counts[1:] == counts[:-1]) & (counts[1:] > 1)).any()
        return bool(is_shared and counts[0] == counts[-1] == 1 and not (counts % 1).any() and not one.stated_unit)
    return False


def _columns_of_a_profile(layout: Layout, reading: Reading, remarks: Remarks) -> Iterator[str]:
    unused, axis = _having(layout, "unused"), _having(layout, "position", "thickness", "edge")[0]
    varying = [one for one in unused if len(set(one.sample)) > 1]
    doubtful = [one for one in varying if set(map(str.lower, one.sample)) <= v.ANSWERS.keys()]
    counts = []
    if not layout.of("position"):
        doubtful += [one for one in unused if one.is_numeric and one.is_length and not reading.interpolation]
        counts = [] if layout.of("repeats") else list(filter(_may_count_repeats, _having(layout, "unused", "label")))
    elif 3 * len(np.unique(axis.values)) <= len(axis.values):  # a map, written row by row
        doubtful += [one for one in varying if has_length(one) and not one.is_ordered]
    if counts:
        yield f"The column {listed(counts)} may count repeats. Give it the title 'Repeats', or take it out"
    if doubtful and reading.ge_column is None and reading.thickness_column is None:
        yield f"The columns {listed(doubtful)} could change what the rows mean. If they do not, give --ge-column"
    if others := [one for one in unused if one.is_numeric and one not in doubtful]:
        remarks.notes.append(f"These columns are left out: {listed(others)}.")


def _may_be_a_position(one: Field, places: list[Field]) -> bool:
    """An index that does not count rows, or a column that parts the values which share a position."""
    if not one.is_numeric or len(set(one.sample)) < 2:
        return False
    if not places:
        is_index = not one.column.title or one.words <= {"index", "name", "unnamed"}
        steps = np.diff(np.sort(one.values))
        counts_rows = not (one.values % 1).any() and np.median(steps) <= 1
        return (
            is_index
            and one.is_ordered
            and not one.column.blank.any()
            and not (counts_rows or one.stated_unit or one.column.is_axis)
        )
    points = list(zip(*(place.column.texts for place in places), strict=True))
    parted = len(set(zip(points, one.column.texts, strict=True)))
    is_an_axis = 2 * len(set(one.column.texts)) <= len(points) and parted >= 2 * len(set(points))
    return len(places) == 1 and (is_an_axis or (has_length(one) and not one.says(v.SIZES | v.ERRORS | v.ON_THE_WAFER)))


def _column_of_a_list(one: Field, layout: Layout, how: Measurements, places: list[Field]) -> str | None:
    may_bound = how.bound_column is None and not doubts.owner_by_name(one, layout.of("splitting")[0].column)
    varies = len(set(one.column.texts)) > 1
    if may_bound and re.search(v.OF_A_BOUND, " ".join([one.name, *set(one.column.texts)]).lower()):
        return f"The column {one.name!r} may mark bounds. Write those as <23, or give --bound-column none"
    if may_bound and varies and doubts.is_flag(one) and not doubts.is_name(one):
        return f"The true/false column {one.name!r} may mark bounds or bad dots: give --bound-column, with it or none"
    if doubts.is_count(one) and how.column is None:
        return f"The column {one.name!r} may be a count. Write one row for each dot, or give --column if it is none"
    if how.position_columns is not None:
        return None
    if one.column.is_axis and not one.says(v.NAMES - {"index"}):
        return f"The values also run along the dimension {one.name!r}: give --position-columns, with it or none"
    if _may_be_a_position(one, places):
        return (
            f"The column {one.name!r} may be a position: give --position-columns with it or none, and --position-unit"
        )
    return None


def _columns_of_a_list(layout: Layout, how: Measurements, remarks: Remarks) -> Iterator[str]:
    if left := [one for one in _having(layout, "unused") if one.is_numeric]:
        remarks.notes.append(f"Left out: the column(s) {listed(left)}.")
    places = _having(layout, "position")
    yield from filter(None, (_column_of_a_list(one, layout, how, places) for one in _having(layout, "unused", "label")))


def account_for(layout: Layout, options: Reading | Measurements, remarks: Remarks) -> None:
    open_questions = list(_marked_cells(layout))
    if layout.of("thickness", "edge"):
        open_questions += [*_text_around_layers(layout), *_graded_by_name_alone(layout)]
    if isinstance(options, Reading):
        open_questions += _columns_of_a_profile(layout, options, remarks)
    else:
        open_questions += _columns_of_a_list(layout, options, remarks)
    if open_questions:
        raise WigglewellError(". ".join(open_questions))
