"""A design as CSV files that record their conditions, and what each file gives when it is read back."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from wigglewell.answers.evaluating import evaluate_profile
from wigglewell.answers.evaluation import Evaluation
from wigglewell.reading.options import Reading
from wigglewell.reading.sources import read_file
from wigglewell.storage.atomic import replacing
from wigglewell.storage.comments import condition_lines
from wigglewell.storage.export import profile_csv, recipe_csv


def _written(design: Evaluation, path: str | Path, text_with: Callable[[Iterable[str]], str]) -> Evaluation:
    """Layers differ slightly from a smooth design, so the guarantee in the comments is that of the file itself."""
    with replacing(path) as draft:

        def write(guaranteed_ueV: float | None) -> None:
            draft.write_text(text_with(condition_lines(design.record, guaranteed_ueV)), encoding="utf-8", newline="\n")

        write(guaranteed_ueV=None)
        found = evaluate_profile(read_file(draft, Reading()), design.device, design.model, design.tolerances)
        write(found.guaranteed_ueV if design.model in found.guaranteed else None)
    return found


def exported(
    design: Evaluation, csv: str | Path | None, recipe: str | Path | None, layer_ml: float
) -> dict[str, Evaluation]:
    """Write those of the two files that have a path."""
    as_layers = partial(recipe_csv, design.recipe, layer_ml, design.growth)
    files = {"csv": (csv, partial(profile_csv, design.profile)), "recipe": (recipe, as_layers)}
    return {kind: _written(design, path, text_with) for kind, (path, text_with) in files.items() if path is not None}
