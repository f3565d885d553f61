"""A recipe on the short list, with all that is said of it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.models import REAL_ATOMS
from wigglewell.predict.workers import Workers
from wigglewell.recommending.question import Question
from wigglewell.recommending.recipes import Recipe
from wigglewell.recommending.search import Lead, Tier
from wigglewell.recommending.verdicts import CLEARANCE, Judged, settled
from wigglewell.report.dossier import Dossier, dossier_of
from wigglewell.report.table import with_error

FEW_SLABS = 3


@dataclass(frozen=True)
class Candidate:
    """Its `dossier` has every number, and `csv` is its file."""

    recipe: Recipe
    dossier: Dossier
    csv: str
    tier: Tier

    @property
    def name(self) -> str:
        return self.dossier.name

    @property
    def record(self) -> dict[str, Any]:
        return self.dossier.record

    @property
    def meets_need(self) -> bool:
        return self.record["meets_need"]

    @property
    def news(self) -> str:
        return f"{self.recipe} {self.gives}"

    @property
    def gives(self) -> str:
        record = self.record
        if not record["guaranteed_ueV"]:
            return f"guarantees nothing in the {record['model']} model, since its electron can leave the well"
        value = with_error(record["guaranteed_ueV"], record.get("guaranteed_sampling_error_ueV"), ".0f")
        guarantee = f"guarantees {value} µeV in the {record['model']} model"
        others = [text for text in record["misses"] if not text.startswith("a guarantee")]
        return f"{guarantee}, but it has {', and '.join(others)}" if others else guarantee


def nearest_of(candidates: Iterable[Candidate]) -> Candidate:
    """Return the one that misses by least, and keeps the limits if any does."""
    return min(candidates, key=lambda one: (not one.record["keeps_limits"], one.record["excess"]))


def _candidate(judged: Judged, replaces: str | None) -> Candidate:
    recipe, request, name = judged.recipe, judged.request, judged.recipe.name
    dossier = dossier_of(name, judged.evaluation, judged.status)
    limits = {
        one.path.removeprefix("limits."): value
        for one, value, _ in judged.verdict.findings
        if one.path.startswith("limits.")
    }
    own = {
        "name": name,
        "kind": "layers" if recipe.slabs > FEW_SLABS else "slabs" if recipe.slabs else "plain",
        "replaces": replaces,
        "description": str(recipe),
        "layers": [
            {
                "monolayers": count,
                "thickness_nm": round(count * MONOLAYER, 5),
                "ge_fraction": level,
            }
            for count, level in zip(recipe.monolayers, recipe.levels, strict=True)
        ],
        "barrier_ge": float(recipe.barrier_ge),
        "meets_need": bool(judged.verdict.is_met),
        "margin": (judged.evaluation.guaranteed_ueV or 0.0) / max(request.statistics.needed_ueV, 1e-9) - 1,
        "misses": judged.missed,
        "excess": sum(judged.uses[key] for key in judged.verdict.missed),
        "limits": limits,
        "keeps_limits": not any(one.requirement.path.startswith("limits.") for one in judged.verdict.missed.values()),
    }
    warnings = dossier.record["warnings"]
    if own["meets_need"] and max(judged.uses.values()) > 0:
        warnings = [*warnings, f"Its guarantee passes the need by less than {CLEARANCE:g} standard errors."]
    return Candidate(
        recipe, replace(dossier, record=own | dossier.record | {"warnings": warnings}), judged.csv, judged.tier
    )


def candidates_of(question: Question, lead: Lead, cores: int, progress: Callable[[str], None]) -> list[Candidate]:
    """Return the lead's, and those that replace it."""
    found: list[Candidate] = []
    for judged in settled(question, lead, Workers(cores)):
        if question.request.model == REAL_ATOMS:
            progress(f"real atoms check {judged.recipe.name} now")
        outcome = "misses" if judged.tier == Tier.MISSES else "meets"
        progress(
            f"{judged.recipe.name}, {judged.recipe}, {outcome} the need with {judged.evaluation.guaranteed_ueV:.0f} µeV"
        )
        found.append(_candidate(judged, found[-1].name if found else None))
    return found
