"""All that is known of a column, and how clues are weighed to give it a role."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError, choices
from wigglewell.physics.constants import Array
from wigglewell.reading.formats import cells, units
from wigglewell.reading.formats.table import Column, Table
from wigglewell.reading.layout import vocabulary as v
from wigglewell.reading.layout.headers import Header
from wigglewell.reading.layout.roles import Unit, Use

SAMPLE = 300  # cells that show what kind a column holds


@dataclass(frozen=True, eq=False)
class Field(Header):
    """A column as evidence: its header, its cells and its neighbours."""

    column: Column
    table: Table = field(repr=False)
    fields: list["Field"] = field(repr=False)

    __eq__, __hash__ = object.__eq__, object.__hash__

    @cached_property
    def sample(self) -> list[str]:
        """Some of the cells that are not blank."""
        some = self.column.at(np.arange(0, len(self.table), len(self.table) // SAMPLE + 1))
        return [cell for cell in Column(0, some).texts if cell.lower() not in cells.BLANKS]

    @cached_property
    def is_numeric(self) -> bool:
        return 2 * sum(map(cells.is_number, self.sample)) > sum(c.lower() not in cells.ENDLESS for c in self.sample)

    @cached_property
    def numbers(self) -> Array:
        return self.table.glance(self.column)

    @cached_property
    def values(self) -> Array:
        return self.numbers[np.isfinite(self.numbers)]

    @cached_property
    def is_even(self) -> bool:
        """Whether the values rise or fall in equal steps."""
        steps = np.diff(self.values)
        return len(steps) > 1 and steps[0] != 0 and bool(np.allclose(steps, steps[0], rtol=0.02, atol=0))

    @property
    def is_ordered(self) -> bool:
        steps = np.sign(np.diff(self.values))
        return bool(abs(steps.sum()) > 0.9 * np.count_nonzero(steps))

    @property
    def counts_rows(self) -> bool:
        return self.is_even and self.values[0] in (0, 1) and self.values[1] - self.values[0] == 1

    @property
    def is_of_units(self) -> bool:
        return bool(self.sample) and not self.is_numeric and all(cell.lower() in units.WORDS for cell in self.sample)

    @cached_property
    def unit_column(self) -> "Field | None":
        """A column of units belongs to the numbers on its left, and to their error if that stands between."""
        after = self.fields[self.column.index + 1 :]
        after = after[1:] if after and after[0].says(v.ERRORS) and not after[0].is_of_units else after
        before = [one for one in self.fields[: self.column.index] if one.says(frozenset({"unit", "units"}))]
        is_first = before and not any(
            one.is_numeric for one in self.fields[before[-1].column.index : self.column.index]
        )
        if after and after[0].is_of_units and (len(after[0].sample[0]) > 1 or not after[0].says(v.NAMES)):
            return after[0]
        if not (is_first and before[-1].is_of_units):
            return None
        owner = before[-1].field_to_the_left
        return None if owner and owner.is_numeric else before[-1]

    @property
    def field_to_the_left(self) -> "Field | None":
        return self.fields[self.column.index - 1] if self.column.index else None

    @cached_property
    def row_units(self) -> set[str]:
        """Those in its cells, and in its column of units."""
        own = (entry["unit"] for entry in map(cells.ENTRY.fullmatch, self.sample) if entry and entry["unit"])
        return {unit.lower() for unit in (*own, *(self.unit_column.sample if self.unit_column else ()))}

    def unit_by_rows(self) -> Unit:
        column = self.unit_column.column if self.unit_column else None
        return Unit(", ".join(sorted(self.row_units)), None, "each row states its unit", column)

    def as_use(self, role: str, reason: str, option: str = "", unit: Unit = Use.unit) -> Use:
        return Use(self.column, role, reason, option, unit)


def fields_of(table: Table) -> list[Field]:
    """A row above the titles joins them where it names the species or the splitting."""
    fields: list[Field] = []
    for column in table.columns:
        spans = [Header(cells.plain(text)) for text in column.above]
        is_quantity = [one.says(v.VALLEY) and not Header(column.title).says(v.PLACES | v.NAMES) for one in spans]
        telling = [
            one.name
            for one, tells in zip(spans, is_quantity, strict=True)
            if one.is_species or (tells and len(one.name.split()) <= 3)
        ]
        name = " ".join([*telling, column.name]) if column.title or column.unit or not telling else " ".join(telling)
        fields.append(Field(cells.plain(name), column, table, fields))
    return fields


class Clue(NamedTuple):
    """A weight above zero speaks for a role, and one below zero against it."""

    weight: float
    reason: str
    holds: Callable[[Field], object]


class Weighed(NamedTuple):
    field: Field
    score: float
    reason: str


def weigh(fields: Iterable[Field], clues: Sequence[Clue], least: float) -> list[Weighed]:
    """The columns whose clues add up to at least this much, with the likeliest first."""
    found = []
    for one in fields:
        held = [clue for clue in clues if clue.holds(one)]
        if (score := sum(clue.weight for clue in held)) >= least:
            found.append(
                Weighed(one, score, ", ".join(clue.reason for clue in held if clue.weight > 0 and clue.reason))
            )
    return sorted(found, key=lambda weighed: -weighed.score)


def leaders(ranking: list[Weighed], margin: float = 0.01) -> list[Field]:
    return [one.field for one in ranking if one.score > ranking[0].score - margin]


def listed(fields: Sequence[Field]) -> str:
    """Columns of one name are told apart by their numbers."""
    names = [one.name for one in fields[:20]]
    return ", ".join(
        f"{one.name!r} (number {one.column.index + 1})" if names.count(one.name) > 1 else repr(one.name)
        for one in fields[:20]
    )


def only(fields: Sequence[Field], what: str, flag: str) -> Field:
    if len(fields) > 1:
        raise WigglewellError(f"the columns {listed(fields)} could each be the {what}: choose one with {flag}")
    return fields[0]


def named(fields: list[Field], choice: str | int, flag: str) -> list[Field]:
    """The columns that an option names, by their header or by a number from 1."""

    def spelt(text: str) -> str:
        return re.sub(r"[\s()\[\]]", "", cells.plain(text)).casefold()

    for name_of in (lambda one: one.name, lambda one: one.column.name, lambda one: one.column.title):
        if found := [one for one in fields if spelt(name_of(one)) == spelt(str(choice)) != ""]:
            return found
    if (number := str(choice).strip()).isdecimal() and 1 <= int(number) <= len(fields):
        return [fields[int(number) - 1]]
    allowed = choices(str(choice), [one.name for one in fields[:20]])
    raise WigglewellError(f"{flag} {choice!r} names no column. {allowed}, or 1 to {len(fields)}")


def the_rest(fields: list[Field], uses: list[Use], is_label: Callable[[Field], object]) -> list[Use]:
    """A line for each column that has no role yet."""
    taken, of_units = {use.column for use in uses}, {use.unit.column for use in uses}
    rest = []
    for one in (one for one in fields if one.column not in taken):
        if one.column in of_units:
            rest.append(one.as_use("unit", "its cells are units"))
        elif one.sample and is_label(one):
            rest.append(one.as_use("label", "it names the rows"))
        else:
            rest.append(one.as_use("unused", "no role is left that fits it" if one.sample else "it is empty"))
    return rest
