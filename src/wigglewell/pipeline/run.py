"""What happens around a run's jobs: from Snakemake's `onstart` to its `onsuccess` or `onerror`."""

import os
import shlex
import sys
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from wigglewell.pipeline import folder
from wigglewell.pipeline.lock import TOKEN, take_lock
from wigglewell.pipeline.warm import warm_interpreter

WORTH_WARMING = 6  # jobs


def use_interpreter(command: list[str]) -> None:
    """Snakemake pastes `sys.executable` into each script's shell command, without quotes."""
    if os.name == "posix":
        sys.executable = shlex.join(command)


def _mark_incomplete(workflow: Any, path: Path) -> None:
    """Snakemake then renews the file, whatever its date and its rule's inputs."""
    from snakemake.io import IOFile

    workflow.persistence.started(SimpleNamespace(output=[IOFile(path.as_posix())]))


def start(workflow: Any, ending: ExitStack) -> None:
    """Prepare the folder and the jobs' interpreter. Closing `ending` undoes that."""
    jobs = list(workflow.dag.needrun_jobs())
    with ExitStack() as undo:
        if not workflow.execution_settings.lock:
            outputs = (str(file) for job in workflow.dag.jobs for file in job.output)
            undo.callback(take_lock(outputs, submits_jobs=not workflow.local_exec).unlink, missing_ok=True)
            undo.callback(os.environ.pop, TOKEN)
            folder.remove_drafts()
        undo.callback(folder.put_back, lambda path: _mark_incomplete(workflow, path))
        folder.set_aside(str(file) for job in jobs for file in job.output)

        undo.callback(setattr, sys, "executable", sys.executable)
        can_fork = sys.platform == "linux" and workflow.local_exec  # macOS's libraries do not survive a fork
        warm = can_fork and len(jobs) >= WORTH_WARMING
        use_interpreter(undo.enter_context(warm_interpreter()) if warm else [sys.executable])
        ending.push(undo.pop_all())
