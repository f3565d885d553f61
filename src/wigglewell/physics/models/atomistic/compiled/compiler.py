"""How a loop is compiled, and where the result is kept."""

from collections.abc import Callable
from typing import Any

import numba

# Sums may be reordered, as in any BLAS, but NaN and infinity keep their meaning.
OPTIONS: dict[str, Any] = {"fastmath": {"contract", "reassoc", "nsz"}, "error_model": "numpy"}


def loop(function: Callable[..., Any]) -> Any:
    """Numba caches it beside the source, or in the user's cache if that is read-only, or in NUMBA_CACHE_DIR.

    It renames each finished file into place, so many jobs can start at once.
    """
    try:
        return numba.njit(cache=True, **OPTIONS)(function)
    except RuntimeError:  # none of those places can be written
        return numba.njit(**OPTIONS)(function)
