"""Batches into one file, without holding a whole map in memory."""

import logging
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.maps.plan import Plan
from wigglewell.storage.netcdf import REMEDY, load, writing

log = logging.getLogger(__name__)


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
            if any(
                name not in batch or batch[name].values.tolist() != v for name, v in plan.coordinates(number).items()
            ):
                raise WigglewellError(f"{file}: it belongs to another map. {REMEDY}")
            for name in batch.data_vars:
                out[str(name)][block] = batch[name].values
            counts.update(dict(zip(meanings, np.bincount(batch.point_status.values.ravel()).tolist(), strict=False)))
    told = ", ".join(f"{count} {meaning}" for meaning, count in counts.items() if count)
    log.log(logging.INFO if counts["ok"] == plan.size else logging.WARNING, f"{plan.size} points: {told}")
