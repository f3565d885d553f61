"""The first view: what will my wafer give?"""

import asyncio
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import panel as pn

import wigglewell as ww
from wigglewell.explore import numbers
from wigglewell.explore.charts import DistributionChart, ProfileChart
from wigglewell.explore.controls import Control, Form, control, controls_of
from wigglewell.explore.data_entry import Data
from wigglewell.explore.lab import Lab
from wigglewell.explore.markup import Number, folded, html, pane, side_by_side
from wigglewell.explore.sources import Upload, temporary_folder
from wigglewell.explore.view import INPUT, RESULT, SETUP, Download, Takeaways, ViewOfData, as_download
from wigglewell.explore.work import Latest, Progress, Word, in_thread
from wigglewell.parameters import Option, options_of
from wigglewell.report.evaluation import CHECK_IT, rows_of
from wigglewell.report.table import ShownTable, how_read
from wigglewell.request.request import BLUR, DOT, FIELD, NEED, SHEAR

EXAMPLES = {
    "A thin Si well": "thin_well.csv",
    "Slabs of SiGe in a Si well": "slabs.csv",
    "A wide Si well": "plain_well.csv",
    "A well with 3 % of Ge": "alloy_well.csv",
    "A depth profile (synthetic)": "synthetic_depth_profile.csv",
}
MODELS = {"atomistic, for a real wafer": "atomistic", "local, the paper's": "local", "exact": "exact"}
TABLE_HELP = "Give each layer's thickness and Ge, or each point's position and Ge. Name the units in the header."
AVERAGED_PLANES = f"This model {CHECK_IT}."
MODEL = Option("The other two give too little σ.", flag="--model", label="Model")
COLUMNS, FIRST = ("z_column", "ge_column", "thickness_column"), (NEED, FIELD, SHEAR, DOT, BLUR)
FOLDS = (
    "Density and stressor",
    "Layer errors and roughness",
    "Magnet and shuttle",
    "Limits and thick layers",
    "More settings",
)
EVERYTHING, QUBIT = "All numbers, in every model", "What it does to the qubit"
PAUSE_S = 0.6  # after which a slider seems to be at rest, and slower numbers are solved


@dataclass(frozen=True)
class Asked:
    """A wafer as the user has entered it."""

    data: Data
    setup: Upload
    model: str

    @property
    def source(self) -> Upload:
        return self.data.source.apart_from(self.setup)

    @property
    def command(self) -> list[Word]:
        return ["evaluate", self.source, "--setup", self.setup, "--model", self.model, *self.data.flags]

    def evaluated(self) -> ww.Evaluation:
        """With all that is shown at once. It is solved when first read, which must not be on the page's own thread."""
        with temporary_folder() as folder:
            reading, setup = ww.Reading(**self.data.given), folder.put(self.setup)
            found = ww.evaluate(folder.put(self.source), setup=setup, model=self.model, reading=reading)
            _ = found.guaranteed_ueV, found.warnings_so_far, found.verdict_so_far, found.assumptions
            numbers.verdict(found, "")
        return found

    def as_json(self, found: ww.Evaluation) -> bytes:
        return json.dumps({"file": self.source.name} | found.to_dict(), indent=2).encode()


class Details(NamedTuple):
    """What follows once the sliders rest."""

    verdict: str
    warnings: list[str]
    further: list[Number]
    of_the_qubit: list[Number]
    record: dict[str, Any] | None


def _details(found: ww.Evaluation, of_the_qubit: bool, of_every_model: bool) -> Details:
    return Details(
        verdict=found.verdict,
        warnings=[*found.warnings_so_far, *found.cautions],
        further=numbers.asked_for(found),
        of_the_qubit=numbers.of_the_qubit(found) if of_the_qubit else [],
        record=found.to_dict(for_a_table=True) if of_every_model else None,
    )


def everything(record: dict[str, Any]) -> str:
    """The terminal's table, with the warnings of all models."""
    return html("table", ShownTable.of(rows_of(record)), "everything") + html("warnings", record["warnings"])


def _corrections() -> dict[str, Control]:
    return controls_of(options_of(ww.Reading), COLUMNS)


class WaferView(ViewOfData):
    title = "What will my wafer give?"

    def __init__(self, work: Latest, lab: Lab | None = None) -> None:
        super().__init__(work, lab, EXAMPLES, "layers.csv", TABLE_HELP, _corrections)
        self.changed: Callable[[], None] = lambda: None  # another wafer has been accepted, or refused
        self._found: ww.Evaluation | None = None
        self._setup, self._model = self.lab.form(), Form(self.opened, model=control(MODEL, options=MODELS))
        self._numbers, self._how_read, self._qubit, self._everything = pane(), pane(), pane(), pane()
        self._folds = folded(QUBIT, self._qubit), folded(EVERYTHING, self._everything)
        for fold in self._folds:
            fold.param.watch(lambda _: self._complete(pause_s=0), "collapsed")
        self._profile, self._distribution = charts = ProfileChart(), DistributionChart()
        self._takeaways = Takeaways(RESULT, INPUT, SETUP, charts=charts, picture="evaluation.png")
        drawn = side_by_side(self._profile.pane, self._distribution.pane, least_width=320)
        self.results.objects = [self._numbers, drawn, *self._folds, self._takeaways.layout(), self._how_read]

    def layout(self) -> pn.FlexBox:
        folds = self.lab.folds(self._setup, FIRST, FOLDS, *self._model.layouts())
        controls = [self.entry.layout("Type a table of layers"), *self._setup.layouts(*FIRST), *folds]
        return self.arranged(controls, self.entry.corrections, above=[self.entry.refusal])

    def question(self) -> Asked | None:
        data = self.entry.data
        return Asked(data, self.lab.file, self._model["model"].value) if data else None

    @property
    def has_a_chosen_wafer(self) -> bool:
        """The example that the view opens with is nobody's choice."""
        return self.entry.is_chosen

    @property
    def present(self) -> Asked | None:
        """The wafer as it now stands, without any data that is still on trial."""
        data = self.entry.present
        return Asked(data.corrected_by(self.entry.corrections), self.lab.file, "") if data else None

    def answer(self, question: Asked) -> None:
        data = question.data
        job = self.with_its_columns(data, lambda _: in_thread(question.evaluated))
        busy = f"Solving {data.source.name}. After an installation, the model is first compiled for twenty seconds."
        self.start(job, partial(self._show, question), busy, patience_s=0.5, question=question)

    def _on_failure(self, message: str) -> None:
        super()._on_failure(message)
        self.changed()

    def _show_numbers(self, question: Asked, found: ww.Evaluation, details: Details | None = None) -> None:
        warnings = self.wording.each(details.warnings if details else found.warnings_so_far)
        headline = numbers.guaranteed(found, warnings, AVERAGED_PLANES if found.model == "atomistic" else "")
        others = [*numbers.of_the_law(found), *(details.further if details else [])]
        self._numbers.object = (
            html("subject", f"{question.source.name}, {numbers.in_device(found.device)}{numbers.blurred(found)}")
            + numbers.verdict(found, self.wording(details.verdict if details else found.verdict_so_far))
            + html("numbers", "", [headline], others)
        )

    def _show(self, question: Asked, found: ww.Evaluation) -> None:
        self._found = found
        self.entry.accept(question.data, found.layout)
        self.lab.follow(found.request)
        self._show_numbers(question, found)
        self._qubit.object = self._everything.object = html("help", "This is being solved.")
        self._profile.show(found)
        self._distribution.show(found)
        self._how_read.object = html("how_read", how_read(found.layout), self.wording.each(found.assumptions))
        downloads: dict[str, Download] = {
            RESULT: ("evaluation.json", partial(question.as_json, found)),
            INPUT: as_download(question.source),
            SETUP: as_download(question.setup),
        }
        self._takeaways.offer([question.command], downloads)
        self._complete(PAUSE_S)
        self.changed()

    def _complete(self, pause_s: float) -> None:
        """Any new question ends this work."""
        question, found, are_open = self._answered, self._found, [not fold.collapsed for fold in self._folds]
        if found is None or self._running is not None:
            return

        async def job(_: Progress) -> Details:
            await asyncio.sleep(pause_s)
            return await in_thread(_details, found, *are_open)

        def show(details: Details) -> None:
            self._show_numbers(question, found, details)
            self._qubit.object = html("cards", details.of_the_qubit)
            if record := details.record:
                self._everything.object = everything(record | {"warnings": self.wording.each(record["warnings"])})

        self._work.start(job, done=show, failed=self.fail, progress=lambda _: None)
