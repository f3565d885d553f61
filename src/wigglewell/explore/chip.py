"""The third view: what does my chip say?"""

import json
from dataclasses import dataclass
from functools import partial
from typing import Any

import panel as pn

import wigglewell as ww
from wigglewell.explore.charts import FitChart
from wigglewell.explore.controls import Control, Form, control, controls_of
from wigglewell.explore.data_entry import Data
from wigglewell.explore.markup import Number, html, pane
from wigglewell.explore.sources import Upload, temporary_folder
from wigglewell.explore.view import INPUT, RESULT, SETUP, Takeaways, ViewOfData, as_download
from wigglewell.explore.wafer import Asked, WaferView
from wigglewell.explore.work import Latest, Progress, Word, in_thread, run_command
from wigglewell.parameters import Option, options_of
from wigglewell.reading.options import OF_A_FORMAT, Measurements
from wigglewell.report.fit import LOWER_BOUNDS, share_in_words, shears_in_words
from wigglewell.report.table import how_read
from wigglewell.request.request import NEED

EXAMPLES = {
    "40 dots on slabs (synthetic)": "synthetic_slab_dots.csv",
    "25 dots on a plain well (synthetic)": "synthetic_plain_dots.csv",
}
TABLE_HELP = "Give one splitting in each row, and name its unit in the header. Errors and positions may follow."
COLUMNS = ("column", "error_column", "bound_column")
WAFER = "Download the wafer"
COMPARE = Option(
    "Each model's prediction is then tested against your dots.",
    label="Compare with the wafer of the first view",
    kind=bool,
)
PREFIXED = tuple(f"--{key}" for key in OF_A_FORMAT)  # for the wafer, `fit` has these with a prefix
FITTED = "Rice law fitted to your data"
VERDICTS = {
    "consistent": "It agrees with the chip.",
    "not ruled out": "The data do not rule it out.",
    "too low": "It predicts less than the chip shows.",
    "too high": "It predicts more than the chip shows.",
    "too narrow": "It predicts less spread than the chip shows.",
    "too broad": "It predicts more spread than the chip shows.",
}


def _corrections() -> dict[str, Control]:
    """All that belongs to one list of splittings. The need and the orbital energy are the setup's."""
    of_others = ("threshold_ueV", "qubits", "orbital_energy_mev")
    return controls_of({key: one for key, one in options_of(Measurements).items() if key not in of_others}, COLUMNS)


@dataclass(frozen=True)
class EnteredChip:
    """A chip as the user has entered it, with the `wafer` to compare it with."""

    data: Data
    flags: list[str]
    wafer: Asked | None

    @property
    def files(self) -> dict[str, Upload]:
        """By the labels of their buttons, and each with a name of its own."""
        if not (wafer := self.wafer):
            return {INPUT: self.data.source}
        return {INPUT: self.data.source.apart_from(wafer.source, wafer.setup), WAFER: wafer.source, SETUP: wafer.setup}

    @property
    def command(self) -> list[Word]:
        words: list[Word] = ["fit", self.files[INPUT], *self.flags, *self.data.flags]
        if not (wafer := self.wafer):
            return words
        flags = (
            word.replace("--", "--profile-", 1) if word.startswith(PREFIXED) else word for word in wafer.data.flags
        )
        return [*words, "--profile", wafer.source, "--setup", wafer.setup, *flags]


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
        warnings.append(LOWER_BOUNDS)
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


class ChipView(ViewOfData):
    title = "What does my chip say?"

    def __init__(self, work: Latest, wafers: WaferView) -> None:
        super().__init__(work, wafers.lab, EXAMPLES, "splittings.csv", TABLE_HELP, _corrections)
        self._wafers, self._has_noticed_a_wafer = wafers, False
        self._need = self.lab.form(NEED)
        self._own = Form(self.opened, qubits=control(options_of(Measurements)["qubits"]), compare=control(COMPARE))
        self._numbers, self._verdict, self._how_read, self._chart = pane(), pane(), pane(), FitChart()
        self._takeaways = Takeaways(RESULT, INPUT, WAFER, SETUP, charts=[self._chart], picture="fit.png")
        shown = [self._numbers, self._verdict, self._chart.pane, self._takeaways.layout(), self._how_read]
        self.results.objects = shown

    def layout(self) -> pn.FlexBox:
        controls = [self.entry.layout("Paste your splittings"), *self._need.layouts(), *self._own.layouts()]
        folds = self.lab.folds(self._need, (NEED,), ())
        return self.arranged([*controls, *folds], self.entry.corrections, above=[self.entry.refusal])

    def opened(self) -> None:
        if self._wafers.has_a_chosen_wafer and not self._has_noticed_a_wafer:
            self._has_noticed_a_wafer = True
            self._own.show(compare=True)
        super().opened()

    def question(self) -> EnteredChip | None:
        flags = ["--threshold", f"{self.lab.needed_ueV:.6g}", *self._own["qubits"].words]
        wafer = self._wafers.present if self._own["compare"].value else None
        data = self.entry.data
        return EnteredChip(data, flags, wafer) if data else None

    def answer(self, question: EnteredChip) -> None:
        async def job(progress: Progress) -> tuple[str, Any]:
            with temporary_folder() as folder:
                printed = await run_command([*question.command, "--json", "-o", "fit.nc"], folder, progress)
                return printed, await in_thread(ww.load, folder.outputs / "fit.nc")

        busy = f"Fitting {question.data.source.name}" + (
            ", and testing each model against it…" if question.wafer else "…"
        )
        self.start(self.with_its_columns(question.data, job), partial(self._show, question), busy, question=question)

    def _show(self, question: EnteredChip, answer: tuple[str, Any]) -> None:
        printed, fit = answer
        record = json.loads(printed)
        record |= {key: self.wording.each(record[key]) for key in ("warnings", "assumptions")}
        self.entry.accept(question.data, record["layout"])
        self._numbers.object = _numbers(question.data.source.name, record)
        conclusions = self.wording.each(record[key] for key in ("conclusion", "mobility_conclusion") if key in record)
        self._verdict.object = html(
            "verdict", conclusions, question.wafer and question.wafer.source.name, _predictions(record)
        )
        self._chart.show(fit)
        self._how_read.object = html("how_read", how_read(record["layout"]), record["assumptions"])
        downloads = {label: as_download(file) for label, file in question.files.items()}
        self._takeaways.offer([question.command], downloads | {RESULT: ("fit.json", printed.encode)})
