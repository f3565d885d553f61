"""A declared option as a flag: how it is typed, what its help says, and how an error names it."""

import argparse
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

from wigglewell.errors import WigglewellError
from wigglewell.parameters import Option
from wigglewell.physics.monolayers import IN_MONOLAYERS, in_monolayers
from wigglewell.physics.steps import CENTRED

WIDEST_SHARE = 0.5


def numbers(count: int) -> Callable[[str], tuple[float, ...]]:
    def parse(text: str) -> tuple[float, ...]:
        try:
            values = tuple(map(float, text.split(",")))
        except ValueError:
            values = ()
        if len(values) != count:
            raise argparse.ArgumentTypeError(f"{text!r} is not {count} numbers with commas between them")
        return values

    return parse


def _named_number(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    return name, float(value)


def _columns(text: str) -> tuple[str, ...]:
    return () if text == "none" else tuple(text.split(","))


def _either_way(share: float, declared: Option) -> tuple[float, float]:
    if not 0 <= share <= WIDEST_SHARE:
        raise WigglewellError(
            f"{declared.flag} {share:g} is not allowed: it must be from 0 to {WIDEST_SHARE:g}, not in percent"
        )
    return 1 - share, 1 + share


def _shown(default: Any) -> str:
    return f"{default:g}" if isinstance(default, float) else str(default)


@dataclass(frozen=True)
class Notation:
    """`parsing` are argparse's keywords, and `meant` turns what that gives into the field's value."""

    parsing: dict[str, Any] = field(default_factory=dict)
    meant: Callable[[Any, Option], Any] = lambda typed, _: typed
    shown: Callable[[Any], str] = _shown  # the default, as one would type it
    hint: str = ""


NOTATIONS = {
    "number": Notation({"type": float, "metavar": "X"}),
    "whole number": Notation({"type": int, "metavar": "N"}),
    "text": Notation({"metavar": "NAME"}),
    "switch": Notation({"action": "store_true", "default": None}),
    "range": Notation({"type": numbers(2), "metavar": "LOW,HIGH"}),
    "repeated": Notation({"action": "append", "metavar": "NAME"}),
    "columns": Notation({"type": _columns, "metavar": "X[,Y]"}),
    "named numbers": Notation(
        {"type": _named_number, "action": "append", "metavar": "NAME=VALUE"}, lambda pairs, _: dict(pairs)
    ),
    "share either way": Notation(
        {"type": float, "metavar": "SHARE"},
        _either_way,
        lambda factors: f"{round(factors[-1] - 1, 12):g}",
        "They lie this share either side of 1.",
    ),
    "step": Notation(
        {"action": "store_true", "default": None}, lambda *_: (0.0, CENTRED), hint="The flag stands for that."
    ),
}


def notation_of(declared: Option) -> Notation:
    """The one that the option names, or else the one that its type tells."""
    kinds = get_args(declared.kind) if isinstance(declared.kind, UnionType) else (declared.kind,)
    first = next(get_origin(kind) or kind for kind in kinds if kind is not NoneType)
    by_type = {float: "number", int: "whole number", bool: "switch", tuple: "range"}
    return NOTATIONS[declared.typed_as or by_type.get(first, "text")]


def destination(flag: str) -> str:
    """Where argparse puts a flag's value."""
    return flag.removeprefix("--").replace("-", "_")


def _help(declared: Option, notation: Notation) -> str:
    facts = [declared.unit] if declared.unit else []
    if declared.between and notation is NOTATIONS["number"]:
        facts.append("from {:g} to {:g}".format(*declared.between))
    if declared.one_of:
        facts.append(f"one of {' '.join(declared.one_of)}")
    if not (declared.default is None or declared.default is False or declared.default == ()):
        facts.append(f"default {notation.shown(declared.default)}")
    parts = [declared.meaning.replace("`", ""), notation.hint, f"[{'; '.join(facts)}]" if facts else ""]
    return " ".join(filter(None, parts)).replace("%", "%%")


def _add_in_nm(group: argparse._ActionsContainer, declared: Option, notation: Notation) -> None:
    assert declared.flag
    parse = notation.parsing["type"] if notation is NOTATIONS["range"] else float

    def length(text: str) -> Any:
        return in_monolayers(declared.key, parse(text))

    flag, metavar = f"{declared.flag.removesuffix('-ml')}-nm", notation.parsing["metavar"].replace("N", "X")
    group.add_argument(flag, dest=destination(declared.flag), type=length, metavar=metavar, help="The same, in nm.")


def add_flags(group: argparse._ActionsContainer, options: Iterable[Option], prefix: str = "") -> None:
    """One flag for each option that has any. Its value is None unless it is given."""
    for declared in options:
        if declared.flag:
            notation = notation_of(declared)
            flag = f"--{prefix}{declared.flag.removeprefix('--')}"
            group.add_argument(flag, help=_help(declared, notation), **notation.parsing)
            if declared.key in IN_MONOLAYERS:
                _add_in_nm(group, declared, notation)


def as_flag(declared: Option) -> str:
    """The terminal's wording."""
    return declared.flag or declared.key
