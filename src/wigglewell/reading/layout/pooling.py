"""Several columns of splittings as one list, such as those of a left and a right dot."""

from dataclasses import replace

from wigglewell.errors import WigglewellError
from wigglewell.reading.formats.table import Table
from wigglewell.reading.layout import vocabulary as v
from wigglewell.reading.layout.evidence import Field, fields_of, named, only


def _owner(one: Field, pooled: list[Field]) -> Field | None:
    """The pooled column that an error, a sign or a position belongs to: by a word of its own, or by standing next."""
    shared = frozenset.intersection(*(other.words for other in pooled))
    by_word = [other for other in pooled if one.says(other.words - shared)]
    if len(by_word) == 1:
        return by_word[0]
    if one.says(v.ERRORS | v.SPREADS):
        return next((other for other in reversed(pooled) if other.column.index < one.column.index), None)
    if not one.is_numeric and any(cell[:1] in "<>≤≥" for cell in one.sample):
        return min(pooled, key=lambda other: abs(other.column.index - one.column.index - 0.1))
    return None


def alone(table: Table, column: str | int, pool: tuple[str | int, ...]) -> Table:
    """The table as one pooled column sees it: the others are empty, and so is what belongs to them."""
    fields = fields_of(table)
    chosen = {name: only(named(fields, name, "--pool"), "splitting", "--pool and its number") for name in pool}
    if len(pooled := sorted(set(chosen.values()), key=lambda one: one.column.index)) < len(pool):
        raise WigglewellError("--pool names a column twice, so its dots would count twice")
    columns = [
        one.column
        if (one if one in pooled else _owner(one, pooled)) in (None, chosen[column])
        else replace(one.column, cells=[""] * len(table), title="", unit="")
        for one in fields
    ]
    return replace(table, columns=columns)
