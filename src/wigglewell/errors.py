"""Errors that are the user's to fix. The command line and the workflow print them without a traceback."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class WigglewellError(ValueError):
    """Bad input, a bad file, or parameters outside the model."""


class NoBoundStateError(WigglewellError):
    """The well holds no electron."""


class OutsideModelError(WigglewellError):
    """One model cannot represent this case. Another may."""


class LostWorkError(WigglewellError):
    """A worker process was killed. That says nothing about the input, so it never counts as a model's refusal."""


def choices(word: str, allowed: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, then all of them."""
    names = sorted(allowed)
    near = difflib.get_close_matches(word, names, n=1, cutoff=0.5)
    return (f"Did you mean '{near[0]}'? " if near else "") + f"Allowed: {', '.join(names)}"


@contextmanager
def under(key: str) -> Iterator[None]:
    """Put a config key or a file's name in front of any error."""
    try:
        yield
    except WigglewellError as error:
        raise type(error)(f"{key}: {str(error).removeprefix(f'{key}: ')}") from None


class UnreachableError(WigglewellError):
    """No profile in the well holds a design's budget and slope."""
