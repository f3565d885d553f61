"""What the schema cannot see: names that refer to each other, and problems without a solution."""

import logging
from collections.abc import Collection, Iterable
from dataclasses import replace

from wigglewell.design.objectives import find_objective
from wigglewell.design.optimize import check, check_objective
from wigglewell.design.own import files_of
from wigglewell.design.space import check_cutoff
from wigglewell.errors import WigglewellError, choices, under
from wigglewell.parameters import explaining_flags
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import DEFAULT_MODEL, make_model
from wigglewell.physics.well import Profile
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.chips import read_chips
from wigglewell.reading.options import Measurements, Reading
from wigglewell.reading.sources import read_file
from wigglewell.reading.splittings import read_splittings
from wigglewell.report.plots.catalog import FIGURES
from wigglewell.report.plots.looks import check_label
from wigglewell.workflow.config.entries import Design, ReactorSweep, Study
from wigglewell.workflow.config.schema import Config

log = logging.getLogger(__name__)


def _warn_unused(where: str, keys: Iterable[str]) -> None:
    for key in keys:
        log.warning(f"Warning: {where}.{key} has no effect there, and is ignored.")


def _known(key: str, names: Iterable[str], allowed: Collection[str]) -> None:
    for name in names:
        if name not in allowed:
            raise WigglewellError(f"{key}: {name!r} is unknown. {choices(name, allowed)}")


def _references(study: Study, designs: Collection[str]) -> None:
    if study.budget_sweep:
        _known("budget_sweep.design", [study.budget_sweep.design], [n for n, d in study.designs.items() if d.objective])
    if study.field_sweep:
        _known("field_sweep.designs", study.field_sweep.designs, designs)
    _known("figures", study.figures, FIGURES)
    for name, shown in study.figures.items():
        _known(f"figures.{name}", shown, designs)
        if len(shown) < FIGURES[name].designs:
            raise WigglewellError(f"figures.{name}: list the designs to show, or set it to null")
        for table in FIGURES[name].tables:
            if not getattr(study, table, True):
                raise WigglewellError(f"figures.{name} needs a {table}: add one, or set the figure to null")
    if study.claims:
        from wigglewell.workflow.studies.claims import NEEDED, SWEPT  # slow to import, and a run of maps does without

        swept = study.field_sweep.designs if study.field_sweep else ()
        if not (study.budget_sweep and {*NEEDED} <= {*designs} and {*SWEPT} <= {*swept}):
            raise WigglewellError("claims needs the paper's designs and both sweeps: set it to false")


def _solvable(config: Config, profile: Profile, *models: str) -> None:
    for model in dict.fromkeys(models):
        make_model(model, profile.grid, compute_bands(config.device.strain), config.device).solve(profile.ge)


def check_design(config: Config, study: str, design: Design) -> None:
    well, bands = config.well_of(design), compute_bands(config.device.strain)
    if design.objective is not None:
        files_of(design.objective)
        check(config.problem(study, design))
    profile = config.shape_of(design).profile(well, bands.k1) if design.shape else well.filled(0)
    _solvable(config, profile, config.model_of(study, design), *design.also_in, config.assessment_in(study).model)


def _check_reactors(config: Config, name: str, sweep: ReactorSweep) -> None:
    _warn_unused(f"studies.{name}.reactor_sweep.optimize", sweep.optimize.without_effect)
    if config.tolerances.shear:
        log.warning(f"Warning: studies.{name}.reactor_sweep sets the shear itself, and ignores tolerances.shear.")
    if not config.device.strain.xy:
        raise WigglewellError("it compares a device with shear to one without, so device.strain.xy must not be 0")
    check(problem := config.reactor_problem(name, sweep.blurs_nm[0]))
    files_of(problem.objective)
    _solvable(config, problem.well.filled(0), *problem.models)


def check_study(config: Config, name: str, designs: Collection[str]) -> None:
    """`designs` are the study's own and those that users' rules add."""
    study = config.studies[name]
    with under("device"):
        model = config.assessment_in(name).model
        make_model(model, config.well.grid, compute_bands(config.device.strain), config.device)
    foreign = [f"{other}/{key}" for other, found in config.studies.items() for key in found.designs]
    with under(f"studies.{name}"):
        if study.is_empty:
            raise WigglewellError("a study needs at least one design, from the config or from a rule")
        _references(study, [*designs, *foreign])
    for key, design in study.designs.items():
        _warn_unused(f"studies.{name}.designs.{key}", design.without_effect)
        with under(f"studies.{name}.designs.{key}"):
            check_design(config, name, design)
            check_label(design.label or "")
            if any(bool(s.designs.get(key, design).shape) != bool(design.shape) for s in config.studies.values()):
                raise WigglewellError(
                    "a name must stand for a shape in every study, or for an objective in every study"
                )
    if sweep := study.budget_sweep:
        with under(f"studies.{name}.budget_sweep"):
            study.designs[sweep.design].check_for_a_series()
            problem = config.problem(name, study.designs[sweep.design])
            for budget in (min(sweep.budgets), max(sweep.budgets)):
                check(replace(problem, budget=budget))
    with under(f"studies.{name}.cutoff_sweep"):
        for cutoff in study.cutoff_sweep:
            check(config.problem(name, Design("reliable", cutoff=cutoff)))
    _known(f"studies.{name}.robustness", study.robustness, [*designs, *foreign])
    _known(f"studies.{name}.qubit", study.qubit, [*designs, *foreign])
    if study.reactor_sweep:
        with under(f"studies.{name}.reactor_sweep"):
            _known("against", study.reactor_sweep.against, [*designs, *foreign])
            _check_reactors(config, name, study.reactor_sweep)
    if ge_sweep := study.ge_sweep:
        with under(f"studies.{name}.ge_sweep"):
            for budget in (ge_sweep.budgets[0], ge_sweep.budgets[-1]):
                check(config.ge_problem(name, ge_sweep.shears[0], budget))
    if study.chips:
        with under(f"studies.{name}.chips"):
            read_chips(study.chips.file)
    if settings := study.real_atoms:
        with under(f"studies.{name}.real_atoms"):
            _known("designs", settings.designs, [*designs, *foreign])
            for recipe in settings.recipes.values():
                read_file(recipe.file, Reading())
            if settings.chips:
                read_chips(settings.chips.file)
    if rough := study.rough:
        with under(f"studies.{name}.rough"):
            _known("designs", rough.designs, [*designs, *foreign])
            for recipe in rough.recipes.values():
                read_file(recipe.file, Reading())
    if versus := study.versus:
        _known(f"studies.{name}.versus.study", [versus.study], set(config.studies) - {name})
        both = [key for key, d in study.designs.items() if d.objective and key in config.studies[versus.study].designs]
        _known(f"studies.{name}.versus.designs", versus.designs or ["(none)"], both)


def check_profiles(config: Config) -> None:
    for name, entry in config.profiles.items():
        with under(f"profiles.{name}"):
            with explaining_flags(Reading, "the config"):
                measured = read_file(entry.file, entry)
            if entry.measurements:
                with under("measurements"), explaining_flags(Measurements, "the config"):
                    read_splittings(entry.measurements.file, entry.measurements, Remarks())
            crystal = measured.growth.grow(measured.profile)
            _solvable(config, crystal, DEFAULT_MODEL, config.model)  # it is stored in one, and compared in the other


def check_map(config: Config, name: str) -> None:
    """What would fail at every point. A single point's failure is marked in the map."""
    plan, entry = config.plan(name), config.maps[name]
    if entry.optimize:
        _warn_unused(f"maps.{name}.optimize", entry.optimize.without_effect)
    elif entry.optimizer:
        _warn_unused(f"maps.{name}", ["optimizer"])
    with under(f"maps.{name}"):
        for values in plan.ends:
            compute_bands(plan.device.changed(values).strain)
        if plan.problem:
            check_objective(plan.problem_at(plan.ends[0]), find_objective(plan.problem.objective))
            for values in plan.ends:
                problem = plan.problem_at(values)
                check_cutoff(problem.well, problem.cutoff)
