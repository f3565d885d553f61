"""The search's second question: the least Ge that guarantees a target, in a well of a given width."""

import logging
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.design.problem import Problem
from wigglewell.design.stored import design_result
from wigglewell.errors import WigglewellError
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import AVERAGED
from wigglewell.predict.workers import Workers
from wigglewell.recommending.enough import all_enough
from wigglewell.recommending.forecasts import feels_the_lattice
from wigglewell.recommending.question import Question
from wigglewell.recommending.search import Lead, Tier, lead_of
from wigglewell.recommending.short_list import NO_RECIPE, SEARCH_MB
from wigglewell.recommending.verdicts import Judged, settled
from wigglewell.request.request import NEED, OPTIONS, Request

SLABS, PLANES = (6, 5, 4, 3, 2, 1, 0), (12, 8)  # the numbers that are tried, the latter only in a sharp reactor
log = logging.getLogger(__name__)


def _question(problem: Problem, request: Request) -> Question:
    asked = replace(problem.within(request), model=problem.checked_in or problem.model, well=problem.well)
    asked = replace(asked, sampling=replace(asked.sampling, until_decided=True))
    low, high = problem.width_range_ml or (round(problem.well.width_ml),) * 2
    return Question(asked, 1.0, spares_ge=True, widths_ml=(math.ceil(low), math.floor(high)), shutter=problem.shutter)


def _preference(lead: Lead) -> tuple[float, ...]:
    """Among those that meet the target, the leaner barriers come first, and then the least Ge."""
    return lead.tier, *lead.rank[:2], lead.recipe.barrier_ge, lead.rank.cost


def _first_that_passes(question: Question, leads: list[Lead], workers: Workers) -> Judged:
    found = []
    for lead in leads[:1] + [one for one in leads[1:] if one.tier != Tier.MISSES]:
        for judged in settled(question, lead, workers):
            log.info(f"{judged.recipe} guarantees {judged.evaluation.guaranteed_ueV:.0f} µeV")
            found.append(judged)
        if found[-1].tier == Tier.WITH_MARGIN:
            break
    return min(found, key=lambda one: (one.tier, max(one.uses.values())))


def _shortfall(judged: Judged, enough: list[dict[str, str]]) -> str:
    evaluation = judged.evaluation
    sentences = [
        f"No recipe was found that guarantees {evaluation.threshold_ueV:g} µeV and keeps every limit.",
        f"The best one guarantees {evaluation.guaranteed_ueV:.0f} µeV.",
        *(f"With {one['change']}, a new design would do ({one['flags']})." for one in enough),
        "" if enough else "No single change of the device, the reactor or a limit was found that would be enough.",
    ]
    return " ".join(sentences).strip().replace(str(OPTIONS[NEED].flag), "--target")


def _plain_instead(judged: Judged) -> str:
    """Return a sentence if a plain well of another width would do, with averaged planes."""
    question = Question(replace(judged.question.request, model=AVERAGED))
    if not (judged.recipe.slabs and (lead := lead_of(question, slabs=0))) or lead.tier == Tier.MISSES:
        return ""
    if (plain := Judged(lead.recipe, question)).tier == Tier.MISSES:
        return ""
    return f"With no Ge in it, {plain.recipe} guarantees {plain.evaluation.guaranteed_ueV:.0f} µeV (see `recommend`)."


def target_design(
    problem: Problem,
    request: Request = Request(),
    workers: Workers = Workers(),
    warn: Callable[[str], None] = log.warning,
) -> xr.Dataset:
    """Return the design, or the nearest one. `warn` is told of a missed target, which `warnings` also holds."""
    question = _question(problem, request)
    counts = (*(PLANES if feels_the_lattice(question.request) else ()), *SLABS)
    with workers.pool(SEARCH_MB) as pool:
        if not (leads := sorted(filter(None, pool.map(lead_of, [(question, one) for one in counts])), key=_preference)):
            raise WigglewellError(NO_RECIPE)
        judged, shortfall = _first_that_passes(question, leads, workers), ""
        if judged.tier == Tier.MISSES:
            warn(shortfall := _shortfall(judged, all_enough(question, judged.recipe, pool)))

    recipe, evaluation = judged.recipe, judged.evaluation
    further: dict[str, Any] = {"target_ueV": problem.target_ueV, "reaches_target": np.int8(not shortfall)}
    if problem.checked_in:
        further["guaranteed_real_atoms_ueV"] = evaluation.guaranteed_ueV
        further["guaranteed_real_atoms_error_ueV"] = evaluation.guaranteed_sampling_error_ueV
    record = replace(evaluation.record, status="infeasible" if shortfall else "converged", misses=judged.misses)
    well = replace(problem.well, width_ml=recipe.width_ml, barrier_ge=recipe.barrier_ge)
    made = replace(problem, well=well, device=evaluation.device)
    design = design_result(made, record, compute_bands, None, further, judged.request)
    design.attrs["warnings"] = "\n".join(
        filter(None, [shortfall, record.misses, _plain_instead(judged), design.warnings])
    )
    if shortfall:
        design["notes"] = design.notes.copy(data=np.array(shortfall))
        design.attrs["misses"] = record.misses
    return design
