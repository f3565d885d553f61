"""The base of every parameter object: a frozen dataclass that checks itself.

These classes are also the config's schema. Pydantic validates plain dataclasses, so the physics need not import it.
"""

import dataclasses
import json
from numbers import Real
from typing import Any, ClassVar

from wigglewell.errors import WigglewellError, choices


class Parameters:
    __pydantic_config__: ClassVar[dict[str, Any]] = {"extra": "forbid", "allow_inf_nan": False}

    def _between(self, key: str, low: float, high: float) -> None:
        """Refuse a field, or any item of it, outside [low, high]. None passes, NaN does not."""
        value = getattr(self, key)
        for item in value if isinstance(value, tuple | list) else (value,):
            if not isinstance(item, Real | None):
                raise WigglewellError(f"{key} = {value!r} is not allowed: it must be a number")
            if item is not None and not low <= float(item) <= high:
                raise WigglewellError(f"{key} = {float(item):g} is not allowed: it must be from {low:g} to {high:g}")

    def _one_of(self, key: str, allowed: tuple[str, ...]) -> None:
        value = getattr(self, key)
        if value is not None and value not in allowed:
            raise WigglewellError(f"{key} = {value!r} is unknown. {choices(str(value), allowed)}")


def check_kinds(**arguments: tuple[Any, Any]) -> None:
    """Each keyword is an argument's name, with its value and the class that it must have."""
    for name, (value, kind) in arguments.items():
        if not isinstance(value, kind):
            wanted = getattr(kind, "__args__", [kind])[0].__name__
            raise WigglewellError(f"{name} = {value!r} is not allowed: it must be a wigglewell.{wanted}(...)")


def to_json(value: Any) -> str:
    """Parameter objects, alone or nested in lists and dicts, as canonical JSON."""
    return json.dumps(value, default=lambda v: dataclasses.asdict(v) if isinstance(v, Parameters) else v.tolist())  # type: ignore[call-overload]
