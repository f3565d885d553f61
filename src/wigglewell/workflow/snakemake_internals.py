"""Every use of a part that Snakemake does not promise to keep. Each has a test in tests/workflow/test_internals.py.

pyproject.toml allows only the versions of Snakemake with which those tests have passed.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from wigglewell.workflow.provenance import JobStep, Provenance


def is_main_process(workflow: Any) -> bool:
    """A job on a cluster reads the Snakefile again, in a process of its own."""
    return bool(workflow.is_main_process)


def is_given_a_config(workflow: Any) -> bool:
    """Whether another workflow imports ours as a module, with a config in place of our file."""
    return bool(workflow.modifier.skip_configfile)


def overrides(workflow: Any) -> dict[str, Any]:
    """Return the keys that `--config` and `--configfile` give, apart from the Snakefile's own file."""
    return dict(workflow.config_settings.overwrite_config)


def config_files(workflow: Any) -> list[Path]:
    return [Path(file) for file in dict.fromkeys(workflow.configfiles) if Path(file).is_file()]


class RuleFacts(NamedTuple):
    name: str
    file: Path  # that defines it. A rule that inherits from another has that one's
    outputs: list[str]
    params: dict[str, Any]
    constraints: dict[str, str]  # on its wildcards


def rules_of(workflow: Any) -> list[RuleFacts]:
    """Return all the rules that have been read so far."""
    return [
        RuleFacts(
            rule.name,
            Path(str(rule.snakefile)),
            list(map(str, rule.output)),
            dict(rule.params.items()),
            dict(rule.wildcard_constraints),
        )
        for rule in workflow.rules
    ]


def flags_with_a_value() -> set[str]:
    """Of the command `snakemake`."""
    from snakemake.cli import get_argument_parser

    return {flag for action in get_argument_parser()._actions if action.nargs != 0 for flag in action.option_strings}


@dataclass(frozen=True)
class Execution:
    """A run whose executor has been chosen. Its outputs are known once its jobs are planned."""

    workflow: Any
    is_on_a_cluster: bool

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
        execution = Execution(workflow, is_on_a_cluster=executor.non_local_exec)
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


def rerun_by_content(workflow: Any) -> None:
    """For each job that leaves records, let those replace Snakemake's dates and notes as the reason to run it.

    Snakemake still adds the jobs that are forced, whose outputs are missing, or whose inputs are about to be renewed.
    """
    from snakemake.jobs import Reason

    class ReasonWithoutDates(Reason):
        __slots__ = ()

        def __bool__(self) -> bool:
            return bool(self.missing_output or self.forced or self.updated_input_run) and not self.finished

    def reason_for(step: JobStep, provenance: Provenance) -> Reason:
        changes = provenance.changes(step)
        if not any(changes):
            return ReasonWithoutDates()
        reason = Reason()
        reason.missing_output.update(changes.outputs)
        reason.updated_input.update(changes.inputs)
        reason.code_changed = changes.code
        reason.params_changed = changes.params and "they differ from the result's record"
        return reason

    def build_dag_by_content() -> None:
        dag, provenance = workflow.dag, Provenance()
        update_needrun = dag.update_needrun
        judged: set[Any] = set()

        async def judge_and_update(*arguments: Any, **options: Any) -> None:
            for job in set(dag.jobs) - judged:
                judged.add(job)
                if (step := JobStep.of(job)).leaves_records:
                    dag._reason[job] = reason_for(step, provenance)
            await update_needrun(*arguments, **options)

        dag.update_needrun = judge_and_update
        build_dag()

    build_dag, workflow._build_dag = workflow._build_dag, build_dag_by_content
