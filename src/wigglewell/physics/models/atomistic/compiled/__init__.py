"""The atomistic model's inner loops, compiled by Numba.

`compiled.NAME` is the function of that name in any module here. The first use imports Numba, which takes half a second,
so code that solves no atomistic model never does. No loop calls one in another file, as the cache would miss its edits.
"""

from typing import Any


def __getattr__(name: str) -> Any:
    if name in ("compiler", "heights", "elimination", "assembly") or name.startswith("__"):
        raise AttributeError(name)  # so that Python imports the module
    from wigglewell.physics.models.atomistic.compiled import assembly, elimination, heights

    for module in (heights, assembly, elimination):
        if hasattr(module, name):
            return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"no compiled loop is called {name!r}")
