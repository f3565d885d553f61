"""A layout: the role and the unit of each column, with the reasons for both."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.reading.formats.table import Column, Table


class Missing(WigglewellError):
    """No column has a role that is needed. Another table of the file may have one."""


@dataclass(frozen=True)
class Unit:
    """`scale` turns a cell into nm, µeV or a plain share. It is None where the column as a whole has no unit."""

    name: str
    scale: float | None
    reason: str
    column: Column | None = None  # that has a unit for each row
    multiple: float = 1.0  # the cells hold this many times the quantity, as a 2σ error does
    measure: str = "atomic"  # of a concentration. An error's can be "relative"
    species: str = "ge"


@dataclass(frozen=True)
class Use:
    """`sides` says what each cell of a column of bounds means."""

    column: Column
    role: str
    reason: str
    option: str = ""
    unit: Unit = Unit("", 1.0, "")
    sides: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Layout:
    """`table` holds only the rows that count. `is_named` says whether a header told the main column."""

    table: Table
    uses: list[Use]
    is_named: bool = True

    def of(self, *roles: str) -> list[Use]:
        return [use for use in self.uses if use.role in roles]

    def described(self) -> list[dict[str, Any]]:
        """As it is shown to the user."""
        return [
            {
                "column": use.column.index + 1,
                "header": " / ".join([*use.column.above, use.column.name, *use.column.below]),
                "role": use.role,
                "unit": use.unit.name or None,
                "reason": "; ".join(filter(None, [use.reason, use.unit.reason])),
                "option": use.option or None,
            }
            for use in sorted(self.uses, key=lambda use: use.column.index)
        ]
