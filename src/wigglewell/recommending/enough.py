"""What would be enough when no recipe meets the need, and what a shear would add when none was given."""

from collections.abc import Sequence
from dataclasses import replace

from wigglewell.guarantee.least_shear import USUAL_SHEAR
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.stressor.shear import with_needed_height
from wigglewell.physics.stressor.structure import Structure
from wigglewell.predict import advice
from wigglewell.predict.advice import Change, Ladder
from wigglewell.recommending.finder import Finder, search_for
from wigglewell.recommending.kinds import plain_wells
from wigglewell.recommending.recipes import Recipe
from wigglewell.recommending.verdicts import Judged
from wigglewell.request.request import BARRIER, NEED, SUBSTRATE, Request
from wigglewell.request.requirements import Requirement
from wigglewell.request.resolve import changed

WIDEST_ML = 30  # of the plain wells that are tried for advice
BARRIERS = (0.35, 0.4)
WINDOW = Structure("window", stress_gpa=1.0)


def _richer_barriers(request: Request) -> Ladder:
    """Each on its own substrate."""
    richer = (ge for ge in BARRIERS if ge > request.well.barrier_ge)
    return [
        Change(f"barriers and a substrate with {100 * ge:g} % of Ge", {BARRIER: ge, SUBSTRATE: ge}) for ge in richer
    ]


def ladders(request: Request) -> list[Ladder]:
    """Without any shear, one change alone is seldom enough, so richer barriers are tried with a shear too."""
    of_the_device = advice.more_shear(request), advice.smaller_dots(request), _richer_barriers(request)
    of_the_reactor = advice.sharper_reactors(request), advice.smaller_errors(request)
    both = (
        []
        if request.device.strain.xy
        else [shear + barrier for barrier in of_the_device[2][-1:] for shear in of_the_device[0]]
    )
    every = *of_the_device, both, *of_the_reactor, *advice.looser_limits(request), advice.lower_needs(request)
    return [ladder for ladder in every if ladder]


def _plain_finder(request: Request, further: Sequence[Recipe] = ()) -> Finder:
    recipes = [one for one in plain_wells(request)[0] if one.width_ml <= WIDEST_ML]
    return Finder(search_for(request), [[*recipes, *further]], solves=0)


def first_enough(request: Request, ladder: Ladder, nearest: Sequence[Recipe]) -> dict[str, str] | None:
    """Return the least change with which a plain well, or one of the `nearest` recipes, surely meets the need."""

    def recipe_that_will_do(other: Request) -> Recipe | None:
        finder = _plain_finder(other, nearest)
        if not finder.groups or finder.search.rank(finder.best()).likely_excess:
            return None
        judged = finder.settled()
        is_sure = judged.verdict.is_met and not finder.search.rank(judged.estimate.recipe).likely_excess
        return judged.estimate.recipe if is_sure else None

    if not (outcome := advice.first_enough(request, ladder, recipe_that_will_do)):
        return None
    return outcome[0].to_dict() | {"recipe": str(outcome[1])}


def _best_plain_well(request: Request) -> Judged | None:
    """Return the one with the highest guarantee, among those that keep the limits."""
    finder = _plain_finder(request)
    search, (need, *limits) = finder.search, finder.search.requirements

    def expected(recipe: Recipe, requirement: Requirement) -> float:
        estimate = search.estimate(recipe)
        return estimate.value(requirement, search.hoped, estimate.planned)

    wells = [recipe for group in finder.groups for recipe in group]
    allowed = [well for well in wells if all(one.ratio(expected(well, one)) <= 1 for one in limits if one.path != NEED)]
    return Judged(search.estimate(max(allowed, key=lambda well: expected(well, need)))) if allowed else None


def what_a_shear_adds(request: Request) -> str:
    """Return a sentence for a request that gives no shear. Richer barriers let a thin well hold its electron."""
    change = advice.to_shear(request, USUAL_SHEAR)
    if not request.is_given(BARRIER) and (richer := _richer_barriers(request)):
        change += richer[-1]
    if not (best := _best_plain_well(replace(changed(request, change.values | {NEED: 1e5}), model=AVERAGED))):
        return ""
    window = with_needed_height(WINDOW, USUAL_SHEAR).structure
    return (
        f"This is without shear. With {change.words} ({change.flags}), {best.estimate.recipe} would guarantee "
        f"{best.evaluation.guaranteed_ueV:.0f} µeV in the {AVERAGED} model. That shear takes {window}."
    )
