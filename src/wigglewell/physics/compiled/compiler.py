"""How a loop is compiled, and where the result is kept.

Numba writes a cache's index before the code, and reuses the name of the code's file. If only the first write succeeds,
the next run silently loads the old code. Its index also knows nothing of `OPTIONS`. So each version of the sources, on
each kind of processor, gets a folder of its own, in which there is no old code to load.
"""

import hashlib
import inspect
import os
import pickle
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
from numba.core.caching import FunctionCache

# Sums may be reordered, as in any BLAS, but NaN and infinity keep their meaning.
OPTIONS: dict[str, Any] = {"fastmath": {"contract", "reassoc", "nsz"}, "error_model": "numpy"}
SETTINGS: Any = numba.config


def _digest(sources: Path) -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted({Path(__file__), *sources.glob("*.py")}):
        digest.update(path.read_bytes())
    digest.update(llvmlite.binding.get_host_cpu_name().encode())
    with suppress(RuntimeError):  # LLVM cannot list them on every system
        digest.update(llvmlite.binding.get_host_cpu_features().flatten().encode())
    return digest.hexdigest()[:16]


def _places(sources: Path) -> Iterator[Path]:
    if SETTINGS.CACHE_DIR:
        yield Path(SETTINGS.CACHE_DIR)
    yield sources / "__pycache__"
    with suppress(RuntimeError):  # there is no home
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "wigglewell"


@cache
def cache_folder(sources: Path) -> Path | None:
    """In NUMBA_CACHE_DIR, or else beside the sources, or else in the user's cache. None if none can be written."""
    name = f"numba-{_digest(sources)}"
    for place in _places(sources):
        with suppress(OSError):
            (place / name).mkdir(parents=True, exist_ok=True)
            if os.access(place / name, os.W_OK):
                return place / name
    return None


class _ForgivingCache(FunctionCache):
    """A cache that is damaged, or that cannot be written as on a full disk, costs only the time to compile again."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except (EOFError, pickle.UnpicklingError):
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(signature, compiled)


def loop(function: Callable[..., Any]) -> Any:
    """Numba renames each finished file into place, so many jobs can start at once.

    It has no public way to forgive a failed write, so the cache is set here as its `enable_caching` would do.
    """
    dispatcher = numba.njit(**OPTIONS)(function)
    if folder := cache_folder(Path(inspect.getfile(function)).parent):
        usual, SETTINGS.CACHE_DIR = SETTINGS.CACHE_DIR, str(folder)
        try:
            with suppress(RuntimeError):  # the folder takes no file
                dispatcher._cache = _ForgivingCache(function)
        finally:
            SETTINGS.CACHE_DIR = usual
    return dispatcher
