"""What in a list of splittings could mean that its rows are not one dot each."""

import re

import numpy as np

from wigglewell.predict.wafer import Remarks
from wigglewell.reading.formats.table import Column
from wigglewell.reading.formats.units import BRACKETS
from wigglewell.reading.layout import vocabulary as v
from wigglewell.reading.layout.energies import has_energy
from wigglewell.reading.layout.evidence import Field, listed
from wigglewell.reading.layout.headers import Header
from wigglewell.reading.layout.roles import Layout, Missing

DOTS = frozenset({"dot", "qubit"})
FEWEST_BINS = 5


def is_flag(one: Field) -> bool:
    return {cell.lower() for cell in one.sample} <= v.ANSWERS.keys() and not (one.counts_rows or one.column.is_axis)


def is_count(one: Field) -> bool:
    """As opposed to a dot's number."""
    is_named = one.says(v.COUNTS) and not one.says(v.NAMES - v.COUNTS) and not one.says(v.SPLITTING - v.COUNTS)
    return one.is_numeric and is_named and len(set(one.sample)) > 1 and not one.is_ordered


def is_name(one: Field) -> bool:
    if is_flag(one) and not one.says(DOTS):
        return False
    is_numbering = (one.says(v.NAMES) and not is_count(one)) or (one.counts_rows and not Header(one.column.title).words)
    return not one.is_numeric or one.says(v.ON_THE_WAFER) or (is_numbering and not one.stated_unit)


def owner_by_name(one: Field, splitting: Column) -> Field | None:
    """The other quantity that a column of signs or flags names in its header, as 'T1 sign' does."""

    def symbols(field: Field) -> set[str]:
        return set(re.findall(r"[^\W_]+", BRACKETS.sub("", field.text)))

    others = (other for other in one.fields if other.is_numeric and other is not one and not is_name(other))
    own = symbols(one) - symbols(one.fields[splitting.index])
    return (
        None
        if one.says(v.VALLEY)
        else next((other for other in others if own & symbols(other) and symbols(other) <= symbols(one)), None)
    )


def is_swept(one: Field) -> bool:
    return one.is_even and len(one.values) >= FEWEST_BINS


def refuse_a_histogram(numeric: list[Field]) -> None:
    """Every energy in it is a bin, by its title, or by even steps that stand beside counts."""
    has_counts = any(one.says(v.COUNTS | v.BINS) and not (one.counts_rows or has_energy(one)) for one in numeric)
    energies = [one for one in numeric if has_energy(one) or one.says(v.VALLEY | v.BINS)]
    if energies and all(one.says(v.BINS) or (has_counts and is_swept(one)) for one in energies):
        raise Missing(
            f"it is a histogram: the column {energies[0].name!r} holds its bins, and no dots. "
            "Give each dot's own value, or write each bin's centre as often as it was counted"
        )


def are_positions(places: list[Field], remarks: Remarks) -> bool:
    """Not if different dots share one, as those of a die do."""
    points = list(zip(*(one.column.texts for one in places), strict=True))
    names = [one.column.texts for one in places[0].fields if one.says(DOTS) and is_name(one) and one not in places]
    is_coarse = any(one.length and one.length[0] in ("mm", "cm") for one in places)
    dots = len(set(zip(points, *names, strict=True)))
    if 1 < len(set(points)) < (len(points) if is_coarse else dots):
        remarks.warnings.append(
            f"Several dots share a value of {listed(places)}, as those of one die do. So that is not taken as their "
            "position, and each counts as independent (--position-columns)."
        )
        return False
    if unnamed := [one for one in places if not one.says(v.PLACES) and not one.is_ordered and len(places) == 1]:
        remarks.warnings.append(f"{listed(unnamed)} is taken as the dots' position, by its unit (--position-columns).")
    return True


def _unlabelled_summary(splitting: Field) -> int | None:
    """One of the last rows that holds the mean of those above it, to every digit. It must stand out in another way."""
    values, texts = splitting.numbers, splitting.column.texts
    for row in range(max(len(values) - 6, 4), len(values)):
        above = values[:row][np.isfinite(values[:row])]
        digit = 10.0 ** -len(re.split(r"[.,]", f"{texts[row]}.")[1])
        if len(above) < 4 or not abs(values[row] - above.mean()) <= 0.51 * digit + 1e-9 * above.mean():
            continue
        has_spread = any(np.isclose(values[row + 1 :], above.std(ddof=n), atol=digit, rtol=0).any() for n in (0, 1))
        if has_spread or digit < 0.01 * above.std() or any(f.column.blank[row] for f in splitting.fields if f.sample):
            return row
    return None


def check_the_rows(layout: Layout, fields: list[Field], remarks: Remarks) -> None:
    def having(*roles: str) -> list[Field]:
        return [fields[use.column.index] for use in layout.of(*roles)]

    splitting, rows = having("splitting")[0], len(layout.table)
    if is_swept(splitting) and any(one.is_numeric for one in having("unused")):
        remarks.warnings.append(
            f"The values of {splitting.name!r} are evenly spaced, as bins or a sweep are (--column)."
        )
    is_zero = splitting.values == 0
    if is_zero.sum() >= 3 and is_zero[is_zero.argmax() :].all():
        remarks.warnings.append("The list ends in zeros, which may be a fill value. If they are, remove them.")
    if (row := _unlabelled_summary(splitting)) is not None:
        remarks.warnings.append(
            f"The value in {layout.table.place(row)} is the mean of those above. Remove any summary."
        )
    has_axis = any(one.column.is_axis for one in having("unused", "label") if not one.says(v.NAMES - {"index"}))
    names = [one for one in having("label") if one.says(v.NAMES)]
    distinct = len(set(zip(*(one.column.texts for one in names), strict=True)))
    if any(one.says(DOTS) for one in names) and not (having("position") or has_axis) and distinct < rows:
        remarks.warnings.append(f"The {rows} values name only {distinct} dots, yet each counts as a dot.")
