"""The workflow's config. These classes, and the parameter objects in them, are its schema."""

import math
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any

from wigglewell.analysis.settings import Assessment, Chips, FieldSweep
from wigglewell.design.objectives import find_objective
from wigglewell.design.problem import Optimizer, Problem
from wigglewell.errors import WigglewellError, choices, under
from wigglewell.maps.axes import Axis
from wigglewell.maps.plan import Plan
from wigglewell.parameters import Parameters
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL, find_model
from wigglewell.physics.rice import Statistics
from wigglewell.physics.scenarios import Scenario, Tolerances
from wigglewell.physics.shapes import Shape
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.well import Well
from wigglewell.pipeline.shorthand import expanded
from wigglewell.pipeline.validation import parse
from wigglewell.reading.options import ProfileFile

NAME = r"[A-Za-z0-9][A-Za-z0-9_.-]*"  # safe in a path, a shell and a spreadsheet
RUNS_IN_BATCH = 32  # of a budget sweep; they take about ten times as long as a job's start
OF_A_SHAPE = ("well", "model", "wiggle_to_budget", "budget")


def check_names(key: str, names: Iterable[str], taken: Iterable[str] = ()) -> None:
    """Names become paths, and macOS and Windows do not tell those apart by case."""
    seen = dict.fromkeys(map(str.casefold, taken), "")
    for name in names:
        if (other := seen.setdefault(name.casefold(), name)) != name:
            cause = f"differs from {other!r} only by case" if other else "has another use"
            raise WigglewellError(f"{key}: the name {name!r} {cause}, so choose another")
        if not re.fullmatch(NAME, name):
            raise WigglewellError(f"{key}: {name!r} is not allowed as a name: use letters, digits, '_', '.' and '-'")


@dataclass(frozen=True)
class Design(Parameters):
    """An `objective` to optimise, or a fixed `shape`. What it leaves out comes from the top of the config.

    `robust` takes the worst case over the config's tolerances. `through_growth` applies its growth response, as
    `layers` and `shutter` always do. `model` is the study's unless it is given. `runs_factor` scales the size of
    the optimiser's ensemble.
    """

    objective: str | None = None
    options: dict[str, float] = field(default_factory=dict)
    budget: float | None = None
    cutoff: float | None = None
    max_slope_per_nm: float | None = None
    robust: bool = False
    scenarios: tuple[Scenario, ...] = ()
    through_growth: bool = False
    shape: Shape | None = None
    wiggle_to_budget: bool = False
    well: dict[str, float] = field(default_factory=dict)
    model: str | None = None
    also_in: tuple[str, ...] = ()
    layers: bool = False
    shutter: bool = False
    thinnest_layer_ml: int | None = None
    highest_ge: float | None = None
    runs_factor: float | None = None

    def __post_init__(self) -> None:
        self._between("runs_factor", 0.01, 100)
        if (self.objective is None) == (self.shape is None):
            raise WigglewellError("a design needs either an objective or a shape")
        if self.shape and {key for key, value in vars(self).items() if value} - {"shape", "options", *OF_A_SHAPE}:
            raise WigglewellError(f"a shape is fixed, so it takes only {', '.join(OF_A_SHAPE)}")
        if self.model is not None:
            find_model(self.model)

    @property
    def is_layered(self) -> bool:
        return self.layers or self.shutter

    @property
    def without_effect(self) -> list[str]:
        """The keys that are given, and that this kind of design does not use."""
        given = {"options": bool(self.options), "budget": self.budget is not None and not self.wiggle_to_budget}
        if self.objective:
            given = {"wiggle_to_budget": self.wiggle_to_budget, "cutoff": self.is_layered and self.cutoff is not None}
        return [key for key, is_given in given.items() if is_given]


@dataclass(frozen=True)
class BudgetSweep(Parameters):
    """`runs_factor` scales each budget's ensemble, unless `runs_factor_at` has another factor for that budget."""

    design: str
    budgets: tuple[float, ...]
    runs_factor: float = 1.0
    runs_factor_at: dict[float, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for factor in (self.runs_factor, *self.runs_factor_at.values()):
            if not 0.01 <= factor <= 100:
                raise WigglewellError(f"a runs_factor of {factor:g} is not allowed: it must be from 0.01 to 100")
        if not self.budgets or len(set(self.budgets)) < len(self.budgets):
            raise WigglewellError(f"budgets = {list(self.budgets)}: give at least one, and each once")


@dataclass(frozen=True)
class Versus(Parameters):
    """Another study to compare with, and the designs whose profiles and histories to show."""

    study: str
    designs: tuple[str, ...]


@dataclass(frozen=True)
class ReactorSweep(Parameters):
    """The best recipe at each Gaussian blur: with the device's shear, with none, and with the least that will do.

    That least shear guarantees `target_ueV`. The designs in `against` go through the same reactors.
    """

    blurs_nm: tuple[float, ...]
    optimize: Design = Design("guaranteed", layers=True)
    segregation_nm: float = 0.0
    target_ueV: float = 200.0
    against: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._between("blurs_nm", 0, 2)
        self._between("segregation_nm", 0, 2)
        self._between("target_ueV", 1, 1e5)
        if not self.blurs_nm:
            raise WigglewellError("blurs_nm is empty: give at least one")
        object.__setattr__(self, "blurs_nm", tuple(sorted(set(map(float, self.blurs_nm)))))


@dataclass(frozen=True)
class Study(Parameters):
    """Designs that one optimiser makes. `figures` maps each figure to the designs that it shows.

    With a `model`, they are made and compared in that. `when` says whether the default target has the study.
    """

    like: str | None = None
    optimizer: Optimizer = field(default_factory=Optimizer)
    designs: dict[str, Design] = field(default_factory=dict)
    budget_sweep: BudgetSweep | None = None
    field_sweep: FieldSweep | None = None
    cutoff_sweep: tuple[float, ...] = ()
    pareto: int | None = None
    versus: Versus | None = None
    robustness: tuple[str, ...] = ()
    claims: bool = False
    figures: dict[str, tuple[str, ...]] = field(default_factory=dict)
    model: str | None = None
    when: str = "always"
    reactor_sweep: ReactorSweep | None = None
    chips: Chips | None = None

    def __post_init__(self) -> None:
        self._one_of("when", ("always", "possible", "asked"))
        if self.model is not None:
            find_model(self.model)
        check_names("designs", self.designs)
        self._between("pareto", 2, 1000)
        if not (self.designs or self.reactor_sweep or self.chips):
            raise WigglewellError("a study needs at least one design")


@dataclass(frozen=True)
class Map(Parameters):
    """A shape's splitting along some axes; or a stored `design`'s; or that of the best design at each point.

    `design` is `study/design`, or the path of a design's file.
    """

    axes: dict[str, Axis]
    fixed: dict[str, float] = field(default_factory=dict)
    design: str | None = None
    optimize: Design | None = None
    optimizer: Optimizer | None = None
    batch_seconds: float = Plan.batch_seconds


@dataclass(frozen=True)
class Config(Parameters):
    well: Well = field(default_factory=Well)
    device: Device = field(default_factory=Device)
    budget: float = 0.05
    cutoff: float = 0.5
    model: str = DEFAULT_MODEL
    statistics: Statistics = field(default_factory=Statistics)
    tolerances: Tolerances = field(default_factory=Tolerances)
    growth: Growth = field(default_factory=Growth)
    shuttling: Shuttling = field(default_factory=Shuttling)
    profiles: dict[str, ProfileFile] = field(default_factory=dict)
    studies: dict[str, Study] = field(default_factory=dict)
    maps: dict[str, Map] = field(default_factory=dict)

    def __post_init__(self) -> None:
        find_model(self.model)
        check_names("studies", self.studies, taken=("all", "bands", "maps", "reference"))
        check_names("maps", self.maps)
        check_names("profiles", self.profiles)
        if twice := [name for study in self.studies.values() for name in study.designs if name in self.profiles]:
            raise WigglewellError(f"profiles.{twice[0]}: a design has this name already")
        for study in self.studies.values():
            check_names("profiles", [*study.designs, *self.profiles])

    @property
    def assessment(self) -> Assessment:
        return Assessment(self.device, self.model, self.tolerances, self.growth, self.shuttling)

    def assessment_in(self, study: str) -> Assessment:
        return replace(self.assessment, model=self.studies[study].model or self.model)

    def model_of(self, study: str | Optimizer, design: Design) -> str:
        """In which a design is made. The top-level `model` has no say in that."""
        return design.model or (self.studies[study].model if isinstance(study, str) else None) or DEFAULT_MODEL

    def well_of(self, design: Design) -> Well:
        with under("well"):
            return parse(Well, asdict(self.well) | design.well) if design.well else self.well

    def shape_of(self, design: Design) -> Shape:
        assert design.shape
        budget = self.budget if design.budget is None else design.budget
        return replace(design.shape, wiggle_budget=budget) if design.wiggle_to_budget else design.shape

    def problem(self, study: str | Optimizer, design: Design) -> Problem:
        """A design's problem, for a study's optimiser or for one that is given."""
        if design.objective is None:
            raise WigglewellError("an objective is needed here, not a shape")
        optimizer = study if isinstance(study, Optimizer) else self.studies[study].optimizer
        problem = Problem(
            objective=design.objective,
            options=design.options,
            budget=self.budget if design.budget is None else design.budget,
            cutoff=self.cutoff if design.cutoff is None else design.cutoff,
            well=self.well_of(design),
            device=self.device,
            optimizer=optimizer.with_runs_scaled(1 if design.runs_factor is None else design.runs_factor),
            max_slope_per_nm=design.max_slope_per_nm,
            scenarios=design.scenarios,
            tolerances=self.tolerances if design.robust else None,
            growth=self.growth if design.through_growth or design.is_layered else Growth(),
            model=self.model_of(study, design),
            also_in=design.also_in,
            layers=design.layers,
            shutter=design.shutter,
            thinnest_layer_ml=1 if design.thinnest_layer_ml is None else design.thinnest_layer_ml,
            highest_ge=design.highest_ge,
        )
        return problem.completed(find_objective(design.objective), self.tolerances)

    def budget_batches(self, study: str) -> list[tuple[Problem, list[float]]]:
        """The problem and the budgets of each job of a sweep. A job's ensembles have one size."""
        sweep = self.studies[study].budget_sweep
        assert sweep
        design, batches = self.studies[study].designs[sweep.design], []

        def problem_at(budget: float) -> Problem:
            factor = sweep.runs_factor_at.get(budget, sweep.runs_factor)
            return self.problem(study, replace(design, budget=sweep.budgets[0], runs_factor=factor))

        for problem, alike in groupby(sweep.budgets, problem_at):
            budgets, size = list(alike), math.ceil(RUNS_IN_BATCH / problem.optimizer.runs)
            batches += [(problem, budgets[first : first + size]) for first in range(0, len(budgets), size)]
        return batches

    @property
    def paper_study(self) -> str | None:
        """The study that gives the verdict on the paper: it checks the claims, with the paper's method."""
        names = [name for name, study in self.studies.items() if study.claims and study.optimizer.method == "penalty"]
        return "published" if "published" in names else next(iter(names), None)

    def reactor_problem(self, study: str, blur_nm: float, sheared: bool = True) -> Problem:
        """One point of a study's reactor sweep, which sets the shear itself."""
        sweep = self.studies[study].reactor_sweep
        assert sweep
        reactor = replace(
            self,
            device=self.device if sheared else self.device.changed({"shear": 0.0}),
            growth=Growth(blur_nm, sweep.segregation_nm),
            tolerances=replace(self.tolerances, shear=()),
        )
        return reactor.problem(study, replace(sweep.optimize, through_growth=True))

    def plan(self, name: str) -> Plan:
        entry = self.maps[name]
        known = [f"{key}/{design}" for key, s in self.studies.items() for design in (*s.designs, *self.profiles)]
        with under(f"maps.{name}"):
            design, optimizer = entry.design, entry.optimizer or Optimizer()
            problem = self.problem(optimizer, entry.optimize) if entry.optimize else None
            if design in known:
                design = "results/{}/designs/{}.nc".format(*design.split("/"))
            elif design and not (design.endswith(".nc") and Path(design).is_file()):
                raise WigglewellError(f"design = {design!r} is no design and no NetCDF file. {choices(design, known)}")
            model = (entry.optimize and entry.optimize.model) or self.model
            common = problem.well if problem else self.well, self.device, model, self.statistics
            return Plan(entry.axes, entry.fixed, design, problem, *common, entry.batch_seconds)


def read_config(raw: dict[str, Any], root: Path | None = None) -> Config:
    """`root` is the workflow's own folder, for an objective's file that the folder of the run lacks."""
    return parse(Config, expanded(raw, root))
