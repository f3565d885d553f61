"""A NetCDF or HDF5 file of any program, with every missing value masked."""

from collections.abc import Iterator
from typing import Any

import numpy as np


def _variables(group: Any) -> Iterator[tuple[str, Any]]:
    yield from ((group.path, variable) for variable in group.variables.values())
    for inner in group.groups.values():
        yield from _variables(inner)


def _missing(variable: Any) -> Any:
    """The library masks the default fill and what is out of the valid range, but not HDF5's own fill value.

    A fill value of zero is that of most HDF5 files, and cannot be told from a value.
    """
    is_masked = np.ma.getmaskarray(variable[...])
    variable.set_auto_maskandscale(False)
    stored = variable[...]
    fill = variable.get_fill_value()
    return is_masked | (stored == fill) if fill and stored.dtype.itemsize > 1 else is_masked


def missing_values(raw: bytes) -> dict[tuple[str, str], Any]:
    """Where each variable has no value, by its group and name. xarray knows only of a fill that an attribute states.

    The file is read from memory. From disk, the library would pad a classic file that is cut short with zeros.
    """
    import netCDF4

    with netCDF4.Dataset("memory", memory=raw) as root:
        numeric = (one for one in _variables(root) if getattr(one[1].dtype, "kind", "") in ("f", "i", "u"))
        return {(group, variable.name): _missing(variable) for group, variable in numeric if variable.ndim}


def masked(data: Any, group: str, missing: dict[tuple[str, str], Any]) -> Any:
    """A group's dataset, with NaN for each missing value."""
    for name, variable in list(data.variables.items()):
        if np.any(mask := missing.get((group, name), False)) and variable.dtype.kind in "fiu":
            values = np.where(mask, np.nan, variable.values)
            data = data.assign({name: (variable.dims, values, variable.attrs)})
    return data
