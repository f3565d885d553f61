"""One problem optimised again for each value of a parameter."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.design.problem import Problem
from wigglewell.design.stored import optimized_design
from wigglewell.physics.bands import BandSource
from wigglewell.storage.record import read_record, write_records
from wigglewell.storage.schema import labelled, result

KEPT = ("nu_ueV", "sigma_ueV", "mean_ge_fraction", "max_slope_per_nm", "objective", "status")


def stacked(kind: str, parameters: Any, axes: Mapping[str, Sequence[Any]], designs: Sequence[xr.Dataset]) -> xr.Dataset:
    """Designs in one well, along new axes of which the last runs fastest."""
    sizes, first = {name: len(values) for name, values in axes.items()}, designs[0]
    variables = {name: list(values) for name, values in axes.items()} | write_records(
        list(map(read_record, designs)), sizes
    )
    for name in KEPT:
        variables[name] = tuple(sizes), np.reshape([design[name].item() for design in designs], tuple(sizes.values()))
        if f"run_{name}" in first:
            runs = [design[f"run_{name}"].values for design in designs]
            variables[f"run_{name}"] = (*sizes, "run"), np.reshape(runs, (*sizes.values(), -1))
    return result(kind, parameters, variables | {"well_width_nm": first.well_width_nm.item()}, model=first.model)


def budget_sweep(problem: Problem, budgets: Sequence[float], bands: BandSource) -> xr.Dataset:
    designs = [optimized_design(replace(problem, budget=budget), bands) for budget in budgets]
    return stacked("budget sweep", {"problem": problem, "budgets": budgets}, {"budget": budgets}, designs)


def _with_room_for(batch: xr.Dataset, runs: int) -> xr.Dataset:
    if "run" not in batch.dims:
        return batch
    numbered = batch.assign_coords(run=range(batch.sizes["run"]))
    padded = numbered.reindex(run=range(runs), fill_value={"run_status": ""}).drop_vars("run")
    for variable in padded.data_vars.values():
        if "run" in variable.dims:
            variable.attrs["missing"] = "beyond the size of a budget's ensemble"
    return padded


def joined_budget_sweep(batches: Sequence[xr.Dataset]) -> xr.Dataset:
    """One sweep, from those of several jobs."""
    runs = max(batch.sizes.get("run", 1) for batch in batches)
    padded = [_with_room_for(batch, runs) for batch in batches]
    sweep = xr.concat(padded, "budget", data_vars="minimal", coords="minimal", compat="equals", join="exact")
    parameters = json.loads(sweep.parameters) | {"budgets": sweep.budget.values}
    return result("budget sweep", parameters, sweep.drop_encoding().variables, model=sweep.model)


def cutoff_sweep(problem: Problem, cutoffs: Sequence[float], bands: BandSource) -> xr.Dataset:
    """The largest ν, and the largest ν/σ, at each cutoff."""
    goals = ["max_deterministic", "reliable"]
    problems = [replace(problem, objective=goal, cutoff=cutoff) for goal in goals for cutoff in cutoffs]
    designs = [optimized_design(one, bands) for one in problems]
    both = stacked(
        "cutoff sweep", {"problem": problem, "cutoffs": cutoffs}, {"goal": goals, "cutoff": cutoffs}, designs
    )
    return labelled(both.assign(k1=bands(problem.device.strain).k1))


def pareto_front(problem: Problem, points: int, bands: BandSource) -> xr.Dataset:
    """From the smallest σ to the largest ν. Each point in between beats one on the chord from end to end."""
    ends = [optimized_design(replace(problem, objective=name), bands) for name in ("min_disorder", "max_deterministic")]
    first, last = (np.array([end.nu_ueV, end.sigma_ueV]) for end in ends)
    chord = np.linspace(first, last, points)[1:-1]
    aims = [{"nu_ueV": nu, "sigma_ueV": sigma} for nu, sigma in chord.tolist()]
    between = [optimized_design(replace(problem, objective="trade_off", options=aim), bands) for aim in aims]
    parameters = {"problem": problem, "points": points}
    return stacked("Pareto front", parameters, {"point": range(points)}, [ends[0], *between, ends[1]])
