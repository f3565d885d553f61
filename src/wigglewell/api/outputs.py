"""The calls that write or draw a result."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wigglewell.api.arguments import files_among, read_source, sources_of, titled_results
from wigglewell.errors import WigglewellError, choices
from wigglewell.fitting.fit import Fit
from wigglewell.parameters import check_kinds
from wigglewell.physics.device import Device
from wigglewell.physics.models import without_sampling
from wigglewell.physics.monolayers import taking_nm
from wigglewell.physics.rice import Statistics
from wigglewell.physics.stressor.elasticity import shears_under
from wigglewell.physics.stressor.shear import Shear
from wigglewell.physics.surroundings import Surroundings
from wigglewell.predict.evaluating import evaluate_under
from wigglewell.predict.evaluation import Evaluation
from wigglewell.reading.options import Reading
from wigglewell.request.resolve import Source, resolve
from wigglewell.storage.atomic import check_writable
from wigglewell.storage.export import LAYER_ML
from wigglewell.storage.outputs import Output, check_outputs

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@taking_nm("layer_ml")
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
    force: bool = False,
) -> dict[str, Evaluation]:
    """Write the profile to expect as CSV, and the recipe to program as layers `layer_ml` monolayers thick.

    Returns the evaluation of the "design", and of each file ("csv", "recipe", "sheet") as it reads back. The conditions
    are those of `evaluate`. Each file records them in its comments, with its own guarantee and the design's status.

    `sheet` is the grower's sheet, as a page (.html), as text (.txt) or as its table alone (.csv). It is in the
    atomistic model, unless the model is "real_atoms". A file that is not ours is replaced only with `force`.
    """
    from wigglewell.report.exports import exported, exported_sheet

    check_kinds(reading=(reading, Reading))
    sources = sources_of(setup, {"model": model}, device=device, statistics=statistics, surroundings=surroundings)
    LAYER_ML.check(layer_ml)
    outputs = Output(csv, "profile"), Output(recipe, "recipe"), Output(sheet, "sheet")
    check_outputs(outputs, [source, *files_among(sources)], force)
    measured = read_source(source, reading)
    if (recipe or sheet) and measured.stored and measured.stored.lost_its_recipe:
        raise WigglewellError(
            "this file is of format 1, and holds the crystal after growth but not the recipe. "
            "Run what made it again, or export the crystal alone with --csv"
        )
    asked = resolve(sources, measured.subject).model
    design = evaluate_under(measured, [*sources, Source("export", {"model": without_sampling(asked)})])
    results = {"design": design} | exported(design, csv, recipe, layer_ml)
    if sheet is not None:
        name = Path(source).name if isinstance(source, str | PathLike) else "the design"
        results["sheet"] = exported_sheet(design, asked, layer_ml, name, sheet)
    return results


def _drawable(data: Any) -> "xr.Dataset":
    """A fit, or else a design."""
    from wigglewell.design.stored import drawn_design
    from wigglewell.fitting.stored import fit_result

    if hasattr(data, "data_vars") and data.attrs.get("kind") in ("design", "fit"):
        return data
    if isinstance(data, Fit):
        return fit_result(data)
    return drawn_design(data if isinstance(data, Evaluation) else evaluate_under(read_source(data, Reading()), []))


def save(data: "xr.Dataset | Evaluation | Fit", path: str | Path) -> None:
    """Write a result atomically, as NetCDF. An evaluation becomes a design that has every key of its `to_dict`."""
    from wigglewell.design.stored import evaluated_design
    from wigglewell.fitting.stored import fit_result
    from wigglewell.storage import netcdf

    if not (isinstance(data, Evaluation | Fit) or hasattr(data, "to_netcdf")) or not isinstance(path, str | PathLike):
        raise WigglewellError("save takes a design, another result, an evaluation or a fit, and then a path")
    check_writable(path)
    if isinstance(data, Evaluation):
        data = evaluated_design(data, {"model": data.model})
    netcdf.save(fit_result(data) if isinstance(data, Fit) else data, path)


def figure_of(by_name: Mapping[str, Any], panel: str | None = None, ax: "Axes | None" = None) -> "Figure":
    import matplotlib as mpl

    from wigglewell.report.plots import fit, gallery, rough, shear as section

    if shears := [one for one in by_name.values() if isinstance(one, Shear)]:
        if len(by_name) > 1 or panel or ax is not None:
            raise WigglewellError("plot draws a structure's shear alone: call it once for each")
        with mpl.rc_context():
            return section.draw(shears[0].structure, shears_under(shears[0].structure))
    datasets = {title: _drawable(result) for title, result in by_name.items()}
    if not datasets:
        raise WigglewellError("plot needs at least one profile or fit")
    if len(kinds := {dataset.attrs["kind"] for dataset in datasets.values()}) > 1:
        raise WigglewellError("plot draws either profiles or fits: call it once for each")
    with mpl.rc_context():
        if panel or ax is not None:
            panel = panel or "profile"
            if kinds == {"fit"} or panel not in gallery.PANELS:
                raise WigglewellError(f"only a profile has single panels. {choices(panel, gallery.PANELS)}")
            return gallery.draw_panel(datasets, panel, ax)
        if all("excitation_ueV" in dataset for dataset in datasets.values()):
            return rough.draw(datasets)
        return (fit.draw if kinds == {"fit"} else gallery.draw)(datasets)


def plot(*results: Any, panel: str | None = None, ax: "Axes | None" = None, **titled: Any) -> "Figure":
    """Draw profiles with their state, spectrum and coupling, or draw fits with their data, as a matplotlib figure.

    A profile is a design, an evaluation, or whatever `evaluate` takes. Give each by position, or by a keyword that
    becomes its title and may have mathematics between dollars. A `Shear` is drawn with its section.

    `panel` is "profile", "state", "spectrum" or "coupling". Then all profiles share that one panel, which is 3.4 inches
    wide, or is drawn into your own axes `ax`.
    """
    from wigglewell.report.plots import looks

    for title in titled:
        looks.check_label(title)
    with looks.labelled({title: title for title in titled if "$" in title}):
        return figure_of(titled_results(results, titled), panel, ax)
