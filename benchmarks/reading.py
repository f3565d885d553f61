"""How time and memory grow with a file, and how quickly one past a limit is refused."""

import math
import subprocess
import sys
import tempfile
from pathlib import Path

from common import python, seconds


def profile(rows: int) -> str:
    places = (40 * i / rows - 20 for i in range(rows))
    lines = (f"{z:.6f},{0.3 + 0.15 * (math.tanh(2 * z - 10) - math.tanh(2 * z + 10)):.9f}\n" for z in places)
    return "z_nm,ge_fraction\n" + "".join(lines)


def timed(command: str, path: Path, text: str, status: int) -> float:
    def run() -> None:
        done = subprocess.run([sys.executable, "-m", "wigglewell", command, path], capture_output=True, text=True)
        assert done.returncode == status and (status == 0 or "limit" in done.stderr), done.stderr

    path.write_text(text, encoding="utf-8")
    return seconds(run)


WIDE = ",".join(f"c{i}" for i in range(200_000)) + "\n" + (",".join(["120.5"] * 200_000) + "\n") * 3
TOO_LARGE = {
    "fit, 3 million values": "E (ueV)\n" + "120.5\n" * 3_000_000,
    "fit, 200,000 values in one line": ",".join(["120.5"] * 200_000),
    "fit, 200,000 columns": WIDE,
    "evaluate, 200,000 columns": WIDE,
    "evaluate, 200,000 columns between spaces": WIDE.replace(",", " "),
    "evaluate, 3 million rows": "z_nm,Ge\n" + "1.5,0.3\n" * 3_000_000,
}

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "table.csv")
    least = timed("fit", path, "E (ueV)\n100\n140\n210\n", status=0)
    print(f"the fit of three values: {least:.2f} s")
    for name, text in TOO_LARGE.items():
        print(f"{name}: refused in {timed(name.partition(',')[0], path, text, status=2) / least:.1f} times that")
    found = {}
    for rows in (10**5, 10**6):
        path.write_text(profile(rows), encoding="utf-8")
        found[rows] = min(python("-m", "wigglewell", "evaluate", str(path)) for _ in range(2))
        print(f"evaluate, {rows} rows: {found[rows][0]:.2f} s, {found[rows][1]:.0f} MB")
time, memory = (large / small for small, large in zip(*found.values(), strict=True))
print(f"ten times the rows take {time:.1f} times the time and {memory:.1f} times the memory")
