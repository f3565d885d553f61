"""One problem optimised again for each value of a parameter."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import xarray as xr

from wigglewell.analysis.designs import optimized_design
from wigglewell.design.problem import Problem
from wigglewell.physics.bands import BandSource
from wigglewell.storage.schema import result

KEPT = ["ge_fraction", "nu_ueV", "sigma_ueV", "mean_ge_fraction", "max_slope_per_nm", "objective", "status"]


def stacked(kind: str, parameters: Any, axis: str, values: Sequence[Any], designs: Sequence[xr.Dataset]) -> xr.Dataset:
    """Designs in one well, along a new axis."""
    stack = xr.concat([design[KEPT] for design in designs], axis, data_vars="all").assign_coords({axis: list(values)})
    return result(kind, parameters, {**stack.variables, "well_width_nm": designs[0].well_width_nm.item()})


def budget_sweep(problem: Problem, budgets: Sequence[float], bands: BandSource) -> xr.Dataset:
    designs = [optimized_design(replace(problem, budget=budget), bands) for budget in budgets]
    return stacked("budget sweep", {"problem": problem, "budgets": budgets}, "budget", budgets, designs)
