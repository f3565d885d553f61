"""The first view: what will my wafer give?"""

import json
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

import wigglewell as ww
from wigglewell.explore import numbers
from wigglewell.explore.charts import DistributionChart, ProfileChart
from wigglewell.explore.controls import Session
from wigglewell.explore.data_entry import DataEntry
from wigglewell.explore.entries import OF_A_WAFER, OF_THE_SETUP
from wigglewell.explore.markup import folded, html, pane, side_by_side
from wigglewell.explore.questions import EVERYTHING, QUBIT, Details, WaferQuestion
from wigglewell.explore.setup_form import SetupForm
from wigglewell.explore.state import WAFER, WAFERS, State
from wigglewell.explore.tab import DETAILS, Tab
from wigglewell.explore.view import INPUT, RESULT, SETUP, Download, Takeaways, View, as_download
from wigglewell.physics.models import AVERAGED
from wigglewell.report.evaluation import CHECK_IT, rows_of
from wigglewell.report.table import ShownTable, how_read
from wigglewell.request.request import BLUR, DOT, FIELD, NEED, SHEAR

TYPING = "Type a table of layers", "Give each layer's thickness and Ge, or each point's position and Ge, with units."


def _as_json(question: WaferQuestion, found: ww.Evaluation) -> bytes:
    return json.dumps({"file": question.source.name} | found.to_dict(), indent=2).encode()


def everything(record: dict[str, Any]) -> str:
    """Return the terminal's table, with its warnings."""
    return html("table", ShownTable.of(rows_of(record)), "everything") + html("warnings", record["warnings"])


def _folding(state: State, is_collapsed: bool, title: str) -> State:
    return replace(state, opened=state.opened - {title} if is_collapsed else state.opened | {title})


class WaferView(View):
    name, title = WAFER, "What will my wafer give?"

    def __init__(self, session: Session) -> None:
        super().__init__(session, OF_A_WAFER.values())
        self._entry = DataEntry(session, WAFER, WAFERS, OF_A_WAFER, TYPING)
        self._setup = SetupForm(session, (NEED, FIELD, SHEAR, DOT, BLUR), list(OF_THE_SETUP))
        self._numbers, self._how_read, self._qubit, self._everything = pane(), pane(), pane(), pane()
        self._folds = {QUBIT: folded(QUBIT, self._qubit), EVERYTHING: folded(EVERYTHING, self._everything)}
        for title, fold in self._folds.items():
            session.watch(fold, partial(_folding, title=title), "collapsed")
        self._profile, self._distribution = charts = ProfileChart(), DistributionChart()
        self._takeaways = Takeaways(RESULT, INPUT, SETUP, charts=charts, picture="evaluation.png")
        drawn = side_by_side(self._profile.pane, self._distribution.pane, least_width=320)
        self.results.objects = [self._numbers, drawn, *self._folds.values(), self._takeaways.layout(), self._how_read]

    def layout(self) -> pn.FlexBox:
        return self.arranged(self._entry.layout, *self._setup.first, *self._setup.folds)

    def show_controls(self, tab: Tab, error: str) -> None:
        answered, details = tab.answered.get(WAFER), tab.answered.get(DETAILS)
        self._entry.show(tab.state.inputs[WAFER], self.wording)
        self._setup.show(tab.state, answered.answer.request if answered else None, error)
        for title, fold in self._folds.items():
            fold.collapsed = title not in tab.state.opened
        if answered:
            are_its_own = details and details.question.wafer == answered.question
            self._show_numbers(answered.question, answered.answer, details.answer if details and are_its_own else None)

    def _show_numbers(self, question: WaferQuestion, found: ww.Evaluation, details: Details | None) -> None:
        details = details or Details(found.verdict_so_far, found.warnings_so_far, [], [], None)
        remark = f"This model {CHECK_IT}." if found.model == AVERAGED else ""
        headline = numbers.guaranteed(found, self.wording.each(details.warnings), remark)
        self._numbers.object = (
            html("subject", numbers.subject(question.source.name, found))
            + numbers.verdict(found, self.wording(details.verdict))
            + html("numbers", "", [headline], [*numbers.of_the_law(found), *details.further])
        )
        waiting, record = html("help", "This is being solved."), details.record
        self._qubit.object = html("cards", details.of_the_qubit) if details.of_the_qubit else waiting
        self._everything.object = (
            everything(record | {"warnings": self.wording.each(record["warnings"])}) if record else waiting
        )

    def show_answer(self, question: WaferQuestion, answer: ww.Evaluation) -> None:
        self._profile.show(answer)
        self._distribution.show(answer)
        self._how_read.object = html("how_read", how_read(answer.layout), self.wording.each(answer.assumptions))
        downloads: dict[str, Download] = {
            RESULT: ("evaluation.json", partial(_as_json, question, answer)),
            INPUT: as_download(question.source),
            SETUP: as_download(question.setup),
        }
        self._takeaways.offer([question.command], downloads)
