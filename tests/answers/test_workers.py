"""Workers give the same answers as one process, and end with their command."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from real_wells import WELLS

from wigglewell import WigglewellError
from wigglewell.predict import workers
from wigglewell.predict.workers import Workers


def test_the_memory_limits_the_default_but_not_the_option(monkeypatch):
    monkeypatch.setattr("joblib.cpu_count", lambda: 64)
    monkeypatch.setattr(workers, "available_mb", lambda: 4000)
    assert [Workers().count(each) for each in (10, 764, 9000)] == [64, 5, 1] and Workers(12).count(764) == 12


@pytest.mark.parametrize(
    ("line", "limit", "used"),
    [
        ("0::/job/step", "job/memory.max", "anon"),
        ("4:cpu,memory:/job/step", "memory/job/memory.limit_in_bytes", "total_rss"),
    ],
)
def test_a_containers_limit_counts_less_what_is_in_use(line, limit, used, monkeypatch, tmp_path):
    (tmp_path / limit).parent.mkdir(parents=True)
    (tmp_path / limit).write_text(f"{130 * 2**20}\n")
    (tmp_path / limit).with_name("memory.stat").write_text(f"cache 99999999\n{used} {30 * 2**20}\n")
    (tmp_path / "own").write_text(f"7:pids:/job\n{line}\n")
    monkeypatch.setattr(workers, "OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(workers, "CGROUP", tmp_path)
    assert workers.available_mb() == 100


def test_results_keep_their_order_and_errors_their_kind():
    with Workers(2).pool(1) as pool:
        assert list(pool.map(pow, [(number, 2) for number in range(20)])) == [number**2 for number in range(20)]
        with pytest.raises(ZeroDivisionError):
            list(pool.map(divmod, [(1, 0)]))
    with pytest.raises(WigglewellError, match=r"status 3.*smaller number as cores"), Workers(2).pool(1) as pool:
        list(pool.map(os._exit, [(3,)]))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("victim", "sent", "status"),
    [
        ("command", signal.SIGKILL, -9),
        ("command", signal.SIGTERM, -15),
        ("group", signal.SIGINT, 130),
        ("worker", signal.SIGKILL, 2),
    ],
)
def test_nothing_is_left_after_a_signal(victim, sent, status):
    command = [sys.executable, "-m", "wigglewell", "evaluate", WELLS["slabs"], "--model", "real_atoms", "--cores", "2"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert "cells in this round" in process.stderr.readline()
        children = psutil.Process(process.pid).children(recursive=True)
        if victim == "group":
            os.killpg(process.pid, sent)
        else:
            os.kill(children[0].pid if victim == "worker" else process.pid, sent)
        assert "Traceback" not in process.communicate(timeout=60)[1]  # the workers share that pipe
    _, alive = psutil.wait_procs(children, timeout=10)
    assert (len(children), process.returncode) == (2, status)
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in alive)
    assert not list(Path("/dev/shm").glob(f"*[-_]{process.pid}[-_]*"))
