"""Valley splitting of Si/SiGe quantum wells. The names in `__all__` are the public API; they load on first use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wigglewell.version import __version__

if TYPE_CHECKING:
    from wigglewell.physics.rice import Splitting

_HOMES = {"Splitting": "physics.rice"}
__all__ = ["Splitting", "__version__"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'wigglewell' has no attribute {name!r}")
    return getattr(import_module(f"wigglewell.{_HOMES[name]}"), name)
