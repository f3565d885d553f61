"""What users call. xarray and matplotlib load only in the calls that need them."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from wigglewell.answers.evaluation import Evaluation, evaluate_profile
from wigglewell.answers.exports import exported
from wigglewell.answers.fit import Fit, fit_sample
from wigglewell.answers.shear import NEEDED, Shear, shear_of, with_needed_height
from wigglewell.answers.workers import Workers
from wigglewell.config import setup_arguments as setups
from wigglewell.design.declarations import Objective
from wigglewell.design.problem import Optimizer, Problem, usual_objective
from wigglewell.errors import WigglewellError, choices, under
from wigglewell.parameters import check_kinds, explaining_flags, options_of, with_arguments_of
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL, find_model, without_sampling
from wigglewell.physics.monolayers import taking_nm
from wigglewell.physics.real_atoms.check import Cells
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.scenarios import Scenario, Tolerances
from wigglewell.physics.stressor.elasticity import shears_under
from wigglewell.physics.stressor.structure import Structure
from wigglewell.physics.well import Well
from wigglewell.reading.options import Measurements, Reading, Remarks
from wigglewell.reading.profiles.resample import Measured
from wigglewell.reading.sources import read
from wigglewell.reading.splittings import read_splittings
from wigglewell.storage.atomic import check_writable
from wigglewell.storage.export import LAYER_ML

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

P = ParamSpec("P")
R = TypeVar("R")


def _suggesting_keywords(function: Callable[P, R]) -> Callable[P, R]:
    """Make a misspelt keyword one of our errors, which names the nearest one."""
    known = set(inspect.signature(function).parameters)

    @wraps(function)
    def checked(*arguments: P.args, **keywords: P.kwargs) -> R:
        if unknown := sorted(keywords.keys() - known):
            raise WigglewellError(f"the setting {unknown[0]!r} is unknown. {choices(unknown[0], known)}")
        return function(*arguments, **keywords)

    return checked


def _read(source: Any, reading: Reading) -> Measured:
    with explaining_flags(Reading, "Python's Reading(...)"):
        return read(source, reading)


@_suggesting_keywords
@setups.from_a_setup(setups.to_evaluate)
@with_arguments_of(
    Cells,
    setup=setups.MEANING,
    source="A file's path, a design, a `Well`, a table, or a pair of arrays (z in nm along growth, Ge fraction).",
    device="The field, the dot and the strain. The default is the paper's.",
    model='"local" (the default, as in the paper), "exact", "atomistic", "real_atoms" or "rough". The last two sample '
    "for up to a minute, and real atoms for a few more when their guarantee or the warnings are read.",
    as_made="Take a design or an exported file in the device that it was made for, and by default with its model and "
    "its tolerances.",
    reading="Overrides for what is assumed about the source.",
    tolerances="The errors of field and growth that the guaranteed splitting covers.",
    growth="A reactor's response, which makes the profile a recipe. Our own recipes and designs bring theirs.",
    statistics="The quantiles to report, the magnetic field, and the threshold that you need.",
    cell_side=options_of(Cells)["side"].meaning,
    cores=options_of(Workers)["cores"].meaning,
    **{key: declared.meaning for key, declared in options_of(Roughness).items()},
)
def evaluate(
    source: Any,
    device: Device = Device(),
    *,
    model: str | None = None,
    as_made: bool = False,
    reading: Reading = Reading(),
    tolerances: Tolerances | None = None,
    growth: Growth | None = None,
    statistics: Statistics = Statistics(),
    cell_side: int = Cells.side,
    seed: int = Cells.seed,
    precision: float = Cells.precision,
    cores: int | None = None,
    roughness_nm: float | None = None,
    roughness_length_nm: float = Roughness.roughness_length_nm,
    roughness_depth_nm: float = Roughness.roughness_depth_nm,
    setup: Any = None,
) -> Evaluation:
    """Predict the valley splitting of a Ge profile, and return an `Evaluation`."""
    check_kinds(device=(device, Device), reading=(reading, Reading), tolerances=(tolerances, Tolerances | None))
    check_kinds(growth=(growth, Growth | None), statistics=(statistics, Statistics))
    cells, workers = Cells(cell_side, seed, precision), Workers(cores)
    roughness = Roughness(roughness_nm, roughness_length_nm, roughness_depth_nm)
    measured = _read(source, reading)
    with under(str(source) if isinstance(source, str | PathLike) else "the profile"):
        if as_made:
            made = measured.as_made()
            if device != Device():
                raise WigglewellError("as_made takes the design's own device, so give no other")
            device, model, tolerances = made.device or device, model or made.model, tolerances or made.tolerances
        return evaluate_profile(
            measured,
            device,
            DEFAULT_MODEL if model is None else model,
            tolerances or Tolerances(),
            growth,
            cells=cells,
            workers=workers,
            statistics=statistics,
            roughness=roughness,
            remarks_of_a_setup=setup.remarks_on(device) if setup else ([], []),
        )


@_suggesting_keywords
@setups.from_a_setup(setups.to_fit)
@with_arguments_of(
    Measurements,
    setup=setups.MEANING,
    source="A file's path, a list in µeV, a table, or a pair (positions in nm, values).",
    profile="The wafer, to test the models: an evaluation with its device, or whatever `evaluate` takes.",
)
def fit(
    source: Any,
    profile: Any = None,
    *,
    threshold_ueV: float = Measurements.threshold_ueV,
    qubits: int = Measurements.qubits,
    singlet_triplet: bool = False,
    resolution_ueV: float | None = None,
    mobility_cm2_Vs: float | None = None,
    orbital_energy_mev: float | None = None,
    unit: str | None = None,
    column: str | int | None = None,
    error_column: str | int | None = None,
    bound_column: str | int | None = None,
    position_columns: tuple[str | int, ...] | None = None,
    position_unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    pool: tuple[str | int, ...] | None = None,
    setup: Any = None,
) -> Fit:
    """Fit the Rice law to measured splittings, and return a `Fit`. Whatever is None is taken from the source."""
    options = Measurements(
        threshold_ueV=threshold_ueV,
        qubits=qubits,
        singlet_triplet=singlet_triplet,
        resolution_ueV=resolution_ueV,
        mobility_cm2_Vs=mobility_cm2_Vs,
        orbital_energy_mev=orbital_energy_mev,
        unit=unit,
        column=column,
        error_column=error_column,
        bound_column=bound_column,
        position_columns=position_columns,
        position_unit=position_unit,
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        pool=pool,
    )
    remarks = Remarks()
    with explaining_flags(Measurements, "Python"):
        sample, options = read_splittings(source, options, remarks)
    if setup and not isinstance(profile, Evaluation | None):
        device = setup.device.changed({"orbital_energy_mev": orbital_energy_mev} if orbital_energy_mev else {})
        profile = evaluate(profile, device, tolerances=setup.tolerances, growth=setup.growth or None)
    elif not isinstance(profile, Evaluation | None):
        profile = evaluate(profile, Device(orbital_energy_mev=orbital_energy_mev or Device.orbital_energy_mev))
    return fit_sample(sample, options, remarks, profile)


@taking_nm("width_range_ml", "thinnest_layer_ml")
@_suggesting_keywords
@setups.from_a_setup(setups.to_optimize)
@with_arguments_of(
    Problem,
    setup=setups.MEANING,
    objective=f"{options_of(Problem)['objective'].meaning} A function of a `Splitting` will do too.",
)
def optimize(
    objective: str | Objective | None = None,
    *,
    target_ueV: float | None = None,
    min_mobility_cm2_Vs: float | None = None,
    max_dresselhaus_ueV_nm: float | None = None,
    width_range_ml: tuple[float, float] | None = None,
    options: Mapping[str, float] | None = None,
    model: str = DEFAULT_MODEL,
    also_in: str | Sequence[str] = (),
    budget: float = Problem.budget,
    cutoff: float = Problem.cutoff,
    max_slope_per_nm: float | None = None,
    well: Well = Well(),
    device: Device = Device(),
    scenarios: Sequence[Scenario] = (),
    tolerances: Tolerances | None = None,
    growth: Growth = Growth(),
    layers: bool = False,
    shutter: bool = False,
    thinnest_layer_ml: int = Problem.thinnest_layer_ml,
    highest_ge: float | None = None,
    optimizer: Optimizer = Optimizer(),
    setup: Any = None,
) -> "xr.Dataset":
    """Find the Ge profile that minimises an objective. `evaluate`, `export`, `plot` and `save` take the design.

    With a target, the design's `reaches_target` says whether any recipe was found. Its attribute `warnings` has one
    warning on each line.
    """
    from wigglewell.answers.designs import optimized_design

    if objective is None:
        objective = usual_objective(target_ueV, tolerances)
    if not (isinstance(objective, str) or callable(objective)):
        raise WigglewellError(f"objective = {objective!r} is not allowed: it must be a name or a function")
    problem = Problem(
        objective=objective if isinstance(objective, str) else getattr(objective, "__name__", "own"),
        options=dict(options or {}),
        model=model,
        also_in=(also_in,) if isinstance(also_in, str) else tuple(also_in),
        budget=budget,
        cutoff=cutoff,
        max_slope_per_nm=max_slope_per_nm,
        well=well,
        device=device,
        scenarios=tuple(scenarios or ()),
        tolerances=tolerances,
        growth=growth,
        layers=layers,
        shutter=shutter,
        thinnest_layer_ml=thinnest_layer_ml,
        highest_ge=highest_ge,
        optimizer=optimizer,
        target_ueV=target_ueV,
        min_mobility_cm2_Vs=min_mobility_cm2_Vs,
        max_dresselhaus_ueV_nm=max_dresselhaus_ueV_nm,
        width_range_ml=width_range_ml,
    )
    return optimized_design(problem, objective=None if isinstance(objective, str) else objective)


@_suggesting_keywords
@setups.from_a_setup(setups.to_shear)
@with_arguments_of(Structure, needed=NEEDED.meaning, setup=setups.MEANING)
def shear(
    shape: str = Structure.shape,
    *,
    width_nm: float = Structure.width_nm,
    height_nm: float = Structure.height_nm,
    stress_gpa: float | None = None,
    depth_nm: float = Structure.depth_nm,
    material: str | None = None,
    young_gpa: float | None = None,
    poisson: float | None = None,
    needed: float | None = None,
    setup: Any = None,
) -> Shear:
    """Solve the elasticity of a long structure along [110], and return the `Shear` that it gives to the well."""
    structure = Structure(shape, width_nm, height_nm, stress_gpa, depth_nm, material, young_gpa, poisson)
    NEEDED.check(needed := needed and abs(needed))
    return shear_of(structure) if needed is None else with_needed_height(structure, needed)


def _as_made(measured: Measured, device: Device | None = None, model: str | None = None) -> Evaluation:
    """With the conditions that the source records, wherever no others are given."""
    tolerances = None
    if stored := measured.stored:
        device, model, tolerances = device or stored.device, model or without_sampling(stored.model), stored.tolerances
    find_model(model or DEFAULT_MODEL)
    return evaluate_profile(measured, device or Device(), model or DEFAULT_MODEL, tolerances or Tolerances())


@taking_nm("layer_ml")
@setups.from_a_setup(setups.to_export)
def export(
    source: Any,
    *,
    csv: str | Path | None = None,
    recipe: str | Path | None = None,
    layer_ml: float = LAYER_ML.default,
    device: Device | None = None,
    model: str | None = None,
    reading: Reading = Reading(),
    setup: Any = None,
) -> dict[str, Evaluation]:
    """Write the profile to expect as CSV, and the recipe to program as layers `layer_ml` monolayers thick.

    Returns the evaluation of the "design", and of each file ("csv", "recipe") as it reads back. Device and model are
    those that the design was made for, unless others or a `setup` are given. Each file records them in its comments,
    with the tolerances, its own guarantee and the design's status.
    """
    check_kinds(device=(device, Device | None), reading=(reading, Reading))
    paths = [Path(path).resolve() for path in (source, csv, recipe) if isinstance(path, str | PathLike)]
    if len(set(paths)) < len(paths):
        raise WigglewellError("the design, the CSV and the recipe must be different files")
    LAYER_ML.check(layer_ml)
    for path in filter(None, (csv, recipe)):
        check_writable(path)
    measured = _read(source, reading)
    if recipe is not None and measured.stored and measured.stored.lost_its_recipe:
        raise WigglewellError(
            "this file is of format 1, and holds the crystal after growth but not the recipe. "
            "Run what made it again, or export the crystal alone with --csv"
        )
    design = _as_made(measured, device, model)
    return {"design": design} | exported(design, csv, recipe, layer_ml)


def _drawable(data: Any) -> "xr.Dataset":
    """A fit, or else a design."""
    from wigglewell.answers.designs import drawn_design
    from wigglewell.answers.fit_result import fit_result

    if hasattr(data, "data_vars") and data.attrs.get("kind") in ("design", "fit"):
        return data
    if isinstance(data, Fit):
        return fit_result(data)
    return drawn_design(data if isinstance(data, Evaluation) else _as_made(_read(data, Reading())))


def save(data: "xr.Dataset | Evaluation | Fit", path: str | Path) -> None:
    """Write a result atomically, as NetCDF. An evaluation becomes a design that has every key of its `to_dict`."""
    from wigglewell.answers.designs import evaluated_design
    from wigglewell.answers.fit_result import fit_result
    from wigglewell.storage import netcdf

    if not (isinstance(data, Evaluation | Fit) or hasattr(data, "to_netcdf")) or not isinstance(path, str | PathLike):
        raise WigglewellError("save takes a design, another result, an evaluation or a fit, and then a path")
    check_writable(path)
    if isinstance(data, Evaluation):
        data = evaluated_design(data, {"model": data.model})
    netcdf.save(fit_result(data) if isinstance(data, Fit) else data, path)


def _title(result: Any, number: int) -> str:
    if isinstance(result, str | PathLike):
        return Path(result).name
    is_fit = isinstance(result, Fit) or getattr(result, "attrs", {}).get("kind") == "fit"
    return f"{'fit' if is_fit else 'profile'} {number}"


def plot(*results: Any, **titled: Any) -> "Figure":
    """Draw profiles with their state, spectrum and coupling, or draw fits with their data, as a matplotlib figure.

    A profile is a design, an evaluation, or whatever `evaluate` takes. Give each by position, or by a keyword that
    becomes its title. A `Shear` is drawn with its section.
    """
    import matplotlib as mpl

    from wigglewell.plots import fit, gallery, rough
    from wigglewell.plots import shear as section

    if shears := [one for one in (*results, *titled.values()) if isinstance(one, Shear)]:
        if len(results) + len(titled) > 1:
            raise WigglewellError("plot draws a structure's shear alone: call it once for each")
        with mpl.rc_context():
            return section.draw(shears[0].structure, shears_under(shears[0].structure))
    by_position: dict[str, Any] = {}
    for number, result in enumerate(results, 1):
        title = _title(result, number)
        by_position[f"{title} ({number})" if title in by_position or title in titled else title] = result
    datasets = {title: _drawable(result) for title, result in (by_position | titled).items()}
    if not datasets:
        raise WigglewellError("plot needs at least one profile or fit")
    if len(kinds := {dataset.attrs["kind"] for dataset in datasets.values()}) > 1:
        raise WigglewellError("plot draws either profiles or fits: call it once for each")
    with mpl.rc_context():
        if all("excitation_ueV" in dataset for dataset in datasets.values()):
            return rough.draw(datasets)
        return (fit.draw if kinds == {"fit"} else gallery.draw)(datasets)
