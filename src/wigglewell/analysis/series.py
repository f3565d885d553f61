"""One problem optimised again for each value of a parameter."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.analysis.designs import optimized_design
from wigglewell.design.problem import Problem
from wigglewell.physics.bands import BandSource
from wigglewell.storage.schema import labelled, result

KEPT = [
    "ge_fraction",
    "recipe_ge_fraction",
    "nu_ueV",
    "sigma_ueV",
    "mean_ge_fraction",
    "max_slope_per_nm",
    "objective",
    "status",
]


def stacked(kind: str, parameters: Any, axis: str, values: Sequence[Any], designs: Sequence[xr.Dataset]) -> xr.Dataset:
    """Designs in one well, along a new axis."""
    stack = xr.concat(
        [design[[name for name in KEPT if name in design]] for design in designs], axis, data_vars="all"
    ).assign_coords({axis: list(values)})
    return result(kind, parameters, {**stack.variables, "well_width_nm": designs[0].well_width_nm.item()})


def budget_sweep(problem: Problem, budgets: Sequence[float], bands: BandSource) -> xr.Dataset:
    designs = [optimized_design(replace(problem, budget=budget), bands) for budget in budgets]
    return stacked("budget sweep", {"problem": problem, "budgets": budgets}, "budget", budgets, designs)


def cutoff_sweep(problem: Problem, cutoffs: Sequence[float], bands: BandSource) -> xr.Dataset:
    """The largest ν, and the largest ν/σ, at each cutoff."""
    kind, parameters, goals = (
        "cutoff sweep",
        {"problem": problem, "cutoffs": cutoffs},
        ["max_deterministic", "reliable"],
    )

    def sweep(goal: str) -> xr.Dataset:
        designs = [optimized_design(replace(problem, objective=goal, cutoff=cutoff), bands) for cutoff in cutoffs]
        return stacked(kind, parameters, "cutoff", cutoffs, designs)

    both = stacked(kind, parameters, "goal", goals, [sweep(goal) for goal in goals])
    return labelled(both.assign(k1=bands(problem.device.strain).k1))


def pareto_front(problem: Problem, points: int, bands: BandSource) -> xr.Dataset:
    """From the smallest σ to the largest ν. Each point in between beats one on the chord from end to end."""
    ends = [optimized_design(replace(problem, objective=name), bands) for name in ("min_disorder", "max_deterministic")]
    first, last = (np.array([end.nu_ueV, end.sigma_ueV]) for end in ends)
    chord = np.linspace(first, last, points)[1:-1]
    aims = [{"nu_ueV": nu, "sigma_ueV": sigma} for nu, sigma in chord.tolist()]
    between = [optimized_design(replace(problem, objective="trade_off", options=aim), bands) for aim in aims]
    parameters = {"problem": problem, "points": points}
    return stacked("Pareto front", parameters, "point", range(points), [ends[0], *between, ends[1]])
