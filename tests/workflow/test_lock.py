"""Whose folder it is, while a run is at work and after one was killed."""

import json
import os
import signal
import subprocess
import time

import psutil
import pytest
from running import ROOT, command, planned, snakemake

from wigglewell import WigglewellError, load
from wigglewell.workflow.lock import NOTES, TOKEN, take_lock

pytestmark = pytest.mark.slow
DESIGN = "results/s/designs/d.nc"
DATABASE = "--persistence-backend", "db"
WAITING = """import os, pathlib, time
def f(s):
    pathlib.Path("pid").write_text(str(os.getpid()))
    while os.environ.get("HOLD") and not os.path.exists("go"):
        time.sleep(0.02)
    return 1000 / s.nu_ueV
"""


def configured(folder):
    study = {"designs": {"d": {"objective": "waiting.py:f"}, "other": {"shape": {}}}, "optimizer": {"starts": 1}}
    (folder / "waiting.py").write_text(WAITING)
    (folder / "own.json").write_text(json.dumps({"studies": {"s": study}}))
    return DESIGN, "--configfile", folder / "own.json"


def held(folder, arguments):
    """A run in the middle of its job, and that job."""
    run = subprocess.Popen(command(folder, *arguments), env=os.environ | {"HOLD": "1"})
    while not ((folder / "pid").exists() and (pid := (folder / "pid").read_text())):
        assert run.poll() is None
        time.sleep(0.02)
    return run, psutil.Process(int(pid))


@pytest.mark.parametrize("flags", [(), ("--no-hooks",), DATABASE], ids=["plain", "no hooks", "database"])
def test_the_job_of_a_killed_run_cannot_overwrite_the_next_runs_result(tmp_path, flags):
    arguments = *configured(tmp_path), *flags
    run, orphan = held(tmp_path, arguments)
    orphan.suspend()
    run.kill()
    run.wait()
    try:
        snakemake(tmp_path, *arguments, "--config", "budget=0.08")
        assert not orphan.is_running() or orphan.status() == psutil.STATUS_ZOMBIE
    finally:
        (tmp_path / "go").touch()
        if orphan.is_running():
            orphan.send_signal(signal.SIGCONT)
    assert load(tmp_path / DESIGN).mean_ge_fraction == pytest.approx(0.08)


def test_during_a_run_one_may_look_but_not_start_another(tmp_path):
    arguments = configured(tmp_path)
    run, _ = held(tmp_path, arguments)
    try:
        for flag, words in (("--summary", DESIGN), ("--dag", "digraph"), ("--list-rules", "map_join")):
            assert words in snakemake(tmp_path, *arguments, flag)
        for flags in ((), ("--no-hooks",), ("--nolock",), ("--workflow-profile", "none")):
            assert "another run is at work" in snakemake(tmp_path, *arguments, *flags, fails=True)
        another_target = "results/s/designs/other.nc", *arguments[1:]
        assert "another run is at work" in snakemake(tmp_path, *another_target, fails=True)
    finally:
        (tmp_path / "go").touch()
    assert run.wait() == 0
    assert not [*tmp_path.glob(".snakemake/locks/*"), *(tmp_path / NOTES).iterdir()]


@pytest.mark.parametrize(
    ("host", "submits_jobs", "words", "flags"),
    [("elsewhere", False, "on elsewhere", ()), (None, True, "cluster", ()), (None, True, "cluster", DATABASE)],
)
def test_a_lock_whose_jobs_cannot_be_seen_stays_until_it_is_unlocked(
    tmp_path, monkeypatch, host, submits_jobs, words, flags
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv(TOKEN, "")
    with monkeypatch.context() as patch:
        if host:
            patch.setattr("socket.gethostname", lambda: host)
        theirs = take_lock(submits_jobs)
    before = theirs.read_text()
    for _ in range(2):
        with pytest.raises(WigglewellError, match=f"{words}.*--unlock"):
            take_lock(False)
    assert [path.read_text() for path in theirs.parent.iterdir()] == [before]
    snakemake(tmp_path, "--unlock", *flags)
    assert take_lock(False).exists()


OWN_RULE = """from pathlib import Path
ROOT = Path({root!r})
include: ROOT / "workflow/rules/common.smk"
include: ROOT / "workflow/rules/run.smk"
rule own:
    output: "results/own.txt"
    params: value=os.environ["VALUE"]
    shell: "test {{params.value}} != fails; echo {{params.value}} > {{output}}"
"""
OWN_HOOKS = "".join(f"{hook}:\n    print('my {hook}')\n" for hook in ("onstart", "onsuccess", "onerror"))


@pytest.mark.parametrize(
    ("hooks", "flags"), [("", ()), ("", ("--no-hooks",)), (OWN_HOOKS, ())], ids=["plain", "no hooks", "own hooks"]
)
def test_a_failed_rerun_keeps_the_earlier_result_and_marks_it_for_renewal(tmp_path, hooks, flags):
    (tmp_path / "Snakefile").write_text(OWN_RULE.format(root=str(ROOT)) + hooks)
    arguments = "own", "--workflow-profile", ROOT / "profiles/default", *flags
    first = snakemake(tmp_path, *arguments, root=tmp_path, env={"VALUE": "old"})
    second = snakemake(tmp_path, *arguments, root=tmp_path, env={"VALUE": "fails"}, fails=True)
    assert ("my onstart" in first and "my onsuccess" in first and "my onerror" in second) == bool(hooks)
    assert (tmp_path / "results/own.txt").read_text() == "old\n"
    assert not [*tmp_path.glob(".snakemake/locks/*"), *(tmp_path / NOTES).iterdir()]
    assert planned(tmp_path, *arguments, root=tmp_path, env={"VALUE": "fails"}) == {"results/own.txt"}
