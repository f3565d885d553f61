"""Many runs of the paper's optimiser, which differ only as much as two processors do.

That optimiser stalls at a place that depends on rounding, so one run is a random draw. The distribution of the runs
is the same on every machine, provided that each start is nudged by more than the machines differ. The largest such
difference is one part in 1e7, in the effective masses, and `NUDGE` changes a start by about one part in 1e6.
"""

import numpy as np

from wigglewell.physics.constants import Array

NUDGE = 1e-8  # √nm, the standard deviation of the change in each of the start's coefficients


def nudge(seed: int, run: int, size: int) -> Array:
    """What a run adds to the paper's start. Run 0 adds nothing, and no run depends on the ensemble's size."""
    if run == 0:
        return np.zeros(size)
    return NUDGE * np.random.default_rng([seed, run]).standard_normal(size)


def most_typical(numbers: Array, is_feasible: Array) -> int:
    """The run whose `numbers` (one row for each run) lie nearest to their medians, in standard deviations.

    It is feasible if at least half of the runs are, and infeasible otherwise.
    """
    spread = numbers.std(axis=0)
    deviations = (numbers - np.median(numbers, axis=0)) / np.where(spread > 0, spread, 1)
    distances = (deviations**2).sum(axis=1)
    is_like_most = is_feasible == (is_feasible.mean() >= 0.5)
    return int(np.where(is_like_most, distances, np.inf).argmin())
