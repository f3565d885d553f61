"""Plain data to parameter objects, with errors that name the key, the value and what is allowed."""

import dataclasses
import json
from collections.abc import Iterator
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from pydantic import TypeAdapter, ValidationError

from wigglewell.errors import WigglewellError, choices

T = TypeVar("T")
MOST_HOMES = 3
OTHER_NAMES = {"shear": "xy"}  # a flag's name, and its key


def _keys_at(kind: Any, path: tuple[int | str, ...]) -> list[str]:
    """The keys allowed at a path into a nest of dataclasses, dicts and tuples."""
    if type(None) in get_args(kind):
        kind = get_args(kind)[0]
    if not path:
        return [field.name for field in dataclasses.fields(kind)]
    if dataclasses.is_dataclass(kind):
        return _keys_at(get_type_hints(kind)[str(path[0])], path[1:])
    return _keys_at(get_args(kind)[1 if get_origin(kind) is dict else 0], path[1:])


def _places(kind: Any, prefix: str = "") -> Iterator[str]:
    """Yield the path of every key that has one fixed place."""
    for name, hint in get_type_hints(kind).items() if dataclasses.is_dataclass(kind) else ():
        yield prefix + name
        yield from _places(get_args(hint)[0] if type(None) in get_args(hint) else hint, f"{prefix}{name}.")


def _switches(data: Any, kind: Any, prefix: str = "") -> Iterator[str]:
    """Yield an error for each true or false that stands for a number, which Pydantic would take for 1 or 0."""
    kind = get_args(kind)[0] if type(None) in get_args(kind) else kind
    if isinstance(data, bool) and kind in (float, int):
        yield f"{prefix.rstrip('.')} = {str(data).lower()}: it must be a number"
    elif isinstance(data, dict | list):
        hints = get_type_hints(kind) if dataclasses.is_dataclass(kind) else {}
        of_each = get_args(kind)[1 if get_origin(kind) is dict else 0] if get_args(kind) else None
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _switches(value, hints.get(str(key), of_each), f"{prefix}{key}.")


def _explain(kind: Any, error: Any) -> str:
    path = error["loc"]
    key = ".".join(map(str, path))
    if error["type"] in ("unexpected_keyword_argument", "invalid_key"):
        name = str(path[-1]).rpartition(".")[2]
        homes = [place for place in _places(kind) if place.rpartition(".")[2] == OTHER_NAMES.get(name, name)]
        if homes and len(homes) <= MOST_HOMES:
            sections = " or ".join(" and then ".join(home.split(".")[:-1]) or "no section" for home in homes)
            return f"{key} = {error['input']!r}: unknown key here. Write {homes[0].rpartition('.')[2]} under {sections}"
        return f"{key} = {error['input']!r}: unknown key. {choices(str(path[-1]), _keys_at(kind, path[:-1]))}"
    if error["type"] == "value_error":
        return f"{key}: {error['ctx']['error']}" if key else str(error["ctx"]["error"])
    if error["type"] == "missing":
        return f"{key} is missing"
    if error["type"] == "dataclass_type":
        return f"{key} = {error['input']!r}: it must be a mapping with some of {', '.join(_keys_at(kind, path))}"
    return f"{key} = {error['input']!r}: {error['msg'].replace('Input', 'it', 1).replace('tuple', 'list')}"


def parse(kind: type[T], data: Any) -> T:
    """Validate plain data, or its JSON, as a parameter object."""
    if switches := list(_switches(data, kind)):
        raise WigglewellError("\n".join(switches))
    try:
        return TypeAdapter(kind).validate_python(json.loads(data) if isinstance(data, str) else data)
    except ValidationError as error:
        raise WigglewellError("\n".join(_explain(kind, item) for item in error.errors())) from None
