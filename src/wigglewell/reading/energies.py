"""A column of splittings or of their errors, in µeV."""

import re
from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.reading import vocabulary as v
from wigglewell.reading.cells import numbers, tidy
from wigglewell.reading.headers import BRACKETS, FACTOR, words_in
from wigglewell.reading.lists import ENTRY, energy_units
from wigglewell.reading.options import Remarks
from wigglewell.reading.table import Column, Table

LEAST_UNNAMED = 5.0  # with no unit and a smaller median, the values are hardly µeV
ADVICE = "Give --unit ueV, meV or GHz"


def unit_in_name(column: Column) -> float | None:
    """In µeV. Beside a unit, its brackets may hold only a power of ten."""
    units, slots = (
        energy_units(column.name),
        [slot.lower() for slot in BRACKETS.findall(column.name) if energy_units(slot)],
    )
    odd = [slot for slot in slots if re.search(r"[\dπ/]|pi|rad", FACTOR.sub("", slot))]
    if len(units) > 1 or odd:
        raise WigglewellError(f"the unit of the column {column.name!r} is unknown. Convert it to µeV, meV or GHz")
    return v.ENERGIES[units.pop()] * column.factor if units else None


def _filled_with(table: Table, allowed: Container[str]) -> Column | None:
    """A column of text that holds nothing but such cells."""
    texts = (column for column in table.columns if isinstance(column.cells, list) and any(column.cells))
    return next((c for c in texts if all(not cell or cell.lower() in allowed for cell in c.cells)), None)


@dataclass(frozen=True, eq=False)
class Energies:
    """The chosen `rows` of a column. `unit` is the user's word on it."""

    table: Table
    column: Column
    rows: Array
    unit: str | None = None

    def place(self, index: int) -> str:
        return self.table.place(self.rows[index])

    @cached_property
    def entries(self) -> list[re.Match[str]]:
        self.table.used.add(self.column)
        cells = [self.column.texts[row] for row in self.rows]
        found = list(map(ENTRY.fullmatch, cells))
        if bad := [i for i, entry in enumerate(found) if not entry]:
            raise WigglewellError(
                f"{self.place(bad[0])}: {cells[bad[0]]!r} in the column {self.column.name!r} is no splitting. "
                "Write a number, or a bound such as <23"
            )
        return list(filter(None, found))

    def _numbers(self, part: str) -> Array:
        cells = [entry[part] or "0" for entry in self.entries]
        decimal = self.table.decimal if isinstance(self.column.cells, list) else "."
        return np.array(numbers(cells, self.place, self.column.name, decimal))

    @cached_property
    def values(self) -> Array:
        """In the column's own unit."""
        found, cells = self._numbers("value"), [entry["value"] for entry in self.entries]
        if len(bad := np.flatnonzero((found < 0) | ~np.isfinite(found))):
            cause = "negative. For one too small to resolve, write 0 or <23" if found[bad[0]] < 0 else "too large"
            raise WigglewellError(
                f"{self.place(bad[0])}: {cells[bad[0]]} in the column {self.column.name!r} is {cause}"
            )
        grouped = [cell for cell in cells if re.fullmatch(r"[1-9]\d?,\d{3}", cell)]
        if grouped and not self.table.decimal and any(cell.isdigit() and len(cell) > 1 for cell in cells):
            raise WigglewellError(f"the comma in {grouped[0]!r} may group thousands or mark decimals: give --decimal")
        return found

    @property
    def errors(self) -> Array:
        """Those within the cells. In 0.120(5), whole digits count from the value's last."""

        def last_digit(entry: re.Match[str]) -> float:
            if not (entry["digits"] or "").isdigit():
                return 1
            found = re.search(r"(?:[.,](\d*))?(?:[eE](.*))?$", entry["value"])
            assert found
            return 10.0 ** min(int(found[2] or 0) - len(found[1] or ""), 300)

        return self._numbers("error") + self._numbers("digits") * list(map(last_digit, self.entries))

    def _beside(self, part: str, allowed: Container[str]) -> list[str]:
        """A part of each cell, or else what a column of its own has in that row."""
        other = _filled_with(self.table, allowed)
        return [
            entry[part] or (other.texts[row] if other else "")
            for entry, row in zip(self.entries, self.rows, strict=True)
        ]

    @property
    def sides(self) -> Array:
        return np.array([v.SIDES[side] for side in self._beside("side", v.SIDES)])

    def _common_unit(self, remarks: Remarks) -> float:
        """For the cells that name none."""
        name = self.column.name
        if self.unit:
            given = v.ENERGIES[tidy(self.unit).lower()]
            if energy_units(name) - energy_units(tidy(self.unit)):
                remarks.warnings.append(f"--unit {self.unit} overrides the unit of the column {name!r}.")
            return given
        if named := unit_in_name(self.column):
            return named
        if unknown := set(words_in(self.column.text)) - v.SPLITTING - v.BESIDE_SPLITTING or self.column.stated_unit:
            word = self.column.stated_unit or min(unknown)
            raise WigglewellError(f"the column {name!r} has no unit that we know, and {word!r} is none. {ADVICE}")
        for after in self.table.columns[self.column.index + 1 :][:1]:
            if len(words := set(after.texts)) == 1 and (word := words.pop()).isalpha():
                raise WigglewellError(f"the unit {word!r} after each value is unknown. Use µeV, meV or GHz")
        if len(units := energy_units(self.table.preamble)) == 1:
            unit = units.pop()
            remarks.warnings.append(f"The column names no unit, so it takes {unit} from the text around it (--unit).")
            return v.ENERGIES[unit]
        if np.median(self.values) < LEAST_UNNAMED:
            raise WigglewellError(f"the column {name!r} has no unit, and its values are too small for µeV. {ADVICE}")
        remarks.warnings.append("The splittings have no unit, and are taken as µeV (--unit).")
        return 1.0

    def scales(self, remarks: Remarks, fallback: Array | None = None) -> Array:
        """Each row's unit, in µeV. `fallback` serves a column that names none."""
        units = self._beside("unit", v.ENERGIES)
        if bad := [i for i, unit in enumerate(units) if unit and unit.lower() not in v.ENERGIES]:
            raise WigglewellError(f"{self.place(bad[0])}: the unit {units[bad[0]]!r} is unknown. Use µeV, meV or GHz")
        own = np.array([v.ENERGIES.get(unit.lower(), np.nan) for unit in units])
        if all(units):
            return own
        if fallback is not None and not energy_units(self.column.name):
            return np.where(np.isnan(own), fallback, own)
        return np.where(np.isnan(own), self._common_unit(remarks), own)
