"""How a result holds an ensemble: beside a variable of the typical run lies `run_<name>`, with the axis `run`."""

import numpy as np
import xarray as xr

from wigglewell.physics.constants import Array

RUN_RANGE = (0.05, 0.95)  # the quantiles between which "the range of our runs" lies


def runs_of(data: xr.Dataset, name: str) -> Array:
    """One design's variable with a row for each run that has a value. A design without an ensemble is one run."""
    if f"run_{name}" not in data:
        return data[name].values[None]
    return data[f"run_{name}"].dropna("run").transpose("run", ...).values


def range_of(runs: Array) -> Array:
    """The low and the high end of the runs, which lie along the first axis."""
    return np.quantile(runs, RUN_RANGE, axis=0)
