"""What the benchmarks share. Import it before NumPy, so that BLAS gets one thread."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

ROOT = Path(__file__).parents[1]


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
    command = [sys.executable, *arguments]
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"this failed: {' '.join(command)}")
    return time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def snakemake(folder: str, *arguments: str) -> tuple[float, float]:
    return python("-m", "snakemake", "-s", str(ROOT / "Snakefile"), "-d", folder, *arguments)
