"""The short list, with the choice among it in words."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.physics.models import REAL_ATOMS
from wigglewell.recommending.candidates import Candidate, nearest_of
from wigglewell.recommending.conditions import conditions_of, limits_of
from wigglewell.recommending.question import MARGIN
from wigglewell.recommending.recipes import USUAL_BARRIER
from wigglewell.recommending.search import Tier
from wigglewell.report.pages import report_html, sheet_html
from wigglewell.report.side_by_side import comparison_rows, comparison_text, gathered
from wigglewell.report.table import PARAGRAPH, html_page, in_digits
from wigglewell.request.request import Request
from wigglewell.request.setup import whole_setup
from wigglewell.storage.atomic import write_text
from wigglewell.storage.outputs import check_inputs_are_spared, only_writer_of
from wigglewell.version import __version__

REPORT, SUMMARY, SETUP = "report.html", "recommendation.json", "setup.yaml"
OURS = (REPORT, SUMMARY, SETUP, "plain_*.csv", "slabs_*.csv", "sheets/plain_*", "sheets/slabs_*")
NOTABLE = 0.1  # the share by which a cost must differ to be named
COSTS = {  # each with its name, its form, its unit, and whether more is better
    "level_spread_meV": ("level spread", ".2g", "meV", False),
    "dresselhaus_ueV_nm": ("β", ".3g", "µeV nm", False),
    "mobility_limit_cm2_Vs": ("mobility limit", ".2g", "cm²/Vs", True),
    "t2_star_us": ("T2*", ".2g", "µs", True),
}


def _beside(other: Candidate, choice: Candidate) -> str:
    replacing = f" It replaces {replaced}." if (replaced := other.record["replaces"]) else ""
    if not other.meets_need:
        return f"{other.name} does not meet the need: {other.news}.{replacing}"
    gains: list[str] = []
    losses: list[str] = []
    for key, (name, form, unit, more_is_better) in (
        {"guaranteed_ueV": ("guarantee", ".0f", "µeV", True)} | COSTS
    ).items():
        own, chosen = other.record[key], choice.record[key]
        if abs(own - chosen) > NOTABLE * chosen:
            text = f"{name} ({in_digits(own, form)} {unit})"
            (gains if (own > chosen) == more_is_better else losses).append(text)
    gain = f"It has a better {', '.join(gains)}" if gains else "It gains nothing of note"
    loss = f", but {'' if gains else 'has '}a worse {', '.join(losses)}" if losses else ""
    return f"{other.name} is {other.recipe}, and meets the need too.{replacing} {gain}{loss}."


def _preference(one: Candidate) -> tuple[float, ...]:
    """The margin comes first, and then the fewest layers. Leaner barriers win only with that margin."""
    recipe, record = one.recipe, one.record
    if one.tier == Tier.WITH_MARGIN:
        return one.tier, recipe.slabs, recipe.barrier_ge, record["level_spread_meV"]
    return one.tier, recipe.slabs, -record["guaranteed_ueV"]


@dataclass(frozen=True, eq=False, repr=False)
class Recommendation:
    """A short list of `candidates`, with the simplest first. `choice` is the one to grow, if any meets the need.

    If none does, `enough` lists the changes that would be enough. It prints as a table.
    """

    request: Request
    candidates: Sequence[Candidate]
    enough: Sequence[dict[str, str]] = ()
    with_a_shear: str = ""  # what one would add, if none was given
    widths: Sequence[dict[str, float]] = ()  # what a plain well gives at each width

    @property
    def choice(self) -> Candidate | None:
        return min((one for one in self.candidates if one.meets_need), key=_preference, default=None)

    def _of_a_choice(self, choice: Candidate) -> Iterator[str]:
        record = choice.record
        replacing = (
            f" It replaces {replaced}, which did worse than expected." if (replaced := record["replaces"]) else ""
        )
        yield f"Grow {choice.name}, which is {choice.recipe}.{replacing}"
        margin = f"{100 * (MARGIN - 1):.0f} %"
        why = f"It is the simplest that clears your need by {margin}."
        if choice.tier != Tier.WITH_MARGIN:
            why = f"It is the simplest that meets your need. None clears it by {margin}, a margin that we prefer."
        *costs, last = (
            f"a {name} of {in_digits(record[key], form)} {unit}" for key, (name, form, unit, _) in COSTS.items()
        )
        yield f"{why} It {choice.gives}. It comes with {', '.join(costs)} and {last}."
        for other in (one for one in self.candidates if one is not choice):
            yield _beside(other, choice)
        if not any(one.recipe.slabs for one in self.candidates):
            yield "No well with slabs was found that gains notably on a plain one."
        if any(one.recipe.barrier_ge != USUAL_BARRIER for one in self.candidates):
            yield f"The atomistic model has met chips only with barriers of {100 * USUAL_BARRIER:g} %."
            yield "A richer buffer also has more dislocations."

    def _of_none(self) -> Iterator[str]:
        nearest = nearest_of(self.candidates)
        yield "No recipe was found that surely meets your need."
        yield f"The nearest is {nearest.name}: {nearest.news}."
        for one in self.enough:
            yield f"With {one['change']}, {one['recipe']} would do ({one['flags']})."
        if not self.enough:
            yield "No single change of the device, the reactor, a limit or the need was found that would be enough."
        elif self.request.model == REAL_ATOMS:
            yield "This advice allows for the usual loss to real atoms, but they have not checked it."

    @property
    def reasons(self) -> list[str]:
        """Which to grow and why, or else what would be enough."""
        return [
            *(self._of_a_choice(self.choice) if self.choice else self._of_none()),
            *filter(None, [self.with_a_shear]),
        ]

    @property
    def records(self) -> dict[str, dict[str, Any]]:
        return {one.name: one.record for one in self.candidates}

    @property
    def assumptions(self) -> list[str]:
        return list(gathered(self.records, "assumptions"))

    @property
    def warnings(self) -> list[str]:
        return list(gathered(self.records, "warnings"))

    def to_dict(self) -> dict[str, Any]:
        """Plain numbers and text, as `wigglewell recommend --json` prints them.

        A candidate has an evaluation's keys.
        """
        return {
            "meets_need": bool(self.choice),
            "choice": self.choice and self.choice.name,
            "reasons": self.reasons,
            "enough": list(self.enough),
            "model": self.request.model,
            "threshold_ueV": self.request.statistics.needed_ueV,
            "conditions": conditions_of(self.request),
            "candidates": [{"file": f"{name}.csv"} | record for name, record in self.records.items()],
            "assumptions": self.assumptions,
            "warnings": self.warnings,
        }

    def text(self, spell: Callable[[str], str] = str) -> str:
        layers = (f"{one.name}: {' '.join(map(str, one.recipe.monolayers))}" for one in self.candidates)
        lines = [*self.reasons, f"Monolayers in growth order, with Si and slabs in turn. {'; '.join(layers)}."]
        return "\n".join([*map(PARAGRAPH.fill, lines), "", comparison_text(self.records, spell, is_brief=True)])

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        said = {"warnings": self.warnings, "assumptions": self.assumptions, "layout": []}
        return html_page([*self.reasons, comparison_rows(self.records)], said)

    def files(self) -> dict[str, str]:
        """The text of each file of an order, by its name."""
        limits = limits_of(self.request)
        found = {REPORT: report_html([one.dossier for one in self.candidates], self.reasons, limits, self.widths)}
        for one in self.candidates:
            assert one.dossier.sheet
            sheet = one.dossier.sheet.standing_alone(one.record["assumptions"], one.record["warnings"])
            found |= {f"{one.name}.csv": one.csv, f"sheets/{one.name}.csv": sheet.csv}
            found[f"sheets/{one.name}.html"] = sheet_html(sheet, one.name)
        return found | {
            SETUP: f"# The whole request, for wigglewell {__version__}\n{whole_setup(self.request)}",
            SUMMARY: json.dumps(self.to_dict(), indent=2) + "\n",
        }

    def save(self, folder: str | Path, force: bool = False) -> None:
        """Write each recipe, each sheet, the report, the setup and the JSON into a folder that holds no other order."""
        with claimed(folder, force):
            self.write(folder)

    def write(self, folder: str | Path) -> None:
        files = self.files()
        for earlier in _files_of_an_order(Path(folder)):
            earlier.unlink()
        for name, text in files.items():
            write_text(Path(folder, name), text)


def _files_of_an_order(folder: Path) -> list[Path]:
    return [path for pattern in OURS for path in folder.glob(pattern)]


@contextmanager
def claimed(folder: str | Path, force: bool = False, inputs: Iterable[Any] = ()) -> Iterator[None]:
    """Keep a folder for one order. Recipes of two could be mixed up, and an earlier one may have been sent already."""
    with only_writer_of(folder):
        earlier = _files_of_an_order(Path(folder))
        check_inputs_are_spared(earlier, inputs)
        if earlier and not force:
            holds = "an order already" if Path(folder, SUMMARY) in earlier else f"{earlier[0].relative_to(folder)}"
            raise WigglewellError(f"{folder}: it holds {holds}. Give another folder, or --force to replace that")
        yield
