"""Which columns give the Ge content, and their values as an atomic fraction."""

import re
from dataclasses import dataclass

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.planes import relaxed_nm
from wigglewell.reading import vocabulary as v
from wigglewell.reading.cells import alloy_in
from wigglewell.reading.headers import Header
from wigglewell.reading.options import Reading, Remarks
from wigglewell.reading.rounding import quantum
from wigglewell.reading.table import Column, Table, listed, only

NOISE_ALLOWANCE = 0.04  # how far below 0 or above 1 a noisy Ge fraction may lie; one point in 100 thrice as far
PREFERRED = ("atomic", "weight", "density", "ratio", "inverse ratio")
UNITS = f"--ge-unit {', '.join(v.GE_UNITS)}"


def _holds_formulas(column: Column) -> bool:
    if column.is_numeric or not isinstance(column.cells, list):
        return False
    return any(alloy_in(cell) not in (None, 0, 1) for cell in column.cells[:1000])


def _understood(column: Column, reading: Reading) -> bool:
    return bool(reading.ge_unit) or not (column.measure in v.NEEDS_CALIBRATION or column.unknown_unit)


def _belong_together(columns: list[Column]) -> bool:
    """Different isotopes, which add up; or the start and the end of graded layers."""
    isotopes = {column.isotope for column in columns}
    graded = len(columns) == 2 and columns[0].says(v.STARTS) and columns[1].says(v.ENDS)
    return graded or (None not in isotopes and len(isotopes) == len(columns))


def content_columns(table: Table, reading: Reading, taken: list[Column]) -> list[Column]:
    """The most direct statement of the Ge content that is understood. Failing that, one that is not, to be refused."""
    if reading.ge_column is not None:
        return [only(table.named(reading.ge_column, "--ge-column"), "Ge concentration", "--ge-column and its number")]
    free = [c for c in table.columns if c not in taken and not (c.is_length or c.is_error or c.says(v.BACKGROUND))]
    numeric = [c for c in free if c.is_numeric and not c.says(v.NUMBERING)]
    ge = [c for c in numeric if c.species == "ge"]
    kinds = [
        [c for c in ge if not c.isotope and not c.says(v.SPECIES["si"])],
        [c for c in ge if not c.isotope],
        ge,
        [c for c in numeric if not c.species and c.says(v.CONTENT) and not c.says(v.OTHER_SPECIES)],
        [c for c in free if _holds_formulas(c)],
        [c for c in numeric if c.species == "si" and not c.isotope],
        [c for c in numeric if c.species == "si"],
    ]
    tiers = [[c for c in kind if (c.measure or "atomic") == measure] for kind in kinds for measure in PREFERRED]
    for tier in (*([c for c in tier if _understood(c, reading)] for tier in tiers), *kinds):
        if tier and (_belong_together(tier) or not _understood(tier[0], reading)):
            return tier
        if tier:
            return [only(tier, "Ge concentration", "--ge-column")]
    return []


def objection(column: Column, reading: Reading) -> str | None:
    if _understood(column, reading) or _holds_formulas(column):
        return None
    if column.measure in v.NEEDS_CALIBRATION:
        return f"{column.name!r} {v.NEEDS_CALIBRATION[column.measure]}, so a calibration to Ge concentration is missing"
    return f"the unit {column.unknown_unit!r} of {column.name!r} is unknown: say what it is with {UNITS}"


@dataclass(frozen=True)
class Unit:
    """How a cell becomes the atomic fraction of Ge, in an alloy of Si and Ge alone."""

    species: str
    measure: str
    scale: float

    def fraction(self, cells: Array) -> Array:
        value, other = self.scale * cells, "si" if self.species == "ge" else "ge"
        with np.errstate(all="ignore"):
            if self.measure in ("ratio", "inverse ratio"):
                return (value if self.measure == "ratio" else 1) / (1 + value)
            if self.measure == "weight":
                moles = value / v.ATOMIC_MASS[self.species]
                value = moles / (moles + (1 - value) / v.ATOMIC_MASS[other])
            if self.measure == "density":
                atoms, value = value / 8e21, np.zeros_like(value)  # a cubic cell holds eight
                for _ in range(15):
                    value = atoms * relaxed_nm(np.clip(value if self.species == "ge" else 1 - value, 0, 1)) ** 3
        return value if self.species == "ge" else 1 - value

    def __str__(self) -> str:
        scale = {0.01: "percent", 1.0: "fractions of 1"}.get(self.scale, f"units of {self.scale:g}")
        text = {
            "atomic": f"in {scale}",
            "weight": f"by weight, in {scale}, and converted to atoms",
            "density": f"in {self.scale:g} atoms per cm³, and converted at the relaxed alloy's density",
            "ratio": "a ratio of Ge to Si atoms, and converted to their share",
            "inverse ratio": "a ratio of Si to Ge atoms, and converted to their share",
        }[self.measure]
        return f"Ge is {text}" if self.species == "ge" else f"Ge is the rest of Si, which is {text}"


def unit_of(table: Table, column: Column, cells: Array, reading: Reading, remarks: Remarks) -> Unit:
    """From the option, the header or the cells. Where none says whether they are percent, their size does."""
    species = column.species or "ge"
    if reading.ge_unit:
        return Unit(species, *v.GE_UNITS[reading.ge_unit])
    measure, scale = column.measure or "atomic", column.scale
    if isinstance(column.cells, list) and any(cell.endswith("%") for cell in column.cells):
        scale = 0.01
    guessed = scale is None and "ratio" not in measure
    scale = scale or (0.01 if guessed and np.quantile(cells, 0.98) > 1.5 else 1.0)
    unit, doubt = Unit(species, measure, scale), None
    said = {Header(line).measure for line in table.preamble.splitlines()[:100]} if column.measure is None else set()
    if column.unknown_words and reading.ge_column is None:
        doubt = f"{' '.join(column.unknown_words)!r} in its name is not understood"
    elif "weight" in said or (guessed and "signal" in said):
        doubt = f"the text above it speaks of {'weight' if 'weight' in said else 'counts or arbitrary units'}"
    elif guessed and np.median(unit.fraction(cells)) > 0.55:
        doubt = "it names no unit, and is unusually high"
    if doubt:
        remarks.warnings.append(f"{column.name!r} is taken as the atomic share, but {doubt}. Settle it with {UNITS}.")
    return unit


def refuse_outside(table: Table, rows: Array, cells: Array, unit: Unit) -> None:
    excess = abs(unit.fraction(cells) - 0.5) - 0.5
    if (bad := ~(excess <= NOISE_ALLOWANCE * (3 if np.mean(excess > NOISE_ALLOWANCE) < 0.01 else 1))).any():
        i, kind = int(bad.argmax()), {1.0: "fraction", 0.01: "percent"}.get(unit.scale)
        raise WigglewellError(
            f"{table.place(rows[i])}: {unit.species.title()} = {cells[i]:g} as a "
            f"{kind if kind and unit.measure == 'atomic' else unit.measure} lies outside 0 to 100 %. "
            "Raw counts need a calibration; otherwise see --ge-unit"
        )


def _check_isotopes(table: Table, columns: list[Column], cells: Array, unit: Unit, remarks: Remarks) -> None:
    """Some instruments label the whole element by the isotope that they count. Si and Ge then add up to 100 %."""
    if len(columns) > 1:
        remarks.notes.append(f"The isotopes {listed(columns)} are added up.")
    share = sum(v.GE_ISOTOPES.get(column.isotope or 0, 0) for column in columns)
    others = [table.tried(c) for c in table.columns if c.species == "si" and c.scale == unit.scale and not c.is_error]
    silicon = sum(np.median(values) for values in others if values is not None and len(values))
    if share < 0.99 and (unit.species == "si" or abs(unit.scale * (np.median(cells) + silicon) - 1) > 0.01):
        natural = f" In natural Ge, that is {share:.0%} of the atoms." if unit.species == "ge" else ""
        remarks.warnings.append(
            f"Only the isotope {listed(columns)} is given, and it is taken as all of the element.{natural} "
            "If it is not calibrated to the total, add a column that is (--ge-column)."
        )


def _check_total(table: Table, column: Column, rows: Array, cells: Array, unit: Unit, remarks: Remarks) -> None:
    """A share of all atoms is too low if the instrument also counted oxygen or carbon from the lamella."""
    others = [c for c in table.columns if c.species == "si" and not (c.is_error or c.isotope or c.says(v.BACKGROUND))]
    others = [c for c in others if (c.measure, c.scale) == (column.measure, column.scale) and not c.blank[rows].any()]
    if len(others) == 1 and (silicon := table.tried(others[0])) is not None:
        total = unit.scale * (np.median(cells + silicon[np.cumsum(~others[0].blank)[rows] - 1]))
        if abs(total - 1) > 0.03:
            remarks.warnings.append(
                f"{column.name!r} and {others[0].name!r} add up to {total:.0%}, and Ge is taken as it stands. "
                "If the rest is not in the crystal, add a column of Ge/(Si+Ge) (--ge-column)."
            )


def _errors(table: Table, columns: list[Column], rows: Array) -> Array | None:
    """The standard error of the columns' sum, if each has its own column of errors."""
    squares = 0.0 * rows
    for ge in columns:
        alike = [c for c in table.columns if (c.species, c.isotope) == (ge.species, ge.isotope) and c != ge]
        found = [c for c in alike if c.is_error and c.scale in (None, ge.scale) and c.measure in (None, ge.measure)]
        if len(found) != 1 or found[0].blank[rows].any() or table.tried(found[0]) is None:
            return None  # the noise is then estimated
        multiple = re.search(r"\b([23])\s?(σ|sigma|sd)", found[0].text)
        squares += (table.values(found[0], rows) / (int(multiple[1]) if multiple else 1)) ** 2
    return np.sqrt(squares)


@dataclass(frozen=True)
class Content:
    """Atomic fractions of Ge, their standard errors if the file has them, and the step that they are rounded to."""

    ge: Array
    error: Array | None
    quantum: float


def content_at(table: Table, columns: list[Column], rows: Array, reading: Reading, remarks: Remarks) -> Content:
    if not all(column.isotope for column in columns):
        columns = [only(columns, "Ge concentration", "--ge-column")]
    cells = np.sum([table.values(column, rows) for column in columns], axis=0)
    if (bad := ~np.isfinite(cells)).any():
        raise WigglewellError(f"{table.place(rows[bad.argmax()])}: Ge is not a finite number. Remove or mask the point")
    unit = unit_of(table, columns[0], cells, reading, remarks)
    remarks.notes.append(f"{unit}, up to {cells.max():g} (--ge-unit).")
    refuse_outside(table, rows, cells, unit)
    if columns[0].isotope:
        _check_isotopes(table, columns, cells, unit, remarks)
    elif unit.species == "ge" and unit.measure in ("atomic", "weight"):
        _check_total(table, columns[0], rows, cells, unit, remarks)
    ge, error = unit.fraction(cells), _errors(table, columns, rows)
    rounded = np.median(abs(unit.fraction(cells + quantum(cells)) - ge))
    return Content(ge, None if error is None else abs(unit.fraction(cells + error) - ge), float(rounded))
