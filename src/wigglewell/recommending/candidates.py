"""The best recipe of one kind, with all that is said of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.models import REAL_ATOMS
from wigglewell.predict.real_atoms import on_the_terminal
from wigglewell.predict.workers import Workers
from wigglewell.recommending.finder import Finder, checked, search_for
from wigglewell.recommending.kinds import KINDS
from wigglewell.recommending.recipes import Recipe
from wigglewell.recommending.verdicts import CLEARANCE, Judged
from wigglewell.report.dossier import Dossier, dossier_of
from wigglewell.report.table import with_error
from wigglewell.request.request import Request


@dataclass(frozen=True)
class Candidate:
    """A recipe of one kind. Its `dossier` has every number, and `csv` is its file."""

    recipe: Recipe
    dossier: Dossier
    csv: str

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
        return f"{guarantee}, but it has {', and '.join(misses)}" if (misses := record["misses"]) else guarantee


def _candidate(kind: str, judged: Judged) -> Candidate:
    recipe, request = judged.estimate.recipe, judged.estimate.request
    name = f"plain_{recipe.width_ml}" if kind == "plain" else f"slabs_{recipe.slabs}"
    dossier = dossier_of(name, judged.evaluation, judged.status)
    limits = {
        one.path.removeprefix("limits."): value
        for one, value, _ in judged.verdict.findings
        if one.path.startswith("limits.")
    }
    own = {
        "name": name,
        "kind": kind,
        "description": str(recipe),
        "layers": [
            {
                "monolayers": count,
                "thickness_nm": round(count * MONOLAYER, 5),
                "ge_fraction": recipe.slab_percent / 100 * (i % 2),
            }
            for i, count in enumerate(recipe.monolayers)
        ],
        "barrier_ge": float(request.well.barrier_ge),
        "meets_need": bool(judged.verdict.is_met),
        "misses": judged.missed,
        "excess": sum(math.log(judged.uses[key]) for key in judged.verdict.missed),
        "limits": limits,
        "keeps_limits": not any(one.requirement.path.startswith("limits.") for one in judged.verdict.missed.values()),
    }
    warnings = dossier.record["warnings"]
    if own["meets_need"] and max(judged.uses.values()) > 1:
        warnings = [*warnings, f"Its guarantee passes the need by less than {CLEARANCE:g} standard errors."]
    return Candidate(recipe, replace(dossier, record=own | dossier.record | {"warnings": warnings}), judged.csv)


def best_of_kind(
    kind: str, request: Request, cores: int = 1, progress: Callable[[str], None] = on_the_terminal
) -> Candidate | None:
    """It is None if the limits rule this kind out, or if none of its recipes holds an electron."""
    finder = Finder(search_for(request), KINDS[kind].groups(request), KINDS[kind].solves)
    if not finder.groups or math.isinf(finder.search.estimate(finder.best()).level_spread_meV):
        return None
    judged = checked(finder, Workers(cores), progress) if request.model == REAL_ATOMS else finder.settled()
    found = _candidate(kind, judged)
    progress(f"found: {found.news}")
    return found
