"""Worker processes for long sampling, which never outlive their command.

Each worker is a plain child process that takes its tasks through a pipe, and ends as soon as that pipe closes. The
system closes it however the parent ends, even by SIGKILL. The pools of `multiprocessing` and joblib do not notice such
an end, and they keep named semaphores in /dev/shm that a kill leaves behind.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wigglewell.errors import LostWorkError, WigglewellError
from wigglewell.parameters import Parameters, option

CGROUP = Path("/sys/fs/cgroup")  # where a container or a batch system states its limit on the memory
OWN_CGROUPS = Path("/proc/self/cgroup")
# For cgroup v2 and for v1: the folder, the file of the limit, and the line of the statistics that has the use.
MEMORY_FILES = {"": ("", "memory.max", "anon"), "memory": ("memory", "memory.limit_in_bytes", "total_rss")}
THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def _room_in_the_cgroups() -> Iterator[int]:
    """In bytes, for this process's group and for each one above it. The cache of files does not count as used."""
    with suppress(OSError):
        for line in OWN_CGROUPS.read_text().splitlines():
            _, controllers, own = line.split(":", 2)
            if (version := MEMORY_FILES.get("memory" if "memory" in controllers.split(",") else controllers)) is None:
                continue
            root, limit, used = version
            for group in (CGROUP / root / one for one in (Path(own[1:]), *Path(own[1:]).parents)):
                with suppress(OSError, ValueError):  # there is no such file, or it says "max"
                    most, statistics = int((group / limit).read_text()), (group / "memory.stat").read_text().split()
                    yield most - int(statistics[statistics.index(used) + 1])


def available_mb() -> float:
    import psutil

    return min([psutil.virtual_memory().available, *_room_in_the_cgroups()]) / 2**20


class _Worker:
    def __init__(self) -> None:
        surroundings = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))} | dict.fromkeys(
            THREAD_LIMITS, "1"
        )
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | surroundings,
            start_new_session=True,  # so that Ctrl-C reaches only the parent
        )

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump((function, arguments), self.process.stdin)
            self.process.stdin.flush()
            result, error = pickle.load(self.process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise ChildProcessError(f"a worker ended with the status {self.process.wait()}") from None
        if error:
            raise error
        return result

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()

    def close(self) -> None:
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()


class Pool:
    """Its results come in the order of the tasks. With one core, it starts no process."""

    def __init__(self, count: int) -> None:
        self._workers = [_Worker() for _ in range(count)] if count > 1 else []
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(count)

    def map(self, function: Callable[..., Any], tasks: Iterable[tuple[Any, ...]]) -> Iterator[Any]:
        """`function` is called with the arguments of each task, and must be importable."""
        if not self._workers:
            return (function(*arguments) for arguments in tasks)

        def on_an_idle_worker(arguments: tuple[Any, ...]) -> Any:
            worker = self._idle.get()
            try:
                return worker.call(function, arguments)
            finally:
                self._idle.put(worker)

        return self._threads.map(on_an_idle_worker, tasks)

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()


@dataclass(frozen=True)
class Workers(Parameters):
    """How much of the machine a sampled model may take."""

    cores: int | None = option(
        None,
        "How many cores a sampled model takes. By default it takes all that the free memory allows.",
        between=(1, 4096),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cores is not None and self.cores % 1:
            raise WigglewellError(f"{self.named('cores')} = {self.cores:g} is not allowed: it must be whole")

    def count(self, each_mb: float) -> int:
        """How many to start, if each needs this much memory."""
        from joblib import cpu_count

        return int(self.cores or max(min(cpu_count(), available_mb() // each_mb), 1))

    @contextmanager
    def pool(self, each_mb: float) -> Iterator[Pool]:
        pool = Pool(self.count(each_mb))
        try:
            yield pool
        except ChildProcessError as error:
            raise LostWorkError(
                f"{error}, as it does when the memory runs out. Each needs up to {each_mb:.0f} MB, so give a smaller "
                f"number as {self.named('cores')}"
            ) from None
        finally:
            pool.close()


def serve() -> None:
    """A worker's life. One thread listens, so that the end of the parent also interrupts a long task."""
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # whatever a library prints must not get into the pipe
    tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        function, arguments = tasks.get()
        answer: tuple[Any, Exception | None]
        try:
            answer = function(*arguments), None
        except Exception as error:
            answer = None, error
        with suppress(BrokenPipeError):
            pickle.dump(answer, answers)
            answers.flush()
