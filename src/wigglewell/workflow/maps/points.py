"""The points of one batch."""

import hashlib
import logging
import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.design.optimize import solve
from wigglewell.design.stored import record_of
from wigglewell.errors import NoBoundStateError, OutsideModelError, WigglewellError
from wigglewell.guarantee.scenarios import Scenario
from wigglewell.physics.bands import BandSource
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import make_model
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.shapes import Shape
from wigglewell.physics.well import Grid, Profile
from wigglewell.request.record import Record
from wigglewell.storage.record import read_record, write_records
from wigglewell.storage.schema import labelled, result
from wigglewell.workflow.config.map_axes import COSTLY, group_of, of_group, well_at
from wigglewell.workflow.config.map_plan import Plan
from wigglewell.workflow.studies.statistics import rice_variables

STATUS = ("ok", "no_bound_state", "no_such_profile", "not_converged", "infeasible", "outside_model")
FAILURES = {NoBoundStateError: "no_bound_state", OutsideModelError: "outside_model", WigglewellError: "no_such_profile"}
OPTIMA = {"converged": "ok", "not converged": "not_converged", "infeasible": "infeasible"}
log = logging.getLogger(__name__)

Values = dict[str, float]


def _varied(record: Record, values: Values) -> Profile:
    """A stored design, grown at this point of the map."""
    growth = Growth() if record.recipe is None else record.growth
    growth = replace(growth, **{key: values[key] for key in vars(growth) if key in values})
    crystal = growth.grow(record.recipe or record.crystal)
    grid = Scenario(growth_rate=values.get("growth_rate", 1)).grid(crystal.grid)
    return Profile(grid, np.minimum(values.get("ge_scale", 1) * crystal.ge, 1))


class _Walker:
    """Goes from point to point, and rebuilds the well and the model only when their parameters change."""

    def __init__(self, plan: Plan, bands: BandSource, design: xr.Dataset | None) -> None:
        self.plan, self.bands, self.stored = plan, bands, None if design is None else read_record(design)
        self.slow = [name for name in plan.dims if group_of(name) in (*COSTLY, "device")]
        self.key: list[float] | None = None
        self.state: Solution | None = None
        self.well = plan.well
        self.model: Model | None = None

    def move_to(self, values: Values) -> None:
        key = [values[name] for name in self.slow]
        if key != self.key:
            well, self.device = well_at(self.plan.well, values), self.plan.device.changed(values)
            self.well = self.well if well == self.well else well  # the old one has its grid already
            self.key, self.valley, self.model = key, self.bands(self.device.strain), None

    def given_profile(self, values: Values) -> Profile:
        if self.stored:
            return _varied(self.stored, values)
        return Shape(**of_group(values, "shape")).profile(self.well, self.valley.k1)

    def solve(self, profile: Profile) -> Solution:
        self.model = self.model or make_model(self.plan.model, profile.grid, self.valley, self.device)
        self.state = self.model.solve(profile.ge, self.state)
        return self.state


def _common_grid(plan: Plan) -> Grid:
    """As long and as fine as the grid of any well in the map."""
    axes = {name: axis.ends for name, axis in plan.axes.items() if group_of(name) == "well"}
    grids = [
        well_at(plan.well, plan.fixed | dict(zip(axes, ends, strict=True))).grid for ends in product(*axes.values())
    ]
    step = min(grid.step for grid in grids)
    return Grid(step, round(max(grid.z[-1] for grid in grids) / step), 0.0)


def _records(plan: Plan, batch: int, found: Mapping[int, Record]) -> dict[str, Any]:
    """A point with no design gets a blank record, for the caller to mask."""
    assert plan.problem
    grid, sizes = _common_grid(plan), {name: len(values) for name, values in plan.coordinates(batch).items()}
    empty = Profile(grid, np.zeros(len(grid.z)))
    blank = Record(empty, empty, plan.problem.growth, plan.device.changed(plan.ends[0]))
    return write_records([found.get(i, blank) for i in range(math.prod(sizes.values()))], sizes, grid.z)


def compute_batch(plan: Plan, batch: int, bands: BandSource, design: xr.Dataset | None = None) -> xr.Dataset:
    """A point that cannot be computed holds NaN, and its `point_status` says why."""
    coordinates, walker = plan.coordinates(batch), _Walker(plan, bands, design)
    shape, dims = [len(values) for values in coordinates.values()], plan.dims
    found, status, records = np.zeros((math.prod(shape), 2)), np.zeros(math.prod(shape), np.int8), {}
    costs = np.zeros(len(status))
    for i, point in enumerate(product(*coordinates.values())):
        values = plan.fixed | dict(zip(dims, point, strict=True))
        try:
            walker.move_to(values)
            if plan.problem:
                optimum = solve(plan.problem_at(values), bands)
                records[i], status[i] = record_of(optimum), STATUS.index(OPTIMA[optimum.status])
                costs[i] = optimum.best.objective
            found[i] = walker.solve(records[i].crystal if plan.problem else walker.given_profile(values)).nu_sigma
        except WigglewellError as error:
            code = STATUS.index(next(name for kind, name in FAILURES.items() if isinstance(error, kind)))
            if code not in status[max(i - 1000, 0) : i]:
                log.info(f"at {values}: {error}")
            status[i] = code

    nu, sigma = (xr.Variable(dims, column.reshape(shape)) for column in found.T)
    variables: dict[str, Any] = rice_variables(nu, sigma, plan.statistics)
    attrs = {}
    if plan.problem:
        variables |= _records(plan, batch, records) | {"cost": (dims, costs.reshape(shape))}
    if design is not None:
        attrs["design_digest"] = hashlib.sha256(design.ge_fraction.values.tobytes()).hexdigest()[:16]
    data = result("map batch", plan, variables, model=plan.model, **attrs)
    missing = xr.Variable(dims, np.isin(status, list(map(STATUS.index, FAILURES.values()))).reshape(shape))
    for name in data.data_vars:
        data[name] = data[name].astype(float).where(~missing).assign_attrs(data[name].attrs)
    flags = {"flag_values": np.arange(len(STATUS), dtype=np.int8), "flag_meanings": " ".join(STATUS)}
    data["point_status"] = (dims, status.reshape(shape), {"units": "1", "long_name": "how each point ended"} | flags)
    axes = {name: (name, values, {"units": "1", "long_name": name}) for name, values in coordinates.items()}
    return labelled(data.assign_coords(axes))
