"""A design as files that record their conditions, and what each file gives when it is read back."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import no_bands
from wigglewell.physics.models import AVERAGED, REAL_ATOMS
from wigglewell.predict.evaluating import evaluate_profile
from wigglewell.predict.evaluation import Evaluation
from wigglewell.reading.sources import read_text
from wigglewell.report.pages import save_sheet
from wigglewell.report.sheet import flat_layers, sheet_of
from wigglewell.storage.atomic import write_text
from wigglewell.storage.comments import condition_lines
from wigglewell.storage.export import profile_csv, recipe_csv


def _written(design: Evaluation, path: str | Path, text_with: Callable[[Iterable[str]], str]) -> Evaluation:
    """Layers differ slightly from a smooth design, so the guarantee in the comments is that of the file itself."""
    wafer = read_text(text_with(condition_lines(design.record, None)))
    again = evaluate_profile(wafer, replace(design.request, growth=wafer.growth))
    write_text(path, text_with(condition_lines(design.record, again.guaranteed_ueV if again.judged else None)))
    return again


def exported(
    design: Evaluation, csv: str | Path | None, recipe: str | Path | None, layer_ml: float
) -> dict[str, Evaluation]:
    """Write those of the two files that have a path."""
    as_layers = partial(recipe_csv, design.recipe, layer_ml, design.growth)
    files = {"csv": (csv, partial(profile_csv, design.profile)), "recipe": (recipe, as_layers)}
    return {kind: _written(design, path, text_with) for kind, (path, text_with) in files.items() if path is not None}


def exported_sheet(design: Evaluation, model: str, layer_ml: float, name: str, path: str | Path) -> Evaluation:
    """A smooth design is cut into layers first. The sheet's numbers are those of its own table."""
    layered = design.source
    if not flat_layers(design):
        layered = replace(read_text(recipe_csv(design.recipe, layer_ml, design.growth)), stored=design.source.stored)
    request = replace(design.request, model=REAL_ATOMS if model == REAL_ATOMS else AVERAGED)
    wafer = evaluate_profile(replace(layered, assumptions=[]), request, no_bands, models=[AVERAGED])
    if not flat_layers(wafer):
        raise WigglewellError(f"layers of {layer_ml:g} monolayers are too thin for a sheet. Give at least 1")
    save_sheet(sheet_of(wafer).standing_alone(wafer.assumptions, wafer.warnings), name, path)
    return wafer
