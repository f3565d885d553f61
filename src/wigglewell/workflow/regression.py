"""A fresh result against its baseline.

An optimiser ends in a slightly different place on each machine, so a design that it made again is held only by its
cost. The stored profile is therefore also evaluated with today's objective and physics, which has no such scatter.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from wigglewell.design.optimize import cost_of
from wigglewell.design.problem import Problem
from wigglewell.design.stored import NO_COST, design_result
from wigglewell.errors import WigglewellError
from wigglewell.physics.epm import compute_bands
from wigglewell.request.validation import parse
from wigglewell.storage.netcdf import load, opened
from wigglewell.storage.record import read_record
from wigglewell.workflow.baseline import ALSO_AS_CSV, label_of, stored_as
from wigglewell.workflow.inputs import design_files

TIGHT = 1e-4  # relative, for the numbers of one solve
OF_ONE_SOLVE = ("nu_ueV", "sigma_ueV", "cost")
SEARCHED = 1e-3  # relative, for the others, which can rest on a search or be rounded in a table
FLOORS = {"_ueV": 0.01, "_ueV2": 0.1, "cost": 0.0, "": 1e-5}  # absolute, by the end of a quantity's name
OPTIMISED_AGAIN = 0.005  # relative, for a cost
STANDARD_ERRORS = 4  # by which the medians of two ensembles may differ
VANISHING_NU_UEV = 1.5  # below this, ν is what an optimiser has left of zero, and a cost that reads it is noise
SAME_PROFILE = 1e-8  # in the Ge fraction
MOST_LINES = 6  # for one result


def _moved(quantity: str, today: float, stored: float, tolerance: float) -> Iterator[str]:
    if not (abs(today - stored) <= tolerance or today == stored or (math.isnan(today) and math.isnan(stored))):
        yield f"{quantity} is {today:.7g}, the baseline has {stored:.7g}, and the tolerance is {tolerance:.2g}"


def _place(variable: xr.DataArray, index: tuple[int, ...]) -> str:
    places = [f"{dim} {variable[dim].values[i]}" for dim, i in zip(variable.dims, index, strict=True)]
    return f" at {', '.join(places)}" if places else ""


def _same_numbers(today: xr.Dataset, stored: xr.Dataset) -> Iterator[str]:
    """Yield the largest difference in each quantity that the baseline has. Of its texts, only a verdict counts."""
    for key, old in stored.data_vars.items():
        name = str(key)
        if name not in today or today[name].shape != old.shape:
            yield f"{name} is missing, or has another size than in the baseline"
        elif name == "verdict":
            for index in zip(*np.nonzero(today[name].values != old.values), strict=True):
                yield f"{name}{_place(old, index)} is {today[name].values[index]}, the baseline has {old.values[index]}"
        elif old.dtype.kind in "fiub" and today[name].dtype.kind in "fiub" and old.size:
            new, before = today[name].values.astype(float), old.values.astype(float)
            floor = next(floor for ending, floor in FLOORS.items() if name.endswith(ending))
            tolerance = np.maximum((TIGHT if name in OF_ONE_SOLVE else SEARCHED) * abs(np.nan_to_num(before)), floor)
            with np.errstate(invalid="ignore"):
                excess = np.where(np.isnan(new) != np.isnan(before), np.inf, abs(new - before) - tolerance)
            index = np.unravel_index(np.nan_to_num(excess, nan=-1).argmax(), old.shape)
            yield from _moved(name + _place(old, tuple(map(int, index))), new[index], before[index], tolerance[index])


def _same_medians(today: xr.Dataset, stored: xr.Dataset) -> Iterator[str]:
    for name in ("nu_ueV", "sigma_ueV"):
        new, old = (data[f"run_{name}"].dropna("run").values for data in (today, stored))
        spread = max(new.std(ddof=1), old.std(ddof=1))
        error = math.sqrt(math.pi / 2) * spread * math.sqrt(1 / len(new) + 1 / len(old))
        tolerance = STANDARD_ERRORS * error + OPTIMISED_AGAIN * np.median(old) + FLOORS["_ueV"]
        yield from _moved(f"the runs' median of {name}", float(np.median(new)), float(np.median(old)), tolerance)


def _same_optimum(today: xr.Dataset, stored: xr.Dataset) -> Iterator[str]:
    """Compare one design, or one point of a series, with the stored outcome of the same optimisation."""
    if all("run" in data.dims and data.run_nu_ueV.count() > 1 for data in (today, stored)):
        yield from _same_medians(today, stored)
        return
    if stored.nu_ueV < VANISHING_NU_UEV:
        yield from _moved("nu_ueV", today.nu_ueV.item(), stored.nu_ueV.item(), VANISHING_NU_UEV)
    else:
        cost = stored.objective.item()
        yield from _moved("the optimised cost", today.objective.item(), cost, OPTIMISED_AGAIN * abs(cost))
    if today.status == "infeasible" and stored.status != "infeasible":
        yield f"status is infeasible, and the baseline has {stored.status.item()}"


def _scalars(design: xr.Dataset) -> xr.Dataset:
    """A design's arrays follow from these, and would only repeat the news."""
    return design.drop_dims([dim for dim in design.dims if dim != "probability"])


def _evaluated_again(today: xr.Dataset, stored: xr.Dataset) -> Iterator[str]:
    problem, recipe = parse(Problem, today.parameters), read_record(stored).recipe
    assert recipe
    if recipe.ge.shape != problem.well.base.shape:
        yield "the well has another size than in the baseline"
        return
    record = replace(read_record(today), recipe=recipe, crystal=problem.growth.grow(recipe))
    cost = {"cost": ((), cost_of(record.crystal, problem), NO_COST)} if stored.nu_ueV >= VANISHING_NU_UEV else {}
    again = _scalars(design_result(problem, record, compute_bands, problem.well, cost))
    kept = [name for name in stored.data_vars if name in again.data_vars]
    leading_first = sorted(kept, key=lambda name: name not in OF_ONE_SOLVE)
    yield from (f"for the stored profile, {line}" for line in _same_numbers(again, stored[leading_first]))


def _same_design(today: xr.Dataset, stored: xr.Dataset) -> Iterator[str]:
    if ("objective" in today) != ("objective" in stored):
        yield "it is optimised, and the baseline's is not" if "objective" in today else "it is no longer optimised"
    elif "objective" in stored:
        yield from _same_optimum(today, stored)
        yield from _evaluated_again(today, stored)
    else:
        yield from _same_numbers(today, _scalars(stored))


def _same_series(today: xr.Dataset, stored: xr.Dataset) -> Iterator[str]:
    axes = stored.objective.dims
    if today.objective.dims != axes or not all(np.array_equal(today[axis], stored[axis]) for axis in axes):
        yield "it has other points than the baseline"
        return
    for index in np.ndindex(stored.objective.shape):
        point = dict(zip(axes, index, strict=True))
        lines = _same_optimum(today.isel(point), stored.isel(point))
        yield from (f"{_place(stored.objective, index).strip()}, {line}" for line in lines)


def _has_scattered(design_file: str) -> bool:
    """Whether the optimiser has ended at another profile than the stored one."""
    if not Path(design_file).is_file():
        return False
    if not stored_as(design_file).is_file():  # another study's, which has no baseline
        return "objective" in load(design_file)
    today, stored = load(design_file), load(stored_as(design_file))
    if "objective" not in stored:
        return False
    new, old = today.ge_fraction.values, stored.ge_fraction.values
    return new.shape != old.shape or not np.allclose(new, old, rtol=0, atol=SAME_PROFILE)


def _same_table(today: xr.Dataset, stored: xr.Dataset, study: str) -> Iterator[str]:
    """The row of a design that has scattered is left to that design's own comparison."""
    if "design" in stored.dims and "design" in today.dims:
        names, now = stored.design.values.tolist(), today.design.values.tolist()
        yield from (f"the design {name} of the baseline is gone" for name in names if name not in now)
        files = dict(zip(names, design_files(study, names), strict=True))
        kept = [name for name in names if name in now and not _has_scattered(files[name])]
        today, stored = today.sel(design=kept), stored.sel(design=kept)
    for axis, old in stored.coords.items():
        is_numeric = axis in today.coords and old.dtype.kind == "f"
        if is_numeric and not (today[axis].shape == old.shape and np.allclose(today[axis], old)):
            yield f"its values of {axis} are not the baseline's"
            return
    yield from _same_numbers(today, stored)


def _read_table(path: Path) -> xr.Dataset:
    """Its rows go by their first cell, if that is a text which tells them apart."""
    try:
        frame = pd.read_csv(path, dtype={"design": str}).rename_axis("row")
    except ValueError as error:
        raise WigglewellError(f"{path}: it cannot be read as a table ({error})") from None
    first = frame.iloc[:, 0]
    is_name = first.is_unique and not pd.api.types.is_numeric_dtype(first)
    frame = frame.set_index(first.name) if is_name else frame
    columns = {name: (frame.index.name, frame[name].to_numpy()) for name in frame}
    return xr.Dataset(columns, {frame.index.name: frame.index.to_numpy()})


def _read_arrays(path: Path) -> xr.Dataset:
    """A user's rule may have written it."""
    with opened(path, foreign=True) as data:
        return data.load()


def _compared(result: Path) -> Iterator[str]:
    study = result.parts[1]
    if result.suffix == ".csv":
        today, stored = _read_table(result), _read_table(stored_as(result))
        if result.name == "claims.csv":  # its numbers scatter with the ensembles
            yield from _same_numbers(today, stored[["verdict"]])
        elif not (result.stem in ALSO_AS_CSV and "objective" in load(stored_as(result).with_suffix(".nc"))):
            yield from _same_table(today, stored, study)
        return
    today, stored = _read_arrays(result), _read_arrays(stored_as(result))
    kind = stored.attrs.get("kind")
    if kind == "design":
        yield from _same_design(today, stored)
    elif kind == "comparison of studies":  # it holds processor times, and designs that are compared on their own
        yield from _same_numbers(today, stored[["well_width_nm"]])
    elif kind and "objective" in stored and "objective" in today:
        yield from _same_series(today, stored)
    else:
        yield from _same_table(today, stored, study)


def moved_numbers(result: str | Path) -> list[str]:
    """Return a phrase for each number of a result that differs from the baseline's by more than its tolerance."""
    return list(_compared(Path(result)))


def report(moved: Mapping[str, list[str]], command: str) -> str:
    lines = ["These results differ from the baseline."]
    for result, phrases in moved.items():
        lines += [f"  {label_of(result)}: {phrase}." for phrase in phrases[:MOST_LINES]]
        if further := phrases[MOST_LINES:]:
            lines.append(f"  {label_of(result)}: {len(further)} more of its numbers have moved.")
    return "\n".join([*lines, f"If the change is meant, run `{command}` with the same config to store them."])
