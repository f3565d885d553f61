"""From a profile as it was read to its evaluation."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from wigglewell.answers import remarks
from wigglewell.answers.evaluation import Evaluation
from wigglewell.answers.predictions import Guarantees, predict
from wigglewell.answers.real_atoms import on_the_terminal
from wigglewell.answers.sampled import SAMPLED, Sampling
from wigglewell.answers.workers import Workers
from wigglewell.errors import NoBoundStateError
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import (
    DEFAULT_MODEL,
    MODELS,
    find_model,
    make_differentiable,
    without_sampling,
)
from wigglewell.physics.real_atoms.check import Cells
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.dot import Dots
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.scenarios import Tolerances
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.well import Profile
from wigglewell.quantities.predictor import Predictor
from wigglewell.reading.options import Remarks
from wigglewell.reading.profiles.noise import denoise
from wigglewell.reading.profiles.resample import Measured

NOT_BLURRED = (
    "This profile is taken as grown already, so the setup's reactor does not blur it (--interdiffusion-nm would)."
)


def _without_noise(
    measured: Measured, device: Device, growth: Growth, bands: BandSource, notes: list[str]
) -> tuple[Profile, list[Array]]:
    """The recipe without the waves that its noise explains, and independent errors of the crystal.

    Which waves stand out is judged in the paper's model, so that all models see one profile.
    """
    if measured.noise is None:
        return measured.profile, []
    judge = make_differentiable(DEFAULT_MODEL, measured.profile.grid, bands(device.strain), device)
    recipe, errors, said = denoise(measured.profile, measured.noise, judge)
    notes += said
    return recipe, [growth.grow(Profile(recipe.grid, error)).ge for error in errors]


def evaluate_profile(
    measured: Measured,
    device: Device,
    model: str,
    tolerances: Tolerances = Tolerances(),
    growth: Growth | None = None,
    bands: BandSource = compute_bands,
    cells: Cells = Cells(),
    workers: Workers = Workers(),
    statistics: Statistics = Statistics(),
    roughness: Roughness = Roughness(),
    dots: list[Dots] | None = None,
    remarks_of_a_setup: tuple[list[str], list[str]] = ([], []),
    models: Iterable[str] = MODELS,
    progress: Callable[[str], None] = on_the_terminal,
    shuttling: Shuttling | None = None,
    reactor: Growth | None = None,
) -> Evaluation:
    """Solve the planned scenario in the chosen model. All else waits until it is read.

    A `growth` acts on any profile. A laboratory's `reactor` acts only on a recipe, since a grown profile is blurred
    already.
    """
    find_model(solved_model := without_sampling(model))
    if tolerances.has_layer_errors and cells.seed:
        tolerances = replace(tolerances, seed=cells.seed)
    notes = list(measured.assumptions)
    if growth is None and reactor and measured.is_grown and not measured.growth:
        notes.append(NOT_BLURRED)
    elif growth is None and reactor:
        growth = reactor
    growth = measured.growth if growth is None else growth
    try:
        recipe, probes = _without_noise(measured, device, growth, bands, notes)
        profile = growth.grow(recipe)
        solved = predict(
            profile, device, tolerances, bands, probes, statistics, recipe, growth, roughness, models, shuttling
        )
        predictions: dict[str, Predictor] = dict(solved)
        if model in SAMPLED:
            predictions[model] = SAMPLED[model](solved[solved_model], Sampling(cells, workers, dots, progress))
        law, (uncertainty, _) = predictions[model].part("law"), predictions[model].part("uncertainties")
    except NoBoundStateError as error:
        raise NoBoundStateError(f"{error}. It was read so: {' '.join(notes + measured.warnings)}") from None
    said = [
        Remarks(*remarks_of_a_setup),
        remarks.on_the_substrate(device),
        remarks.on_the_shuttle(shuttling),
        remarks.on_the_density(device, tolerances),
        remarks.on_the_direction(solved[solved_model], recipe, growth, measured.doubt),
        remarks.on_the_device(measured.stored, device, solved_model),
        remarks.on_the_tolerances(measured.stored, tolerances),
        remarks.on_the_status(measured.stored),
        remarks.on_the_growth(measured.growth, growth),
    ]
    return Evaluation(
        nu_ueV=law.nu_ueV,
        sigma_ueV=law.sigma_ueV,
        nu_uncertainty_ueV=uncertainty,
        guaranteed=Guarantees(predictions),
        model=model,
        device=device,
        tolerances=tolerances,
        assumptions=notes + [text for one in said for text in one.notes],
        warnings=[text for one in said for text in one.warnings] + measured.warnings,
        profile=profile,
        recipe=recipe,
        points=measured.points,
        growth=growth,
        is_grown=measured.is_grown and not growth,
        layout=measured.layout,
        statistics=statistics,
        source=measured,
        roughness=roughness,
        shuttling=shuttling,
    )
