"""Every use of a part that Snakemake does not promise to keep. Each has a test in tests/workflow/test_internals.py.

pyproject.toml allows only the versions of Snakemake with which those tests have passed.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any


def is_main_process(workflow: Any) -> bool:
    """A job on a cluster reads the Snakefile again, in a process of its own."""
    return bool(workflow.is_main_process)


def is_given_a_config(workflow: Any) -> bool:
    """Whether another workflow imports ours as a module, with a config in place of our file."""
    return bool(workflow.modifier.skip_configfile)


def output_patterns(workflow: Any) -> list[str]:
    """Of all the rules that have been read so far."""
    return [str(file) for rule in workflow.rules for file in rule.output]


def flags_with_a_value() -> set[str]:
    """Of the command `snakemake`."""
    from snakemake.cli import get_argument_parser

    return {flag for action in get_argument_parser()._actions if action.nargs != 0 for flag in action.option_strings}


@dataclass(frozen=True)
class Execution:
    """A run whose executor has been chosen. Its outputs are known once its jobs are planned."""

    workflow: Any
    submits_jobs: bool | None = None

    @property
    def takes_snakemakes_lock(self) -> bool:
        return bool(self.workflow.execution_settings.lock)

    @property
    def is_on_a_cluster(self) -> bool:
        return not self.workflow.local_exec if self.submits_jobs is None else self.submits_jobs

    @property
    def outputs(self) -> list[str]:
        """All that its targets need, whether up to date or not."""
        return [str(file) for job in self.workflow.dag.jobs for file in job.output]

    @property
    def outputs_to_renew(self) -> list[str]:
        return [str(file) for job in self.workflow.dag.needrun_jobs() for file in job.output]

    def unlock(self) -> None:
        """Remove Snakemake's own locks, wherever it keeps them."""
        self.workflow.persistence.cleanup_locks()
        Path(".snakemake/locks").mkdir(exist_ok=True)  # it makes this folder only when it starts

    def mark_incomplete(self, path: Path) -> None:
        """Snakemake then renews the file, whatever its date and its rule's inputs."""
        from snakemake.io import IOFile

        self.workflow.persistence.started(SimpleNamespace(output=[IOFile(path.as_posix())]))


Guard = Callable[[Execution], AbstractContextManager[Any]]


def around_execution(workflow: Any, outer: Guard, once_planned: Guard) -> None:
    """Enter `outer` before Snakemake takes its lock, and `once_planned` before its first job. A dry run has neither.

    `onstart` and its kin cannot serve here: they come after the lock, `--no-hooks` turns them off, a module's are
    ignored, and a user's own replace them.
    """
    execute, build_dag = workflow.execute, workflow._build_dag

    def guarded_execute(executor_plugin: Any, *arguments: Any, **options: Any) -> Any:
        executor = executor_plugin.common_settings
        if executor.dryrun_exec:
            return execute(executor_plugin, *arguments, **options)
        execution = Execution(workflow, submits_jobs=executor.non_local_exec)
        with outer(execution), ExitStack() as ending:

            def build_dag_and_enter() -> None:
                build_dag()
                ending.enter_context(once_planned(execution))

            workflow._build_dag = build_dag_and_enter
            ending.callback(setattr, workflow, "_build_dag", build_dag)
            return execute(executor_plugin, *arguments, **options)

    if not hasattr(execute, "is_guarded"):  # a workflow can import ours twice
        guarded_execute.is_guarded = True  # type: ignore[attr-defined]
        workflow.execute = guarded_execute


def after_unlocking(workflow: Any, action: Callable[[], None]) -> None:
    """Do this too when the command is `snakemake --unlock`."""
    unlock = workflow.unlock

    def unlock_and_act() -> None:
        unlock()
        action()

    workflow.unlock = unlock_and_act
