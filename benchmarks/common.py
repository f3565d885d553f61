"""What the benchmarks share. Import it before NumPy, so that BLAS gets one thread."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

ROOT = Path(__file__).parents[1]
# A process counts its parent's memory as its own peak, so a small one has to start it.
LAUNCHER = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_maxrss, used.ru_utime + used.ru_stime)"""


def seconds(function: Callable[[], object], repeats: int = 3) -> float:
    """The best of several calls."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        function()
        times.append(time.perf_counter() - began)
    return min(times)


class Cost(NamedTuple):
    seconds: float
    processor_s: float
    memory_mb: float  # the peak of its largest process


def timed(command: list[str], folder: str | None = None) -> Cost:
    began = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", LAUNCHER, *command], cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr[-2000:])
    memory, processor_s = map(float, done.stdout.split())
    return Cost(time.perf_counter() - began, processor_s, memory / (2**20 if sys.platform == "darwin" else 2**10))


def python(*arguments: str) -> tuple[float, float]:
    """Run Python. Returns its seconds, and the peak memory of its largest process in MB."""
    cost = timed([sys.executable, *arguments])
    return cost.seconds, cost.memory_mb


def snakemake(folder: str, *arguments: str) -> tuple[float, float]:
    return python("-m", "snakemake", "-s", str(ROOT / "Snakefile"), "-d", folder, *arguments)
