"""The calls that write or draw a result."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wigglewell.answers.evaluating import evaluate_profile
from wigglewell.answers.evaluation import Evaluation
from wigglewell.answers.exports import exported
from wigglewell.answers.fit import Fit
from wigglewell.answers.shear import Shear
from wigglewell.api.arguments import read_source, titled_results
from wigglewell.config import setup_arguments as setups
from wigglewell.config.setup import Setup
from wigglewell.errors import WigglewellError
from wigglewell.parameters import check_kinds
from wigglewell.physics.device import Device
from wigglewell.physics.models import DEFAULT_MODEL, find_model, without_sampling
from wigglewell.physics.monolayers import taking_nm
from wigglewell.physics.rice import Statistics
from wigglewell.physics.scenarios import Tolerances
from wigglewell.physics.stressor.elasticity import shears_under
from wigglewell.physics.surroundings import Surroundings
from wigglewell.reading.options import Reading
from wigglewell.reading.profiles.resample import Measured
from wigglewell.storage.atomic import check_writable
from wigglewell.storage.export import LAYER_ML

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure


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
    sheet: str | Path | None = None,
    statistics: Statistics | None = None,
    surroundings: Surroundings | None = None,
) -> dict[str, Evaluation]:
    """Write the profile to expect as CSV, and the recipe to program as layers `layer_ml` monolayers thick.

    Returns the evaluation of the "design", and of each file ("csv", "recipe", "sheet") as it reads back. Device and
    model are those that the design was made for, unless others or a `setup` are given. Each file records them in its
    comments, with the tolerances, its own guarantee and the design's status.

    `sheet` is the grower's sheet, as a page (.html), as text (.txt) or as its table alone (.csv). It is in the
    atomistic model, unless the model is "real_atoms". It takes the need from `statistics` and the thick layers from
    `surroundings`, and a setup also gives it the tolerances.
    """
    from wigglewell.papers.exports import exported_sheet
    from wigglewell.papers.report import check_sheet

    check_kinds(device=(device, Device | None), reading=(reading, Reading))
    check_kinds(statistics=(statistics, Statistics | None), surroundings=(surroundings, Surroundings | None))
    paths = [Path(path).resolve() for path in (source, csv, recipe, sheet) if isinstance(path, str | PathLike)]
    if len(set(paths)) < len(paths):
        raise WigglewellError("the design, the CSV, the recipe and the sheet must be different files")
    LAYER_ML.check(layer_ml)
    for path in filter(None, (csv, recipe)):
        check_writable(path)
    if sheet is not None:
        check_sheet(sheet)
    measured = read_source(source, reading)
    if (recipe or sheet) and measured.stored and measured.stored.lost_its_recipe:
        raise WigglewellError(
            "this file is of format 1, and holds the crystal after growth but not the recipe. "
            "Run what made it again, or export the crystal alone with --csv"
        )
    design = _as_made(measured, device, without_sampling(model) if model and sheet else model)
    found = {"design": design} | exported(design, csv, recipe, layer_ml)
    if sheet is not None:
        own = setup or Setup(tolerances=design.tolerances)
        given = {"statistics": statistics or own.statistics, "surroundings": surroundings or own.surroundings}
        name = Path(source).name if isinstance(source, str | PathLike) else "the design"
        found["sheet"] = exported_sheet(design, replace(own, model=model, **given), layer_ml, name, sheet)
    return found


def _drawable(data: Any) -> "xr.Dataset":
    """A fit, or else a design."""
    from wigglewell.answers.designs import drawn_design
    from wigglewell.answers.fit_result import fit_result

    if hasattr(data, "data_vars") and data.attrs.get("kind") in ("design", "fit"):
        return data
    if isinstance(data, Fit):
        return fit_result(data)
    return drawn_design(data if isinstance(data, Evaluation) else _as_made(read_source(data, Reading())))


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
    datasets = {title: _drawable(result) for title, result in titled_results(results, titled).items()}
    if not datasets:
        raise WigglewellError("plot needs at least one profile or fit")
    if len(kinds := {dataset.attrs["kind"] for dataset in datasets.values()}) > 1:
        raise WigglewellError("plot draws either profiles or fits: call it once for each")
    with mpl.rc_context():
        if all("excitation_ueV" in dataset for dataset in datasets.values()):
            return rough.draw(datasets)
        return (fit.draw if kinds == {"fit"} else gallery.draw)(datasets)
