"""Evaluate, optimise, export and plot, in a call each. xarray and matplotlib load only in the calls that need them."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wigglewell.analysis.evaluation import Evaluation, evaluate_profile
from wigglewell.errors import WigglewellError, under
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL
from wigglewell.physics.scenarios import Tolerances
from wigglewell.reading.options import Reading
from wigglewell.reading.resample import Measured
from wigglewell.reading.sources import read_arrays, read_dataset, read_file
from wigglewell.storage.atomic import write_text
from wigglewell.storage.export import profile_csv, recipe_csv

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

    from wigglewell.design.objectives import Objective


def _read(source: Any, reading: Reading) -> Measured:
    if isinstance(source, str | PathLike):
        return read_file(Path(source), reading)
    if hasattr(source, "data_vars"):
        return read_dataset(source, reading)
    if isinstance(source, tuple | list) and len(source) == 2:
        return read_arrays(source[0], source[1], reading)
    raise WigglewellError(f"a profile is a path, a design or a pair (z, ge) of arrays, not a {type(source).__name__}")


def evaluate(
    source: Any,
    device: Device = Device(),
    *,
    model: str = DEFAULT_MODEL,
    reading: Reading = Reading(),
    tolerances: Tolerances = Tolerances(),
    growth: Growth | None = None,
) -> Evaluation:
    """The splitting of a profile: a file's path, a design, or a pair of arrays (z in nm along growth, Ge).

    With `growth`, the profile is a recipe. Our own recipes and designs bring the one that they were made for.
    """
    measured = _read(source, reading)
    with under(str(source) if isinstance(source, str | PathLike) else "the profile"):
        return evaluate_profile(measured, device, model, tolerances, growth)


def optimize(objective: "str | Objective" = "reliable", **settings: Any) -> "xr.Dataset":
    """The best profile for an objective: a built-in name, `FILE.py:FUNCTION`, or a function of a `Splitting`.

    The settings are `budget`, `cutoff`, `options`, `well`, `device`, `optimizer`, `max_slope_per_nm`, `scenarios`,
    `tolerances` and `growth`, as in the config.
    """
    from wigglewell.analysis.designs import optimized_design
    from wigglewell.design.problem import Problem

    if isinstance(objective, str):
        return optimized_design(Problem(objective, **settings))
    return optimized_design(Problem(getattr(objective, "__name__", "own"), **settings), objective=objective)


def export(
    source: Any,
    *,
    csv: str | Path | None = None,
    recipe: str | Path | None = None,
    layer_ml: float = 1.0,
    device: Device | None = None,
    model: str = DEFAULT_MODEL,
    reading: Reading = Reading(),
) -> dict[str, Evaluation]:
    """Write the profile to expect as CSV, and the recipe to program as layers `layer_ml` monolayers thick.

    Returns the evaluation of the "design", and of each file ("csv", "recipe") as it reads back. The device is the one
    that the design was made for, unless another is given.
    """
    measured = _read(source, reading)
    device = device or measured.device or Device()
    found = {"design": evaluate_profile(measured, device, model)}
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


def plot(**profiles: "xr.Dataset | Evaluation") -> "Figure":
    """One row for each design or evaluation: profile, state, spectrum and coupling. The keywords are the titles."""
    from wigglewell.analysis.designs import evaluated_design
    from wigglewell.plots.gallery import draw

    return draw(
        {
            name: evaluated_design(p, {}, compute_bands, p.model) if isinstance(p, Evaluation) else p
            for name, p in profiles.items()
        }
    )
