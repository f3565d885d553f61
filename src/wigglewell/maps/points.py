"""The points of one batch."""

import logging
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.analysis.statistics import rice_variables
from wigglewell.design.optimize import solve
from wigglewell.errors import NoBoundStateError, OutsideModelError, WigglewellError
from wigglewell.maps.axes import GROUPS, QUANTITIES, device_at, of_group, well_at
from wigglewell.maps.plan import Plan
from wigglewell.physics.bands import BandSource
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import make_model
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.scenarios import Scenario
from wigglewell.physics.shapes import Shape
from wigglewell.physics.well import Grid, Profile
from wigglewell.storage.profile import stored_growth, stored_recipe
from wigglewell.storage.schema import result

STATUS = ("ok", "no_bound_state", "no_such_profile", "not_converged", "infeasible", "outside_model")
FAILURES = {NoBoundStateError: "no_bound_state", OutsideModelError: "outside_model", WigglewellError: "no_such_profile"}
log = logging.getLogger(__name__)

Values = dict[str, float]


def _stored_profiles(design: xr.Dataset) -> Callable[[Values], Profile]:
    recipe, made_for = stored_recipe(design), stored_growth(design)

    def profile(values: Values) -> Profile:
        growth = Growth(*(values.get(key, getattr(made_for, key)) for key in ("interdiffusion_nm", "segregation_nm")))
        grid = Scenario(growth_rate=values.get("growth_rate", 1)).grid(recipe.grid)
        return Profile(grid, np.minimum(values.get("ge_scale", 1) * growth.grow(recipe).ge, 1))

    return profile


class _Walker:
    """Goes from point to point, and rebuilds the well and the model only when their parameters change."""

    def __init__(self, plan: Plan, bands: BandSource, design: xr.Dataset | None) -> None:
        self.plan, self.bands, self.stored = plan, bands, None if design is None else _stored_profiles(design)
        self.slow = [name for name in plan.dims if QUANTITIES[name].group in GROUPS[:4]]
        self.key: list[float] | None = None
        self.state: Solution | None = None
        self.well = plan.well
        self.model: Model | None = None

    def solve(self, values: Values) -> tuple[Profile, Solution, str]:
        plan, status, key = self.plan, "ok", [values[name] for name in self.slow]
        if key != self.key:
            well, self.device = well_at(plan.well, values), device_at(plan.device, values)
            self.well = self.well if well == self.well else well  # the old one has its grid already
            self.key, self.valley, self.model = key, self.bands(self.device.strain), None
        if plan.problem:
            optimum = solve(plan.problem_at(values), self.bands)
            profile, status = (
                optimum.profile,
                "ok" if optimum.status == "converged" else optimum.status.replace(" ", "_"),
            )
        elif self.stored:
            profile = self.stored(values)
        else:
            profile = Shape(**of_group(values, "shape")).profile(self.well, self.valley.k1)
        self.model = self.model or make_model(plan.model, profile.grid, self.valley, self.device)
        self.state = self.model.solve(profile.ge, self.state)
        return profile, self.state, status


def _common_grid(plan: Plan) -> Grid:
    """As long and as fine as the grid of any well in the map."""
    axes = {name: axis.ends for name, axis in plan.axes.items() if QUANTITIES[name].group == "well"}
    grids = [
        well_at(plan.well, plan.fixed | dict(zip(axes, ends, strict=True))).grid for ends in product(*axes.values())
    ]
    step = min(grid.step for grid in grids)
    return Grid(step, round(max(grid.z[-1] for grid in grids) / step), 0.0)


def compute_batch(plan: Plan, batch: int, bands: BandSource, design: xr.Dataset | None = None) -> xr.Dataset:
    """A point that cannot be computed holds NaN, and its `point_status` says why."""
    coordinates, walker = plan.coordinates(batch), _Walker(plan, bands, design)
    shape, dims = [len(values) for values in coordinates.values()], plan.dims
    size, z = int(np.prod(shape)), _common_grid(plan).z if plan.problem else np.empty(0)
    found, status, ge = np.zeros((size, 3)), np.zeros(size, np.int8), np.zeros((size, len(z)))
    for i, point in enumerate(product(*coordinates.values())):
        values = plan.fixed | dict(zip(dims, point, strict=True))
        try:
            profile, state, verdict = walker.solve(values)
        except WigglewellError as error:
            code = STATUS.index(FAILURES[type(error)])
            if code not in status[max(i - 1000, 0) : i]:
                log.info(f"at {values}: {error}")
            status[i] = code
            continue
        found[i] = (*state.nu_sigma, 2 * profile.grid.half_width)
        if plan.problem:
            status[i], ge[i] = STATUS.index(verdict), np.interp(z, profile.grid.z, profile.ge)

    nu, sigma, width = (xr.Variable(dims, column.reshape(shape)) for column in found.T)
    variables: dict[str, Any] = {"nu_ueV": nu, "sigma_ueV": sigma} | rice_variables(nu, sigma, plan.statistics)
    if plan.problem:
        variables |= {"z": z, "ge_fraction": ((*dims, "z"), ge.reshape(*shape, -1)), "well_width_nm": width}
    data = result("map batch", plan, variables)
    missing = xr.Variable(dims, np.isin(status, list(map(STATUS.index, FAILURES.values()))).reshape(shape))
    for name in data.data_vars:
        data[name] = data[name].where(~missing).assign_attrs(data[name].attrs)
    flags = {"flag_values": np.arange(len(STATUS), dtype=np.int8), "flag_meanings": " ".join(STATUS)}
    data["point_status"] = (dims, status.reshape(shape), {"units": "1", "long_name": "how each point ended"} | flags)
    labels = {name: {"units": QUANTITIES[name].units, "long_name": QUANTITIES[name].long_name} for name in dims}
    return data.assign_coords({name: (name, values, labels[name]) for name, values in coordinates.items()})
