"""What the three views share: controls beside results, work in the background, and what to take away."""

import asyncio
import io
from collections.abc import Awaitable, Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import panel as pn

import wigglewell as ww
from wigglewell.explore.controls import Form
from wigglewell.explore.markup import column, folded, html, pane
from wigglewell.explore.sources import Source
from wigglewell.explore.work import Latest, Progress, Word, as_typed, in_thread

T = TypeVar("T")
Download = tuple[str, Callable[[], bytes]]  # a file's name, and what makes its content
CORRECTIONS = "Correct how the file is read"


def as_download(source: Source) -> Download:
    return source.name, lambda: source.content


def figure_download(name: str, title: str, result: Any) -> Download:
    """The figure that the command's --plot draws."""

    def draw() -> bytes:
        ww.plot(**{title: result}).savefig(picture := io.BytesIO(), format="png")
        return picture.getvalue()

    return name, draw


class Takeaways:
    """The buttons that download a result, and the commands that give it again."""

    def __init__(self, *labels: str) -> None:
        self._makers: dict[str, Callable[[], bytes]] = {}
        self._commands = pane()
        self.buttons = {
            label: pn.widgets.FileDownload(
                label=label, filename="result", callback=partial(self._content, label), margin=0, width=170
            )
            for label in labels
        }

    async def _content(self, label: str) -> io.BytesIO:
        return io.BytesIO(await in_thread(self._makers[label]))

    def offer(self, commands: Sequence[Sequence[Word]], downloads: Mapping[str, Download]) -> None:
        self._commands.object = html("commands", list(map(as_typed, commands)))
        for label, (name, make) in downloads.items():
            self.buttons[label].filename, self._makers[label] = name, make

    def layout(self) -> pn.Column:
        return column(pn.FlexBox(*self.buttons.values(), gap="10px"), self._commands)


class View:
    """A subclass fills `results`, and calls `start` when the user asks for something."""

    title: str
    hides_result_on_error = True  # or the earlier result could be taken for that of the new input

    def __init__(self, work: Latest) -> None:
        self._work = work
        self._message = pane(visible=False)
        self._cancel = pn.widgets.Button(label="Cancel", margin=0, visible=False, on_click=self._on_cancel)
        self._correcting_flags: list[str] = []
        self.forms: Sequence[Form] = ()  # whose labels an error may use
        self.results = column(gap=18, visible=False)

    def opened(self) -> None:
        """The user has turned to this view."""

    def close(self) -> None:
        self._work.cancel()

    def _say(self, message: str = "", is_busy: bool = False) -> None:
        self._message.param.update(object=message, visible=bool(message))
        self._cancel.visible = is_busy
        self.results.styles = self.results.styles | {"opacity": "0.4" if is_busy else "1"}

    def start(
        self, job: Callable[[Progress], Awaitable[T]], show: Callable[[T], None], busy: str, patience_s: float = 0
    ) -> None:
        """The `busy` text and the progress appear only after `patience_s`, so that quick work does not flicker."""

        async def announced(report: Progress) -> T:
            timer = asyncio.get_running_loop().call_later(patience_s, report, "")
            try:
                return await job(report)
            finally:
                timer.cancel()

        def done(result: T) -> None:
            show(result)
            self.results.visible = True
            self._say()

        def progress(step: str) -> None:
            self._say(html("busy", busy, step), is_busy=True)

        self._work.start(announced, done=done, failed=self.fail, progress=progress)

    def fail(self, message: str) -> None:
        self._work.cancel()
        if self.hides_result_on_error:
            self.results.visible = False
        has_a_control = any(flag in message for flag in self._correcting_flags)
        for form in self.forms:
            message = form.labelled(message)
        self._say(html("error", message, f"You can set that under “{CORRECTIONS}”." if has_a_control else ""))

    def _on_cancel(self, _: Any) -> None:
        self._work.cancel()
        self._say(
            html("notice", "Cancelled." + (" The earlier result is still shown." if self.results.visible else ""))
        )

    def arranged(self, controls: Sequence[Any], corrections: Form | None = None) -> pn.FlexBox:
        """The corrections stay in sight when a file is refused, since that is when they are needed."""
        answer = [self._message, self._cancel, self.results]
        if corrections:
            self._correcting_flags = [control.flag for control in corrections.values()]
            parts = (control.layout(names_its_flag=True) for control in corrections.values())
            cells = (column(part, styles={"flex": "0 1 260px"}) for part in parts)
            answer.append(folded(CORRECTIONS, pn.FlexBox(*cells, gap="14px 24px")))
        left = column(*controls, gap=16, styles={"flex": "1 1 300px", "min-width": "0"})
        right = column(*answer, styles={"flex": "999 1 480px", "min-width": "0"})
        return pn.FlexBox(left, right, gap="24px 36px", sizing_mode="stretch_width", margin=(18, 0, 40, 0))
