"""Which columns of a profile give the Ge content, and in which unit."""

import re

import numpy as np

from wigglewell.predict.wafer import Remarks
from wigglewell.reading.formats.cells import is_number
from wigglewell.reading.formats.rows import FORMULA
from wigglewell.reading.layout import vocabulary as v
from wigglewell.reading.layout.alloys import alloy_in
from wigglewell.reading.layout.evidence import Clue, Field, leaders, listed, named, only, weigh
from wigglewell.reading.layout.headers import Header
from wigglewell.reading.layout.roles import Unit, Use
from wigglewell.reading.options import Reading

UNITS = f"--ge-unit {', '.join(v.GE_UNITS)}"
MEASURE_NAMES = {"atomic": "", "weight": " by weight", "ratio": " of Ge/Si", "inverse ratio": " of Si/Ge"}


def holds_formulas(one: Field) -> bool:
    """Of an alloy, or of pure Si among numbers."""
    words = [cell for cell in one.sample if not is_number(cell)]
    is_mixed = 0 < len(words) < len(one.sample) and all(map(FORMULA.fullmatch, words))
    return is_mixed or any(alloy_in(cell) not in (None, 0, 1) for cell in words)


def _names_content(one: Field) -> bool:
    return one.is_numeric and not one.species and one.says(v.CONTENT) and not one.says(v.OTHER_SPECIES)


CLUES = [
    Clue(9, "it is named Ge", lambda one: (one.is_numeric or holds_formulas(one)) and one.species == "ge"),
    Clue(6, "it is named as a composition", _names_content),
    Clue(5, "its cells are formulas", holds_formulas),
    Clue(4, "it is named Si, and Ge is the rest", lambda one: one.is_numeric and one.species == "si"),
    Clue(-2, "it is one isotope", lambda one: one.isotope),
    Clue(-1, "it names Si too", lambda one: one.species == "ge" and not one.isotope and one.says(v.SPECIES["si"])),
    *(
        Clue(-0.1 * rank, "it needs a conversion", lambda one, measure=measure: one.measure == measure)  # type: ignore[misc]
        for rank, measure in enumerate(("weight", "density", "ratio", "inverse ratio"), 1)
    ),
    Clue(-20, "it is a length", lambda one: one.is_length),
    Clue(-20, "it is an error or a background", lambda one: one.is_error or one.says(v.BACKGROUND)),
    Clue(-20, "it numbers the rows", lambda one: one.is_numeric and one.says(v.NUMBERING)),
]


def objection(one: Field, reading: Reading) -> str | None:
    """Why a column cannot be turned into a share of atoms."""
    if reading.ge_unit or holds_formulas(one):
        return None
    if one.measure in v.NEEDS_CALIBRATION:
        return f"{one.name!r} {v.NEEDS_CALIBRATION[one.measure]}, so a calibration to Ge concentration is missing"
    if one.unknown_unit:
        return f"the unit {one.unknown_unit!r} of {one.name!r} is unknown: say what it is with {UNITS}"
    return None


def find_content(fields: list[Field], taken: list[Field], reading: Reading) -> tuple[list[Field], str]:
    """The most direct statement that is understood, and why. Failing that, one that is not, to be refused."""
    if reading.ge_column is not None:
        chosen = named(fields, reading.ge_column, "--ge-column")
        return [only(chosen, "Ge concentration", "--ge-column and its number")], "you chose it"
    ranking = weigh((one for one in fields if one not in taken), CLUES, least=1)
    if not (understood := [one for one in ranking if not objection(one.field, reading)]):
        return leaders(ranking), ""
    found = leaders(understood)
    isotopes = {one.isotope for one in found}
    are_ends = len(found) == 2 and any(
        found[0].says(first) and found[1].says(last)
        for first, last in ((v.STARTS, v.ENDS), (v.UPPER, v.LOWER), (v.LOWER, v.UPPER))
    )
    are_isotopes = None not in isotopes and len(isotopes) == len(found)
    return found if are_ends or are_isotopes else [only(found, "Ge concentration", "--ge-column")], understood[0].reason


def _species(one: Field) -> tuple[str, str]:
    """A bare x is the share of Si if a formula in the file says so, as nextnano's do."""
    texts = [one.table.preamble, *(cell for other in one.fields if not other.is_numeric for cell in other.sample)]
    if not one.species and any(re.search(v.SHARE_OF_SI, text.lower()) for text in texts):
        return "si", "in Si(x)Ge(1-x), x is the share of Si"
    return one.species or "ge", ""


def _unit(species: str, measure: str, scale: float, reason: str) -> Unit:
    name = {0.01: "percent", 1.0: "fraction"}.get(scale, f"units of {scale:g}")
    name = f"{scale:g} atoms per cm³" if measure == "density" else name + MEASURE_NAMES[measure]
    return Unit(name + (" of Si" if species == "si" else ""), scale, reason, measure=measure, species=species)


def content_unit(content: list[Field], reading: Reading, remarks: Remarks) -> Unit:
    """From the option, the cells or the header. Where none says whether they are percent, their size does."""
    one = content[0]
    species, why = _species(one)
    if reading.ge_unit:
        species = "si" if reading.ge_unit.startswith("si") else one.species or "ge"
        return _unit(species, *v.GE_UNITS[reading.ge_unit], "you gave the unit")
    if holds_formulas(one) and not any(map(is_number, one.sample)):
        return Unit("", 1.0, "")
    measure, scale, reason = one.measure or "atomic", one.scale, "the header states the unit"
    values = np.concatenate([[0.0], *(part.values for part in content)])
    if any(cell.endswith("%") and is_number(cell) for cell in one.sample):
        bare = [row for row, cell in enumerate(one.column.texts) if is_number(cell) and not cell.endswith("%")]
        values = np.append(0.0, np.nan_to_num(one.numbers[bare]))
        if not values.any() or measure != "atomic":
            scale, reason = 0.01, "the cells state the unit"
        elif scale is None and values.max() <= 1.5:
            remarks.warnings.append(f"In {one.name!r}, a number without % is taken as a fraction. Else add the %.")
    is_guessed = scale is None and "ratio" not in measure
    if is_guessed:
        is_large = np.quantile(values, 0.98) > 1.5
        scale, reason = (0.01, "its values pass 1.5") if is_large else (1.0, "its values stay below 1.5")
    scale, doubt = scale or 1.0, None
    said = {Header(line).measure for line in one.table.preamble.splitlines()[:100]} if one.measure is None else set()
    if one.unknown_words and reading.ge_column is None and not holds_formulas(one):
        doubt = f"{' '.join(one.unknown_words)!r} in its name is not understood"
    elif "weight" in said or (is_guessed and "signal" in said):
        doubt = f"the text above it speaks of {'weight' if 'weight' in said else 'counts or arbitrary units'}"
    elif is_guessed and species == "ge" and scale * np.median(values[1:] if len(values) > 1 else 0) > 0.55:
        doubt = "it names no unit, and is unusually high. It may be the share of Si"
    if doubt:
        remarks.warnings.append(f"{one.name!r} is taken as the atomic share, but {doubt}. Settle it with {UNITS}.")
    return _unit(species, measure, scale, "; ".join(filter(None, [reason, why])))


def check_totals(content: list[Field], unit: Unit, remarks: Remarks) -> None:
    """Si and Ge should add up. Some instruments label an element by one isotope, or count oxygen from the lamella."""
    one, scale = content[0], unit.scale or 1.0
    silicon = [f for f in one.fields if f.species == "si" and not (f.is_error or f.says(v.BACKGROUND) or f.is_length)]
    silicon = [f for f in silicon if (f.measure, f.scale) == (one.measure, one.scale) and f.is_numeric]
    sums = sum(part.numbers for part in (*content, *silicon)) + np.zeros(len(one.table))
    total = scale * np.median(sums[np.isfinite(sums)]) if np.isfinite(sums).any() else 1.0
    if one.isotope:
        share = sum(v.GE_ISOTOPES.get(part.isotope or 0, 0) for part in content)
        if share < 0.99 and (unit.species == "si" or abs(total - 1) > 0.01):
            natural = f" In natural Ge, that is {share:.0%} of the atoms." if unit.species == "ge" else ""
            remarks.warnings.append(
                f"Only the isotope {listed(content)} is given, and it is taken as all of the element.{natural} "
                "If it is not calibrated to the total, add a column that is (--ge-column)."
            )
        return
    is_a_share = unit.species == "ge" and unit.measure in ("atomic", "weight")
    if is_a_share and len(silicon) == len(content) == 1 and not silicon[0].isotope and abs(total - 1) > 0.03:
        remarks.warnings.append(
            f"{one.name!r} and {silicon[0].name!r} add up to {total:.0%}, and Ge is taken as it stands. "
            "If the rest is not in the crystal, add a column of Ge/(Si+Ge) (--ge-column)."
        )


def error_uses(content: list[Field]) -> list[Use]:
    """Each column's errors, if every one has its own. Otherwise the noise is estimated."""
    uses = []
    for one in content:
        alike = [f for f in one.fields if (f.species, f.isotope) == (one.species, one.isotope) and f is not one]
        found = [f for f in alike if f.is_error and f.scale in (None, one.scale) and f.measure in (None, one.measure)]
        if len(found) != 1 or (np.isnan(found[0].numbers) & np.isfinite(one.numbers)).any():
            return []
        multiple = re.search(r"\b([23])\s?(σ|sigma|sd)", found[0].text)
        unit = Unit(
            f"{multiple[0]}, as Ge" if multiple else "as Ge", 1.0, "", multiple=int(multiple[1]) if multiple else 1
        )
        uses.append(found[0].as_use("error", "it is named as the error of Ge", "--noise", unit))
    return uses
