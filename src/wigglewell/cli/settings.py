"""From the command line's flags to parameter objects."""

import dataclasses
from argparse import Namespace
from collections.abc import Mapping
from typing import Any, TypeVar

from wigglewell.cli.flags import destination, notation_of
from wigglewell.config.setup import Setup, read_setup
from wigglewell.errors import WigglewellError
from wigglewell.parameters import Option, options_of
from wigglewell.physics.device import Device
from wigglewell.physics.models import DEFAULT_MODEL, find_model, without_sampling
from wigglewell.physics.scenarios import Tolerances
from wigglewell.physics.shuttling import Shuttling

T = TypeVar("T")


def _given(options: Mapping[str, Option], arguments: Namespace) -> dict[str, Any]:
    typed = {key: getattr(arguments, destination(one.flag), None) for key, one in options.items() if one.flag}
    return {
        key: notation_of(options[key]).meant(value, options[key]) for key, value in typed.items() if value is not None
    }


def given(kind: Any, arguments: Namespace) -> dict[str, Any]:
    """The fields of a parameter class that a flag has set."""
    return _given(options_of(kind), arguments)


def setup_of(arguments: Namespace) -> Setup:
    """The file is read once."""
    if not isinstance(path := getattr(arguments, "setup", None), Setup):
        if path and getattr(arguments, "as_made", None):
            raise WigglewellError("--as-made takes the design's own conditions, so give no --setup")
        arguments.setup = read_setup(path) if path else Setup()
    return arguments.setup


def build(kind: type[T], arguments: Namespace, **fixed: Any) -> T:
    """From the flags, over the setup's section of this kind."""
    values, usual = given(kind, arguments) | fixed, setup_of(arguments).section(kind)
    return kind(**values) if usual is None else dataclasses.replace(usual, **values)


def device_of(arguments: Namespace, usual: Device | None = None) -> Device:
    """The `usual` one or else the setup's, with what the flags change."""
    strain = dict(zip(("strain_xx", "strain_yy", "strain_zz", "shear"), arguments.strain or (), strict=False))
    changes = _given(Device.flat_options(), arguments)
    if "shear" in strain and changes.get("shear", strain["shear"]) != strain["shear"]:
        raise WigglewellError(f"--shear {changes['shear']:g} contradicts --strain, whose XY is {strain['shear']:g}")
    return (usual or setup_of(arguments).device).changed(changes | strain)


def model_of(arguments: Namespace) -> str:
    find_model(without_sampling(name := arguments.model or setup_of(arguments).model or DEFAULT_MODEL))
    return name


def tolerances_of(arguments: Namespace, usual: Tolerances | None = None) -> Tolerances:
    """The `usual` ones or else the setup's, with what the flags change.

    A flag for the field or the shear also ends the setup's range of it, which belongs to another value.
    """
    changes = given(Tolerances, arguments)
    if usual is None:
        of_the_device, usual = _given(Device.flat_options(), arguments), setup_of(arguments).tolerances
        if {"field_mv_nm", "density_cm2"} & of_the_device.keys():
            changes.setdefault("field_mv_nm", None)
        if "shear" in of_the_device or arguments.strain:
            changes.setdefault("shear", ())
    return dataclasses.replace(usual, **changes)


def shuttling_of(arguments: Namespace) -> Shuttling | None:
    """There is none unless a flag or the setup describes it."""
    return build(Shuttling, arguments) if given(Shuttling, arguments) or setup_of(arguments).shuttling else None
