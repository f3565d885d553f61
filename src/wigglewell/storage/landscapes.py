"""The dots of rough landscapes, as the variables of a file."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.rough.dot import Dots

if TYPE_CHECKING:
    import xarray as xr


def _variable(dims: tuple[str, ...], values: Any, units: str, long_name: str) -> tuple:
    return dims, np.asarray(values), {"units": units, "long_name": long_name}


def write_dots(dots: Sequence[Dots], axes: Sequence[Array]) -> dict[str, Any]:
    """The level is kept for the first landscape alone, for its picture."""
    each, mesh = ("landscape", "alloy"), ("column_x", "column_y")
    return {
        "excitation_ueV": _variable(each, [one.excitations_ueV for one in dots], "ueV", "lowest excitation of a dot"),
        "dot_centre_nm": _variable((*each, "in_plane"), [one.centres_nm for one in dots], "nm", "x and y of a dot"),
        "landscape_level_meV": _variable(mesh, dots[0].level_meV, "meV", "level of each column in one landscape"),
        **{name: _variable((name,), x, "nm", "place of a column") for name, x in zip(mesh, axes, strict=True)},
    }


def read_dots(data: "xr.Dataset") -> list[Dots]:
    pairs = zip(data.excitation_ueV.values, data.dot_centre_nm.values, strict=True)
    return [Dots(excitations, centres, data.landscape_level_meV.values) for excitations, centres in pairs]
