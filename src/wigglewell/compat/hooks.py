"""What the rule files of releases 0.1 and 0.2 call at the start of a run."""

import shlex
import sys
from contextlib import ExitStack
from typing import Any

from wigglewell.workflow.guard import keeping_results, owning_the_folder
from wigglewell.workflow.snakemake_internals import Execution


def use_interpreter(command: list[str]) -> None:
    """Snakemake pastes `sys.executable` into each script's shell command, without quotes."""
    if sys.platform != "win32":
        sys.executable = shlex.join(command)


def start(workflow: Any, ending: ExitStack) -> None:
    """Guard a run from its `onstart`, until `ending` is closed. By then, Snakemake holds any lock of its own."""
    execution = Execution(workflow)
    with ExitStack() as undo:
        if not execution.takes_snakemakes_lock:
            undo.enter_context(owning_the_folder(execution))
        undo.enter_context(keeping_results(execution))
        undo.callback(setattr, sys, "executable", sys.executable)
        use_interpreter([sys.executable])
        ending.push(undo.pop_all())


def claim() -> None:
    """Release 0.1 calls this and `keep_results`. Snakemake's own lock guards its runs."""


def keep_results(files: list[str]) -> None:
    """See `claim`."""
