"""A design as a grower's sheet in a file."""

from dataclasses import replace
from pathlib import Path

from wigglewell.answers.evaluating import evaluate_profile
from wigglewell.answers.evaluation import Evaluation
from wigglewell.config.setup import Setup
from wigglewell.errors import WigglewellError
from wigglewell.papers.report import save_sheet
from wigglewell.papers.sheet import flat_layers, sheet_of
from wigglewell.physics.bands import no_bands
from wigglewell.physics.models import AVERAGED, REAL_ATOMS
from wigglewell.reading.sources import read_text
from wigglewell.storage.export import recipe_csv


def exported_sheet(design: Evaluation, setup: Setup, layer_ml: float, name: str, path: str | Path) -> Evaluation:
    """A smooth design is cut into layers first. The sheet's numbers are those of its own table."""
    assert design.source
    layered = design.source
    if not flat_layers(design):
        layered = replace(read_text(recipe_csv(design.recipe, layer_ml, design.growth)), stored=design.source.stored)
    found = evaluate_profile(
        replace(layered, assumptions=[]),
        design.device,
        REAL_ATOMS if setup.model == REAL_ATOMS else AVERAGED,
        setup.tolerances,
        reactor=setup.growth,
        bands=no_bands,
        statistics=setup.statistics,
        roughness=setup.roughness,
        remarks_of_a_setup=setup.remarks_on(design.device),
        models=[AVERAGED],
        shuttling=setup.shuttling,
    )
    if not flat_layers(found):
        raise WigglewellError(f"layers of {layer_ml:g} monolayers are too thin for a sheet. Give at least 1")
    save_sheet(sheet_of(found, setup).standing_alone(found.assumptions, found.warnings), name, path)
    return found
