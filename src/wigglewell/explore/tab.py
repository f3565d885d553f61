"""One tab of a browser: its state and its work. It outlives the sessions that show it, so a reload loses nothing.

All of this runs on the server's one loop.
"""

import asyncio
import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.explore.questions import ChipQuestion, DetailsQuestion, SearchQuestion, Solvable, WaferQuestion
from wigglewell.explore.sources import temporary_folder
from wigglewell.explore.state import CHIP, RECIPE, WAFER, Data, State
from wigglewell.explore.work import in_thread
from wigglewell.reading.formats.table import Dialect
from wigglewell.reading.sources import headers_of

DETAILS = "details"
PATIENCE_S = 0.5  # before work is announced, so that a slider does not make the page flicker
RELOAD_S = 15.0  # a browser that has left the page for longer is not reloading it
OUR_FAULT = "wigglewell failed, which is our fault. The terminal that started it has the details."
log = logging.getLogger(__name__)


@dataclass(eq=False)
class Job:
    question: Any
    task: "asyncio.Task[None] | None" = None
    step: str | None = None  # of its progress, once it is announced
    answer: Any = None
    error: str = ""
    columns: tuple[str, ...] = ()  # of its data
    is_cancelled: bool = False

    @property
    def is_running(self) -> bool:
        return self.answer is None and not (self.error or self.is_cancelled)


def _headers(data: Data) -> tuple[str, ...]:
    """As far as they can be told without understanding the file."""
    encoding, delimiter, decimal, sheet = map(data.corrections.get, ("encoding", "delimiter", "decimal", "sheet"))
    with temporary_folder() as folder:
        return tuple(headers_of(folder.put(data.source), Dialect(encoding, delimiter, decimal), sheet))


class Tab:
    """`jobs` has each view's latest job, and `answered` its latest one that has an answer. `changed` tells the page."""

    def __init__(self, state: State | None = None) -> None:
        self.state, self.jobs, self.answered = state or State(), dict[str, Job](), dict[str, Job]()
        self.changed: Callable[[], None] = lambda: None
        self._leaving: asyncio.TimerHandle | None = None

    def question(self, view: str) -> Solvable | None:
        """Return what the state asks of this view. An entry that cannot be read is an error."""
        if view == DETAILS:
            wafer = self.jobs.get(WAFER)
            return DetailsQuestion(wafer.question, self.state.opened, wafer.answer) if wafer and wafer.answer else None
        if view == RECIPE:
            return SearchQuestion(self.state.setup_file)
        return WaferQuestion.of(self.state) if view == WAFER else ChipQuestion.of(self.state)

    def become(self, state: State) -> None:
        """Take this state, and start whatever work it asks for. Only a search waits for its button."""
        self.state = state
        if state.view == RECIPE and RECIPE not in self.jobs:
            self.ask(RECIPE, SearchQuestion(None))
        for view in (WAFER, CHIP):
            self._end_the_trial(view)
        for view in {WAFER: (WAFER, DETAILS), CHIP: (CHIP,)}.get(state.view, ()):
            self._follow(view)
        self.changed()

    def _end_the_trial(self, view: str) -> None:
        job, one = self.jobs.get(view), self.state.inputs[view]
        with suppress(WigglewellError):
            if job and not one.refusal and job.question == self.question(view):
                if job.answer is not None:
                    self.state = self.state.with_input(view, one.accepted(job.columns))
                elif job.error and one.trial:
                    self.state = self.state.with_input(view, one.refused(job.error, job.columns))

    def _follow(self, view: str) -> None:
        question, job, answered = None, self.jobs.get(view), self.answered.get(view)
        with suppress(WigglewellError):  # the complaint stands beside its control
            question = self.question(view)
        if job and job.question == question:
            return
        self._stop(view)
        self.jobs.pop(view, None)
        if answered and answered.question == question:
            self.jobs[view] = answered
            if view != DETAILS:
                self._end_the_trial(view)
        elif question:
            self.ask(view, question)

    async def _run(self, view: str, job: Job) -> None:
        def progress(step: str) -> None:
            job.step = step or job.step or ""
            self.changed()

        announcing = asyncio.get_running_loop().call_later(PATIENCE_S * (view != RECIPE), progress, "")
        try:
            job.answer, self.answered[view] = await job.question.solve(progress), job
            job.columns = tuple(line["header"] for line in job.answer.layout) if view in self.state.inputs else ()
        except WigglewellError as error:
            job.columns = await in_thread(_headers, job.question.data) if view in self.state.inputs else ()
            job.error = str(error)
        except Exception:
            log.exception("The page's work failed:")
            job.error = OUR_FAULT
        finally:
            announcing.cancel()
        self.become(self.state)

    def ask(self, view: str, question: Solvable) -> None:
        """It ends the view's earlier job, of which nothing is shown from then on."""
        self._stop(view)
        job = self.jobs[view] = Job(question)
        job.task = asyncio.get_running_loop().create_task(self._run(view, job))
        self.changed()

    def _stop(self, view: str) -> None:
        if (job := self.jobs.get(view)) and job.task and job.is_running:
            job.task.cancel()
            job.is_cancelled = True

    def cancel(self, *views: str) -> None:
        for view in views or tuple(self.jobs):
            self._stop(view)
        self.changed()

    def left(self) -> None:
        """A break of the connection sends no such message, so the work outlasts that."""
        self._leaving = asyncio.get_running_loop().call_later(RELOAD_S, self.cancel)

    def shown_by(self, changed: Callable[[], None]) -> None:
        if self._leaving:
            self._leaving.cancel()
        self.changed = changed
        self.become(self.state)
