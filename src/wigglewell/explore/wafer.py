"""The first view: what will my wafer give?"""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import panel as pn

import wigglewell as ww
from wigglewell.explore import numbers
from wigglewell.explore.charts import DistributionChart, ProfileChart
from wigglewell.explore.controls import Form, column_options, control, controls_of, device_controls
from wigglewell.explore.data_entry import DataEntry
from wigglewell.explore.markup import folded, html, pane, side_by_side
from wigglewell.explore.sources import Source, temporary_folder
from wigglewell.explore.view import Download, Takeaways, View, as_download, figure_download
from wigglewell.explore.work import Latest, Progress, in_thread
from wigglewell.parameters import Option, options_of
from wigglewell.tables.columns import column_rows
from wigglewell.tables.evaluation import CHECK_IT, rows_of

EXAMPLES = {
    "Slabs of SiGe in a Si well": "slabs.csv",
    "A plain Si well": "plain_well.csv",
    "A well with 3 % of Ge": "alloy_well.csv",
    "A depth profile (synthetic)": "synthetic_depth_profile.csv",
}
MODELS = {"atomistic, for a real wafer": "atomistic", "local, the paper's": "local", "exact": "exact"}
TABLE_HELP = "Give each layer's thickness and Ge, or each point's position and Ge. Name the units in the header."
BLUR_HELP = "Leave it at 0 for a measured profile, which is blurred already."
AVERAGED_PLANES = f"This model {CHECK_IT}."
MODEL = Option("The other two give too little σ.", flag="--model", label="Model")
COLUMNS, SLIDERS = ("z_column", "ge_column", "thickness_column"), ("field_mv_nm", "shear", "orbital_energy_mev")
EVERYTHING = "All numbers, in every model"
INPUT, RESULT, FIGURE = "Download the input", "Download the result", "Download the figure"


@dataclass(frozen=True)
class Wafer:
    """What the controls said at one time, both as objects for the API and as flags. Without `growth`, the file's."""

    source: Source
    device: dict[str, Any]
    growth: dict[str, Any] | None
    reading: dict[str, Any]
    model: str
    flags: list[str]

    def evaluated(self) -> ww.Evaluation:
        growth = None if self.growth is None else ww.Growth(**self.growth)
        with temporary_folder() as folder:
            path, reading = folder.put(self.source), ww.Reading(**self.reading)
            device = ww.Device().changed(self.device)
            found = ww.evaluate(path, device, model=self.model, reading=reading, growth=growth)
        _ = (
            found.guaranteed_ueV,
            found.warnings_so_far,
        )  # solved when first read, which must not be on the page's own thread
        return found

    def as_json(self, found: ww.Evaluation) -> bytes:
        return json.dumps({"file": self.source.name} | found.to_dict(), indent=2).encode()


def everything(record: dict[str, Any]) -> str:
    """The terminal's table, with the warnings of all models."""
    rows = [[label, *cells] for label, cells in rows_of(record).items()]
    return html("table", rows, "everything") + html("warnings", record["warnings"])


class WaferView(View):
    title = "What will my wafer give?"

    def __init__(self, work: Latest) -> None:
        super().__init__(work)
        self.wafer: Wafer | None = None  # the one that is shown
        self.changed: Callable[[], None] = lambda: None
        self._source: Source | None = None
        self._has_own_growth = False  # whether the user has set it since the source came
        self._entry = DataEntry(EXAMPLES, "layers.csv", TABLE_HELP, self._take, self.fail)
        self._device = Form(self._ask, **device_controls())
        blur = control(options_of(ww.Growth)["interdiffusion_nm"], BLUR_HELP)
        self._growth = Form(self._set_growth, **controls_of(options_of(ww.Growth)) | {"interdiffusion_nm": blur})
        self._model = Form(self._ask, model=control(MODEL, options=MODELS))
        self._reading = Form(self._ask, **controls_of(options_of(ww.Reading), COLUMNS))
        self.forms = self._device, self._growth, self._reading
        self._numbers, self._how_read, self._everything = pane(), pane(), pane()
        self._fold = folded(EVERYTHING, self._everything)
        self._fold.param.watch(self._on_fold, "collapsed")
        self._profile, self._distribution = ProfileChart(), DistributionChart()
        self._takeaways = Takeaways(RESULT, FIGURE, INPUT)
        charts = side_by_side(self._profile.pane, self._distribution.pane, least_width=320)
        self.results.objects = [self._numbers, charts, self._fold, self._takeaways.layout(), self._how_read]

    def layout(self) -> pn.FlexBox:
        sliders = [*self._device.layouts(*SLIDERS), *self._growth.layouts("interdiffusion_nm")]
        further = [*self._growth.other_layouts("interdiffusion_nm"), *self._model.layouts()]
        more = folded("More settings", *further, *self._device.other_layouts(*SLIDERS))
        return self.arranged([self._entry.layout("Type a table of layers"), *sliders, more], self._reading)

    def opened(self) -> None:
        if self._source is None:
            self._entry.pick_example()

    def fail(self, message: str) -> None:
        self.wafer = None
        super().fail(message)
        self.changed()

    def _take(self, source: Source, is_edit: bool) -> None:
        """The corrections and the blur belong to the earlier file. A measured profile must not be blurred twice."""
        self._source = source
        if not is_edit:
            self._has_own_growth = False
            self._reading.reset()
            self._offer_columns(())
        self._ask()

    def _on_fold(self, _: Any) -> None:
        if not self._fold.collapsed:
            self._ask()

    def _set_growth(self) -> None:
        self._has_own_growth = True
        self._ask()

    def _offer_columns(self, layout: Any) -> None:
        for key in COLUMNS:
            self._reading.offer(key, column_options(layout))

    def _ask(self) -> None:
        assert self._source
        growth = self._growth.given() if self._has_own_growth else None
        flags = self._device.words() + (self._growth.words() if growth else []) + self._reading.words()
        wafer = Wafer(
            self._source, self._device.given(), growth, self._reading.given(), self._model["model"].value, flags
        )

        wants_everything = not self._fold.collapsed  # that takes several times as long

        async def job(_: Progress) -> tuple[ww.Evaluation, dict[str, Any] | None]:
            found = await in_thread(wafer.evaluated)
            return found, await in_thread(found.to_dict) if wants_everything else None

        busy = f"Solving {wafer.source.name}. After an installation, the model is first compiled for twenty seconds."
        self.start(job, partial(self._show, wafer), patience_s=0.5, busy=busy)

    def _show(self, wafer: Wafer, answer: tuple[ww.Evaluation, dict[str, Any] | None]) -> None:
        self.wafer, name, (found, record) = wafer, wafer.source.name, answer
        self._everything.object = everything(record) if record else ""
        if wafer.growth is None:
            self._growth.show(**vars(found.growth))
        self._offer_columns(found.layout)
        blurred = f" and blurred by {found.growth.interdiffusion_nm:g} nm" if found.growth.interdiffusion_nm else ""
        heading = f"{name}, {numbers.in_device(found.device)}{blurred}"
        remark = AVERAGED_PLANES if found.model == "atomistic" else ""
        headline = numbers.guaranteed(found, found.warnings_so_far, remark)
        self._numbers.object = html("numbers", heading, [headline], numbers.of_the_law(found))
        self._profile.show(found)
        self._distribution.show(found)
        self._how_read.object = html("how_read", column_rows(found.layout), found.assumptions)
        downloads: dict[str, Download] = {
            RESULT: ("evaluation.json", partial(wafer.as_json, found)),
            FIGURE: figure_download("evaluation.png", name, found),
            INPUT: as_download(wafer.source),
        }
        self._takeaways.offer([["evaluate", wafer.source, "--model", wafer.model, *wafer.flags]], downloads)
        self.changed()
