"""What the calls share in taking their arguments."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from wigglewell.errors import WigglewellError, choices
from wigglewell.fitting.fit import Fit
from wigglewell.parameters import check_kinds, explaining_flags
from wigglewell.predict.wafer import Measured
from wigglewell.reading.options import Reading
from wigglewell.reading.sources import read
from wigglewell.request.request import SECTIONS, stated_in
from wigglewell.request.resolve import PAPER, Source
from wigglewell.request.setup import read_setups

P = ParamSpec("P")
R = TypeVar("R")


def suggesting_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """Make a misspelt keyword one of our errors, which names the nearest one."""
    known = set(inspect.signature(function).parameters)

    @wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> R:
        if unknown := sorted(keywords.keys() - known):
            raise WigglewellError(f"the setting {unknown[0]!r} is unknown. {choices(unknown[0], known)}")
        return function(*arguments, **keywords)

    return checked


def sources_of(setup: Any, values: Mapping[str, Any] | None = None, **sections: Any) -> list[Source]:
    """Return the setups, and then what the keywords give: `values` by their paths, and parameter objects."""
    check_kinds(**{name: (value, SECTIONS[name] | None) for name, value in sections.items()})
    given = dict(stated_in(sections)) | {path: value for path, value in (values or {}).items() if value is not None}
    return [*read_setups(setup), Source("the keywords", given)]


def files_among(sources: Sequence[Source]) -> list[str]:
    return [source.name for source in sources if source.is_setup and source is not PAPER]


def read_source(source: Any, reading: Reading) -> Measured:
    with explaining_flags(Reading, "Python's Reading(...)"):
        return read(source, reading)


def _title(result: Any, number: int) -> str:
    if isinstance(result, str | PathLike):
        return Path(result).name
    is_fit = isinstance(result, Fit) or getattr(result, "attrs", {}).get("kind") == "fit"
    return f"{'fit' if is_fit else 'profile'} {number}"


def titled_results(results: Sequence[Any], titled: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are given by position get the name of their file, or a number."""
    by_position: dict[str, Any] = {}
    for number, result in enumerate(results, 1):
        title = _title(result, number)
        by_position[f"{title} ({number})" if title in by_position or title in titled else title] = result
    return by_position | dict(titled)
