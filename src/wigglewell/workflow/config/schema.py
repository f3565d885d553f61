"""The workflow's config. This class, and the parameter objects in it, are its schema."""

import math
from dataclasses import asdict, dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from wigglewell.design.objectives import find_objective
from wigglewell.design.problem import Optimizer, Problem
from wigglewell.errors import WigglewellError, choices, under
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.parameters import Parameters, options_of
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL, find_model
from wigglewell.physics.nuclei import Isotopes
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.shapes import Shape
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.stressor.structure import Structure
from wigglewell.physics.surroundings import Surroundings
from wigglewell.physics.well import Well
from wigglewell.reading.options import ProfileFile
from wigglewell.request.limits import Limits
from wigglewell.request.request import BLUR, SHEAR, SHEAR_RANGE
from wigglewell.request.resolve import DEFAULTS, shear_under
from wigglewell.request.validation import parse
from wigglewell.workflow.config.entries import Design, Map, Study
from wigglewell.workflow.config.map_plan import Plan
from wigglewell.workflow.config.names import check_names
from wigglewell.workflow.config.settings import Assessment
from wigglewell.workflow.config.setups import with_its_setup
from wigglewell.workflow.config.shorthand import expanded

RUNS_IN_BATCH = 32  # of a budget sweep; they take about ten times as long as a job's start


class BudgetBatch(NamedTuple):
    problem: Problem
    budgets: list[float]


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
    roughness: Roughness = field(default_factory=Roughness)
    limits: Limits = field(default_factory=Limits)
    structure: Structure | None = None
    setup: str | None = None
    surroundings: Surroundings = field(default_factory=Surroundings)
    isotopes: Isotopes = field(default_factory=Isotopes)

    def __post_init__(self) -> None:
        if self.structure:
            shears = shear_under(self.structure)
            object.__setattr__(self, "device", self.device.changed({"shear": shears[SHEAR]}))
            object.__setattr__(self, "tolerances", replace(self.tolerances, shear=shears[SHEAR_RANGE]))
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
        magnet = replace(self.statistics, quantiles=Statistics.quantiles, threshold_ueV=None)
        return Assessment(
            self.device,
            self.model,
            self.tolerances,
            self.growth,
            self.shuttling,
            self.roughness,
            magnet,
            self.isotopes,
            self.surroundings,
        )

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
        if design.is_layered:
            known = options_of(Design).keys() - ({"max_slope_per_nm"} if design.target_ueV else set())
            limits = {key: value for key, value in vars(self.limits).items() if value and key in known}
            design = replace(design, **{key: value for key, value in limits.items() if getattr(design, key) is None})
        assert design.objective
        growth = self.growth if design.through_growth or design.is_layered else Growth()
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
            growth=growth or (Growth(DEFAULTS[BLUR]) if design.target_ueV else growth),
            model=self.model_of(study, design),
            also_in=design.also_in,
            layers=design.layers,
            shutter=design.shutter,
            thinnest_layer_ml=1 if design.thinnest_layer_ml is None else design.thinnest_layer_ml,
            highest_ge=design.highest_ge,
            target_ueV=design.target_ueV,
            min_mobility_cm2_Vs=design.min_mobility_cm2_Vs,
            max_dresselhaus_ueV_nm=design.max_dresselhaus_ueV_nm,
            min_holding_time_s=design.min_holding_time_s,
            min_t2_star_us=design.min_t2_star_us,
            width_range_ml=design.width_range_ml,
        )
        return problem.completed(find_objective(design.objective), self.tolerances)

    def budget_batches(self, study: str) -> list[BudgetBatch]:
        """The problem and the budgets of each job of a sweep. A job's ensembles have one size."""
        sweep = self.studies[study].budget_sweep
        assert sweep
        design, batches = self.studies[study].designs[sweep.design], []

        def problem_at(budget: float) -> Problem:
            factor = sweep.runs_factor_at.get(budget, sweep.runs_factor)
            return self.problem(study, replace(design, budget=sweep.budgets[0], runs_factor=factor))

        for problem, alike in groupby(sweep.budgets, problem_at):
            budgets, size = list(alike), math.ceil(RUNS_IN_BATCH / problem.optimizer.runs)
            batches += [BudgetBatch(problem, budgets[first : first + size]) for first in range(0, len(budgets), size)]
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

    def ge_problem(self, study: str, shear: float, budget: float) -> Problem:
        """One point of a study's sweep of Ge."""
        sweep = self.studies[study].ge_sweep
        assert sweep
        reactor = replace(
            self,
            device=self.device.changed({"shear": shear}),
            growth=Growth(sweep.interdiffusion_nm, sweep.segregation_nm),
            tolerances=replace(self.tolerances, shear=()),
        )
        return reactor.problem(study, replace(sweep.optimize, budget=budget, through_growth=True))

    def plan(self, name: str) -> Plan:
        entry = self.maps[name]
        known = [f"{key}/{design}" for key, s in self.studies.items() for design in (*s.designs, *self.profiles)]
        with under(f"maps.{name}"):
            design, optimizer = entry.design, entry.optimizer or Optimizer()
            if entry.optimize:
                entry.optimize.check_for_a_series()
            problem = self.problem(optimizer, entry.optimize) if entry.optimize else None
            if design in known:
                design = "results/{}/designs/{}.nc".format(*design.split("/"))
            elif design and not (design.endswith(".nc") and Path(design).is_file()):
                raise WigglewellError(f"design = {design!r} is no design and no NetCDF file. {choices(design, known)}")
            model = (entry.optimize and entry.optimize.model) or self.model
            return Plan(
                axes=entry.axes,
                fixed=entry.fixed,
                design=design,
                problem=problem,
                well=problem.well if problem else self.well,
                device=self.device,
                model=model,
                statistics=self.statistics,
                batch_seconds=entry.batch_seconds,
            )


def read_config(raw: dict[str, Any], root: Path | None = None, overrides: dict[str, Any] | None = None) -> Config:
    """`root` is the workflow's own folder, for an objective's file that the folder of the run lacks.

    `overrides` are those keys of `raw` that stand over a setup. By default, all do.
    """
    return parse(Config, expanded(with_its_setup(raw, root, raw if overrides is None else overrides), root))
