"""Where a guarantee flatters the wafer that a reactor would give. Each warning says by how much."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wigglewell.answers.predictions import Prediction
from wigglewell.parameters import Assumed, options_of
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import ROUGH
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.runs import USUAL_ERROR_NM
from wigglewell.physics.stack import resolving
from wigglewell.physics.well import Profile

ORDINARY_REACTOR = Growth(0.3)
FRAGILE = 0.5  # a warning is due if less than this share of a guarantee is left
OTHER_ALLOY = 0.015  # barriers that differ by more from the substrate are tried on their own
SUBSTRATE_MATTERS = 0.05  # of the guarantee


def without_blur(found: Prediction) -> Iterator[str]:
    """For a recipe that is taken as its own crystal."""
    if found.growth or not found.stack:
        return
    crystal = found.stack.crystal(resolving(found.profile.grid, ORDINARY_REACTOR), ORDINARY_REACTOR)
    if blurred := replace(found, profile=crystal, growth=ORDINARY_REACTOR).attempt("guarantee"):
        yield (
            f"These layers have no blur, which no reactor can grow. With {ORDINARY_REACTOR.interdiffusion_nm:g} nm of "
            f"blur, the {found.model} model guarantees {blurred.splitting_ueV:.0f} µeV. "
            f"Give your reactor's (--interdiffusion-nm)."
        )


def at_a_cliff(found: Prediction) -> Iterator[str]:
    planned, left = found.attempt("as_planned"), found.attempt("with_usual_errors")
    if planned and left is not None and left < FRAGILE * planned.splitting_ueV:
        yield (
            f"If each layer misses its thickness by {USUAL_ERROR_NM:g} nm, nine runs in ten reach only about "
            f"{left:.0f} µeV in the {found.model} model, where the plan gives {planned.splitting_ueV:.0f} µeV. "
            f"Give your reactor's error (--layer-error-nm)."
        )


def without_layers(found: Prediction) -> Iterator[str]:
    if found.tolerances.has_layer_errors and not found.stack:
        yield "The errors of each layer have no effect, since this profile is no table of abrupt layers."


def guesses_in(roughness: Roughness) -> Iterator[str]:
    guessed = [one for key, one in options_of(Roughness).items() if isinstance(getattr(roughness, key), Assumed)]
    if guessed:
        guesses = ", ".join(f"{one.label.lower()} {getattr(roughness, one.key):g} nm" for one in guessed)
        yield f"This is only a guess: {guesses}. Give yours ({', '.join(str(one.flag) for one in guessed)})."


def of_roughness(found: Prediction) -> Iterator[str]:
    roughness = found.roughness
    if not roughness.roughness_nm:
        return
    if not found.stack:
        yield "The roughness has no effect, since this profile is no table of abrupt layers."
        return
    yield from guesses_in(roughness)
    if (level := found.attempt("level")) and level.pull > 1:
        yield (
            f"Rough interfaces move the dot's level by {level.spread_meV:.1f} meV from place to place. That would pull "
            f"the dot {level.pull:.1f} times its own length from the gates' centre "
            f"(--model {ROUGH} shows more, in `evaluate`)."
        )


def barrier_ge(profile: Profile) -> float:
    """Just below the well, where the alloy has the substrate's lattice."""
    z, edge = profile.grid.z, -profile.grid.half_width
    return round(float(np.median(profile.ge[z <= max(edge - 3, z[0])])), 2)


def on_another_substrate(found: Prediction) -> Iterator[str]:
    assumed, own = found.device.strain.substrate_ge, barrier_ge(found.profile)
    if not isinstance(assumed, Assumed) or found.device.strain.xx is not None or abs(own - assumed) < OTHER_ALLOY:
        return
    moved = replace(found, device=found.device.changed({"substrate_ge": min(max(own, 0.0), 1.0)}))
    usual, other = found.attempt("as_planned"), moved.attempt("as_planned")
    if usual and other and abs(other[0] - usual[0]) > max(SUBSTRATE_MATTERS * usual[0], 2.0):
        yield (
            f"The barriers hold {own:.0%} of Ge, but the strain is that of a substrate with {assumed:.0%}. On a "
            f"substrate like the barriers, the {found.model} model guarantees {other[0]:.0f} µeV, and not "
            f"{usual[0]:.0f} µeV. Give yours (--substrate-ge {own:g})."
        ).replace("%", " %")


def cautions(found: Prediction, is_recipe: bool) -> list[str]:
    """`found` should be in the model to trust for a real wafer."""
    of_a_recipe = [*without_blur(found), *at_a_cliff(found)] if is_recipe else []
    return [*on_another_substrate(found), *of_a_recipe, *without_layers(found), *of_roughness(found)]
