"""One run at a time in a folder, with a lock that the next run can take over from a killed one.

Snakemake's lock does not say whose it is, so after a kill it waits for `--unlock`. The default profile turns it off,
and a run takes this one as it starts: a lock file in Snakemake's form, which Snakemake therefore respects and unlocks,
whose first line names its owner. Every job inherits the owner's token, so that none can hide from the next run.
"""

import json
import os
import secrets
import socket
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

import psutil

from wigglewell.errors import WigglewellError
from wigglewell.storage.atomic import write_text

LOCKS = Path(".snakemake/locks")
TOKEN = "WIGGLEWELL_RUN"
UNLOCK = "Once you are sure that none of its jobs is left, add --unlock to the command once"


def _this_machine() -> str:
    """Two containers can share a name, and not see each other's processes."""
    processes = Path("/proc/self/ns/pid")
    return f"{socket.gethostname()} {processes.readlink()}" if processes.is_symlink() else socket.gethostname()


@dataclass(frozen=True)
class Owner:
    machine: str
    pid: int
    token: str
    submits_jobs: bool  # to a cluster, where they outlive it

    def is_running(self) -> bool:
        try:
            return self.pid != os.getpid() and Path.cwd().samefile(psutil.Process(self.pid).cwd())
        except (psutil.NoSuchProcess, FileNotFoundError):
            return False
        except (psutil.AccessDenied, PermissionError):
            return True

    def jobs(self) -> list[psutil.Process]:
        found = (p for p in psutil.process_iter(["environ"]) if (p.info["environ"] or {}).get(TOKEN) == self.token)
        return [process for process in found if process.pid != os.getpid()]

    def stop_jobs(self) -> None:
        for _ in range(100):  # a job may start another process while it is stopped
            if not (jobs := self.jobs()):
                return
            for process in jobs:
                with suppress(psutil.Error):
                    process.kill()
            psutil.wait_procs(jobs, timeout=0.1)
        raise WigglewellError(f"process {jobs[0].pid}, a job of a killed run, cannot be stopped. Wait until it ends")


def _take_over(lock: Path) -> None:
    """Remove a lock if no job of its run can still write, or else refuse."""
    try:
        owner = Owner(**json.loads(lock.read_text(encoding="utf-8").partition("\n")[0]))
    except FileNotFoundError:
        return
    except (ValueError, TypeError):
        raise WigglewellError(f"another run is at work in {Path.cwd()}, or was killed. {UNLOCK}") from None
    if owner.machine != _this_machine():
        raise WigglewellError(f"another run is at work in {Path.cwd()} on {owner.machine}, or was killed. {UNLOCK}")
    if owner.is_running():
        raise WigglewellError(
            f"another run is at work in {Path.cwd()}, as process {owner.pid}. Wait for it, or stop it"
        )
    if owner.submits_jobs:
        raise WigglewellError(f"a run that was killed may have left jobs on the cluster. {UNLOCK}")
    owner.stop_jobs()
    lock.unlink(missing_ok=True)


def take_lock(outputs: Iterable[str], submits_jobs: bool) -> Path:
    """Write our own lock first, and then look for others: of two runs that start at once, one sees the other."""
    owner = Owner(_this_machine(), os.getpid(), str(secrets.randbits(63)), submits_jobs)
    ours = LOCKS / f"{owner.token}.output.lock"
    write_text(ours, "\n".join([json.dumps(asdict(owner)), *outputs, ""]))
    try:
        for lock in set(LOCKS.glob("[0-9]*.lock")) - {ours}:
            _take_over(lock)
    except BaseException:
        ours.unlink()
        raise
    os.environ[TOKEN] = owner.token
    return ours.absolute()
