"""Whatever thickness is given in monolayers may be given in nm, under the same key with `_nm` for `_ml`."""

import math
from collections.abc import Callable, Mapping
from functools import wraps
from numbers import Real
from typing import Any, TypeVar

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import MONOLAYER

F = TypeVar("F", bound=Callable[..., Any])
IN_MONOLAYERS = ("width_ml", "width_range_ml", "thinnest_layer_ml", "layer_ml")


def key_in_nm(key: str) -> str:
    return key.removesuffix("ml") + "nm"


def in_monolayers(key: str, nanometres: Any) -> Any:
    """The thinnest layer is rounded up to whole monolayers."""
    if isinstance(nanometres, list | tuple):
        return tuple(in_monolayers(key, one) for one in nanometres)
    if not (isinstance(nanometres, Real) and math.isfinite(nanometres)):
        raise WigglewellError(f"{key_in_nm(key)} = {nanometres!r} is not allowed: it must be a number")
    count = float(nanometres) / MONOLAYER
    return math.ceil(count - 0.01) if key == "thinnest_layer_ml" else count


def converted(values: Mapping[str, Any], keys: tuple[str, ...] = IN_MONOLAYERS) -> dict[str, Any]:
    found = dict(values)
    for key in (key for key in keys if key_in_nm(key) in values):
        if key in values:
            raise WigglewellError(f"give {key} or {key_in_nm(key)}, not both")
        found[key] = in_monolayers(key, found.pop(key_in_nm(key)))
    return found


def taking_nm(*keys: str) -> Callable[[F], F]:
    """A decorator, after which a function takes these keywords in nm too."""

    def decorated(function: F) -> F:
        @wraps(function)
        def in_either_unit(*arguments: Any, **keywords: Any) -> Any:
            return function(*arguments, **converted(keywords, keys))

        return in_either_unit  # type: ignore[return-value]

    return decorated
