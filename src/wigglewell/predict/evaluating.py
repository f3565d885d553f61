"""From a wafer as it was read, and a request, to its evaluation."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from wigglewell.errors import NoBoundStateError, OutsideModelError
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import AVERAGED, DEFAULT_MODEL, MODELS, make_differentiable, without_sampling
from wigglewell.physics.well import Profile
from wigglewell.predict import remarks
from wigglewell.predict.evaluation import Evaluation
from wigglewell.predict.noise import denoise
from wigglewell.predict.predictions import Guarantees, Prediction
from wigglewell.predict.predictor import Predictor
from wigglewell.predict.sampled import SAMPLED, Resources
from wigglewell.predict.wafer import Measured, Remarks
from wigglewell.request.assumptions import assumptions_of, warnings_of
from wigglewell.request.request import Request
from wigglewell.request.resolve import Source, resolve

NOT_BLURRED = (
    "This profile is taken as grown already, so the setup's reactor does not blur it (--interdiffusion-nm would)."
)


def _without_noise(
    measured: Measured, request: Request, bands: BandSource, notes: list[str]
) -> tuple[Profile, list[Array]]:
    """Return the recipe without the waves that its noise explains, and independent errors of the crystal.

    Which waves stand out is judged in the paper's model, so that all models see one profile.
    """
    if measured.noise is None:
        return measured.profile, []
    judge = make_differentiable(DEFAULT_MODEL, measured.profile.grid, bands(request.device.strain), request.device)
    recipe, errors, said = denoise(measured.profile, measured.noise, judge)
    notes += said
    return recipe, [request.growth.grow(Profile(recipe.grid, error)).ge for error in errors]


def evaluate_profile(
    measured: Measured,
    request: Request,
    bands: BandSource = compute_bands,
    resources: Resources = Resources(),
    models: Iterable[str] = MODELS,
) -> Evaluation:
    """Solve the planned scenario in the request's model. All else, in any of the `models`, waits until it is read."""
    if request.tolerances.has_layer_errors and request.sampling.seed:
        request = replace(request, tolerances=replace(request.tolerances, seed=request.sampling.seed))
    model, solved_model, notes = request.model, without_sampling(request.model), list(measured.assumptions)
    try:
        recipe, probes = _without_noise(measured, request, bands, notes)
        crystal = request.growth.grow(recipe)
        solved = {
            name: Prediction(name, crystal, request, bands, probes, recipe, measured.spacer_nm) for name in models
        }
        on_the_direction = remarks.on_the_direction(solved[solved_model], measured.doubt)
        predictions: dict[str, Predictor] = dict(solved)
        if model in SAMPLED:
            predictions[model] = SAMPLED[model](solved[solved_model], resources)
        law, (uncertainty, _) = predictions[model].part("law"), predictions[model].part("uncertainties")
    except NoBoundStateError as error:
        raise NoBoundStateError(f"{error}. It was read so: {' '.join(notes + measured.warnings)}") from None
    except OutsideModelError as error:
        other = f". The paper's model may do (--model {DEFAULT_MODEL})" if model == AVERAGED else ""
        raise OutsideModelError(f"{error}{other}") from None
    said = [
        Remarks(list(assumptions_of(request)), warnings_of(request)),
        remarks.on_the_record(measured.stored, request),
        remarks.on_pure_silicon(recipe),
        Remarks(notes, measured.warnings),
        on_the_direction,
    ]
    return Evaluation(
        nu_ueV=law.nu_ueV,
        sigma_ueV=law.sigma_ueV,
        nu_uncertainty_ueV=uncertainty,
        guaranteed=Guarantees(predictions),
        model=model,
        request=request,
        assumptions=[text for one in said for text in one.notes],
        warnings=[text for one in said for text in one.warnings],
        profile=crystal,
        recipe=recipe,
        source=measured,
    )


def evaluate_under(measured: Measured, sources: Sequence[Source], resources: Resources = Resources()) -> Evaluation:
    """Resolve the request for this wafer, and evaluate it."""
    request = resolve(sources, measured.subject)
    has_a_reactor = any(value for one in sources for path, value in one.values.items() if path.startswith("growth."))
    if has_a_reactor and not request.growth and measured.subject.is_grown:
        measured = replace(measured, assumptions=[*measured.assumptions, NOT_BLURRED])
    return evaluate_profile(measured, request, resources=resources)
