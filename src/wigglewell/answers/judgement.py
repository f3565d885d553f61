"""Whether a wafer will do, in a few plain sentences."""

from dataclasses import replace

from wigglewell.answers.predictions import Prediction
from wigglewell.physics.least_shear import HIGHEST_SHEAR
from wigglewell.physics.rice import Splitting, Statistics
from wigglewell.physics.scenarios import NUMBERS, Scenario
from wigglewell.quantities.predictor import Predictor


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


def _cause(trusted: Predictor, solved: Prediction, needed: float) -> str:
    law = trusted.part("law")
    if not trusted.part("guarantee").splitting_ueV:
        return f"The cause is that the electron leaves the well {_where_it_is_lost(solved)}."
    if law.nu_ueV < needed and law.quantile_ueV(solved.tolerances.quantile) < needed:
        return f"The cause is too little ν: the profile gives only {law.nu_ueV:.0f} µeV to every dot."
    if law.quantile_ueV(solved.tolerances.quantile) < needed:
        return f"The cause is too much disorder: σ is {law.sigma_ueV:.0f} µeV, beside a ν of {law.nu_ueV:.0f} µeV."
    if trusted.part("as_planned").splitting_ueV >= needed:
        return "The cause is a tolerance: the error of each layer's thickness."
    return f"The cause is a tolerance, above all {_worst_tolerance(solved)}."


def _shares(trusted: Predictor, solved: Prediction, needed: float) -> str:
    text = f"As planned, {_share(trusted.part('law').chance_below(needed))} of the dots fall below the need"
    value, scenario = solved.worst_case.lowest
    if trusted is not solved or not value:
        return f"{text}."
    nu, sigma = solved.worst_case.at(scenario)
    return f"{text}, and {_share(Splitting(abs(nu), sigma).chance_below(needed))} in the worst scenario."


def _remedy(trusted: Predictor, statistics: Statistics) -> str:
    if (shear := trusted.part("shear_for")(statistics.needed_ueV)) is None:
        return f"No shear up to {100 * HIGHEST_SHEAR:g} % was found that would meet it."
    moved = ", if its range moves with it" if trusted.tolerances.shear else ""
    return f"It would meet it at a shear of {100 * shear:.3g} %{moved} (--shear {shear:g})."


def _of_the_shuttle(trusted: Predictor) -> list[str]:
    if not (shuttling := trusted.attempt("shuttling")):
        return []
    if not (shuttle := trusted.attempt("shuttle")):
        return ["It cannot be shuttled on in every scenario, as the warning says."]
    chance, most = shuttle.arrival.excitation, shuttling.max_excitation
    need = f", which {'meets' if chance <= most else 'does not meet'} your need of {most:g}" if most else ""
    return [f"A shuttle over {shuttling.length_um:g} µm excites the valley with a chance of {chance:.2g}{need}."]


def opening(trusted: Predictor, solved: Prediction, statistics: Statistics) -> list[str]:
    """The sentences that take no further solve."""
    needed, guaranteed = statistics.needed_ueV, trusted.part("guarantee").splitting_ueV
    need = f"your need of {needed:g} µeV"
    if statistics.threshold_ueV is None:
        need = f"the Zeeman energy of {needed:.0f} µeV at {statistics.magnetic_field_t:g} T (--threshold)"
    runs = f", in {100 * solved.tolerances.run_share:g} % of the runs" if solved.attempt("runs") else ""
    return [
        f"In the {trusted.model} model, this wafer {'meets' if guaranteed >= needed else 'does not meet'} {need}.",
        f"Within the tolerances, {100 * (1 - solved.tolerances.quantile):g} % of its dots exceed "
        f"{guaranteed:.0f} µeV{runs}.",
        _shares(trusted, solved, needed),
    ]


def _of_the_splitting(trusted: Predictor, solved: Prediction, statistics: Statistics, advises: bool) -> list[str]:
    needed, guaranteed = statistics.needed_ueV, trusted.part("guarantee").splitting_ueV
    sentences = opening(trusted, solved, statistics)
    if guaranteed < needed:
        return [*sentences, _cause(trusted, solved, needed), *([_remedy(trusted, statistics)] if advises else [])]
    if trusted.part("is_past_the_rice_law"):
        return [*sentences, "But a further state is so near that the model is in doubt, as the warning says."]
    if (left := solved.attempt("with_usual_errors")) is not None and left < needed:
        return [*sentences, "But it would not if each layer missed its thickness as in a usual reactor."]
    return sentences


def judgement(trusted: Predictor, solved: Prediction, statistics: Statistics, advises: bool = True) -> list[str]:
    """`trusted` is the best model at hand, and `solved` is the one that it builds on, or the same."""
    return [*_of_the_splitting(trusted, solved, statistics, advises), *_of_the_shuttle(trusted)]
