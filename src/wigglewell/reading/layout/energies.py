"""The unit of a column of splittings, or of their errors."""

import re
from dataclasses import replace

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.rice import zeeman_ueV
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.formats import units
from wigglewell.reading.formats.cells import plain
from wigglewell.reading.layout import vocabulary as v
from wigglewell.reading.layout.evidence import Field
from wigglewell.reading.layout.headers import FACTOR, Header, energy_units
from wigglewell.reading.layout.roles import Missing, Unit

LEAST_UNNAMED = 5.0  # with no unit and a smaller median, the values are hardly µeV
ADVICE = "Give --unit ueV, meV or GHz"
SPELT = {"uev": "µeV", "mev": "meV", "ev": "eV", "nev": "neV", "hz": "Hz", "mhz": "MHz", "ghz": "GHz", "thz": "THz"}


def has_energy(one: Field) -> bool:
    return bool(energy_units(one.name) or one.row_units & units.ENERGIES.keys())


def other_unit(one: Field) -> str | None:
    """A unit in the header that is no energy."""
    last = re.split(r"[\W_]+", one.text)[1:][-1:]
    suffix = next((word for word in last if word in units.WORDS and len(word) > 1 and word != "ev"), None)
    return None if has_energy(one) else one.stated_unit or suffix


def _stated(one: Field) -> Unit | None:
    """By the header or the rows. Beside a unit, its brackets may hold only a power of ten."""
    found = energy_units(one.name)
    slots = [slot.lower() for slot in units.BRACKETS.findall(one.name) if energy_units(slot)]
    if len(found) > 1 or any(re.search(r"[\dπ/]|pi|rad", FACTOR.sub("", re.split(r"[,;]", slot)[0])) for slot in slots):
        raise WigglewellError(f"the unit of the column {one.name!r} is unknown. Convert it to µeV, meV or GHz")
    if not found:
        return one.unit_by_rows() if one.row_units else None
    word = found.pop()
    name = SPELT[word] if one.factor == 1 else f"{one.factor:g} {SPELT[word]}"
    return Unit(name, units.ENERGIES[word] * one.factor, "the header states the unit")


def _given(one: Field, given: str, remarks: Remarks) -> Unit:
    word = plain(given).lower()
    if energy_units(one.name) - energy_units(plain(given)) or (other_unit(one) or word).lower() in units.WORDS - {word}:
        remarks.warnings.append(f"--unit {given} overrides the unit of the column {one.name!r}.")
    if word in units.FIELDS:
        return Unit(given, zeeman_ueV(units.FIELDS[word]), "you gave the unit: it is the Zeeman energy at g = 2")
    return replace(one.unit_by_rows(), name=given, scale=units.ENERGIES[word], reason="you gave the unit")


def _guessed(one: Field, remarks: Remarks) -> Unit:
    if word := other_unit(one):
        advice = ADVICE
        if word.lower() in units.FIELDS:
            flag = "--unit mT" if word.lower() == "mt" else "--unit T"
            advice = f"If it is the magnetic field at which the Zeeman energy meets the splitting, give {flag}"
        raise Missing(f"the column {one.name!r} has no unit of energy, and {word!r} is none. {advice}")
    if len(around := energy_units(one.table.preamble)) == 1:
        name = SPELT[word := around.pop()]
        remarks.warnings.append(f"The column names no unit, so it takes {name} from the text around it (--unit).")
        return Unit(name, units.ENERGIES[word], "the text around it states a unit")
    if len(one.values) and np.median(one.values) < LEAST_UNNAMED:
        raise Missing(f"the column {one.name!r} has no unit, and its values are too small for µeV. {ADVICE}")
    remarks.warnings.append("The splittings have no unit, and are taken as µeV (--unit).")
    return Unit("µeV", 1.0, "the unit is a guess")


def splitting_unit(one: Field, given: str | None, is_bare: bool, remarks: Remarks) -> Unit:
    """A bare array of Python's is in µeV."""
    unit = _given(one, given, remarks) if given else _stated(one)
    if not unit:
        unit = Unit("µeV", 1.0, "arrays are in µeV") if is_bare and not one.stated_unit else _guessed(one, remarks)
    if one.unit_column and not unit.column and one.row_units - energy_units(one.name) - {"μev"}:
        remarks.warnings.append(
            f"The column {one.unit_column.name!r} states another unit than the header, which counts."
        )
    if re.search(v.HALF, one.text):
        return replace(unit, multiple=0.5, reason=f"{unit.reason}; it is half of the splitting, and is doubled")
    if re.search(v.COUPLING, one.text):
        remarks.warnings.append(f"The column {one.name!r} is taken as the splitting, which is twice the coupling.")
    elif function := re.search(v.FUNCTION, one.text):
        remarks.warnings.append(f"The column {one.name!r} is taken as the splitting itself, despite {function[0]!r}.")
    return unit


def error_unit(one: Field, remarks: Remarks) -> Unit:
    """With the multiple of the standard error that its header names."""
    text, multiple = one.text, 1.0
    if level := re.search(r"\b(68|90|95|99)\s?%?\s?(c\.?[il]|conf)|\bci\s?(68|90|95|99)", text):
        multiple = {"68": 1.0, "90": 1.645, "95": 1.96, "99": 2.576}[level[1] or level[3]]
        remarks.warnings.append(f"The column {one.name!r} is taken as half of an interval's width (--error-column).")
        text = re.sub(r"\d\d\s?%", "", text)
    elif sigmas := re.search(r"(?<![\w.])([1-6])[\s*×·-]*(σ|sigma|s\.?d|std|se\b|s\b)|\bk\s?=\s?([1-6])", text):
        multiple = float(sigmas[1] or sigmas[3])
    elif re.search(r"\b(two|three|twice|double|ci|confidence|fwhm|variance|var|expanded)\b", text):
        remarks.warnings.append(f"The column {one.name!r} is taken as one standard error (--error-column).")
    if "%" in text or "percent" in text or one.row_units == {"%"}:
        unit = Unit("%", 0.01, "it is in percent of each value", measure="relative")
    elif re.search(r"\brel|\bfrac", text) or (
        other_unit(one) and not (level or Header(other_unit(one) or "").is_error)
    ):
        raise WigglewellError(f"the unit of the column {one.name!r} is unknown. Use µeV, meV, GHz or (%)")
    else:
        unit = _stated(one) or Unit("as the splitting", None, "")
    if multiple != 1:
        unit = replace(unit, multiple=multiple, reason=f"it is {multiple:g} standard errors, and is divided by that")
    return unit
