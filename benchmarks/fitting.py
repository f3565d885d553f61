"""`wigglewell fit` on a few dots and on large maps with errors, against `wigglewell evaluate`."""

from common import ROOT, python  # isort: skip

import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(ROOT / "tests"))
import chips  # type: ignore[import-not-found]

PROFILE = str(ROOT / "tests/data/profiles/b_reliable.csv")


def best(*arguments: str, repeats: int = 5) -> tuple[float, float]:
    return min(python("-m", "wigglewell", *arguments) for _ in range(repeats))


rng, base = np.random.default_rng(0), best("evaluate", PROFILE)[0]
with tempfile.TemporaryDirectory() as folder:
    np.savetxt(file := str(Path(folder) / "chip.csv"), chips.dots(rng, 20, 1), header="splitting (ueV)", comments="")
    found = {"20 dots": best("fit", file), "20 dots and a profile": best("fit", file, "--profile", PROFILE)}
    for length_nm in (300, 3000):
        values = chips.with_errors(rng, chips.scan(rng, positions := chips.sheet(length_nm, 40, 2), 1)).values()
        np.savetxt(file, np.c_[positions, *values], delimiter=",", header="x_nm,y_nm,splitting_ueV,error", comments="")
        found[f"{len(positions)} points"] = best("fit", file, repeats=1)
for name, (elapsed, memory) in found.items():
    print(f"{name}: {elapsed:.1f} s, {elapsed / base:.1f} times evaluate, {memory:.0f} MB")
