"""What users call. xarray and matplotlib load only in the calls that need them."""

from dataclasses import fields
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wigglewell.analysis.evaluation import Evaluation, evaluate_profile
from wigglewell.analysis.fit import Fit, fit_sample
from wigglewell.errors import WigglewellError, choices, under
from wigglewell.parameters import check_kinds
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL
from wigglewell.physics.scenarios import Tolerances
from wigglewell.reading.options import Measurements, Reading, Remarks
from wigglewell.reading.resample import Measured
from wigglewell.reading.sources import read
from wigglewell.reading.splittings import read_splittings
from wigglewell.storage.atomic import write_text
from wigglewell.storage.export import profile_csv, recipe_csv

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

    from wigglewell.design.declarations import Objective


def evaluate(
    source: Any,
    device: Device = Device(),
    *,
    model: str = DEFAULT_MODEL,
    reading: Reading = Reading(),
    tolerances: Tolerances = Tolerances(),
    growth: Growth | None = None,
) -> Evaluation:
    """The splitting of a profile: a file's path, a design, a table, or a pair of arrays (z in nm along growth, Ge).

    With `growth`, the profile is a recipe. Our own recipes and designs bring the one that they were made for.
    """
    check_kinds(device=(device, Device), reading=(reading, Reading), tolerances=(tolerances, Tolerances))
    check_kinds(growth=(growth, Growth | None))
    measured = read(source, reading)
    with under(str(source) if isinstance(source, str | PathLike) else "the profile"):
        return evaluate_profile(measured, device, model, tolerances, growth)


def _check_settings(settings: dict[str, Any], kind: Any) -> None:
    if unknown := settings.keys() - (allowed := {field.name for field in fields(kind)} - {"objective"}):
        raise WigglewellError(f"the setting {min(unknown)!r} is unknown. {choices(min(unknown), allowed)}")


def fit(source: Any, profile: Any = None, **settings: Any) -> Fit:
    """The Rice law of measured splittings: a file's path, a list in µeV, a table, or a pair (positions in nm, values).

    `profile` is an evaluation of the wafer, with its device and tolerances, or whatever `evaluate` takes. The settings
    are `threshold_ueV`, `qubits`, `singlet_triplet`, `resolution_ueV`, `unit`, `column`, `error_column`,
    `position_columns`, `position_unit`, `sheet`, `encoding`, `delimiter` and `decimal`, as in the config.
    """
    _check_settings(settings, Measurements)
    sample, options = read_splittings(source, Measurements(**settings), remarks := Remarks())
    wafer = profile if isinstance(profile, Evaluation | None) else evaluate(profile)
    return fit_sample(sample, options, remarks, wafer)


def optimize(objective: "str | Objective" = "reliable", **settings: Any) -> "xr.Dataset":
    """The best profile for an objective: a built-in name, `FILE.py:FUNCTION`, or a function of a `Splitting`.

    The settings are `model`, `also_in`, `budget`, `cutoff`, `options`, `well`, `device`, `optimizer`,
    `max_slope_per_nm`, `scenarios`, `tolerances`, `growth`, `layers`, `shutter`, `thinnest_layer_ml` and `highest_ge`,
    as in the config.
    """
    from wigglewell.analysis.designs import optimized_design
    from wigglewell.design.problem import Problem

    _check_settings(settings, Problem)
    if isinstance(objective, str):
        return optimized_design(Problem(objective, **settings))
    if not callable(objective):
        raise WigglewellError(f"objective = {objective!r} is not allowed: it must be a name or a function")
    return optimized_design(Problem(getattr(objective, "__name__", "own"), **settings), objective=objective)


def _as_made(measured: Measured, device: Device | None = None, model: str | None = None) -> Evaluation:
    if stored := measured.stored:
        device, model = device or stored.device, model or stored.model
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
    from wigglewell.analysis.designs import evaluated_design
    from wigglewell.analysis.fit_result import fit_result

    if hasattr(data, "data_vars") and data.attrs.get("kind") in ("design", "fit"):
        return data
    if isinstance(data, Fit):
        return fit_result(data)
    if not isinstance(data, Evaluation):
        data = _as_made(read(data, Reading()))
    return evaluated_design(data, {"model": data.model})


def save(data: "xr.Dataset | Evaluation | Fit", path: str | Path) -> None:
    """Write a result atomically, as NetCDF. An evaluation becomes a design, with its assumptions."""
    from wigglewell.storage import netcdf

    if not (isinstance(data, Evaluation | Fit) or hasattr(data, "to_netcdf")) or not isinstance(path, str | PathLike):
        raise WigglewellError("save takes a design, another result, an evaluation or a fit, and then a path")
    netcdf.save(_as_result(data) if isinstance(data, Evaluation | Fit) else data, path)


def plot(**profiles: Any) -> "Figure":
    """Profile, state, spectrum and coupling of designs, evaluations or what `evaluate` takes; or fits with their data.

    Keywords are titles.
    """
    import matplotlib as mpl

    from wigglewell.plots import fit, gallery

    if not profiles:
        raise WigglewellError("plot needs at least one profile, named by a keyword: plot(wafer=...)")
    results = {name: _as_result(profile) for name, profile in profiles.items()}
    if len(kinds := {result.attrs["kind"] for result in results.values()}) > 1:
        raise WigglewellError("plot draws either profiles or fits: call it once for each")
    with mpl.rc_context():
        return (fit.draw if kinds == {"fit"} else gallery.draw)(results)
