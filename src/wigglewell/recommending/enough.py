"""What would be enough when no recipe meets the need, and what a shear would add when none was given."""

from bisect import bisect_left
from dataclasses import replace

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.least_shear import USUAL_SHEAR
from wigglewell.physics.models import AVERAGED, without_sampling
from wigglewell.physics.stressor.shear import with_needed_height
from wigglewell.physics.stressor.structure import Structure
from wigglewell.predict import advice
from wigglewell.predict.advice import Change, Ladder
from wigglewell.recommending.question import BARRIERS, Question, barriers_of
from wigglewell.recommending.recipes import Recipe
from wigglewell.recommending.search import Tier, lead_of
from wigglewell.recommending.verdicts import Judged, settled
from wigglewell.request.request import BARRIER, SUBSTRATE, Request
from wigglewell.request.resolve import changed

WINDOW = Structure("window", stress_gpa=1.0)
PROBED_SLABS = (0, 2)  # besides the number that came nearest
MOST_CONFIRMATIONS, LONG_LADDER = 3, 50  # on a long ladder, a failed confirmation skips some of the fine steps


def _richer_barriers(request: Request) -> Ladder:
    """Each on its own substrate."""
    richer = (ge for ge in BARRIERS if ge > barriers_of(request)[-1])
    return [
        Change(f"barriers and a substrate with {100 * ge:g} % of Ge", {BARRIER: ge, SUBSTRATE: ge}) for ge in richer
    ]


def ladders(request: Request) -> list[Ladder]:
    """Without any shear, one change alone is seldom enough, so richer barriers are tried with a shear too."""
    shears, barriers = advice.more_shear(request), _richer_barriers(request)
    both = [shear + richest for richest in barriers[-1:] for shear in shears if not request.device.strain.xy]
    of_the_device = shears, advice.smaller_dots(request), barriers, both
    of_the_reactor = advice.sharper_reactors(request), advice.smaller_errors(request)
    every = *of_the_device, *of_the_reactor, *advice.looser_limits(request), advice.lower_needs(request)
    return [ladder for ladder in every if ladder]


def first_enough(question: Question, ladder: Ladder, nearest: Recipe) -> dict[str, str] | None:
    """Return the least change with which the search finds a recipe that meets the need.

    Quick probes find the place on the ladder. The very search that the user would run must then confirm it.
    """

    def promising_slabs(change: Change) -> int | None:
        probe = replace(question, request=changed(question.request, change.values), margin=1.0, near=nearest)
        for slabs in dict.fromkeys([*PROBED_SLABS, nearest.slabs]):
            try:
                lead = lead_of(probe.between(nearest.barrier_ge) if slabs else probe, slabs)
            except WigglewellError:  # outside the model
                return None
            if lead and lead.tier != Tier.MISSES:
                return slabs
        return None

    if promising_slabs(ladder[-1]) is None:
        return None
    first = bisect_left(ladder[:-1], True, key=lambda change: promising_slabs(change) is not None)
    for change in ladder[first :: 1 + len(ladder) // LONG_LADDER][:MOST_CONFIRMATIONS]:
        asked, slabs = replace(question, request=changed(question.request, change.values)), promising_slabs(change)
        if slabs is not None and (lead := lead_of(asked, slabs)) and lead.tier != Tier.MISSES:
            for judged in settled(asked, lead, model=without_sampling(asked.request.model)):
                if judged.tier != Tier.MISSES:
                    return change.to_dict() | {"recipe": str(judged.recipe)}
    return None


def what_a_shear_adds(request: Request) -> str:
    """Return a sentence for a request that gives no shear."""
    change = advice.to_shear(request, USUAL_SHEAR)
    question = Question(replace(changed(request, change.values), model=AVERAGED)).for_the_most_margin
    if not (lead := lead_of(question, slabs=0)) or lead.rank.excess:
        return ""
    return (
        f"This is without shear. With {change.words} ({change.flags}), {lead.recipe} would guarantee "
        f"{Judged(lead.recipe, question).evaluation.guaranteed_ueV:.0f} µeV in the {AVERAGED} model. "
        f"That shear takes {with_needed_height(WINDOW, USUAL_SHEAR).structure}."
    )
