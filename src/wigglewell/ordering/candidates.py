"""The best recipe of one kind, with all that is said of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from wigglewell.answers.real_atoms import on_the_terminal
from wigglewell.answers.workers import Workers
from wigglewell.ordering.finder import Finder, checked, search_for
from wigglewell.ordering.kinds import KINDS
from wigglewell.ordering.order import Order
from wigglewell.ordering.recipes import Recipe
from wigglewell.ordering.verdicts import CLEARANCE, Verdict
from wigglewell.papers.dossier import Dossier, dossier_of
from wigglewell.physics.constants import MONOLAYER
from wigglewell.tables.layout import with_error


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
    def passes(self) -> bool:
        """By its numbers, which may be in doubt."""
        return not self.record["misses"]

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
        if not record["meets_threshold"]:
            return f"{guarantee}, where you need {record['threshold_ueV']:.4g} µeV"
        if misses := record["misses"]:
            return f"{guarantee}, but it has {', and '.join(misses)}"
        return f"{guarantee}, but a further state is too near" if record["is_in_doubt"] else guarantee


def _candidate(kind: str, verdict: Verdict) -> Candidate:
    recipe, setup = verdict.estimate.recipe, verdict.estimate.order.setup
    name = f"plain_{recipe.width_ml}" if kind == "plain" else f"slabs_{recipe.slabs}"
    dossier = dossier_of(name, verdict.evaluation, setup, verdict.status)
    limits = {one.limit: value for one, value in verdict.values.items() if one.limit}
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
        "barrier_ge": float(setup.well.barrier_ge),
        "meets_need": not (verdict.missed or verdict.is_in_doubt),
        "misses": verdict.misses,
        "excess": sum(math.log(one.use(verdict.values[one])) for one in verdict.missed),
        "limits": limits,
        "keeps_limits": not any(one.limit for one in verdict.missed),
    }
    warnings = dossier.record["warnings"]
    if own["meets_need"] and not verdict.is_sure:
        warnings = [*warnings, f"Its guarantee passes the need by less than {CLEARANCE:g} standard errors."]
    return Candidate(recipe, replace(dossier, record=own | dossier.record | {"warnings": warnings}), verdict.csv)


def best_of_kind(
    kind: str, order: Order, cores: int = 1, progress: Callable[[str], None] = on_the_terminal
) -> Candidate | None:
    """It is None if the limits rule this kind out, or if none of its recipes holds an electron."""
    finder = Finder(search_for(order), KINDS[kind].groups(order), KINDS[kind].solves)
    if not finder.groups or math.isinf(finder.search.estimate(finder.best()).level_spread_meV):
        return None
    verdict = checked(finder, Workers(cores), progress) if order.has_real_atoms else finder.settled()
    found = _candidate(kind, verdict)
    progress(f"found: {found.news}")
    return found
