"""What users call. xarray and matplotlib load only in the calls that need them."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, ParamSpec, TypeVar

from wigglewell.answers.evaluation import Evaluation, evaluate_profile
from wigglewell.answers.fit import Fit, fit_sample
from wigglewell.design.declarations import Objective
from wigglewell.design.problem import Optimizer, Problem, usual_objective
from wigglewell.errors import WigglewellError, choices, under
from wigglewell.parameters import check_kinds
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL, find_model, without_sampling
from wigglewell.physics.real_atoms.check import Cells
from wigglewell.physics.scenarios import Scenario, Tolerances
from wigglewell.physics.well import Well
from wigglewell.reading.options import Measurements, Reading, Remarks
from wigglewell.reading.profiles.resample import Measured
from wigglewell.reading.sources import read
from wigglewell.reading.splittings import read_splittings
from wigglewell.storage.atomic import write_text
from wigglewell.storage.export import profile_csv, recipe_csv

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


def evaluate(
    source: Any,
    device: Device = Device(),
    *,
    model: str | None = None,
    as_made: bool = False,
    reading: Reading = Reading(),
    tolerances: Tolerances = Tolerances(),
    growth: Growth | None = None,
    cell_side: int = Cells.side,
    seed: int = Cells.seed,
    precision: float = Cells.precision,
) -> Evaluation:
    """Predict the valley splitting of a Ge profile, and return an `Evaluation`.

    Args:
        source: A file's path, a design, a table, or a pair of arrays (z in nm along growth, Ge fraction).
        device: The field, the dot and the strain. The default is the paper's.
        model: "local" (the paper's, and the default), "exact", "atomistic" or "real_atoms". The last takes up to a
            minute, and a few more when its guarantee is read.
        as_made: Take a stored design in the device that it was made for, and by default in its model too.
        reading: Overrides for what is assumed about the source.
        tolerances: The errors of field and growth that the guaranteed splitting covers.
        growth: A reactor's response, which makes the profile a recipe. Our own recipes and designs bring theirs.
        cell_side: With real atoms, how many lie along each side of a cell's plane.
        seed: The seed of the random atoms.
        precision: The relative standard error to sample ν and σ to. The guarantee's is 2.5 times as large.
    """
    check_kinds(device=(device, Device), reading=(reading, Reading), tolerances=(tolerances, Tolerances))
    check_kinds(growth=(growth, Growth | None))
    measured, cells = read(source, reading), Cells(cell_side, seed, precision)
    with under(str(source) if isinstance(source, str | PathLike) else "the profile"):
        if as_made:
            if not (measured.stored and measured.stored.device):
                raise WigglewellError(
                    "it does not record a device, as a design's NetCDF file does. Leave out --as-made"
                )
            if device != Device():
                raise WigglewellError("as_made takes the design's own device, so give no other")
            device, model = measured.stored.device, model or measured.stored.model
        model = DEFAULT_MODEL if model is None else model
        return evaluate_profile(measured, device, model, tolerances, growth, cells=cells)


@_suggesting_keywords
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
) -> Fit:
    """Fit the Rice law to measured splittings, and return a `Fit`. Whatever is None is taken from the source.

    Args:
        source: A file's path, a list in µeV, a table, or a pair (positions in nm, values).
        profile: The wafer, to test the models: an evaluation with its device, or whatever `evaluate` takes.
        threshold_ueV: The splitting that a qubit needs.
        qubits: How many dots must all lie above the threshold.
        singlet_triplet: Whether the values only bound the valley splitting from below.
        resolution_ueV: The splitting below which a value of zero lies.
        mobility_cm2_Vs: The wafer's measured Hall mobility, which limits σ by a derivation that is still untested.
        orbital_energy_mev: The dots' orbital energy, for that limit. By default the profile or a scan gives it.
        unit: The splittings' unit: "ueV", "meV", "eV", "MHz" or "GHz". "T" and "mT" are magnetic fields at g = 2.
        column: The splittings' column, by its header or by its number from 1.
        error_column: The column of standard errors, or "none".
        bound_column: A column that is true where the value is only an upper bound, or "none".
        position_columns: One or two columns of positions, or () if the dots lie far apart.
        position_unit: The unit of those positions, such as "nm" or "um".
        sheet: The name of a workbook's sheet, or of one of several tables.
        encoding: The encoding of a text file, such as "utf-8".
        delimiter: The sign between a text file's cells: ",", ";", "|", "tab" or "space".
        decimal: The decimal mark, "." or ",".
    """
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
    )
    remarks = Remarks()
    sample, options = read_splittings(source, options, remarks)
    wafer = profile if isinstance(profile, Evaluation | None) else evaluate(profile)
    return fit_sample(sample, options, remarks, wafer)


@_suggesting_keywords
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
    thinnest_layer_ml: int = 1,
    highest_ge: float | None = None,
    optimizer: Optimizer = Optimizer(),
) -> "xr.Dataset":
    """Find the Ge profile that minimises an objective. `evaluate`, `export`, `plot` and `save` take the design.

    Args:
        objective: A built-in name such as "guaranteed", `FILE.py:FUNCTION`, or a function of a `Splitting`. The
            default is "reliable", or "guaranteed" if there is a target.
        target_ueV: Find the least Ge that guarantees this splitting. The result's `reaches_target` says if any does.
        min_mobility_cm2_Vs: The least that the untested limit on the mobility may be, in any scenario.
        max_dresselhaus_ueV_nm: The most that the spin-orbit coupling β may be, in any scenario.
        width_range_ml: The least and the largest width of the well, between which the best one is sought.
        options: Keyword arguments for the objective.
        model: The model to optimise in: "local" (the paper's) or "atomistic".
        also_in: Further models. The design is held to the worst of them all.
        budget: The mean Ge fraction in the well. With `shutter`, it is an upper limit.
        cutoff: The highest wave number of a smooth profile, in units of 2π/0.543 nm.
        max_slope_per_nm: The steepest change of the Ge fraction.
        well: The width, the interfaces and the barriers' Ge.
        device: The field, the dot and the strain.
        scenarios: A list of cases, of which the worst counts.
        tolerances: A box of errors, in place of `scenarios`. The objective "guaranteed" has one by default.
        growth: The reactor's response. The design is then a recipe, which is judged by the crystal that it gives.
        layers: Give each monolayer its own Ge fraction, in place of a smooth profile. This needs `growth`.
        shutter: Make layers that are either pure Si or the barriers' alloy.
        thinnest_layer_ml: The thinnest layer, in monolayers.
        highest_ge: The most Ge in a layer. The default is the barriers'.
        optimizer: The method, its starts and its seed.
    """
    from wigglewell.answers.designs import optimized_design

    if objective is None:
        objective = usual_objective(target_ueV)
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


def _as_made(measured: Measured, device: Device | None = None, model: str | None = None) -> Evaluation:
    if stored := measured.stored:
        device, model = device or stored.device, model or without_sampling(stored.model)
    find_model(model or DEFAULT_MODEL)
    return evaluate_profile(measured, device or Device(), model or DEFAULT_MODEL)


def export(
    source: Any,
    *,
    csv: str | Path | None = None,
    recipe: str | Path | None = None,
    layer_ml: float = 1.0,
    device: Device | None = None,
    model: str | None = None,
    reading: Reading = Reading(),
) -> dict[str, Evaluation]:
    """Write the profile to expect as CSV, and the recipe to program as layers `layer_ml` monolayers thick.

    Returns the evaluation of the "design", and of each file ("csv", "recipe") as it reads back. Device and model are
    those that the design was made for, unless others are given.
    """
    check_kinds(device=(device, Device | None), reading=(reading, Reading))
    measured = read(source, reading)
    if recipe is not None and measured.stored and measured.stored.lost_its_recipe:
        raise WigglewellError(
            "this file is of format 1, and holds the crystal after growth but not the recipe. "
            "Run what made it again, or export the crystal alone with --csv"
        )
    found = {"design": _as_made(measured, device, model)}
    device, model = found["design"].device, found["design"].model
    layered = recipe_csv(found["design"].recipe, layer_ml, measured.growth)
    texts = {"csv": (csv, profile_csv(found["design"].profile)), "recipe": (recipe, layered)}
    paths = [Path(path).resolve() for path in (source, csv, recipe) if isinstance(path, str | PathLike)]
    if len(set(paths)) < len(paths):
        raise WigglewellError("the design, the CSV and the recipe must be different files")
    for kind, (path, text) in texts.items():
        if path is not None:
            write_text(path, text)
            found[kind] = evaluate(path, device, model=model)
    return found


def _as_result(data: Any) -> "xr.Dataset":
    """A fit, or else a design."""
    from wigglewell.answers.designs import evaluated_design
    from wigglewell.answers.fit_result import fit_result

    if hasattr(data, "data_vars") and data.attrs.get("kind") in ("design", "fit"):
        return data
    if isinstance(data, Fit):
        return fit_result(data)
    if not isinstance(data, Evaluation):
        data = _as_made(read(data, Reading()))
    return evaluated_design(data, {"model": data.model})


def save(data: "xr.Dataset | Evaluation | Fit", path: str | Path) -> None:
    """Write a result atomically, as NetCDF. An evaluation becomes a design, with its assumptions."""
    from wigglewell.answers.designs import with_its_guarantee
    from wigglewell.storage import netcdf

    if not (isinstance(data, Evaluation | Fit) or hasattr(data, "to_netcdf")) or not isinstance(path, str | PathLike):
        raise WigglewellError("save takes a design, another result, an evaluation or a fit, and then a path")
    if isinstance(data, Evaluation) and data.real_atoms:
        data = with_its_guarantee(_as_result(data), data.real_atoms)
    netcdf.save(_as_result(data) if isinstance(data, Evaluation | Fit) else data, path)


def _title(result: Any, number: int) -> str:
    if isinstance(result, str | PathLike):
        return Path(result).name
    is_fit = isinstance(result, Fit) or getattr(result, "attrs", {}).get("kind") == "fit"
    return f"{'fit' if is_fit else 'profile'} {number}"


def plot(*results: Any, **titled: Any) -> "Figure":
    """Draw profiles with their state, spectrum and coupling, or draw fits with their data, as a matplotlib figure.

    A profile is a design, an evaluation, or whatever `evaluate` takes. Give each by position, or by a keyword that
    becomes its title.
    """
    import matplotlib as mpl

    from wigglewell.plots import fit, gallery

    by_position: dict[str, Any] = {}
    for number, result in enumerate(results, 1):
        title = _title(result, number)
        by_position[f"{title} ({number})" if title in by_position or title in titled else title] = result
    datasets = {title: _as_result(result) for title, result in (by_position | titled).items()}
    if not datasets:
        raise WigglewellError("plot needs at least one profile or fit")
    if len(kinds := {dataset.attrs["kind"] for dataset in datasets.values()}) > 1:
        raise WigglewellError("plot draws either profiles or fits: call it once for each")
    with mpl.rc_context():
        return (fit.draw if kinds == {"fit"} else gallery.draw)(datasets)
