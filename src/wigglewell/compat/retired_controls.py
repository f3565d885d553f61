"""The page's controls of release 0.3, which were made by hand. Today's come from the declared options."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from wigglewell.explore.controls import Control, control, controls_of
from wigglewell.parameters import Option, options_of
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.reading.options import OF_A_FORMAT, Reading


@dataclass(frozen=True)
class Printed:
    output: str
    warnings: list[str]


def device_controls() -> dict[str, Control]:
    options = Device.flat_options()
    return controls_of({key: one if one.slider else replace(one, default=None) for key, one in options.items()})


def _made(flag: str, label: str, help: str, scale: float = 1, **details: Any) -> Control:
    options = details.pop("options", None)
    declared = Option(help, flag=flag, label=label, **details)
    return replace(control(declared, value=declared.default, options=options), scale=scale)


def slider(flag: str, label: str, help: str, value: float, span: Any, scale: float = 1) -> Control:
    return _made(flag, label, help, scale, default=value, slider=span)


def number(flag: str, label: str, help: str, value: float | None = None, step: float = 1, scale: float = 1) -> Control:
    return _made(flag, label, help, scale, default=value, kind=float)


def whole_number(flag: str, label: str, help: str, value: int | None = None) -> Control:
    return _made(flag, label, help, default=value, kind=int)


def choice(flag: str, label: str, help: str, options: Sequence[str] | Mapping[str, Any]) -> Control:
    details: dict[str, Any] = {"options": options} if isinstance(options, Mapping) else {"one_of": tuple(options)}
    return _made(flag, label, help, **details)


def text(flag: str, label: str, help: str) -> Control:
    return _made(flag, label, help, kind=str)


def switch(flag: str, label: str, help: str) -> Control:
    return _made(flag, label, help, kind=bool)


def field() -> Control:
    return device_controls()["field_mv_nm"]


def dot_size() -> Control:
    return device_controls()["orbital_energy_mev"]


def shear() -> Control:
    return device_controls()["shear"]


def blur(help: str, value: float, least: float) -> Control:
    return slider("--interdiffusion-nm", "Reactor's blur (nm)", help, value, (least, 1, 0.005))


def segregation() -> Control:
    return control(options_of(Growth)["segregation_nm"])


def of_a_format() -> dict[str, Control]:
    return controls_of({key: options_of(Reading)[key] for key in OF_A_FORMAT})


def device_of(values: dict[str, Any]) -> Device:
    return Device().changed(values)
