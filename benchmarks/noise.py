"""How often the truth lies within two stated errors of ν, and the stated error over the real one, on processed data."""

from common import ROOT  # isort: skip

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np

sys.path.insert(0, str(ROOT / "tests"))
from processed import NOISES, PROCESSES, WELLS, errors  # type: ignore[import-not-found]

COPIES, MODELS = int(sys.argv[1]) if sys.argv[1:] else 100, sys.argv[2:] or ["local", "exact", "atomistic"]


def line(case: tuple[str, str]) -> str:
    cells = []
    for noise in NOISES:
        for miss, stated in errors(case[0], noise, case[1], COPIES, MODELS).values():
            cells.append(f"{np.mean(abs(miss) < 2 * stated):4.0%} {np.median(stated) / np.sqrt(np.mean(miss**2)):.1f}")
    return f"{case[0]:7}{case[1]:18}" + " | ".join(cells)


if __name__ == "__main__":
    print(f"Columns: {', '.join(NOISES)} noise, each in {', '.join(MODELS)}")
    with ProcessPoolExecutor(2) as pool:
        print(*pool.map(line, product(WELLS, PROCESSES)), sep="\n")
