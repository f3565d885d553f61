"""The one writer and the one reader of a design's record in NetCDF.

A design's file holds one record. A series, a comparison or a map holds one at each point of its axes.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL
from wigglewell.physics.well import Grid, Profile
from wigglewell.request.record import Record
from wigglewell.storage import format_1

if TYPE_CHECKING:
    import xarray as xr

MADE_FOR = "made_for_"  # before the names of the device's and the growth response's numbers


def write_records(
    records: Sequence[Record], sizes: Mapping[str, int] | None = None, z: Array | None = None
) -> dict[str, Any]:
    """The variables of one record, or of many that fill axes of these `sizes`. They share `z`, or the first one's.

    Records of one file share their model, which is its attribute `model`.
    """
    sizes, z = sizes or {}, records[0].crystal.grid.z if z is None else z

    def numbers(values: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(sizes), np.reshape(values, tuple(sizes.values()))

    def curves(profiles: Sequence[Profile]) -> tuple[Any, ...]:
        values = [np.interp(z, profile.grid.z, profile.ge) for profile in profiles]
        return (*sizes, "z"), np.reshape(values, (*sizes.values(), len(z)))

    variables = {
        "z": z,
        "ge_fraction": curves([record.crystal for record in records]),
        "well_width_nm": numbers([2 * record.crystal.grid.half_width for record in records]),
        "is_grown": numbers([np.int8(record.recipe is None) for record in records]),
    }
    if any(record.recipe and record.growth for record in records):
        variables["recipe_ge_fraction"] = curves([record.recipe or record.crystal for record in records])
    settings = [asdict(record.growth) | (record.device.flat() if record.device else {}) for record in records]
    return variables | {MADE_FOR + key: numbers([float(row[key]) for row in settings]) for key in settings[0]}


def _tolerances_of(data: "xr.Dataset") -> Tolerances | None:
    """A design has them as an attribute. A series, or a design of an earlier release, has them among its parameters."""
    if "tolerances" in data.attrs:
        return Tolerances.of_plain(json.loads(data.attrs["tolerances"]))
    parameters = json.loads(data.attrs.get("parameters", "{}"))
    found = parameters.get("tolerances") or (parameters.get("problem") or {}).get("tolerances")
    return Tolerances.of_plain(found) if found else None


def read_record(data: "xr.Dataset") -> Record:
    """The record of a design, or of one selected point of a series."""
    n = data.sizes["z"] // 2
    grid = Grid(float(data.z[n + 1]), n, data.well_width_nm.item() / 2)
    if "is_grown" in data:
        values = {str(key).removeprefix(MADE_FOR): data[key].item() for key in data if str(key).startswith(MADE_FOR)}
        growth = Growth(**{field.name: values.pop(field.name) for field in fields(Growth) if field.name in values})
        device, is_grown = Device().changed(values) if values else None, bool(data.is_grown)
    else:
        growth, device, is_grown = format_1.origin_of(data)
    recipe = None if is_grown else Profile(grid, data.get("recipe_ge_fraction", data.ge_fraction).values)
    return Record(
        crystal=Profile(grid, data.ge_fraction.values),
        recipe=recipe,
        growth=growth,
        device=device,
        model=data.attrs.get("model", DEFAULT_MODEL),
        tolerances=_tolerances_of(data),
        status=str(data.status.item()) if "status" in data else None,
        misses=data.attrs.get("misses", ""),
    )
