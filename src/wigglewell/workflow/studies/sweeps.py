"""Finished designs against the electric field."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.errors import NoBoundStateError, OutsideModelError
from wigglewell.physics.bands import Bands
from wigglewell.physics.device import Device
from wigglewell.physics.models import make_model
from wigglewell.physics.models.base import Solution
from wigglewell.storage.record import read_record
from wigglewell.storage.schema import parameters_of, result
from wigglewell.workflow.config.settings import FieldSweep
from wigglewell.workflow.studies.ensembles import solved_runs


def field_sweep(
    designs: Mapping[str, xr.Dataset], sweep: FieldSweep, device: Device, model: str, bands: Bands
) -> xr.Dataset:
    """Stored states are interpolated to the first design's grid."""
    fields = np.linspace(sweep.first_mv_nm, sweep.last_mv_nm, sweep.points)
    snapshots = np.linspace(0, sweep.points - 1, sweep.snapshots).round().astype(int)
    z = next(iter(designs.values())).z.values
    nu, sigma = np.empty((2, len(designs), len(fields)))
    density, potential = np.empty((2, len(designs), len(snapshots), len(z)))
    energy = np.empty(density.shape[:2])
    for i, (name, design) in enumerate(designs.items()):
        profile = read_record(design).crystal
        state: Solution | None = None
        for j, field in enumerate(fields):
            try:
                state = make_model(model, profile.grid, bands, replace(device, field_mv_nm=field)).solve(
                    profile.ge, state
                )
            except (NoBoundStateError, OutsideModelError) as error:
                raise type(error)(f"field_sweep of {name}: {error}. Sweep a narrower range") from None
            nu[i, j], sigma[i, j] = state.nu_sigma
            for shot in np.flatnonzero(snapshots == j):
                density[i, shot] = np.interp(z, profile.grid.z, state.density / profile.grid.step)
                potential[i, shot], energy[i, shot] = np.interp(z, profile.grid.z, state.potential), state.energy
    curves, states = ("design", "field_mv_nm"), ("design", "snapshot_mv_nm", "z")
    variables: dict[str, Any] = {
        "design": list(designs),
        "field_mv_nm": fields,
        "snapshot_mv_nm": fields[snapshots],
        "z": z,
        "nu_ueV": (curves, nu),
        "sigma_ueV": (curves, sigma),
        "density": (states, density),
        "potential_meV": (states, potential),
        "energy_meV": (states[:2], energy),
    }
    devices = [replace(device, field_mv_nm=field) for field in fields]
    variables |= solved_runs(designs, devices, model, bands, along="field_mv_nm")
    parameters = {"sweep": sweep, "device": device, "model": model, "designs": parameters_of(designs)}
    return result("field sweep", parameters, variables)
