"""What we add to a run of Snakemake, to keep three promises.

- Two runs never write one folder, and after a killed run the same command finishes the work: see `lock`.
- A failed rerun does not lose the earlier result: see `earlier_results`.
- A result is never stale, and never made again for nothing: see `provenance`.
"""

import os
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from wigglewell.workflow import earlier_results
from wigglewell.workflow.checked_config import stopping_on_errors
from wigglewell.workflow.lock import TOKEN, clear_after_killed_runs, remove_notes, take_lock
from wigglewell.workflow.outcome import outcome
from wigglewell.workflow.snakemake_internals import (
    Execution,
    after_unlocking,
    around_execution,
    is_main_process,
    rerun_by_content,
)


@contextmanager
def owning_the_folder(execution: Execution) -> Iterator[None]:
    with stopping_on_errors("Error: "):
        lock = take_lock(submits_jobs=execution.is_on_a_cluster)
    try:
        earlier_results.remove_drafts()
        yield
    finally:
        lock.unlink(missing_ok=True)
        os.environ.pop(TOKEN, None)


@contextmanager
def keeping_results(execution: Execution) -> Iterator[None]:
    try:
        with stopping_on_errors("Error: "):
            earlier_results.set_aside(execution.outputs_to_renew)
        yield
    finally:
        earlier_results.put_back(execution.mark_incomplete)


@contextmanager
def _quoted_interpreter() -> Iterator[None]:
    """Snakemake pastes `sys.executable` into each script's shell command, which fails if the path has a space."""
    plain = sys.executable
    if os.name == "posix":
        sys.executable = shlex.quote(plain)
    try:
        yield
    finally:
        sys.executable = plain


def guard(workflow: Any, paper_study: str | None, say: Callable[[str], None]) -> None:
    """Guard this workflow when it is run, and `say` at the end what it made. Only reading it changes nothing."""
    is_main = is_main_process(workflow)

    @contextmanager
    def outer(execution: Execution) -> Iterator[None]:
        with ExitStack() as ending:
            ending.enter_context(_quoted_interpreter())
            if is_main:
                ending.enter_context(owning_the_folder(execution))
            yield

    @contextmanager
    def once_planned(execution: Execution) -> Iterator[None]:
        if not is_main:
            yield
            return
        clear_after_killed_runs(execution.unlock)
        with keeping_results(execution):
            yield
        for line in outcome(execution.outputs, paper_study):
            say(line)

    if is_main:
        rerun_by_content(workflow)
    around_execution(workflow, outer, once_planned)
    after_unlocking(workflow, remove_notes)
