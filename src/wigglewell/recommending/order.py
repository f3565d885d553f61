"""The request behind a recommendation, and what is particular to it."""

from collections.abc import Iterator, Sequence

from wigglewell.design.problem import LEANEST, SHARPEST
from wigglewell.errors import WigglewellError
from wigglewell.parameters import options_of
from wigglewell.physics.bands import no_bands
from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.critical import critical_thickness_nm
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import AVERAGED, REAL_ATOMS, make_model
from wigglewell.physics.well import Well
from wigglewell.recommending.recipes import Recipe
from wigglewell.request.limits import Limits
from wigglewell.request.request import Request
from wigglewell.request.resolve import Source, Subject, resolve

THICKEST_THINNEST_ML = 100


def order_of(sources: Sequence[Source]) -> Request:
    """Resolve the request, and refuse one that no search could answer."""
    request = resolve(sources, Subject(is_layered=True, is_an_order=True))
    limits, declared = request.limits, options_of(Limits)
    if request.model not in (AVERAGED, REAL_ATOMS):
        raise WigglewellError(
            f"a real wafer is judged in the model {REAL_ATOMS}, or more quickly in {AVERAGED}, "
            f"but not in {request.model}"
        )
    declared["thinnest_layer_ml"].check_range(limits.thinnest_layer_ml, 1, THICKEST_THINNEST_ML)
    declared["highest_ge"].check_range(limits.highest_ge, 2 * LEANEST, 1)
    if (limits.thinnest_layer_ml or 0) % 1:
        raise WigglewellError(f"{Limits.named('thinnest_layer_ml')} must be a whole number of monolayers")
    if max(request.growth.blur_nm, request.growth.segregation_nm) < SHARPEST:
        raise WigglewellError(
            f"no reactor grows layers without blur: {Growth.named('interdiffusion_nm')} must be at least {SHARPEST:g}"
        )
    make_model(AVERAGED, Well().grid, no_bands(request.device.strain), request.device)  # which refuses some devices
    return request


def thinnest_ml(request: Request) -> int:
    return int(request.limits.thinnest_layer_ml or 1)


def thickest_si_nm(request: Request) -> float:
    return critical_thickness_nm(float(request.device.strain.tensor[0, 0]))


def warnings_on(request: Request, recipe: Recipe) -> Iterator[str]:
    critical_nm = thickest_si_nm(request)
    if recipe.width_ml * MONOLAYER * (1 - recipe.mean_ge / recipe.barrier_ge) > critical_nm:
        yield f"Each Si layer is under its critical thickness of {critical_nm:.1f} nm, but together they may relax."
    if request.model == AVERAGED:
        yield f"Real atoms often guarantee a quarter less. Check with them (--model {REAL_ATOMS})."
    if request.device.strain.substrate_ge != request.well.barrier_ge:
        yield "The barriers differ from the substrate. They are strained, and thick ones may relax."
    if request.limits.max_slope_per_nm:
        yield "The limit on the slope has no effect, since these recipes have abrupt layers."
