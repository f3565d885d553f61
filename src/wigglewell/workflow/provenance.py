"""What made each result, by which a run decides whether to make it again.

Snakemake goes by the files' dates, and by notes in `.snakemake/` that a copy of the results lacks. So each job leaves a
record beside the results, with digests of its parameters, its code, its inputs and its outputs. A result is up to date
exactly if that record still holds. It is a file of its own because a table or a figure has no room for it.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from wigglewell.storage.atomic import write_text
from wigglewell.workflow.fingerprint import content_digest, digest

RECORDS = Path("results/_provenance")  # no study's name can start with an underscore
CODE = "wigglewell-"  # the start of a rule's parameter `code`, which marks the rule as one that leaves records


class JobStep(NamedTuple):
    """One job, as both the planning run and the job's script see it."""

    inputs: list[str]
    params: Mapping[str, Any]
    outputs: list[str]

    @classmethod
    def of(cls, job: Any) -> "JobStep":
        return cls(list(map(str, job.input)), dict(job.params.items()), list(map(str, job.output)))

    @property
    def leaves_records(self) -> bool:
        return bool(self.outputs) and str(self.params.get("code")).startswith(CODE)


class Changes(NamedTuple):
    """Why a job must run again. All are empty if it need not."""

    outputs: list[str]  # that have no record, or are not what the record says
    inputs: list[str]
    code: bool
    params: bool


def _record_file(output: str) -> Path:
    path = Path(output)
    folders = [part.replace("..", "_") for part in path.parent.relative_to(path.anchor).parts]
    return RECORDS.joinpath(*folders, f"{path.name}.json")


def _read_record(output: str) -> dict[str, Any]:
    try:
        return dict(json.loads(_record_file(output).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


@dataclass
class Provenance:
    """It reads each file once, so make a new one when files may have changed."""

    _digests: dict[str, str | None] = field(default_factory=dict)

    def _content(self, file: str) -> str | None:
        """A deleted result counts as what it was, since its own job's record says whether it would be that again."""
        if file not in self._digests:
            path = Path(file)
            self._digests[file] = content_digest(path) if path.exists() else _read_record(file).get("output")
        return self._digests[file]

    def sources(self, step: JobStep) -> dict[str, Any]:
        """Return all that a job's outputs depend on. An input counts by its name and content, wherever it lies."""
        params = {key: value for key, value in step.params.items() if key != "code"}
        return {
            "code": step.params["code"],
            "params": digest(json.dumps(params, default=str).encode()),
            "inputs": [[Path(file).name, self._content(file)] for file in step.inputs],
        }

    def write_records(self, outputs: Iterable[str], sources: Mapping[str, Any]) -> None:
        for output in outputs:
            write_text(_record_file(output), json.dumps({**sources, "output": self._content(output)}) + "\n")

    def changes(self, step: JobStep) -> Changes:
        records = {output: _read_record(output) for output in step.outputs}
        unknown = [file for file, record in records.items() if record.get("output", "") != self._content(file)]
        if unknown:
            return Changes(unknown, [], False, False)
        now = self.sources(step)

        def differs(key: str) -> bool:
            return any(record.get(key) != now[key] for record in records.values())

        before = records[step.outputs[0]].get("inputs", [])
        inputs = [file for file, entry in zip(step.inputs, now["inputs"], strict=True) if entry not in before]
        return Changes([], inputs, differs("code"), differs("params") or (differs("inputs") and not inputs))
