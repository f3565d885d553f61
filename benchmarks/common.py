"""What the benchmarks share. Import it before NumPy, so that BLAS gets one thread."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

ROOT = Path(__file__).parents[1]
# A process counts its parent's memory as its own peak, so a small one has to start it.
LAUNCHER = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


def seconds(function: Callable[[], object], repeats: int = 3) -> float:
    """The best of several calls."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        function()
        times.append(time.perf_counter() - began)
    return min(times)


def python(*arguments: str) -> tuple[float, float]:
    """Run Python. Returns its seconds, and the peak memory of its largest process in MB."""
    began = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", LAUNCHER, sys.executable, *arguments], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr[-2000:])
    return time.perf_counter() - began, int(done.stdout) / (2**20 if sys.platform == "darwin" else 2**10)


def snakemake(folder: str, *arguments: str) -> tuple[float, float]:
    return python("-m", "snakemake", "-s", str(ROOT / "Snakefile"), "-d", folder, *arguments)
