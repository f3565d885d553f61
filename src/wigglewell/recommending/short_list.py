"""From a request to its short list: which leads are worth a verdict, and in what order the work is shared out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module
from itertools import chain

from wigglewell.errors import WigglewellError
from wigglewell.physics.models import REAL_ATOMS
from wigglewell.predict.real_atoms import on_the_terminal
from wigglewell.predict.workers import Workers
from wigglewell.recommending.candidates import Candidate, candidates_of, nearest_of
from wigglewell.recommending.enough import all_enough, what_a_shear_adds
from wigglewell.recommending.question import Question
from wigglewell.recommending.recipes import Recipe
from wigglewell.recommending.recommendation import NOTABLE, Recommendation
from wigglewell.recommending.search import Lead, Tier, lead_of
from wigglewell.recommending.widths import against_the_width
from wigglewell.request.request import SHEAR, Request

SLABS = (5, 3, 2, 1)  # the slowest search comes first, so that the cores finish together
SEARCH_MB, MOST_WORKERS = 500, 4
NO_RECIPE = "no recipe holds an electron in this device. Check the field, the barriers' Ge and the limits on the layers"


def _gains_on(lead: Lead, simpler: Lead) -> bool:
    """More layers must buy a better verdict, or a notable part of whatever decides among equal verdicts."""
    if lead.tier != simpler.tier:
        return lead.tier < simpler.tier
    gains = (theirs - ours for ours, theirs in zip(lead.rank, simpler.rank, strict=True))
    return next((gain for gain in gains if gain), 0) > NOTABLE * (0.3 if lead.tier == Tier.MISSES else 1)


def worth_a_verdict(leads: Sequence[Lead]) -> list[Lead]:
    """Of leads with ever more slabs, return the first that meets the need, the first with a margin, and the best."""
    kept: list[Lead] = []
    for lead in leads:
        if not kept or _gains_on(lead, kept[-1]):
            kept.append(lead)
    firsts = {lead.tier: lead for lead in reversed(kept) if lead.tier != Tier.MISSES}
    return [lead for lead in kept if lead in firsts.values() or lead is kept[-1]]


def recommended(
    request: Request, workers: Workers, progress: Callable[[str], None] = on_the_terminal
) -> Recommendation:
    """Other processes must be able to import `progress`."""
    question = Question(request)
    cores = workers.count(request.sampling.memory_mb if request.model == REAL_ATOMS else SEARCH_MB)
    side_by_side = min(cores, MOST_WORKERS)
    progress("searching for a plain well, and for wells with slabs")
    with Workers(side_by_side).pool(SEARCH_MB) as pool:
        judged: set[Recipe] = set()

        def verdicts_on(leads: Iterable[Lead | None]) -> Iterator[Candidate]:
            new = [lead for lead in leads if lead and lead.recipe not in judged]
            judged.update(lead.recipe for lead in new)
            tasks = [(question, lead, cores // side_by_side, progress) for lead in new]
            return chain.from_iterable(pool.map(candidates_of, tasks))

        plain = lead_of(question, slabs=0)
        of_the_plain = verdicts_on([plain])
        with_slabs = pool.map(lead_of, [(question, slabs) for slabs in SLABS])
        safest = lead_of(question.for_the_most_margin, slabs=0)
        of_the_safest = verdicts_on([safest])
        if not (leads := list(filter(None, [plain, *reversed(list(with_slabs))]))):
            raise WigglewellError(NO_RECIPE)
        of_the_slabs = verdicts_on(reversed(worth_a_verdict(leads)))
        widths = pool.map(against_the_width, [(question, leads[0].recipe.barrier_ge)])
        with_a_shear = "" if request.is_given(SHEAR) or request.device.strain.xy else what_a_shear_adds(request)
        import_module("wigglewell.report.plots.wafers")  # for the report, while this process only waits

        found, enough = [*of_the_plain, *of_the_safest, *of_the_slabs], []
        if not any(one.meets_need for one in found):
            found += verdicts_on(lead for lead in leads if lead.tier != Tier.MISSES)
        if not any(one.meets_need for one in found):
            progress("none of these will do, so it seeks what would be enough")
            enough = all_enough(question, nearest_of(found).recipe, pool)
        listed = sorted(
            {one.name: one for one in reversed(found)}.values(), key=lambda one: (one.recipe.slabs, found.index(one))
        )
        return Recommendation(request, listed, enough, with_a_shear, next(widths))
