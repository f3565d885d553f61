"""The third view: what does my chip say?"""

import json
from dataclasses import replace
from typing import Any

import panel as pn

from wigglewell.explore.charts import FitChart
from wigglewell.explore.controls import Form, Session
from wigglewell.explore.data_entry import DataEntry
from wigglewell.explore.entries import OF_A_CHIP, OF_THE_QUBITS, entered
from wigglewell.explore.markup import Number, html, pane
from wigglewell.explore.questions import ChipQuestion, FittedChip
from wigglewell.explore.setup_form import SetupForm
from wigglewell.explore.state import CHIP, CHIPS
from wigglewell.explore.tab import Tab
from wigglewell.explore.view import INPUT, RESULT, SETUP, Takeaways, View, as_download
from wigglewell.parameters import Option
from wigglewell.report.fit import share_in_words, shears_in_words
from wigglewell.report.table import how_read
from wigglewell.request.request import DOT, NEED

TYPING = "Paste your splittings", "Give one splitting in each row, with its unit in the header. Errors may follow."
WAFER = "Download the wafer"
COMPARE = Option(
    "Each model's prediction is then tested against your dots.",
    label="Compare with the wafer of the first view",
    kind=bool,
)
AT_LEAST = (
    "These are singlet-triplet splittings. The valley splitting is at least as large, so at least this share works."
)
FITTED = "Rice law fitted to your data"
VERDICTS = {
    "consistent": "It agrees with the chip.",
    "not ruled out": "The data do not rule it out.",
    "too low": "It predicts less than the chip shows.",
    "too high": "It predicts more than the chip shows.",
    "too narrow": "It predicts less spread than the chip shows.",
    "too broad": "It predicts more spread than the chip shows.",
}


def _estimate(record: dict[str, Any], label: str, name: str) -> Number:
    low, high = record[f"{name}_interval_ueV"]
    return Number(
        label, f"{record[f'{name}_ueV']:.0f}", "µeV", FITTED, f"Its 90 % interval is {low:.0f} to {high:.0f} µeV."
    )


def _share(record: dict[str, Any], label: str, name: str, warnings: list[str]) -> Number:
    low, high = map(share_in_words, record[f"{name}_interval"])
    interval = f"Its 90 % interval is {low} to {high}." if low != high else "That holds over its whole 90 % interval."
    return Number(label, share_in_words(record[name]), "", FITTED, interval, warnings)


def _numbers(name: str, record: dict[str, Any]) -> str:
    warnings = [text for text in record["warnings"] if not text.startswith("In the ")]
    if record["singlet_triplet"]:
        warnings.append(AT_LEAST)
    working = {
        "working": 1 - record["share_below"],
        "working_interval": [1 - end for end in record["share_below_interval"][::-1]],
    }
    leading = [
        _share(working, f"Dots that will work, above {record['threshold_ueV']:g} µeV", "working", warnings),
        _share(record, f"Chance that all {record['qubits']} qubits work", "chance_all_above", []),
    ]
    labels = {"mean": "Mean splitting", "nu": "Deterministic part ν", "sigma": "Disorder σ"}
    heading = f"{name}: {record['count']} splittings, worth {record['independent_dots']:.3g} independent dots"
    return html("numbers", heading, leading, [_estimate(record, label, key) for key, label in labels.items()])


def _predictions(record: dict[str, Any]) -> list[dict[str, Any]]:
    """The model that we trust comes first."""
    return [
        {
            "model": model,
            "mean": "{:.0f} ({:.0f} to {:.0f})".format(found["mean_ueV"], *found["mean_range_ueV"]),
            "shear": shears_in_words(found["shear_range"], record["highest_shear"]),
            "verdict": VERDICTS[found["verdict_in_words"]],
            "warnings": [text for text in record["warnings"] if text.startswith(f"In the {model} model")],
        }
        for model, found in reversed(record.get("predictions", {}).items())
    ]


class ChipView(View):
    name, title = CHIP, "What does my chip say?"

    def __init__(self, session: Session) -> None:
        super().__init__(session, OF_A_CHIP.values())
        self._entry, self._setup = DataEntry(session, CHIP, CHIPS, OF_A_CHIP, TYPING), SetupForm(session, (NEED, DOT))
        self._qubits = Form(session, OF_THE_QUBITS, lambda state, *entry: replace(state, qubits=entered({}, *entry)))
        self._compare = Form(session, {"": COMPARE}, lambda state, _, entry: replace(state, compares=entry))
        self._numbers, self._verdict, self._how_read, self._chart = pane(), pane(), pane(), FitChart()
        self._takeaways = Takeaways(RESULT, INPUT, WAFER, SETUP, charts=[self._chart], picture="fit.png")
        self.results.objects = [
            self._numbers,
            self._verdict,
            self._chart.pane,
            self._takeaways.layout(),
            self._how_read,
        ]

    def layout(self) -> pn.FlexBox:
        own = *self._qubits.layouts(), *self._compare.layouts()
        return self.arranged(self._entry.layout, *self._setup.first, *own, *self._setup.folds)

    def show_controls(self, tab: Tab, error: str) -> None:
        self._entry.show(tab.state.inputs[CHIP], self.wording)
        self._setup.show(tab.state, None, error)
        self._qubits.show(tab.state.qubits)
        self._compare.show({"": tab.state.is_comparing})

    def show_answer(self, question: ChipQuestion, answer: FittedChip) -> None:
        record = json.loads(answer.printed)
        record |= {key: self.wording.each(record[key]) for key in ("warnings", "assumptions")}
        self._numbers.object = _numbers(question.data.source.name, record)
        conclusions = self.wording.each(record[key] for key in ("conclusion", "mobility_conclusion") if key in record)
        self._verdict.object = html("verdict", conclusions, answer.conditions, _predictions(record))
        self._chart.show(answer.fit)
        self._how_read.object = html("how_read", how_read(answer.layout), record["assumptions"])
        files = {INPUT: question.source, SETUP: question.setup, WAFER: question.wafer and question.wafer.source}
        downloads = {label: as_download(file) for label, file in files.items() if file}
        self._takeaways.offer([question.command], downloads | {RESULT: ("fit.json", answer.printed.encode)})
