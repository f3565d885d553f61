"""Whose folder it is. Snakemake's own lock does not say, and that leaves two gaps.

After a kill, that lock waits for `--unlock`. And it lets in a second run whose files are others, which would upset
`earlier_results`. So before Snakemake locks, a run leaves a note that names its owner. Any other run then refuses to
start while the owner lives, and has Snakemake's locks cleared if it is dead. Every job inherits the owner's token, so
that none can hide from the next run.

The note lies outside Snakemake's folder of locks. Snakemake empties that before our run has ended, and never touches it
when it keeps its locks in a database.
"""

import json
import os
import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

import psutil

from wigglewell.errors import WigglewellError
from wigglewell.storage.atomic import write_text

NOTES = Path(".snakemake/owners")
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


def _notes() -> set[Path]:
    return set(NOTES.glob("[0-9]*.json"))


def _dead_owner(note: Path) -> Owner | None:
    """The owner that a note names, if it has died and all its jobs can be seen. Any other owner is an error."""
    try:
        owner = Owner(**json.loads(note.read_text(encoding="utf-8").partition("\n")[0]))
    except (FileNotFoundError, ValueError, TypeError):
        return None
    at_work = f"another run is at work in {Path.cwd()}"
    if owner.machine != _this_machine():
        raise WigglewellError(f"{at_work} on {owner.machine}, or was killed. {UNLOCK}")
    if owner.is_running():
        raise WigglewellError(f"{at_work}, as process {owner.pid}. Wait for it, or stop it")
    if owner.submits_jobs:
        raise WigglewellError(f"a run that was killed may have left jobs on the cluster. {UNLOCK}")
    return owner


def take_lock(submits_jobs: bool) -> Path:
    """Write our own note first, and then look for others: of two runs that start at once, one sees the other.

    The jobs of a killed run are stopped. Its note stays until `clear_after_killed_runs`.
    """
    owner = Owner(_this_machine(), os.getpid(), str(secrets.randbits(63)), submits_jobs)
    ours = NOTES / f"{owner.token}.json"
    write_text(ours, json.dumps(asdict(owner)) + "\n")
    try:
        for killed in [found for note in _notes() - {ours} if (found := _dead_owner(note))]:
            killed.stop_jobs()
    except BaseException:
        ours.unlink()
        raise
    os.environ[TOKEN] = owner.token
    return ours.absolute()


def clear_after_killed_runs(unlock_snakemake: Callable[[], None]) -> None:
    """Their notes go last, in case we are killed too. The note of a run that is just being refused stays."""
    killed = []
    for note in _notes() - {NOTES / f"{os.environ.get(TOKEN)}.json"}:
        with suppress(WigglewellError):
            killed += [note] if _dead_owner(note) else []
    if killed:
        unlock_snakemake()
    for note in killed:
        note.unlink(missing_ok=True)


def remove_notes() -> None:
    """What `--unlock` does to us."""
    for note in _notes():
        note.unlink(missing_ok=True)
