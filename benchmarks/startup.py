"""`wigglewell evaluate` on a usual file, against a process that only imports the libraries that it needs."""

import subprocess
import sys
from functools import partial

from common import ROOT, seconds

COMMANDS = {
    "imports": ["-c", "import numpy, scipy.interpolate, scipy.linalg, scipy.optimize, scipy.special"],
    "evaluate": ["-m", "wigglewell", "evaluate", str(ROOT / "tests/data/profiles/b_reliable.csv")],
    "--help": ["-m", "wigglewell", "--help"],
}
best = dict.fromkeys(COMMANDS, float("inf"))
for _ in range(10):
    for name, command in COMMANDS.items():
        run = partial(subprocess.run, [sys.executable, *command], capture_output=True, check=True)
        best[name] = min(best[name], seconds(run, 1))
for name, elapsed in best.items():
    print(f"{name}: {elapsed:.2f} s, {elapsed / best['imports']:.2f} times the imports")
listing = subprocess.run(
    [sys.executable, "-X", "importtime", *COMMANDS["--help"]], capture_output=True, text=True
).stderr
print(f"--help imports NumPy or SciPy: {'numpy' in listing or 'scipy' in listing}")
