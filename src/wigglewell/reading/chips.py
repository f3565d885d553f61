"""The table of published chips: one row for each, with its well, its dots and its mean splitting."""

import re
from dataclasses import MISSING, dataclass, fields
from difflib import get_close_matches
from itertools import dropwhile
from pathlib import Path
from typing import Any

from wigglewell.errors import WigglewellError, choices, under
from wigglewell.parameters import Parameters
from wigglewell.reading.formats.cells import numbers
from wigglewell.reading.formats.files import bytes_of, is_workbook
from wigglewell.reading.formats.rows import Row
from wigglewell.reading.formats.table import Dialect
from wigglewell.reading.formats.text import rows_of_text
from wigglewell.reading.formats.workbook import Workbook
from wigglewell.text import decoded

QUANTITIES = ("one-electron", "singlet-triplet")
TEXTS = ("chip", "source", "read", "quantity", "note")


@dataclass(frozen=True)
class Chip(Parameters):
    """None stands for what the source does not give. `read` says how directly the numbers were read from it."""

    chip: str
    source: str
    read: str
    quantity: str
    well_nm: float
    ge_in_well: float
    ge_barrier: float
    dot_radius_nm: float | None = None
    orbital_mev: float | None = None
    field_mv_nm: float | None = None
    four_tau_nm: float | None = None
    dots: float | None = None
    mean_ueV: float | None = None
    values_ueV: tuple[float, ...] = ()
    note: str = ""
    mobility_cm2_Vs: float | None = None

    def __post_init__(self) -> None:
        self._one_of("quantity", QUANTITIES)
        self._between("well_nm", 1, 100)
        self._between("ge_barrier", 0.02, 1)
        self._between("ge_in_well", 0, 0.9 * self.ge_barrier)
        self._between("dot_radius_nm", 3, 150)
        self._between("orbital_mev", 0.01, 100)
        self._between("field_mv_nm", -100, 100)
        self._between("four_tau_nm", 0, 10)
        self._between("mobility_cm2_Vs", 100, 1e9)
        self._between("dots", 1, 1e9)
        self._between("mean_ueV", 1, 1e5)
        self._between("values_ueV", 0, 1e5)
        if self.dot_radius_nm and self.orbital_mev:
            raise WigglewellError("dot_radius_nm and orbital_mev say the same thing: give one")
        if not (self.mean_ueV or any(self.values_ueV)):
            raise WigglewellError("give mean_ueV or values_ueV")

    @property
    def measured_ueV(self) -> float:
        return self.mean_ueV or sum(self.values_ueV) / len(self.values_ueV)


def _value(key: str, cell: str, line: int) -> Any:
    if key in TEXTS:
        return cell
    parts = re.split(r"[\s;]+", cell) if key == "values_ueV" else [cell]
    if "%" in cell:
        raise WigglewellError(f"line {line}: {key} = {cell!r} must be a plain number, and Ge a fraction")
    found = numbers(parts, lambda _: f"line {line}", key, None).tolist()
    return tuple(found) if key == "values_ueV" else found[0]


def _chip(keys: list[str], row: Row) -> Chip:
    if any(row.cells[len(keys) :]):
        raise WigglewellError(f"line {row.line}: it has more cells than the header. Put text with commas in quotes")
    given = {key: _value(key, cell, row.line) for key, cell in zip(keys, row.cells, strict=False) if key and cell}
    with under(f"line {row.line}"):
        if missing := [one.name for one in fields(Chip) if one.default is MISSING and one.name not in given]:
            raise WigglewellError(f"{missing[0]} is missing")
        return Chip(**given)


def _is_header(row: Row) -> bool:
    return "chip" in map(str.lower, row.cells) and not row.comment


def _rows(raw: bytes) -> list[Row]:
    """Of the sheet, or under the delimiter, that shows a header."""
    if not is_workbook(raw):
        return rows_of_text(decoded(raw), Dialect(), lambda rows, _: any(map(_is_header, rows)))
    book = Workbook(raw)
    sheets = [book.sheet(title, Dialect.most_rows).rows for title in book.sheets]
    if len(headed := [rows for rows in sheets if any(map(_is_header, rows))]) > 1:
        raise WigglewellError("several sheets have a column 'chip': keep one")
    return headed[0] if headed else []


def _keys(header: Row) -> list[str]:
    """Empty for a user's own column. One that is nearly ours would be a slip that changes a result."""
    known = {one.name.lower(): one.name for one in fields(Chip)}
    names = [cell.lower().replace(" ", "_") for cell in header.cells]
    for name, cell in zip(names, header.cells, strict=True):
        if name in known and names.count(name) > 1:
            raise WigglewellError(f"line {header.line}: the column {cell!r} stands twice")
        if name not in known and get_close_matches(name, known):
            raise WigglewellError(
                f"line {header.line}: the column {cell!r} is unknown. {choices(name, known.values())}"
            )
    return [known.get(name, "") for name in names]


def read_chips(path: str | Path) -> list[Chip]:
    with under(str(path)):
        rows = _rows(bytes_of(Path(path)))
        rows = [row for row in dropwhile(lambda row: not _is_header(row), rows) if any(row.cells) and not row.comment]
        if len(rows) < 2:
            raise WigglewellError("it must be a table with a column 'chip', and a row for each chip")
        keys = _keys(rows[0])
        chips = [_chip(keys, row) for row in rows[1:]]
        names = [chip.chip for chip in chips]
        if twice := [name for name in names if names.count(name) > 1]:
            raise WigglewellError(f"the chip {twice[0]!r} stands twice")
        return chips
