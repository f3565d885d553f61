"""Two studies' designs side by side, and how each method gets to its result."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import xarray as xr

from wigglewell.design.optimize import solve
from wigglewell.design.problem import Problem
from wigglewell.physics.bands import BandSource
from wigglewell.storage.record import read_record, write_records
from wigglewell.storage.schema import result

METHODS = ("frozen", "adjoint", "barrier")


def one_start(problem: Problem, method: str) -> Problem:
    if method == "barrier":
        return replace(problem, optimizer=replace(problem.optimizer, method=method, starts=1))
    return replace(problem, optimizer=replace(problem.optimizer, method="penalty", gradient=method))


def versus(
    studies: Mapping[str, Mapping[str, xr.Dataset]], problems: Mapping[str, Problem], bands: BandSource
) -> xr.Dataset:
    """Profiles are interpolated to the first one's grid. A history that ends early repeats its last row."""
    rows = [[designs[name] for name in problems] for designs in studies.values()]
    first, both = rows[0][0], ("study", "design")
    races = [np.array(solve(one_start(p, method), bands).best.history) for p in problems.values() for method in METHODS]
    longest = max(map(len, races))
    padded = np.array([np.pad(race, ((0, longest - len(race)), (0, 0)), "edge") for race in races])
    history, along = padded.reshape(len(problems), len(METHODS), longest, 4), ("design", "optimizer", "iteration")
    variables = {name: (both, [[d[name].item() for d in row] for row in rows]) for name in ("nu_ueV", "sigma_ueV")} | {
        "study": list(studies),
        "design": list(problems),
        "optimizer": list(METHODS),
        **write_records([read_record(d) for row in rows for d in row], {"study": len(rows), "design": len(problems)}),
        "well_width_nm": first.well_width_nm.item(),
        "history_seconds": (along, history[..., 2]),
        "history_objective": (along, history[..., 3]),
    }
    return result("comparison of studies", {"problems": dict(problems)}, variables, model=read_record(first).model)
