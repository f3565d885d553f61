"""The inner loops that Numba compiles.

`compiled.NAME` is the function of that name in any module here. The first use imports Numba, which takes half a second,
so code that needs no loop never does. No loop calls one in another file, as the cache would miss its edits.
"""

from typing import Any


def __getattr__(name: str) -> Any:
    if name in ("compiler", "heights", "elimination", "assembly", "turns", "chain") or name.startswith("__"):
        raise AttributeError(name)  # so that Python imports the module
    from wigglewell.physics.compiled import assembly, chain, elimination, heights, turns

    for module in (heights, assembly, elimination, turns, chain):
        if hasattr(module, name):
            return globals().setdefault(name, getattr(module, name))
    raise AttributeError(f"no compiled loop is called {name!r}")
