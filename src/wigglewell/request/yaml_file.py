"""YAML 1.2, in which 0500 is five hundred and `yes` is a word, with errors that name their line."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, YAMLError

from wigglewell.errors import WigglewellError
from wigglewell.text import decoded


class Lines(dict):
    """A mapping that knows the line of each of its keys."""

    lines: dict[Any, int]


def _check_the_keys(node: Any) -> None:
    """Between braces, a slip turns a value into a key without one."""
    for key in (key for key, value in node.items() if value is None and key in (node.lc.data or {})):
        line = f"line {node.lc.data[key][0] + 1}"
        if isinstance(key, int):
            raise WigglewellError(f"{line}: a comma ends the value before {key}. Write a number without one, as in 2.5")
        if ":" in str(key):
            raise WigglewellError(f"{line}: {key!r} needs a space after its colon")


def _plain(node: Any) -> Any:
    """Return Python's own types in place of those that keep a file's layout."""
    if isinstance(node, dict):
        _check_the_keys(node)
        mapping = Lines({_plain(key): _plain(value) for key, value in node.items()})
        mapping.lines = {key: place[0] + 1 for key, place in (node.lc.data or {}).items()}  # type: ignore[attr-defined]
        return mapping
    if isinstance(node, list):
        return [_plain(item) for item in node]
    return next((kind(node) for kind in (bool, int, float, str) if isinstance(node, kind)), node)


def read_mapping(path: Path) -> Any:
    try:
        content = YAML().load(decoded(path.read_bytes()))
    except (YAMLError, ValueError, RecursionError) as error:
        mark, slip = getattr(error, "problem_mark", None), getattr(error, "problem", None) or str(error)
        if twice := re.match(r'found duplicate key "(.*?)"', slip):
            slip = f"{twice[1]} is given twice. Join the two"
        else:
            slip = f"it is not valid YAML: {' '.join(slip.split())}"
        raise WigglewellError(f"line {mark.line + 1}: {slip}" if mark else slip) from None
    return _plain(content)


def _line_of(message: str, mapping: Any) -> int | None:
    """A message begins with the path of its key. That of a section may go on with one of the section's keys."""
    line = None
    for key in re.split(r"\.|: ", re.match(r"[\w.: ]*", message)[0].strip()):  # type: ignore[index]
        if not (isinstance(mapping, Lines) and key in mapping.lines):
            break
        line, mapping = mapping.lines[key], mapping[key]
    return line


@contextmanager
def located_errors(mapping: Any) -> Iterator[None]:
    """Put its line in front of each error about a key of this mapping."""
    try:
        yield
    except WigglewellError as error:
        messages = ((_line_of(message, mapping), message) for message in str(error).splitlines())
        raise WigglewellError("\n".join(f"line {line}: {text}" if line else text for line, text in messages)) from None
