"""`wigglewell evaluate` on one profile with 1e5 and 1e6 rows."""

import math
import tempfile
from pathlib import Path

from common import python

with tempfile.TemporaryDirectory() as folder:
    found = {}
    for rows in (10**5, 10**6):
        with (path := Path(folder, "profile.csv")).open("w") as file:
            file.write("z_nm,ge_fraction\n")
            for z in (40 * i / rows - 20 for i in range(rows)):
                file.write(f"{z:.6f},{0.3 + 0.15 * (math.tanh(2 * z - 10) - math.tanh(2 * z + 10)):.9f}\n")
        found[rows] = min(python("-m", "wigglewell", "evaluate", str(path)) for _ in range(3))
        print(f"{rows} rows: {found[rows][0]:.2f} s, {found[rows][1]:.0f} MB")
time, memory = (large / small for small, large in zip(*found.values(), strict=True))
print(f"ten times the rows take {time:.1f} times the time and {memory:.1f} times the memory")
