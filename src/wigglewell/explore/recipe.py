"""The second view: what should I grow?"""

import json
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import panel as pn

import wigglewell as ww
from wigglewell.explore.charts import StackChart
from wigglewell.explore.controls import LOOK
from wigglewell.explore.lab import FOLDS, SETUP_FILE, Lab
from wigglewell.explore.markup import folded, html, pane, side_by_side
from wigglewell.explore.sources import Upload, temporary_folder
from wigglewell.explore.view import SETUP, Takeaways, View, as_download
from wigglewell.explore.work import Latest, Progress, Word, in_thread, run_command
from wigglewell.physics.models import AVERAGED, REAL_ATOMS
from wigglewell.report.side_by_side import comparison_rows
from wigglewell.report.table import ShownTable, layer_table
from wigglewell.request.request import BLUR, NEED, SHEAR
from wigglewell.storage.export import layers
from wigglewell.workflow.workspace.layout import readme_order

FOLDER, FIRST = "order", (NEED, BLUR, SHEAR)
REPORT, RECIPE, SHEET = "Download the report", "Download the recipe", "Download the sheet"
BUSY = {
    AVERAGED: "Searching for a plain well, for a few slabs and for many layers. This takes about a minute.",
    REAL_ATOMS: "Searching, and checking each recipe with real atoms. This takes several minutes.",
}


class Offer(NamedTuple):
    """One recipe's files, and its evaluation for the chart."""

    recipe: Upload
    sheet: Upload
    found: ww.Evaluation


@dataclass(frozen=True)
class ShortList:
    """What `wigglewell recommend` has written."""

    record: dict[str, Any]
    report: Upload
    offers: dict[str, Offer]

    @classmethod
    def of(cls, folder: Path) -> "ShortList":
        record, offers = json.loads((folder / "recommendation.json").read_text(encoding="utf-8")), {}
        for name in (one["name"] for one in record["candidates"]):
            sheet = Upload(f"{name}_sheet.html", (folder / f"sheets/{name}.html").read_bytes())
            offers[name] = Offer(Upload.of(path := folder / f"{name}.csv"), sheet, ww.evaluate(path))
        return cls(record, Upload.of(folder / "report.html"), offers)

    @property
    def heading(self) -> str:
        """With all the conditions that it is for."""
        return f"The short list for {'; '.join(self.record['conditions'])}"


class RecipeView(View):
    """Its work takes minutes, so it waits for a button. Its question is the setup."""

    title = "What should I grow?"

    def __init__(self, work: Latest, lab: Lab | None = None) -> None:
        super().__init__(work, lab)
        self._example_setup: Upload | None = Upload.of(readme_order() / SETUP_FILE)  # that of the stored list
        self._list: ShortList | None = None
        self._model, self._setup = AVERAGED, self.lab.form()
        self.idle_only = [
            pn.widgets.Button(
                label="Find recipes", color="primary", margin=0, on_click=partial(self._on_search, AVERAGED)
            ),
            pn.widgets.Button(label="Check with real atoms", margin=0, on_click=partial(self._on_search, REAL_ATOMS)),
        ]
        self._choice = pn.widgets.Select(label="Recipe to show and to download", **LOOK)
        self._choice.param.watch(lambda _: self._show_offer(), "value")
        self._reasons, self._table, self._assumed, self._stack = pane(), pane(), pane(), StackChart()
        self._takeaways = Takeaways(REPORT, SHEET, RECIPE, SETUP, charts=[self._stack], picture="recipe.png")
        stack = side_by_side(self._stack.pane, self._table, least_width=300, gap=28)
        assumed = folded("What was assumed", self._assumed)
        self.results.objects = [self._reasons, self._choice, self._takeaways.layout(), stack, assumed]

    def layout(self) -> pn.FlexBox:
        buttons = pn.FlexBox(*self.idle_only, gap="10px")
        return self.arranged([*self._setup.layouts(*FIRST), buttons, *self.lab.folds(self._setup, FIRST, tuple(FOLDS))])

    def opened(self) -> None:
        setup, self._example_setup = self._example_setup, None
        if setup:
            busy = "Opening the stored example…"
            self.start(lambda _: in_thread(ShortList.of, readme_order()), self._show, busy, question=setup)
        self.mark()

    def question(self) -> Upload:
        return self.lab.file

    def _on_search(self, model: str, _: Any) -> None:
        self._model = model
        self.ask()

    @staticmethod
    def _command(setup: Upload, model: str) -> list[Word]:
        return ["recommend", "--setup", setup, "--model", model, "-o", FOLDER]

    def answer(self, question: Upload) -> None:
        words = self._command(question, self._model)

        async def job(progress: Progress) -> ShortList:
            with temporary_folder() as folder:
                await run_command(words, folder, progress)
                return await in_thread(ShortList.of, folder.outputs / FOLDER)

        self.start(job, self._show, BUSY[self._model], question=question)

    def _show(self, found: ShortList) -> None:
        self._list, record = found, found.record
        headline, *reasons = self.wording.each(record["reasons"])
        rows = comparison_rows({one["name"]: one for one in record["candidates"]})
        self._reasons.object = (
            html("subject", found.heading)
            + html("judged", headline, record["meets_need"], reasons)
            + html("table", ShownTable.of(rows), "compared")
            + html("warnings", self.wording.each(record["warnings"]))
        )
        self._assumed.object = html("assumed", self.wording.each(record["assumptions"]))
        self._choice.param.update(options=list(found.offers), value=record["choice"] or next(iter(found.offers)))
        self._show_offer()

    def _show_offer(self) -> None:
        if not (self._list and (offer := self._list.offers.get(self._choice.value))):
            return
        edges, fractions = layers(offer.found.recipe, layer_ml=1)
        self._stack.show(edges, fractions, offer.found)
        heading, *rows = layer_table(edges, fractions).rows
        self._table.object = html("table", ShownTable([heading, *reversed(rows)]), "layers")  # as the stack is drawn
        files = {REPORT: self._list.report, SHEET: offer.sheet, RECIPE: offer.recipe, SETUP: self._answered}
        command = self._command(self._answered, self._list.record["model"])
        self._takeaways.offer([command], {label: as_download(file) for label, file in files.items()})
