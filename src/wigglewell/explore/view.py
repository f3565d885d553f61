"""What the three views share: controls beside results, work in the background, and what to take away.

A view's `question` is all that the user has entered, as one value. A result remembers the question that it answers, and
is marked as outdated whenever that is not the present one.
"""

import asyncio
from collections.abc import Awaitable, Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import panel as pn

from wigglewell.errors import WigglewellError
from wigglewell.explore.charts import Chart
from wigglewell.explore.controls import Control, Form
from wigglewell.explore.data_entry import Data, DataInput, folded_corrections
from wigglewell.explore.lab import OPTIONS, Lab
from wigglewell.explore.markup import WEB, column, html, pane
from wigglewell.explore.sources import Upload
from wigglewell.explore.wording import Wording
from wigglewell.explore.work import Latest, Progress, Word, as_typed, download_button, in_thread

T = TypeVar("T")
Download = tuple[str, Callable[[], bytes]]  # a file's name, and what makes its content
INPUT, RESULT, FIGURE, SETUP = "Download the input", "Download the result", "Download the figure", "Download the setup"
NO_QUESTION = ()  # of a view that has no input yet, or does not say what it is
OUTDATED = "These results are for earlier input."
DRAFT = "These results are for the earlier table. Press “Use this table” to solve the new one."


def as_download(source: Upload) -> Download:
    return source.name, lambda: source.content


class Takeaways:
    """The buttons that download a result, and the commands that give it again. The figure is that of the `charts`."""

    def __init__(self, *labels: str, charts: Sequence[Chart] = (), picture: str = "figure.png") -> None:
        self._makers: dict[str, Callable[[], bytes]] = {}
        self._commands = pane()
        self.buttons = {label: download_button(label, "result", partial(self._content, label)) for label in labels}
        self._figure = pn.widgets.Button(label=FIGURE, margin=0, width=170)
        script = (WEB / "save_charts.js").read_text(encoding="utf-8")
        self._figure.js_on_click({"charts": [chart.figure for chart in charts], "name": picture}, script)

    def _content(self, label: str) -> bytes:
        return self._makers[label]()

    def offer(self, commands: Sequence[Sequence[Word]], downloads: Mapping[str, Download]) -> None:
        """A button that gets no download is hidden."""
        self._commands.object = html("commands", list(map(as_typed, commands)))
        for label, button in self.buttons.items():
            button.visible = label in downloads
            if button.visible:
                button.filename, self._makers[label] = downloads[label]

    def layout(self) -> pn.Column:
        return column(pn.FlexBox(self._figure, *self.buttons.values(), gap="10px"), self._commands)


class View:
    """A subclass fills `results`, says what its `question` is, and calls `start` to `ask` it."""

    title: str
    hides_result_on_error = True  # if it has no question, and so could not be marked

    def __init__(self, work: Latest, lab: Lab | None = None) -> None:
        self._work, self.lab = work, lab or Lab()
        self._answered: Any = NO_QUESTION  # the question of the results
        self._running: Any = None  # that of the work
        self._is_announced = False
        self._message, self._outdated = pane(visible=False), pane(visible=False)
        self._cancel = pn.widgets.Button(label="Cancel", margin=0, visible=False, on_click=lambda _: self.cancel())
        self._again = pn.widgets.Button(label="Run again", margin=0, visible=False, on_click=lambda _: self.ask())
        self.idle_only: list[pn.widgets.Button] = []  # buttons that would end the work that is running
        self.wording = Wording(OPTIONS.values())
        self.results = column(gap=18, visible=False)

    def question(self) -> Any:
        """An entry that cannot be read is an error."""
        return NO_QUESTION

    def answer(self, question: Any) -> None:
        raise NotImplementedError

    def ask(self) -> None:
        try:
            question = self.question()
        except WigglewellError as error:
            return self.fail(str(error))
        self.answer(question)

    def opened(self) -> None:
        """The user has turned to this view, or has changed something while it is open."""
        self.mark()

    def close(self) -> None:
        self._work.cancel()

    @property
    def is_current(self) -> bool:
        with suppress(WigglewellError):
            return self._answered == (self.question() or NO_QUESTION)
        return False

    def _why_outdated(self) -> str:
        return "" if self.is_current else OUTDATED

    def mark(self) -> None:
        """Quick work gets a moment in which it is not announced, so that a slider does not make the page flicker."""
        is_busy = self._running is not None
        if is_busy and not self._is_announced:
            return
        why = self._why_outdated() if self.results.visible else ""
        self._outdated.param.update(object=html("outdated", why), visible=bool(why))
        self._again.visible = not (is_busy or self.is_current)
        self._cancel.visible = is_busy
        for button in self.idle_only:
            button.disabled = is_busy
        self.results.styles = self.results.styles | {"opacity": "0.45" if why or is_busy else "1"}

    def _say(self, message: str = "", running: Any = None) -> None:
        self._running, self._is_announced = running, running is not None
        self._message.param.update(object=message, visible=bool(message))
        self.mark()

    def start(
        self,
        job: Callable[[Progress], Awaitable[T]],
        show: Callable[[T], None],
        busy: str,
        patience_s: float = 0,
        question: Any = NO_QUESTION,
    ) -> None:
        """The `busy` text and the progress appear only after `patience_s`."""

        async def announced(report: Progress) -> T:
            timer = asyncio.get_running_loop().call_later(patience_s, report, "")
            try:
                return await job(report)
            finally:
                timer.cancel()

        def done(result: T) -> None:
            self._answered, self._running, self.results.visible = question, None, True
            show(result)
            self._say()

        def progress(step: str) -> None:
            self._say(html("busy", busy, self.wording(step)), question)

        self._running = question
        if not patience_s:
            progress("")
        self._work.start(announced, done=done, failed=self._on_failure, progress=progress)

    def _on_failure(self, message: str) -> None:
        self.fail(message)

    def fail(self, message: str) -> None:
        self._work.cancel()
        if self.hides_result_on_error and self._answered is NO_QUESTION:
            self.results.visible = False
        self._say(html("error", self.wording(message), ""))

    def cancel(self) -> None:
        self._work.cancel()
        if self._running is not None:
            self._say(html("notice", "Cancelled."))

    def arranged(
        self, controls: Sequence[Any], corrections: Form | None = None, above: Sequence[Any] = ()
    ) -> pn.FlexBox:
        answer = [*above, self._message, self._cancel, self._outdated, self._again, self.results]
        if corrections:
            answer.append(folded_corrections(corrections))
        left = column(*controls, gap=14, styles={"flex": "1 1 300px", "min-width": "0"})
        right = column(*answer, styles={"flex": "999 1 480px", "min-width": "0"})
        return pn.FlexBox(left, right, gap="24px 36px", sizing_mode="stretch_width", margin=(18, 0, 40, 0))


class ViewOfData(View):
    """One that solves its data whenever anything changes."""

    def __init__(
        self,
        work: Latest,
        lab: Lab | None,
        examples: Mapping[str, str],
        typed_name: str,
        table_help: str,
        corrections: Callable[[], dict[str, Control]],
    ) -> None:
        super().__init__(work, lab)
        self.entry = DataInput(examples, typed_name, table_help, self.opened, self.mark, corrections)
        self.wording = self.entry.wording
        self._columns: list[dict[str, Any]] = []  # of the data whose trial has just failed

    def opened(self) -> None:
        if not (self.entry.present or self.entry.on_trial):
            return self.entry.pick_example()
        with suppress(WigglewellError):
            if self._running is not None and not self.entry.on_trial and self._running == self.question():
                return None
        if self.is_current and not self.entry.on_trial:
            if self._running is not None:
                self._work.cancel()
            return self._say()
        return self.ask()

    def _why_outdated(self) -> str:
        return super()._why_outdated() or DRAFT * self.entry.has_a_draft

    def with_its_columns(
        self, data: Data, job: Callable[[Progress], Awaitable[T]]
    ) -> Callable[[Progress], Awaitable[T]]:
        """A job for this data. If that is on trial and fails, its columns are read for the user to choose among."""

        async def tried(progress: Progress) -> T:
            try:
                return await job(progress)
            except WigglewellError:
                self._columns = await in_thread(data.columns) if data is self.entry.on_trial else []
                raise

        return tried

    def _on_failure(self, message: str) -> None:
        if not (refused := self.entry.on_trial):
            return self.fail(message)
        self.entry.refuse(message, refused, self._columns)
        self._say()
        if self.entry.present and not self.is_current:
            self.ask()

    def cancel(self) -> None:
        self.entry.give_up()
        super().cancel()
