"""The base of every parameter object: a frozen dataclass whose fields declare their options, and which checks itself.

A field's `option` gives its default, meaning, unit and range. The command line, the page, the stored files and the
docstrings all read it from there. These classes are also the config's schema. Pydantic validates plain dataclasses, so
the physics need not import it.
"""

import dataclasses
import inspect
import json
import textwrap
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, partial
from numbers import Real
from typing import Any, ClassVar, Self, TypeVar

from wigglewell.errors import WigglewellError, choices

F = TypeVar("F", bound=Callable[..., Any])
LIKE_THE_KEY = ""  # as a flag: the key `well_nm` then has the flag --well-nm


@dataclasses.dataclass(frozen=True)
class Option:
    """What every outlet knows of one field. `options_of` fills in its `key`, its `default` and its `kind`."""

    meaning: str = ""
    unit: str = ""
    between: tuple[float, float] | None = None
    one_of: tuple[str, ...] = ()
    flag: str | None = LIKE_THE_KEY  # None if the command line has no flag for it
    typed_as: str = ""  # one of the notations in cli/flags.py, where the field's type does not tell it
    label: str = ""  # on the page
    slider: tuple[float, float, float] | None = None  # the page's usual range and step, in the unit that it shows
    in_percent: bool = False  # on the page
    key: str = ""
    default: Any = None
    kind: Any = None

    @property
    def name(self) -> str:
        """Its name in the words of the outlet that is at work, for an error."""
        wording = _WORDING.get()
        return wording(self) if wording else self.key

    def check_range(self, value: Any, low: float, high: float) -> None:
        """Refuse a value, or any item of it, outside [low, high]. None passes, NaN does not."""
        if value is None or (isinstance(value, float) and low <= value <= high):
            return
        for item in value if isinstance(value, tuple | list) else (value,):
            if not isinstance(item, Real | None):
                raise WigglewellError(f"{self.name} = {value!r} is not allowed: it must be a number")
            if item is not None and not low <= float(item) <= high:
                raise WigglewellError(
                    f"{self.name} = {float(item):g} is not allowed: it must be from {low:g} to {high:g}"
                )

    def check_choice(self, value: Any, allowed: tuple[str, ...]) -> None:
        if value is not None and value not in allowed:
            raise WigglewellError(f"{self.name} = {value!r} is unknown. {choices(str(value), allowed)}")

    def check(self, value: Any) -> None:
        if self.between:
            self.check_range(value, *self.between)
        if self.one_of:
            self.check_choice(value, self.one_of)


def option(default: Any, meaning: str, **details: Any) -> Any:
    """A dataclass field with this default. `meaning` is a sentence, and `details` are further fields of `Option`."""
    return dataclasses.field(default=default, metadata={"option": Option(meaning, **details)})


def part(make: Callable[[], Any], meaning: str, **details: Any) -> Any:
    """A dataclass field whose default is made by a call, as another parameter object is. It has no flag by default."""
    details.setdefault("flag", None)
    declared = Option(meaning, **details)
    return dataclasses.field(default_factory=make, metadata={"option": declared})


def options_of(kind: Any) -> dict[str, Option]:
    """The option of each field of a class, by its key. A field that declares none gets a plain one."""
    return _options_of(kind)


@cache
def _options_of(kind: Any) -> dict[str, Option]:
    found = {}
    for field in dataclasses.fields(kind):
        declared = field.metadata.get("option", Option())
        found[field.name] = dataclasses.replace(
            declared,
            key=field.name,
            default=None if field.default is dataclasses.MISSING else field.default,
            kind=field.type,
            flag=f"--{field.name.replace('_', '-')}" if declared.flag == LIKE_THE_KEY else declared.flag,
            label=declared.label or field.name,
        )
    return found


Wording = Callable[[Option], str]
_WORDING: ContextVar[Wording | None] = ContextVar("wording", default=None)


@contextmanager
def worded(wording: Wording) -> Iterator[None]:
    """Within this block, errors name each option as `wording` says. Elsewhere they use its key."""
    token = _WORDING.set(wording)
    try:
        yield
    finally:
        _WORDING.reset(token)


@contextmanager
def explaining_flags(kind: Any, outlet: str) -> Iterator[None]:
    """The reader's advice names flags. If no wording is in force, an error also gives the keys that they stand for."""
    try:
        yield
    except WigglewellError as error:
        words = {word.strip("().,:;") for word in str(error).split()}
        keys = [f"{one.flag} is {one.key}" for one in options_of(kind).values() if one.flag in words]
        if _WORDING.get() or not keys:
            raise
        raise type(error)(f"{str(error).rstrip('.')}. In {outlet}, {' and '.join(keys)}") from None


def _as_arguments(meanings: Mapping[str, str]) -> str:
    wrapper = textwrap.TextWrapper(112, "    ", "        ", break_on_hyphens=False)
    return "\n".join(["Args:", *(wrapper.fill(f"{key}: {meaning}") for key, meaning in meanings.items())])


def with_arguments_of(kind: Any, **others: str) -> Callable[[F], F]:
    """Add the section `Args` to a function's docstring. A keyword means what `kind` declares, or what `others` say."""

    def documented(function: F) -> F:
        meanings = {key: one.meaning for key, one in options_of(kind).items()} | others
        in_order = {key: meanings[key] for key in inspect.signature(function).parameters}
        function.__doc__ = f"{inspect.getdoc(function)}\n\n{_as_arguments(in_order)}"
        return function

    return documented


class Parameters:
    __slots__ = ("_arguments",)  # of the call that made it, kept apart from its fields
    __pydantic_config__: ClassVar[dict[str, Any]] = {"extra": "forbid", "allow_inf_nan": False}

    def __new__(cls, *by_position: Any, **by_name: Any) -> Self:
        made = super().__new__(cls)
        object.__setattr__(made, "_arguments", (len(by_position), by_name))
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **stated(self)), ()

    def __init_subclass__(cls) -> None:
        """The meanings of its options become the section `Args` of its docstring."""
        if cls.__doc__ and any(isinstance(value, dataclasses.Field) and value.metadata for value in vars(cls).values()):
            declared = {key: getattr(vars(cls).get(key), "metadata", {}).get("option") for key in cls.__annotations__}
            meanings = {key: (one and one.meaning) or "It has no description yet." for key, one in declared.items()}
            cls.__doc__ = f"{inspect.cleandoc(cls.__doc__)}\n\n{_as_arguments(meanings)}"

    def __post_init__(self) -> None:
        for key, declared in options_of(type(self)).items():
            declared.check(getattr(self, key))

    @classmethod
    def named(cls, key: str) -> str:
        """An option's name in the words of the outlet that is at work, for an error."""
        return options_of(cls)[key].name

    def _between(self, key: str, low: float, high: float) -> None:
        """For a range that depends on other fields, or a field that declares no option."""
        options_of(type(self))[key].check_range(getattr(self, key), low, high)

    def _one_of(self, key: str, allowed: tuple[str, ...]) -> None:
        options_of(type(self))[key].check_choice(getattr(self, key), allowed)


def stated(parameters: Parameters) -> dict[str, Any]:
    """Return the fields that its maker gave, even at their defaults.

    `dataclasses.replace` passes every field on, so a number that is the class's own default object does not count.

    >>> from wigglewell import Device
    >>> stated(Device(5)), stated(Device())
    ({'field_mv_nm': 5}, {})
    """
    count, by_name = getattr(parameters, "_arguments", (0, {}))
    given = {}
    for place, field in enumerate(dataclasses.fields(parameters)):  # type: ignore[arg-type]
        value = getattr(parameters, field.name)
        default = field.default if field.default_factory is dataclasses.MISSING else field.default_factory()
        if isinstance(default, float):
            is_given = value is not default
        else:
            is_given = place < count or field.name in by_name or value != default
        if is_given:
            given[field.name] = value
    return given


def check_kinds(**arguments: tuple[Any, Any]) -> None:
    """Each keyword is an argument's name, with its value and the class that it must have."""
    for name, (value, kind) in arguments.items():
        if not isinstance(value, kind):
            wanted = getattr(kind, "__args__", [kind])[0].__name__
            raise WigglewellError(f"{name} = {value!r} is not allowed: it must be a wigglewell.{wanted}(...)")


def to_json(value: Any) -> str:
    """Parameter objects, alone or nested in lists and dicts, as canonical JSON."""
    return json.dumps(value, default=lambda v: dataclasses.asdict(v) if isinstance(v, Parameters) else v.tolist())  # type: ignore[call-overload]
