"""An *entry* is what a control holds, as it was typed and in the page's units. This turns entries into values."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args

import wigglewell as ww
from wigglewell.errors import WigglewellError, under
from wigglewell.explore.wording import label_of
from wigglewell.parameters import Option, options_of
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.stressor.structure import SHAPES, Structure
from wigglewell.reading.formats.cells import numbers
from wigglewell.reading.options import Measurements
from wigglewell.request.request import NEED, OPTIONS
from wigglewell.request.resolve import DEFAULTS

Entries = Mapping[str, Any]
THOUSAND_OR_ONE = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
MODEL, SHAPE, QUBITS = "model", "structure.shape", "qubits"
MODELS = ("atomistic", "local", "exact")


def _section(name: str, kind: Any, *keys: str) -> dict[str, Option]:
    """These of its options, or else all that have a label for the page."""
    chosen = {key: one for key, one in options_of(kind).items() if (key in keys if keys else one.label != key)}
    return {
        f"{name}.{key}": replace(one, default=DEFAULTS.get(f"{name}.{key}", one.default)) for key, one in chosen.items()
    }


def _with_a_flag(kind: Any, *but: str) -> dict[str, Option]:
    return {key: one for key, one in options_of(kind).items() if one.flag and key not in but}


OF_THE_SETUP = {
    MODEL: Option(
        "Trust the atomistic one, since the others give too little σ.", one_of=MODELS, flag="--model", label="Model"
    ),
    **_section("device", ww.Device, *_with_a_flag(ww.Device)),
    **_section("device.strain", ww.Strain),
    **_section("structure", Structure),
    SHAPE: replace(options_of(Structure)["shape"], one_of=tuple(SHAPES)),
    **_section("growth", ww.Growth),
    **_section("tolerances", ww.Tolerances),
    **_section("roughness", Roughness),
    **_section("statistics", ww.Statistics),
    NEED: replace(OPTIONS[NEED], meaning="The default is the Zeeman energy for a wafer, and 100 µeV for a chip."),
    **_section("shuttling", ww.Shuttling),
    **_section("isotopes", ww.Isotopes),
    **_section("well", ww.Well, "barrier_ge"),
    **_section("limits", ww.Limits),
    **_section("surroundings", ww.Surroundings),
}
OF_A_WAFER = _with_a_flag(ww.Reading)
OF_A_CHIP = _with_a_flag(
    Measurements, "threshold_ueV", QUBITS, "orbital_energy_mev"
)  # the first and last are the setup's
OF_THE_QUBITS = {QUBITS: options_of(Measurements)[QUBITS]}


def kinds_of(declared: Option) -> tuple[Any, ...]:
    return get_args(declared.kind) or (declared.kind,)


def _scale(declared: Option) -> float:
    return 0.01 if declared.in_percent else 1.0


def typed_number(text: str, declared: Option) -> float | int:
    """In the unit that the page shows.

    >>> typed_number("62,5", Option(kind=float)), typed_number("1e6", Option(kind=int))
    (62.5, 1000000)
    """
    if THOUSAND_OR_ONE.fullmatch(text):
        raise WigglewellError(
            f"{text!r} can be read in two ways. Write {text.replace(',', '')} or {text.replace(',', '.')}"
        )
    try:
        value = float(numbers([text.replace("−", "-")], str, declared.label, None)[0])
    except WigglewellError:
        raise WigglewellError(f"{text!r} is not a number") from None
    low, high = (end * (100 if declared.in_percent else 1) for end in declared.between or (-1e300, 1e300))
    if not low <= value <= high:
        raise WigglewellError(f"{text} is not allowed: it must be from {low:g} to {high:g}")
    if float not in kinds_of(declared) and value % 1:
        raise WigglewellError(f"{text} is not a whole number")
    return value if float in kinds_of(declared) else int(value)


def value_of(declared: Option, entry: Any) -> Any:
    kinds = kinds_of(declared)
    if isinstance(entry, str) and {float, int} & {*kinds} and str not in kinds:
        entry = typed_number(entry, declared)
    return float(f"{entry * _scale(declared):.12g}") if float in kinds else entry


def entry_for(declared: Option, value: Any) -> Any:
    if isinstance(value, str | bool):
        return value
    shown = f"{value / _scale(declared):.12g}"
    return float(shown) if declared.slider else shown


def values_of(options: Mapping[str, Option], entries: Entries) -> dict[str, Any]:
    """An entry that cannot be read is an error."""
    values = {}
    for key, entry in entries.items():
        with under(label_of(options[key])):
            values[key] = value_of(options[key], entry)
    return values


def flags_of(options: Mapping[str, Option], entries: Entries) -> list[str]:
    words = []
    for key, value in values_of(options, entries).items():
        flag, text = str(options[key].flag), f"{value:.10g}" if isinstance(value, float) else str(value)
        words += [flag] if value is True else [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def entered(entries: Entries, key: str, entry: Any) -> dict[str, Any]:
    """Return them with this one. What is blank, unticked or left automatic is no entry."""
    entry = entry.strip() if isinstance(entry, str) else entry
    others = {other: value for other, value in entries.items() if other != key}
    return others if entry is False or entry in ("", None) else others | {key: entry}
