"""Where the conditions that a user has set flatter the wafer, or have no effect. Each warning says by how much."""

from collections.abc import Iterator
from dataclasses import replace

from wigglewell.guarantee.runs import USUAL_ERROR_NM
from wigglewell.physics.models import ROUGH
from wigglewell.physics.stack import resolving
from wigglewell.predict.predictions import Prediction
from wigglewell.request.request import BLUR, ROUGHNESS
from wigglewell.request.resolve import DEFAULTS, changed

FRAGILE = 0.5  # a warning is due if less than this share of a guarantee is left


def _without_blur(prediction: Prediction) -> Iterator[str]:
    if prediction.growth or not prediction.stack:
        return
    ordinary = changed(prediction.request, {BLUR: DEFAULTS[BLUR]})
    crystal = prediction.stack.crystal(resolving(prediction.profile.grid, ordinary.growth), ordinary.growth)
    if blurred := replace(prediction, profile=crystal, request=ordinary).attempt("guarantee"):
        yield (
            f"These layers have no blur, which no reactor can grow. With {DEFAULTS[BLUR]:g} nm of blur, the "
            f"{prediction.model} model guarantees {blurred.splitting_ueV:.0f} µeV. Give your reactor's "
            "(--interdiffusion-nm)."
        )


def _at_a_cliff(prediction: Prediction) -> Iterator[str]:
    planned, left = prediction.attempt("as_planned"), prediction.attempt("with_usual_errors")
    if planned and left is not None and left < FRAGILE * planned.splitting_ueV:
        yield (
            f"If each layer misses its thickness by {USUAL_ERROR_NM:g} nm, nine runs in ten reach only about "
            f"{left:.0f} µeV in the {prediction.model} model, where the plan gives {planned.splitting_ueV:.0f} µeV. "
            f"Give your reactor's error (--layer-error-nm)."
        )


def _without_layers(prediction: Prediction) -> Iterator[str]:
    request = prediction.request
    if request.tolerances.has_layer_errors:
        yield "The errors of each layer have no effect, since this profile is no table of abrupt layers."
    if request.roughness.roughness_nm and request.is_given(ROUGHNESS):
        yield "The roughness gives no level spread, since this profile is no table of abrupt layers."


def _of_roughness(prediction: Prediction) -> Iterator[str]:
    if prediction.request.is_given(ROUGHNESS) and (level := prediction.attempt("level")) and level.pull > 1:
        yield (
            f"Rough interfaces move the dot's level by {level.spread_meV:.1f} meV from place to place. That would pull "
            f"the dot {level.pull:.1f} times its own length from the gates' centre "
            f"(--model {ROUGH} shows more, in `evaluate`)."
        )


def cautions(prediction: Prediction, is_recipe: bool) -> list[str]:
    of_a_recipe = [*_without_blur(prediction), *_at_a_cliff(prediction)] if is_recipe else []
    return [*of_a_recipe, *(_of_roughness if prediction.stack else _without_layers)(prediction)]
