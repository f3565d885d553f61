"""What `snakemake_internals` assumes, tried on tiny workflows. Run these before you allow a newer Snakemake."""

import json

import pytest
from running import planned, snakemake

from wigglewell.workflow.snakemake_internals import flags_with_a_value

pytestmark = pytest.mark.slow
SNAKEFILE = """import json
from contextlib import contextmanager
from pathlib import Path
from wigglewell.workflow import snakemake_internals as internals

def note(**facts):
    with open("facts.jsonl", "a") as file:
        print(json.dumps(facts), file=file)

def locks():
    return sorted(path.name for path in Path(".snakemake/locks").glob("*"))

@contextmanager
def outer(execution):
    note(locks_before=locks(), on_a_cluster=execution.is_on_a_cluster)
    yield
    note(locks_after=locks())

@contextmanager
def once_planned(execution):
    note(outputs=sorted(execution.outputs), to_renew=execution.outputs_to_renew, second_exists=Path("second").exists())
    if "unlock" in config:
        execution.unlock()
    yield
    if "mark" in config:
        execution.mark_incomplete(Path("first"))

rule second:
    input: "first"
    output: "second"
    shell: "ls .snakemake/locks > {output}"

rule first:
    output: "first"
    shell: "touch {output}"

note(patterns=[rule.outputs[0] for rule in internals.rules_of(workflow)], is_main=internals.is_main_process(workflow))
note(is_given_a_config=internals.is_given_a_config(workflow))
internals.around_execution(workflow, outer, once_planned)
internals.after_unlocking(workflow, lambda: note(was_unlocked=True))
"""


@pytest.fixture
def facts(tmp_path):
    """Run the tiny workflow, and return what it noted."""
    (tmp_path / "Snakefile").write_text(SNAKEFILE)

    def run(*arguments):
        (notes := tmp_path / "facts.jsonl").unlink(missing_ok=True)
        snakemake(tmp_path, *arguments, root=tmp_path)
        return {key: value for line in notes.read_text().splitlines() for key, value in json.loads(line).items()}

    return run


def test_the_outer_guard_encloses_snakemakes_lock(facts, tmp_path):
    found = facts()
    assert found["locks_before"] == found["locks_after"] == []
    assert (tmp_path / "second").read_text().split() == ["0.input.lock", "0.output.lock"]


def test_the_inner_guard_knows_the_plan_while_the_old_outputs_still_exist(facts):
    facts()
    found = facts("--forcerun", "second")
    assert (found["outputs"], found["to_renew"], found["second_exists"]) == (["first", "second"], ["second"], True)


def test_a_dry_run_enters_no_guard(facts):
    assert facts("--dry-run") == {"patterns": ["second", "first"], "is_main": True, "is_given_a_config": False}


def test_a_local_run_is_on_no_cluster(facts):
    found = facts()
    assert found["on_a_cluster"] is False


def test_a_job_that_reads_the_snakefile_again_is_not_the_main_process(facts, tmp_path):
    again = 'rule again:\n    output: "again"\n    shadow: "minimal"\n    run: Path(output[0]).touch()\n'
    (tmp_path / "Snakefile").write_text(SNAKEFILE + again)
    assert facts("again")["is_main"] is False


def test_a_module_knows_that_it_was_given_a_config(facts, tmp_path):
    (tmp_path / "Snakefile").rename(tmp_path / "inner.smk")
    (tmp_path / "Snakefile").write_text(
        'module m:\n    snakefile: "inner.smk"\n    config: config\nuse rule * from m\n'
    )
    assert facts("second", "--dry-run")["is_given_a_config"]


def test_a_file_marked_as_incomplete_is_renewed(facts, tmp_path):
    facts("--config", "mark=1")
    assert planned(tmp_path, "--rerun-incomplete", root=tmp_path) == {"first", "second"}


def test_we_hear_of_the_command_to_unlock(facts):
    assert facts("--unlock")["was_unlocked"] and "was_unlocked" not in facts()


def test_a_run_can_remove_the_locks_of_an_earlier_one(facts, tmp_path):
    (tmp_path / ".snakemake/locks").mkdir(parents=True)
    (tmp_path / ".snakemake/locks/0.output.lock").write_text("first\n")
    assert "cannot be locked" in snakemake(tmp_path, root=tmp_path, fails=True)
    assert facts("--config", "unlock=1")["to_renew"]


def test_which_flags_take_a_value():
    assert {"--cores", "-c", "--configfile"} <= flags_with_a_value()
    assert not {"--dry-run", "-n", "--unlock"} & flags_with_a_value()
