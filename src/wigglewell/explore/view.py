"""What the three views share: controls beside results, the state of their work, and what to take away.

A result is marked as outdated whenever its question is not the one that the state asks.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import panel as pn

from wigglewell.errors import WigglewellError
from wigglewell.explore.charts import Chart
from wigglewell.explore.controls import Session
from wigglewell.explore.entries import OF_THE_SETUP
from wigglewell.explore.markup import WEB, column, html, pane
from wigglewell.explore.sources import Upload
from wigglewell.explore.tab import Job, Tab
from wigglewell.explore.wording import Wording
from wigglewell.explore.work import Word, as_typed, download_button
from wigglewell.parameters import Option

Download = tuple[str, Callable[[], bytes]]  # a file's name, and what makes its content
INPUT, RESULT, FIGURE, SETUP = "Download the input", "Download the result", "Download the figure", "Download the setup"
OUTDATED = "These results are for earlier input."
EXAMPLE = "This is a stored example, for the conditions in its heading. Press “Find recipes” for your own."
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
    """A subclass fills `results` in `show_answer`, and shows its controls in `show_controls`."""

    name: str
    title: str

    def __init__(self, session: Session, further_options: Iterable[Option] = ()) -> None:
        self.session, self.wording = session, Wording([*OF_THE_SETUP.values(), *further_options])
        self._message, self._outdated = pane(visible=False), pane(visible=False)
        self._cancel = pn.widgets.Button(label="Cancel", margin=0, on_click=lambda _: session.tab.cancel(self.name))
        self._again = pn.widgets.Button(label="Run again", margin=0, on_click=lambda _: self.ask())
        self.results = column(gap=18, visible=False)
        self._shown: Job | None = None

    def show_answer(self, question: Any, answer: Any) -> None:
        raise NotImplementedError

    def show_controls(self, tab: Tab, error: str) -> None:
        raise NotImplementedError

    def is_for(self, job: Job, question: Any) -> bool:
        return job.question == question

    def ask(self) -> None:
        with suppress(WigglewellError):  # the complaint stands beside its control
            if question := self.session.tab.question(self.name):
                self.session.tab.ask(self.name, question)

    def _message_of(self, job: Job | None, error: str) -> str:
        if job and job.is_running and job.step is not None:
            return html("busy", job.question.busy, self.wording(job.step))
        if error:
            return html("error", self.wording(error), "")
        return html("notice", "Cancelled.") if job and job.is_cancelled else ""

    def show(self, tab: Tab) -> None:
        job, answered, question, complaint = tab.jobs.get(self.name), tab.answered.get(self.name), None, ""
        try:
            question = tab.question(self.name)
        except WigglewellError as cause:
            complaint = f" {cause}."
        if answered and answered is not self._shown:
            self._shown, self.results.visible = answered, True
            self.show_answer(answered.question, answered.answer)
        error = job.error if job and self.is_for(job, question) else ""
        self.show_controls(tab, error)

        is_running, is_current = bool(job and job.is_running), bool(answered and self.is_for(answered, question))
        if job and is_running and job.step is None:  # quick work leaves the page as it is
            return
        has_a_draft = self.name in tab.state.inputs and tab.state.inputs[self.name].draft is not None
        why = "" if not answered else DRAFT * has_a_draft if is_current else OUTDATED + complaint
        is_an_example = bool(answered and answered.question.setup is None)
        message = self._message_of(job, error)
        self._message.param.update(object=message, visible=bool(message))
        self._outdated.param.update(object=html("outdated", EXAMPLE if is_an_example else why), visible=bool(why))
        self._cancel.visible, self._again.visible = (
            is_running,
            bool(question) and not (is_running or is_current or is_an_example),
        )
        self.results.styles = self.results.styles | {
            "opacity": "0.45" if is_running or (why and not is_an_example) else "1"
        }

    def arranged(self, *controls: Any) -> pn.FlexBox:
        self._cancel.visible = self._again.visible = False
        answer = self._message, self._cancel, self._outdated, self._again, self.results
        left = column(*controls, gap=14, styles={"flex": "1 1 300px", "min-width": "0"})
        right = column(*answer, styles={"flex": "999 1 480px", "min-width": "0"})
        return pn.FlexBox(left, right, gap="24px 36px", sizing_mode="stretch_width", margin=(18, 0, 40, 0))
