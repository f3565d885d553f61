"""A map, checked and cut into batches."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise, product

import numpy as np

from wigglewell.design.cost import option_names
from wigglewell.design.objectives import find_objective
from wigglewell.design.problem import Problem
from wigglewell.errors import WigglewellError, choices
from wigglewell.guarantee.scenarios import Scenario, strains_in
from wigglewell.parameters import Parameters
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL, find_model
from wigglewell.physics.rice import Statistics
from wigglewell.physics.shapes import Shape
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Well
from wigglewell.workflow.config.map_axes import COSTLY, GROUPS, QUANTITIES, MapAxis, group_of, of_group, well_at

MOST_POINTS = {"shape": 1e9, "stored": 1e9, "optimised": 1e6}
MOST_STRAINS, MOST_BATCHES, MOST_IN_BATCH = 2000, 1000, 1_000_000
ALLOWED = {
    "shape": ("strain", "well", "device", "shape"),
    "stored": ("strain", "stretch", "device", "stored"),
    "optimised": ("strain", "well", "device", "goal"),
}
# Rough costs, which only size the batches: one start of an optimiser, and the setting up of a new grid or strain.
START_SECONDS, SETUP_SECONDS = 0.25, 1e-3
SCENARIO_POWER = 0.6  # the time grows more slowly than the scenarios, as few of them limit a design


def _round_up_to_even(count: int) -> int:
    return count + count % 2


@dataclass(frozen=True)
class Plan(Parameters):
    """The profile is a `Shape`, unless a stored `design` or a `problem` is given. `fixed` holds what does not vary."""

    axes: dict[str, MapAxis]
    fixed: dict[str, float] = field(default_factory=dict)
    design: str | None = None
    problem: Problem | None = None
    well: Well = field(default_factory=Well)
    device: Device = field(default_factory=Device)
    model: str = DEFAULT_MODEL
    statistics: Statistics = field(default_factory=Statistics)
    batch_seconds: float = 5.0

    def __post_init__(self) -> None:
        self._between("batch_seconds", 1e-3, 1e5)
        if not self.axes or (self.design and self.problem):
            raise WigglewellError("a map needs at least one axis, and at most one of design and optimize")
        allowed = [name for name, group in QUANTITIES.items() if group in ALLOWED[self.kind]]
        allowed += option_names(find_objective(self.problem.objective)) if self.problem else []
        for name in (*self.axes, *self.fixed):
            if name not in allowed:
                raise WigglewellError(f"{name!r} is no parameter of a {self.kind} profile. {choices(name, allowed)}")
            if name in self.axes and name in self.fixed:
                raise WigglewellError(f"{name} is both an axis and fixed")
        if "lattice_offset_ml" in (*self.axes, *self.fixed) and not find_model(self.model).has_lattice:
            raise WigglewellError(f"lattice_offset_ml has no effect in the {self.model} model, which has no planes")
        strains = math.prod(len(axis) for name, axis in self.axes.items() if group_of(name) == "strain")
        for count, most, what in ((self.size, MOST_POINTS[self.kind], "points"), (strains, MOST_STRAINS, "strains")):
            if count > most:
                sizes = " × ".join(f"{len(axis)} {name}" for name, axis in self.axes.items())
                raise WigglewellError(
                    f"the axes ({sizes}) ask for {count:.3g} {what}, and at most {most:g} are allowed"
                )
        for values in self.ends:  # each parameter object checks its own range
            self.device.changed(values)
            well_at(self.well, values)
            Shape(**of_group(values, "shape"))
            Growth(values.get("interdiffusion_nm", 0), values.get("segregation_nm", 0))
            Scenario(ge_scale=values.get("ge_scale", 1), growth_rate=values.get("growth_rate", 1))

    @property
    def kind(self) -> str:
        return "optimised" if self.problem else "stored" if self.design else "shape"

    @cached_property
    def dims(self) -> list[str]:
        """The config's order, except that costly axes come first, and the dot before the field."""
        field_last = sorted(self.axes, key=lambda name: name == "field_mv_nm")
        return sorted(field_last, key=lambda name: GROUPS.index(group_of(name)))

    @property
    def shape(self) -> list[int]:
        return [len(self.axes[name]) for name in self.dims]

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def ends(self) -> list[dict[str, float]]:
        """The parameters with every axis at its low end, and at its high end."""
        return [self.fixed | {name: axis.ends[side] for name, axis in self.axes.items()} for side in (0, 1)]

    def problem_at(self, values: dict[str, float]) -> Problem:
        assert self.problem
        well, device = well_at(self.well, values), self.device.changed(values)
        options = dict(self.problem.options) | of_group(values, "option")
        return replace(self.problem, well=well, device=device, options=options, **of_group(values, "goal"))  # type: ignore[arg-type]

    @cached_property
    def point_seconds(self) -> float:
        if self.problem:
            slower = find_model(self.problem.model).seconds / find_model(DEFAULT_MODEL).seconds
            optimizer = self.problem.optimizer
            starts = optimizer.starts * optimizer.runs * (2 if self.problem.layers else 1)
            return START_SECONDS * slower * starts * len(self.problem.cases) ** SCENARIO_POWER
        cheap = [len(axis) for name, axis in self.axes.items() if group_of(name) not in COSTLY]
        return find_model(self.model).seconds + SETUP_SECONDS / math.prod(cheap)

    @cached_property
    def batches(self) -> list[tuple[slice, ...]]:
        """Blocks of the map that take about `batch_seconds` each, or longer in a very large map."""
        points = min(max(self.batch_seconds / self.point_seconds, self.size / MOST_BATCHES, 1), MOST_IN_BATCH)
        shape = self.shape
        # A batch holds one value of each axis before the cut one, a stretch of that, and the whole of those after it.
        cut = next(i for i in range(len(shape)) if math.prod(shape[i + 1 :]) <= points)
        pieces = math.ceil(math.prod(shape[cut:]) / points)
        if pieces > 1:
            pieces = _round_up_to_even(pieces)  # keeps two cores busy to the end
        edges = np.unique(np.linspace(0, shape[cut], pieces + 1).round().astype(int)).tolist()
        single_values = [[slice(i, i + 1) for i in range(size)] for size in shape[:cut]]
        stretches = [slice(start, stop) for start, stop in pairwise(edges)]
        wholes = [[slice(0, size)] for size in shape[cut + 1 :]]
        return list(product(*single_values, stretches, *wholes))

    @property
    def minutes_to_allow(self) -> int:
        """For one batch on a cluster: six times the estimate, and five minutes more."""
        seconds = self.size * self.point_seconds / len(self.batches)
        return 5 + int(seconds / 10)

    def coordinates(self, batch: int) -> dict[str, list[float]]:
        return {
            name: self.axes[name].array[part].tolist()
            for name, part in zip(self.dims, self.batches[batch], strict=True)
        }

    def strains(self, batch: int) -> set[Strain]:
        """All that a batch needs bands for."""
        axes = {name: values for name, values in self.coordinates(batch).items() if group_of(name) == "strain"}
        devices = [self.device.changed(self.fixed | dict(zip(axes, v, strict=True))) for v in product(*axes.values())]
        varied = (self.problem.tolerances, self.problem.scenarios) if self.problem else (None, ())
        return {strain for device in devices for strain in strains_in(device, *varied)}
