"""On synthetic chips: how often a fit's 90 % intervals hold the truth, and their width over the estimates' spread."""

from common import ROOT  # isort: skip

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np

sys.path.insert(0, str(ROOT / "tests"))
from chips import CASES, QUANTITIES, trials  # type: ignore[import-not-found]

CHIPS = int(sys.argv[1]) if sys.argv[1:] else 500


def line(case: tuple[str, int]) -> str:
    found, records = trials(*case, CHIPS)
    cells = [f"{covered:4.0%} {width:.2f}" for covered, width in found.values()]
    cells += [f"{np.mean([bool(one[key]) for one in records]):4.0%}" for key in ("nu_differs_from_zero", "warnings")]
    if len(lengths := [one["dot_length_nm"] for one in records if one["dot_length_nm"]]) > CHIPS / 2:
        cells.append("{:.0f}, {:.0f}, {:.0f}".format(*np.percentile(lengths, [5, 50, 95])))
    return f"{case[0]:19}{case[1]} | " + " | ".join(cells)


if __name__ == "__main__":
    print(f"case, ν/σ | {' | '.join(QUANTITIES)} | ν differs | warned | 5, 50 and 95 % of the lengths, truly 18 nm")
    with ProcessPoolExecutor(2) as pool:
        for text in pool.map(line, product(sys.argv[2:] or CASES, (0, 1, 3, 8))):
            print(text, flush=True)
