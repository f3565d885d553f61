"""From the command line's flags to parameter objects."""

import dataclasses
from argparse import Namespace
from typing import Any, TypeVar

from wigglewell.errors import WigglewellError
from wigglewell.physics.device import Device
from wigglewell.physics.models import DEFAULT_MODEL, find_model, without_sampling
from wigglewell.physics.scenarios import Tolerances
from wigglewell.physics.steps import CENTRED

T = TypeVar("T")


def given(kind: Any, arguments: Namespace) -> dict[str, Any]:
    names = {field.name for field in dataclasses.fields(kind)}
    return {name: value for name, value in vars(arguments).items() if name in names and value is not None}


def build(kind: type[T], arguments: Namespace, **fixed: Any) -> T:
    return kind(**given(kind, arguments) | fixed)


def device_of(arguments: Namespace, usual: Device = Device()) -> Device:
    """The `usual` one, with what the flags change."""
    entries = dict(zip(("xx", "yy", "zz", "xy"), arguments.strain or (), strict=False))
    if arguments.shear is not None and entries.setdefault("xy", arguments.shear) != arguments.shear:
        raise WigglewellError(f"--shear {arguments.shear:g} contradicts --strain, whose XY is {entries['xy']:g}")
    changes = given(Device, arguments)
    changes["strain"] = dataclasses.replace(usual.strain, **entries)
    return dataclasses.replace(usual, **changes)


def shear_known(arguments: Namespace) -> bool:
    return arguments.shear is not None or arguments.strain is not None or bool(getattr(arguments, "as_made", None))


def model_of(arguments: Namespace) -> str:
    find_model(without_sampling(name := arguments.model or DEFAULT_MODEL))
    return name


def tolerances_of(arguments: Namespace) -> Tolerances:
    ranges = {
        "field_mv_nm": arguments.field_range,
        "shear": arguments.shear_range,
        "orbital_energy_mev": arguments.orbital_range,
        "step_share": (0.0, CENTRED) if arguments.step else None,
    }
    for key, flag in (("ge_scale", "ge"), ("growth_rate", "rate")):
        if (share := getattr(arguments, f"{flag}_tolerance")) is not None:
            if not 0 <= share <= 0.5:
                raise WigglewellError(
                    f"--{flag}-tolerance {share:g} is not allowed: it must be from 0 to 0.5, not in percent"
                )
            ranges[key] = (1 - share, 1 + share)
    return Tolerances(
        **{key: value for key, value in (ranges | {"quantile": arguments.quantile}).items() if value is not None}
    )
