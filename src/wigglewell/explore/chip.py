"""The third view: what does my chip say?"""

import json
from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn

import wigglewell as ww
from wigglewell.explore.charts import FitChart
from wigglewell.explore.controls import Control, Form, column_options, control, controls_of
from wigglewell.explore.data_entry import DataEntry
from wigglewell.explore.markup import Number, folded, html, pane
from wigglewell.explore.sources import Source, temporary_folder
from wigglewell.explore.view import Takeaways, View, as_download, figure_download
from wigglewell.explore.wafer import FIGURE, INPUT, RESULT, Wafer, WaferView
from wigglewell.explore.work import Latest, Progress, Word, in_thread, run_command
from wigglewell.parameters import options_of
from wigglewell.reading.options import OF_A_FORMAT, OF_THE_QUESTION, Measurements
from wigglewell.tables.columns import column_rows
from wigglewell.tables.fit import LOWER_BOUNDS, share_in_words, shears_in_words

EXAMPLES = {
    "40 dots on slabs (synthetic)": "synthetic_slab_dots.csv",
    "25 dots on a plain well (synthetic)": "synthetic_plain_dots.csv",
}
TABLE_HELP = "Give one splitting in each row, and name its unit in the header. Errors and positions may follow."
OPTIONAL_COLUMNS = ("error_column", "bound_column")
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


def _question_controls() -> dict[str, Control]:
    return controls_of({key: options_of(Measurements)[key] for key in OF_THE_QUESTION})


def _reading_controls() -> dict[str, Control]:
    """The orbital energy is the wafer's."""
    options = options_of(Measurements)
    keys = [key for key in options if key not in (*OF_THE_QUESTION, "orbital_energy_mev")]
    optional = {key: control(options[key], options=column_options(can_be_none=True)) for key in OPTIONAL_COLUMNS}
    return controls_of({key: options[key] for key in keys}, columns=["column"]) | optional


def _profile_words(wafer: Wafer, beside: Source) -> list[Word]:
    source = wafer.source
    if source.name == beside.name:
        source = replace(source, name=f"wafer_{source.name[-40:]}")
    flags = [word.replace("--", "--profile-", 1) if word.startswith(PREFIXED) else word for word in wafer.flags]
    return ["--profile", source, *flags]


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
    leading = [
        _share(record, f"Dots below {record['threshold_ueV']:g} µeV", "share_below", warnings),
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
    title = "What does my chip say?"

    def __init__(self, work: Latest, wafers: WaferView) -> None:
        super().__init__(work)
        self._wafers = wafers
        self._source: Source | None = None
        self._compared: Wafer | None = None
        self._entry = DataEntry(EXAMPLES, "splittings.csv", TABLE_HELP, self._take, self.fail)
        self._question = Form(self._ask, **_question_controls())
        self._reading = Form(self._ask, **_reading_controls())
        self.forms = self._question, self._reading
        self._numbers, self._verdict, self._how_read, self._chart = pane(), pane(), pane(), FitChart()
        self._takeaways = Takeaways(RESULT, FIGURE, INPUT)
        self.results.objects = [
            self._numbers,
            self._verdict,
            self._chart.pane,
            self._takeaways.layout(),
            self._how_read,
        ]

    def layout(self) -> pn.FlexBox:
        more = folded("More settings", *self._question.layouts("singlet_triplet", "mobility_cm2_Vs"))
        first = [self._entry.layout("Paste your splittings"), *self._question.layouts("threshold_ueV", "qubits")]
        return self.arranged([*first, more], self._reading)

    def opened(self) -> None:
        if self._source is None:
            self._entry.pick_example()
        elif self._compared != self._wafers.wafer:
            self._ask()

    def _take(self, source: Source, is_edit: bool) -> None:
        self._source = source
        if not is_edit:
            self._reading.reset()
            self._offer_columns(())
        self._ask()

    def _offer_columns(self, layout: Any) -> None:
        for key in ("column", *OPTIONAL_COLUMNS):
            self._reading.offer(key, column_options(layout, can_be_none=key in OPTIONAL_COLUMNS))

    def _ask(self) -> None:
        source, wafer = self._source, self._wafers.wafer
        assert source
        self._compared = wafer
        words: list[Word] = ["fit", source, *self._question.words(), *self._reading.words()]
        words += _profile_words(wafer, beside=source) if wafer else []

        async def job(progress: Progress) -> tuple[str, Any]:
            with temporary_folder() as folder:
                printed = await run_command([*words, "--json", "-o", "fit.nc"], folder, progress)
                return printed, await in_thread(ww.load, folder.outputs / "fit.nc")

        busy = f"Fitting {source.name}" + (", and testing each model against it…" if wafer else "…")
        self.start(job, partial(self._show, source, wafer, words), busy=busy)

    def _show(self, source: Source, wafer: Wafer | None, words: list[Word], answer: tuple[str, Any]) -> None:
        printed, fit = answer
        record = json.loads(printed)
        self._offer_columns(record["layout"])
        self._numbers.object = _numbers(source.name, record)
        conclusions = [record[key] for key in ("conclusion", "mobility_conclusion") if key in record]
        self._verdict.object = html("verdict", conclusions, wafer and wafer.source.name, _predictions(record))
        self._chart.show(fit)
        self._how_read.object = html("how_read", column_rows(record["layout"]), record["assumptions"])
        downloads = {
            RESULT: ("fit.json", printed.encode),
            FIGURE: figure_download("fit.png", source.name, fit),
            INPUT: as_download(source),
        }
        self._takeaways.offer([words], downloads)
