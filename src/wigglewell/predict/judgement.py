"""A verdict in plain sentences, with its causes and its remedy.

`chosen` is the model of the verdict, and `solved` is the one that it builds on, or the same.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from operator import add
from typing import cast

from wigglewell.guarantee.scenarios import NUMBERS, Scenario
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.rice import Splitting
from wigglewell.predict import advice
from wigglewell.predict.advice import Change
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.predictor import Predictor
from wigglewell.predict.verdict import NOT_JUDGED, TOO_CLOSE, Finding, Verdict
from wigglewell.request.request import NEED, Request
from wigglewell.request.requirements import GUARANTEE, HOLDING, ORBITAL, SHUTTLE

ROUNDS = 3  # of a remedy: the field and the dot, then the shear, and then the limits


def _share(chance: float) -> str:
    if chance < 1e-5 or chance > 0.9995:
        return "under 0.001 %" if chance < 0.5 else "nearly all"
    return f"{100 * chance:.{2 if chance < 0.95 else 3}g} %"


def in_words(key: str, value: float) -> str:
    """One number of a scenario."""
    off = f"{100 * abs(value - 1):.2g} %"
    return {
        "field_mv_nm": f"a field of {value:.3g} mV/nm",
        "ge_scale": f"a Ge content that is {off} too {'high' if value > 1 else 'low'}",
        "growth_rate": f"layers that all grow {off} too {'thick' if value > 1 else 'thin'}",
        "shear": f"a shear of {round(100 * value, 4) + 0.0:.3g} %",
        "orbital_energy_mev": f"an orbital energy of {value:.3g} meV",
        "lattice_offset_ml": "where the atomic planes happen to lie",
        "blur_scale": f"a blur that is {off} {'larger' if value > 1 else 'smaller'} than planned",
        "residual_ge": f"{100 * value:.2g} % of Ge that is left in the Si",
        "step_share": "a monolayer step under the dot",
    }[key]


def _changed_in(scenario: Scenario) -> list[str]:
    return [key for key in NUMBERS if getattr(scenario, key) != getattr(Scenario, key)]


def _worst_tolerance(solved: Prediction) -> str:
    """The number of the worst scenario whose return to the plan would gain most."""
    search = solved.worst_case
    worst = search.lowest.scenario
    changed = _changed_in(worst)

    def without(key: str) -> float:
        return search.lowest_among([replace(worst, **{key: getattr(Scenario, key)})]).splitting_ueV

    return in_words(key := max(changed, key=without), getattr(worst, key)) if changed else "the plan itself"


def _where_it_is_lost(solved: Prediction) -> str:
    if solved.as_planned.splitting_ueV:
        return f"in some scenarios{' of some runs' if solved.runs else ''}"
    worst = solved.worst_case.lowest.scenario
    changes = [in_words(key, getattr(worst, key)) for key in _changed_in(worst) if key != "lattice_offset_ml"]
    return f"with {', and '.join(changes)}" if changes else "as planned"


def _cause(chosen: Predictor, solved: Prediction, needed: float) -> str:
    law = chosen.part("law")
    if not chosen.part("guarantee").splitting_ueV:
        return f"The cause is that the electron leaves the well {_where_it_is_lost(solved)}."
    if law.nu_ueV < needed and law.quantile_ueV(solved.tolerances.quantile) < needed:
        return f"The cause is too little ν: the profile gives only {law.nu_ueV:.0f} µeV to every dot."
    if law.quantile_ueV(solved.tolerances.quantile) < needed:
        return f"The cause is too much disorder: σ is {law.sigma_ueV:.0f} µeV, beside a ν of {law.nu_ueV:.0f} µeV."
    if chosen.part("as_planned").splitting_ueV >= needed:
        return "The cause is a tolerance: the error of each layer's thickness."
    return f"The cause is a tolerance, above all {_worst_tolerance(solved)}."


def _shares(chosen: Predictor, solved: Prediction, needed: float) -> str:
    text = f"As planned, {_share(chosen.part('law').chance_below(needed))} of the dots fall below the need"
    value, scenario = solved.worst_case.lowest
    if chosen is not solved or not value:
        return f"{text}."
    nu, sigma = solved.worst_case.at(scenario)
    return f"{text}, and {_share(Splitting(abs(nu), sigma).chance_below(needed))} in the worst scenario."


def opening(chosen: Predictor, solved: Prediction) -> list[str]:
    """Return the sentences that take no further solve."""
    if not (verdict := chosen.attempt("verdict")):
        return [f"The {chosen.model} model gives no guarantee for this wafer, so it judges nothing."]
    statistics, tolerances = chosen.statistics, chosen.tolerances
    need = f"your need of {statistics.needed_ueV:g} µeV"
    if statistics.threshold_ueV is None:
        need = (
            f"the Zeeman energy of {statistics.needed_ueV:.0f} µeV at {statistics.magnetic_field_t:g} T (--threshold)"
        )
    if verdict.missed and not verdict.missed.keys() & {GUARANTEE, ORBITAL}:
        outcome = f"does not meet your need, although its splitting is above {statistics.needed_ueV:.0f} µeV"
    elif not verdict.missed and verdict.with_status(TOO_CLOSE):
        outcome = f"is too close to call against {need}"
    else:
        outcome = {True: "meets", False: "does not meet", None: "cannot be judged against"}[verdict.is_met] + f" {need}"
    runs = f", in {100 * tolerances.run_share:g} % of the runs" if solved.attempt("runs") else ""
    error = f" ± {noise:.0f}" if (noise := verdict.findings[0].error) >= 0.5 else ""
    return [
        f"In the {chosen.model} model, this wafer {outcome}.",
        f"Within the tolerances, {100 * (1 - tolerances.quantile):g} % of its dots exceed "
        f"{chosen.part('guarantee').splitting_ueV:.0f}{error} µeV{runs}.",
    ]


def _of_a_miss(finding: Finding, chosen: Predictor, solved: Prediction) -> str:
    key, prices = finding.requirement.key, solved.prices
    if key == GUARANTEE:
        return _cause(chosen, solved, finding.requirement.limit)
    if key == ORBITAL:
        return f"The dot's orbital state limits it, since that can lie as low as {finding.value:.0f} µeV."
    if key == HOLDING:
        return (
            f"The field is a cause: at {prices.worst_field_mv_nm:.3g} mV/nm the well holds its electron for only "
            f"{finding.value:.2g} s. It holds it long enough up to {prices.highest_field_mv_nm:.3g} mV/nm."
        )
    return f"It has {finding}."


def reasons(chosen: Predictor, solved: Prediction) -> Iterator[str]:
    verdict: Verdict | None = chosen.attempt("verdict")
    if not verdict:
        return
    yield _shares(chosen, solved, chosen.statistics.needed_ueV)
    yield from (_of_a_miss(finding, chosen, solved) for finding in verdict.missed.values())
    for finding in verdict.with_status(NOT_JUDGED).values():
        yield f"This model cannot tell whether it has {finding.requirement.asked}."
    if (shuttle := chosen.attempt("shuttle")) and SHUTTLE not in verdict.missed:
        yield f"The shuttle excites the valley with a chance of {shuttle.arrival.excitation:.2g}."
    if (
        verdict.is_met
        and (left := solved.attempt("with_usual_errors")) is not None
        and left < chosen.statistics.needed_ueV
    ):
        yield "It would miss the need if each layer missed its thickness as in a usual reactor."
    if solved.model != AVERAGED:
        yield f"This model gives too little disorder for a real wafer (--model {AVERAGED})."


def _mending(chosen: Predictor, solved: Prediction) -> Iterator[Change | None]:
    """Yield a change for the causes that are at hand. The shear waits for those, since they move the guarantee."""
    request, missed = chosen.request, chosen.part("verdict").missed
    if HOLDING in missed:
        highest = solved.prices.highest_field_mv_nm
        yield advice.to_fields_up_to(request, highest) if highest else None
    if ORBITAL in missed:
        yield next(iter(advice.smaller_dots(request)), None)
    if HOLDING in missed or ORBITAL in missed:
        return
    if GUARANTEE in missed:
        shear = chosen.part("shear_for")(request.statistics.needed_ueV)
        yield None if shear is None else advice.to_shear(request, shear)
        return
    for requirement, value, _ in missed.values():
        assert requirement.path != NEED and value is not None
        yield advice.to_limit(requirement, advice.rounded(value, math.floor if requirement.is_least else math.ceil))


def remedy(chosen: Predictor, solved: Prediction) -> Change | None:
    """Return a change of the field, the dot, the shear or a limit with which this wafer meets every requirement."""
    changes: list[Change] = []

    def mended(request: Request) -> bool:
        nonlocal chosen, solved
        chosen = chosen.under(request)
        solved = cast(Prediction, getattr(chosen, "averaged", chosen))
        solved.against_ueV = request.statistics.needed_ueV if solved is chosen else None
        return bool(chosen.part("verdict").is_met)

    for _ in range(ROUNDS):
        before, further = chosen, list(_mending(chosen, solved))
        if not further or None in further:
            return None
        changes.append(step := reduce(add, filter(None, further)))
        if advice.first_enough(chosen.request, [step], mended):
            return reduce(add, changes)
        if chosen is before or not chosen.attempt("verdict"):
            return None
    return None


def advised(change: Change | None) -> str:
    if not change:
        return "No shear, field or size of the dot was found that would be enough."
    return f"It would do with {change.words} ({change.flags})."
