"""Plain data to parameter objects, with errors that name the key, the value and what is allowed."""

import dataclasses
import json
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from pydantic import TypeAdapter, ValidationError

from wigglewell.errors import WigglewellError, choices

T = TypeVar("T")


def _keys_at(kind: Any, path: tuple[int | str, ...]) -> list[str]:
    """The keys allowed at a path into a nest of dataclasses, dicts and tuples."""
    if type(None) in get_args(kind):
        kind = get_args(kind)[0]
    if not path:
        return [field.name for field in dataclasses.fields(kind)]
    if dataclasses.is_dataclass(kind):
        return _keys_at(get_type_hints(kind)[str(path[0])], path[1:])
    return _keys_at(get_args(kind)[1 if get_origin(kind) is dict else 0], path[1:])


def _explain(kind: Any, error: Any) -> str:
    path = error["loc"]
    key = ".".join(map(str, path))
    if error["type"] == "unexpected_keyword_argument":
        return f"{key} = {error['input']!r}: unknown key. {choices(path[-1], _keys_at(kind, path[:-1]))}"
    if error["type"] == "value_error":
        return f"{key}: {error['ctx']['error']}" if key else str(error["ctx"]["error"])
    if error["type"] == "missing":
        return f"{key} is missing"
    if error["type"] == "dataclass_type":
        return f"{key} = {error['input']!r}: it must be a mapping with some of {', '.join(_keys_at(kind, path))}"
    return f"{key} = {error['input']!r}: {error['msg'].replace('Input', 'it', 1).replace('tuple', 'list')}"


def parse(kind: type[T], data: Any) -> T:
    """Validate plain data, or its JSON, as a parameter object."""
    try:
        return TypeAdapter(kind).validate_python(json.loads(data) if isinstance(data, str) else data)
    except ValidationError as error:
        raise WigglewellError("\n".join(_explain(kind, item) for item in error.errors())) from None
