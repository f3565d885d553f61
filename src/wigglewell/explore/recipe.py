"""The second view: what should I grow?"""

from contextlib import suppress
from typing import Any

import panel as pn

from wigglewell.errors import WigglewellError
from wigglewell.explore.charts import StackChart
from wigglewell.explore.controls import LOOK, Session
from wigglewell.explore.entries import MODEL, OF_THE_SETUP
from wigglewell.explore.markup import folded, html, pane, side_by_side
from wigglewell.explore.questions import CheckQuestion, ShortList
from wigglewell.explore.setup_form import SetupForm
from wigglewell.explore.state import RECIPE
from wigglewell.explore.tab import Job, Tab
from wigglewell.explore.view import SETUP, Takeaways, View, as_download
from wigglewell.physics.models import REAL_ATOMS
from wigglewell.report.side_by_side import comparison_rows
from wigglewell.report.table import ShownTable, layer_table
from wigglewell.request.request import BLUR, NEED, SHEAR
from wigglewell.request.resolve import Source, Subject, resolve
from wigglewell.storage.export import layers

REPORT, LAYERS, SHEET = "Download the report", "Download the recipe", "Download the sheet"


class RecipeView(View):
    name, title = RECIPE, "What should I grow?"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._setup = SetupForm(session, (NEED, BLUR, SHEAR), [path for path in OF_THE_SETUP if path != MODEL])
        self._find = pn.widgets.Button(label="Find recipes", color="primary", margin=0, on_click=lambda _: self.ask())
        self._check = pn.widgets.Button(label="Check with real atoms", margin=0, on_click=self._on_check)
        self._choice = pn.widgets.Select(label="Recipe to show and to download", **LOOK)
        self._choice.param.watch(lambda _: self._show_offer(), "value")
        self._reasons, self._table, self._assumed, self._stack = pane(), pane(), pane(), StackChart()
        self._takeaways = Takeaways(REPORT, SHEET, LAYERS, SETUP, charts=[self._stack], picture="recipe.png")
        stack = side_by_side(self._stack.pane, self._table, least_width=300, gap=28)
        assumed = folded("What was assumed", self._assumed)
        self.results.objects = [self._reasons, self._choice, self._takeaways.layout(), stack, assumed]

    def layout(self) -> pn.FlexBox:
        return self.arranged(*self._setup.first, pn.FlexBox(self._find, self._check, gap="10px"), *self._setup.folds)

    def is_for(self, job: Job, question: Any) -> bool:
        return bool(question) and job.question.setup == question.setup

    def _on_check(self, _: Any) -> None:
        listed = self.session.tab.answered[RECIPE]
        self.session.tab.ask(RECIPE, CheckQuestion(listed.question.setup, listed.answer))

    def show_controls(self, tab: Tab, error: str) -> None:
        request, listed, is_running = None, tab.answered.get(RECIPE), tab.jobs[RECIPE].is_running
        with suppress(WigglewellError):
            request = resolve([Source("", tab.state.values)], Subject(is_layered=True, is_an_order=True))
        self._setup.show(tab.state, request, error)
        self._find.disabled = is_running
        self._check.disabled = is_running or not listed or listed.answer.record["model"] == REAL_ATOMS

    def show_answer(self, question: Any, answer: ShortList) -> None:
        record = answer.record
        headline, *reasons = self.wording.each(record["reasons"])
        rows = comparison_rows({one["name"]: one for one in record["candidates"]})
        self._reasons.object = (
            html("subject", f"The short list for {'; '.join(record['conditions'])}")
            + html("judged", headline, record["meets_need"], reasons)
            + html("table", ShownTable.of(rows), "compared")
            + html("warnings", self.wording.each(record["warnings"]))
        )
        self._assumed.object = html("assumed", self.wording.each(record["assumptions"]))
        self._choice.param.update(options=list(answer.offers), value=record["choice"] or next(iter(answer.offers)))
        self._show_offer()

    def _show_offer(self) -> None:
        listed: ShortList = self.session.tab.answered[RECIPE].answer
        if not (offer := listed.offers.get(self._choice.value)):
            return
        edges, fractions = layers(offer.found.recipe, layer_ml=1)
        self._stack.show(edges, fractions, offer.found)
        heading, *rows = layer_table(edges, fractions).rows
        self._table.object = html("table", ShownTable([heading, *reversed(rows)]), "layers")  # as the stack is drawn
        files = {REPORT: listed.report, SHEET: offer.sheet, LAYERS: offer.recipe, SETUP: listed.setup}
        self._takeaways.offer([listed.command], {label: as_download(file) for label, file in files.items() if file})
