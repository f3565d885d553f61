"""Every run of some designs' ensembles, solved again in other devices or another model."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.errors import NoBoundStateError, OutsideModelError
from wigglewell.physics.bands import Bands
from wigglewell.physics.device import Device
from wigglewell.physics.models import make_model
from wigglewell.storage.record import read_record
from wigglewell.storage.runs import runs_of

MISSING = {"missing": "beyond the size of a design's ensemble, or where the model has no answer for a run"}


def solved_runs(
    designs: Mapping[str, xr.Dataset], devices: Sequence[Device], model: str, bands: Bands, along: str | None = None
) -> dict[str, Any]:
    """`run_nu_ueV` and `run_sigma_ueV` by design and run, or nothing if no design has an ensemble.

    Several devices make a third axis, with the name `along`.
    """
    most = max(design.sizes.get("run", 1) for design in designs.values())
    if most == 1:
        return {}
    values = np.full((len(designs), most, len(devices), 2), np.nan)
    for row, design in enumerate(designs.values()):
        grid = read_record(design).crystal.grid
        solvers = [make_model(model, grid, bands, device) for device in devices]
        for run, ge in enumerate(runs_of(design, "ge_fraction")):
            state = None
            with suppress(NoBoundStateError, OutsideModelError):
                for column, solver in enumerate(solvers):
                    state = solver.solve(ge, state)
                    values[row, run, column] = state.nu_sigma
    dims = ("design", "run", along) if along else ("design", "run")
    nu, sigma = np.moveaxis(values if along else values[:, :, 0], -1, 0)
    return {"run_nu_ueV": xr.Variable(dims, nu, MISSING), "run_sigma_ueV": xr.Variable(dims, sigma, MISSING)}
