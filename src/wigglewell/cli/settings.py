"""From the command line's flags to sources of a request, and to the other parameter objects."""

from argparse import Namespace
from collections.abc import Mapping
from typing import Any, TypeVar

from wigglewell.cli.flags import destination, notation_of
from wigglewell.errors import WigglewellError, under
from wigglewell.parameters import Option, options_of
from wigglewell.predict.advice import WHOLE_STRAIN
from wigglewell.request.request import OPTIONS, SHEAR
from wigglewell.request.resolve import Source, resolve
from wigglewell.request.setup import read_setups

T = TypeVar("T")


def _given(options: Mapping[str, Option], arguments: Namespace) -> dict[str, Any]:
    typed = {key: getattr(arguments, destination(one.flag), None) for key, one in options.items() if one.flag}
    return {
        key: notation_of(options[key]).meant(value, options[key]) for key, value in typed.items() if value is not None
    }


def given(kind: Any, arguments: Namespace) -> dict[str, Any]:
    """The fields of a parameter class that a flag has set."""
    return _given(options_of(kind), arguments)


def build(kind: type[T], arguments: Namespace) -> T:
    return kind(**given(kind, arguments))


def sources_of(arguments: Namespace, without: tuple[str, ...] = ("structure.",)) -> list[Source]:
    """Return the setups and the flags, checked. The flags of the sections `without` mean something else."""
    values = _given({path: one for path, one in OPTIONS.items() if not path.startswith(without)}, arguments)
    strain = dict(zip(WHOLE_STRAIN, getattr(arguments, "strain", None) or (), strict=False))
    with under("--strain"):
        for path, value in strain.items():
            OPTIONS[path].check(value)
    if strain and values.get(SHEAR, strain[SHEAR]) != strain[SHEAR]:
        raise WigglewellError(f"--shear {values[SHEAR]:g} contradicts --strain, whose XY is {strain[SHEAR]:g}")
    if model := getattr(arguments, "model", None):
        values["model"] = model
    sources = [*read_setups(arguments.setup), Source("the flags", values | strain)]
    resolve(sources)
    return sources
