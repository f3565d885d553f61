"""From the command line's flags to parameter objects."""

import dataclasses
from argparse import Namespace
from collections.abc import Mapping
from typing import Any, TypeVar

from wigglewell.cli.flags import destination, notation_of
from wigglewell.errors import WigglewellError
from wigglewell.parameters import Option, options_of
from wigglewell.physics.device import Device
from wigglewell.physics.models import DEFAULT_MODEL, find_model, without_sampling
from wigglewell.physics.scenarios import Tolerances

T = TypeVar("T")


def _given(options: Mapping[str, Option], arguments: Namespace) -> dict[str, Any]:
    typed = {key: getattr(arguments, destination(one.flag), None) for key, one in options.items() if one.flag}
    return {
        key: notation_of(options[key]).meant(value, options[key]) for key, value in typed.items() if value is not None
    }


def given(kind: Any, arguments: Namespace) -> dict[str, Any]:
    """The fields of a parameter class that a flag has set."""
    return _given(options_of(kind), arguments)


def build(kind: type[T], arguments: Namespace, **fixed: Any) -> T:
    return kind(**given(kind, arguments) | fixed)


def device_of(arguments: Namespace, usual: Device = Device()) -> Device:
    """The `usual` one, with what the flags change."""
    strain = dict(zip(("strain_xx", "strain_yy", "strain_zz", "shear"), arguments.strain or (), strict=False))
    changes = _given(Device.flat_options(), arguments)
    if "shear" in strain and changes.get("shear", strain["shear"]) != strain["shear"]:
        raise WigglewellError(f"--shear {changes['shear']:g} contradicts --strain, whose XY is {strain['shear']:g}")
    return usual.changed(changes | strain)


def model_of(arguments: Namespace) -> str:
    find_model(without_sampling(name := arguments.model or DEFAULT_MODEL))
    return name


def tolerances_of(arguments: Namespace, usual: Tolerances = Tolerances()) -> Tolerances:
    """The `usual` ones, with what the flags change."""
    return dataclasses.replace(usual, **given(Tolerances, arguments))
