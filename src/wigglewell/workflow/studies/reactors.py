"""What the best recipe guarantees in reactors of every sharpness, and what it costs.

The shears that turn up here are not known beforehand, so their bands are computed and not read from files.
"""

import logging
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr
from scipy.optimize import brentq

from wigglewell.design.optimize import solve
from wigglewell.design.problem import Problem
from wigglewell.design.stored import design_result
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.guarantee.worst_case import guarantee
from wigglewell.physics.epm import compute_bands
from wigglewell.predict import views
from wigglewell.predict.predictions import predict
from wigglewell.request.record import Record
from wigglewell.request.request import Request
from wigglewell.storage.record import read_record
from wigglewell.storage.schema import labelled, parameters_of
from wigglewell.workflow.config.settings import REACTOR_CASES
from wigglewell.workflow.studies.series import stacked
from wigglewell.workflow.studies.summary import summary_entries

HIGHEST_SHEAR = 0.005  # that the search tries
SHEAR_STEP = 1e-6  # to which it rounds up
ROUNDS = 2  # of optimising again at the shear that was found
log = logging.getLogger(__name__)


def _guaranteed(record: Record, tolerances: Tolerances) -> float:
    assert record.device
    return guarantee(record.crystal, record.device, tolerances, record.model, compute_bands).splitting_ueV


def _shear_of(record: Record) -> float:
    assert record.device
    return abs(record.device.strain.xy)


def _at_shear(record: Record, shear: float) -> Record:
    assert record.device
    return replace(record, device=record.device.changed({"shear": math.copysign(shear, record.device.strain.xy)}))


def _just_enough(record: Record, tolerances: Tolerances, target_ueV: float) -> Record:
    """The same recipe at the shear that guarantees the target, or at the highest if none does."""

    def excess(shear: float) -> float:
        return _guaranteed(_at_shear(record, shear), tolerances) - target_ueV

    if excess(HIGHEST_SHEAR) < 0:
        return _at_shear(record, HIGHEST_SHEAR)
    root = brentq(excess, 0, HIGHEST_SHEAR, xtol=SHEAR_STEP / 100) if excess(0) < 0 else 0
    return _at_shear(record, round(math.ceil(root / SHEAR_STEP) * SHEAR_STEP, 12))


def least_shear(
    problem: Problem, sheared: xr.Dataset, unsheared: xr.Dataset, tolerances: Tolerances, target_ueV: float
) -> xr.Dataset:
    """From the winner with shear: find the shear that it needs, and optimise it again there.

    Another family of recipes might need less, so this is an upper bound.
    """
    if _guaranteed(read_record(unsheared), tolerances) >= target_ueV:
        return unsheared
    record, coefficients = _just_enough(read_record(sheared), tolerances, target_ueV), sheared.coefficients.values
    rounds = [(record, coefficients, {name: sheared[name].item() for name in ("objective", "status")})]
    for _ in range(ROUNDS):
        assert record.device
        log.info(f"at a shear of {record.device.strain.xy:g}:")
        optimum = solve(replace(problem, device=record.device), progress=log.info, near=[coefficients])
        record = _just_enough(replace(record, crystal=optimum.profile, recipe=optimum.recipe), tolerances, target_ueV)
        coefficients = optimum.best.coefficients
        rounds.append((record, coefficients, {"objective": optimum.best.objective, "status": optimum.status}))
    # A round can slide into a family that gains little from shear.
    record, coefficients, ending = min(reversed(rounds), key=lambda found: _shear_of(found[0]))
    assert record.device
    further = ending | optimum.space.details(coefficients)
    made_for = replace(optimum.problem, device=record.device)
    return design_result(made_for, replace(record, tolerances=tolerances), compute_bands, optimum.space.well, further)


def with_guarantees(
    sweep: xr.Dataset, winners: Sequence[xr.Dataset], axes: tuple[str, ...], tolerances: Tolerances
) -> xr.Dataset:
    """A sweep of these winners, with every quantity of its own model and the guarantee in each other one.

    Its profiles are set to be packed.
    """
    rows, own = [], []
    for record in map(read_record, winners):
        assert record.device
        predictions = predict(
            replace(record, recipe=None), Request(record.device, tolerances=tolerances), compute_bands
        )
        entries = views.quick(views.without(summary_entries(predictions, record.model), ["shuttle"]))
        wanted = [
            key for key, one in entries.items() if key == one.quantity.key or one.quantity.key == "guaranteed_ueV"
        ]
        rows.append({key: entries[key] for key in wanted})
        own.append(predictions[record.model])
    shape = sweep.nu_ueV.shape
    for name, (_, values, attributes) in views.columns(rows, "winner").items():
        sweep[name] = axes, np.reshape(values, shape), attributes
    sweep["notes"] = axes, np.reshape([" ".join(prediction.doubts()) or "none" for prediction in own], shape)
    for name in {"ge_fraction", "recipe_ge_fraction"} & set(sweep):
        sweep[name].encoding["zlib"] = True
    return sweep


def _in_the_reactor_of(winner: Record, other: Record) -> Record:
    return replace(winner, crystal=other.grown_in(winner.growth))


def reactor_sweep(
    winners: Sequence[xr.Dataset], against: Mapping[str, xr.Dataset], tolerances: Tolerances, target_ueV: float
) -> xr.Dataset:
    """`winners` come case by case, each from the least blur to the most."""
    records = list(map(read_record, winners))
    blurs = sorted({record.growth.interdiffusion_nm for record in records})
    axes, shape = {"case": REACTOR_CASES, "blur_nm": blurs}, (len(REACTOR_CASES), len(blurs))
    parameters = (
        {"tolerances": tolerances} | parameters_of({"problem": winners[0]}) | {"against": parameters_of(against)}
    )
    sweep = with_guarantees(stacked("reactor sweep", parameters, axes, winners), winners, tuple(axes), tolerances)
    others = [
        [_guaranteed(grown, tolerances) for grown in map(partial(_in_the_reactor_of, other=other), records)]
        for other in map(read_record, against.values())
    ]
    sweep["against_guaranteed_ueV"] = ("design", *axes), np.reshape(others, (len(against), *shape))
    return labelled(sweep.assign(target_ueV=target_ueV).assign_coords(design=np.array(list(against), str)))


def reactor_csv(sweep: xr.Dataset) -> str:
    """One row for each recipe, with the number that `export --select` takes."""
    frame = sweep.drop_dims(["z", "design"]).rename(made_for_shear="shear").to_dataframe(["case", "blur_nm"])
    shown = [name for name in frame if not name.startswith(("made_for_", "is_", "well_", "target_", "objective"))]
    first, last = ["shear", "guaranteed_ueV", "guaranteed_at_step_ueV"], ["status", "notes"]
    frame = frame[first + [name for name in shown if name not in first + last] + last].assign(model=sweep.model)
    return frame.reset_index().to_csv(index_label="select", float_format="%.6g", lineterminator="\n")
