"""Batches into one file, without holding a whole map in memory."""

import json
import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.errors import WigglewellError
from wigglewell.parameters import to_json
from wigglewell.storage.netcdf import REMEDY, load, writing
from wigglewell.workflow.config.map_plan import Plan

log = logging.getLogger(__name__)


def _differences(stored: Any, wanted: Any, key: str) -> Iterator[str]:
    """A file of an earlier release lacks the later keys."""
    if isinstance(stored, dict) and isinstance(wanted, dict):
        for name in stored.keys() - {"batch_seconds"}:
            yield from _differences(stored[name], wanted.get(name), name)
    elif stored != wanted:
        yield f"{key} = {stored}, not {wanted}"


def _mismatch(batch: xr.Dataset, plan: Plan, number: int, first: xr.Dataset) -> str | None:
    for name, values in plan.coordinates(number).items():
        if name not in batch or batch[name].values.tolist() != values:
            return f"other values of {name}"
    for name in ("parameters", "code_digest", "design_digest", "format_version"):
        if batch.attrs.get(name) != first.attrs.get(name):
            return f"other {name.replace('_', ' ')} than the first batch's"
    return next(_differences(json.loads(batch.parameters), json.loads(to_json(plan)), "plan"), None)


def join(plan: Plan, batches: Sequence[str], path: str | Path) -> None:
    first, counts = load(batches[0], "map batch"), Counter[str]()
    meanings = first.point_status.flag_meanings.split()
    with writing(path) as out:
        out.setncatts(first.attrs | {"kind": "map"})
        axes = {str(name): axis.values for name, axis in first.coords.items()}
        axes |= {name: axis.array for name, axis in plan.axes.items()}
        for dim, values in axes.items():
            out.createDimension(dim, len(values))
        for name, variable in first.variables.items():
            dims = [str(dim) for dim in variable.dims]
            out.createVariable(str(name), variable.dtype, dims, fill_value=False).setncatts(variable.attrs)
        for dim, values in axes.items():
            out[dim][:] = values
        for number, (block, file) in enumerate(zip(plan.batches, batches, strict=True)):
            batch = load(file, "map batch")
            if cause := _mismatch(batch, plan, number, first):
                raise WigglewellError(f"{file}: it belongs to another map, with {cause}. {REMEDY}")
            for name in batch.data_vars:
                out[str(name)][block] = batch[name].values
            counts.update(dict(zip(meanings, np.bincount(batch.point_status.values.ravel()).tolist(), strict=False)))
    told = ", ".join(f"{count} {meaning}" for meaning, count in counts.items() if count)
    log.log(logging.INFO if counts["ok"] == plan.size else logging.WARNING, f"{plan.size} points: {told}")
