"""What would be enough when no recipe meets the need, and what a shear would add when none was given."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.least_shear import USUAL_SHEAR
from wigglewell.physics.models import AVERAGED, without_sampling
from wigglewell.physics.stressor.shear import with_needed_height
from wigglewell.physics.stressor.structure import Structure
from wigglewell.predict import advice
from wigglewell.predict.advice import Change, Ladder
from wigglewell.predict.workers import Pool
from wigglewell.recommending.question import BARRIERS, Question, barriers_of
from wigglewell.recommending.recipes import Recipe
from wigglewell.recommending.search import Tier, lead_of
from wigglewell.recommending.verdicts import Judged, settled
from wigglewell.request.request import BARRIER, SUBSTRATE, Request
from wigglewell.request.resolve import changed

WINDOW = Structure("window", stress_gpa=1.0)
USUAL_SLABS = 2  # which are probed besides a plain well and the number that came nearest
FURTHER_STEPS = (0, 1, 2, 5)  # on a ladder, at which a confirmation is tried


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

    def changed_by(change: Change) -> Question:
        return replace(question, request=changed(question.request, change.values))

    def promising_slabs(change: Change) -> Iterator[int]:
        probe = replace(changed_by(change), margin=1.0, near=nearest)
        with suppress(WigglewellError):  # outside the model
            for slabs in sorted({0, USUAL_SLABS, nearest.slabs}):
                lead = lead_of(probe.between(nearest.barrier_ge) if slabs else probe, slabs)
                if lead and lead.tier != Tier.MISSES:
                    yield slabs

    def is_promising(change: Change) -> bool:
        return next(promising_slabs(change), None) is not None

    if not is_promising(ladder[-1]):
        return None
    first = bisect_left(ladder[:-1], True, key=is_promising)
    for change in (ladder[first + step] for step in FURTHER_STEPS if first + step < len(ladder)):
        asked = changed_by(change)
        leads = (lead_of(asked, slabs) for slabs in promising_slabs(change))
        for lead in (lead for lead in leads if lead and lead.tier != Tier.MISSES):
            for judged in settled(asked, lead, model=without_sampling(asked.request.model)):
                if judged.tier != Tier.MISSES:
                    return change.to_dict() | {"recipe": str(judged.recipe)}
    return None


def all_enough(question: Question, nearest: Recipe, pool: Pool) -> list[dict[str, str]]:
    """Return the least change on each ladder that has one."""
    return list(filter(None, pool.map(first_enough, [(question, one, nearest) for one in ladders(question.request)])))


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
