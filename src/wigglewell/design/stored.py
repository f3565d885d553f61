"""A design: one profile with its state and coupling.

Many short jobs import this, so what few of them need loads late.
"""

import json
import logging
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from wigglewell.design.declarations import Objective
from wigglewell.design.optimize import Optimum, cost_of
from wigglewell.design.problem import Problem
from wigglewell.design.widths import best_design
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.parameters import to_json
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import K_UNIT
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL
from wigglewell.physics.models.base import Solution
from wigglewell.physics.shapes import Shape
from wigglewell.physics.well import Profile, Well
from wigglewell.predict import views
from wigglewell.predict.cautions import FRAGILE, cautions
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.predictor import Predictor
from wigglewell.request.record import Record
from wigglewell.request.request import Request
from wigglewell.storage.record import write_records
from wigglewell.storage.schema import result

if TYPE_CHECKING:
    from wigglewell.predict.evaluation import Evaluation

OF_A_FILE = ("uncertainties", "without_shear")  # the parts that only a user's own profile has
OF_ONE_SOLVE = ("law", "solver", "solution")
OF_EACH_RUN = ("nu_ueV", "sigma_ueV", "objective", "mean_ge_fraction", "status", "pseudo_real_ueV2", "pseudo_imag_ueV2")
NO_COST = {"missing": "where one of the scenarios holds no electron"}
log = logging.getLogger(__name__)


def _spectrum(profile: Profile, state: Solution) -> dict[str, Any]:
    """|∫ e^(−ikz) U ψ² dz|², up to just past 2k0."""
    padded = 8 * len(profile.ge)
    k = 2 * np.pi * np.fft.rfftfreq(padded, profile.grid.step)
    shown = k < 2 * K_UNIT
    return {"k": k[shown], "psd": ("k", abs(np.fft.rfft(state.potential * state.density, padded))[shown] ** 2)}


def _measures(profile: Profile, well: Well | None) -> dict[str, float]:
    """Without a `well`, the mean Ge is taken between the interfaces."""
    return {
        "mean_ge_fraction": well.budget_weights @ profile.ge if well else profile.ge[profile.grid.inside].mean(),
        "max_slope_per_nm": abs(np.diff(profile.ge)).max() / profile.grid.step,
    }


def _prediction(record: Record, bands: BandSource, request: Request = Request()) -> Prediction:
    assert record.device
    own = replace(request, device=record.device, tolerances=record.tolerances or Tolerances())
    return Prediction.of(record, own, record.model, bands)


def _described(record: Record, predictor: Predictor, well: Well | None) -> dict[str, Any]:
    state, solver = predictor.part("solution"), predictor.part("solver")
    entries = {
        key: one for key, one in views.quick(views.entries(predictor)).items() if one.quantity.needs_only(OF_ONE_SOLVE)
    }
    return {
        **_spectrum(record.crystal, state),
        **solver.details(state, record.crystal.ge),
        **write_records([record]),
        **({"base_ge_fraction": ("z", well.base)} if well else {}),
        "potential_meV": ("z", state.potential),
        "density": ("z", state.density / record.crystal.grid.step),
        "energy_meV": state.energy,
        "delta_real_ueV": 1e3 * state.delta.real,
        "delta_imag_ueV": 1e3 * state.delta.imag,
        "gamma_ueV2": 1e6 * state.gamma,
        **views.variables(entries),
        **_measures(record.recipe or record.crystal, well),
        "status": record.status or "fixed",
        "notes": " ".join(state.warnings) or "none",
    }


def described(record: Record, bands: BandSource, well: Well | None = None) -> dict[str, Any]:
    """The variables of every design file that one solve from scratch gives."""
    return _described(record, _prediction(record, bands), well)


def _warnings(prediction: Prediction) -> list[str]:
    """The model's doubts, where its guarantee flatters, and whether a monolayer step ruins that."""
    usual, at_step = prediction.attempt("as_planned"), prediction.attempt("guarantee_at_step")
    found = [*prediction.doubts(), *cautions(prediction, is_recipe=bool(prediction.growth))]
    if not (usual and at_step and at_step.splitting_ueV < FRAGILE * usual.splitting_ueV):
        return found
    return [
        *found,
        f"A monolayer step under the dot lowers the {prediction.model} model's guarantee to "
        f"{at_step.splitting_ueV:.0f} µeV. To design against that, give --step and --robust.",
    ]


def design_result(
    parameters: Any,
    record: Record,
    bands: BandSource,
    well: Well | None,
    further: dict[str, Any],
    request: Request = Request(),
    **attrs: Any,
) -> xr.Dataset:
    """A design with every quantity of its own model, and with the conditions under which those hold."""
    prediction = _prediction(record, bands, request)
    quantities = views.variables(
        views.apart_from_the_need(views.without(views.entries(prediction), (*OF_A_FILE, "shuttle")))
    )
    if prediction.sampling:
        quantities |= views.variables({key: one for key, one in views.error_entries(prediction).items() if one.read()})
    variables = _described(record, prediction, well) | quantities | further
    conditions = {"model": record.model, "tolerances": to_json(prediction.tolerances)}
    return result("design", parameters, variables, **conditions, warnings="\n".join(_warnings(prediction)), **attrs)


def shaped_design(
    shape: Shape, well: Well, device: Device, bands: BandSource = compute_bands, model: str = DEFAULT_MODEL
) -> xr.Dataset:
    """A profile that a formula gives."""
    k1 = bands(device.strain).k1
    profile = shape.profile(well, k1)
    record, parameters = (
        Record(profile, profile, Growth(), device, model),
        {"shape": shape, "well": well, "device": device},
    )
    return design_result(parameters, record, bands, well, {"wiggle_amplitude": shape.amplitude(well, k1)})


def _drawn(found: "Evaluation") -> dict[str, Any]:
    from wigglewell.predict.rough import Rough
    from wigglewell.storage.landscapes import write_dots

    variables = _described(found.record, found.chosen, well=None)
    if isinstance(rough := found.chosen, Rough):
        variables |= write_dots(rough.dots, rough.wafer.axes)
    if points := found.points:
        variables |= {"point_z": ("file_point", points.z), "point_ge_fraction": ("file_point", points.ge)}
        variables |= {} if points.cap_nm is None else {"cap_z": points.cap_nm}
    return variables


def drawn_design(found: "Evaluation") -> xr.Dataset:
    """Only what the figure of a user's profile shows, which takes no further solve."""
    return result("design", {"device": found.device}, _drawn(found), model=found.model)


def evaluated_design(found: "Evaluation", parameters: dict[str, Any]) -> xr.Dataset:
    """A user's profile with every key of its JSON. A list of sentences, or a nested key, becomes an attribute."""
    record, entries = found.to_dict(), found.entries
    variables = _drawn(found) | views.variables(entries, record)
    variables["strain"] = ("row", "column"), record.pop("strain")
    variables["scenarios"] = "scenario", record.pop("scenarios")
    attrs = {"model": record.pop("model"), "tolerances": to_json(found.tolerances)}
    attrs |= {key: "\n".join(record.pop(key)) for key in ("assumptions", "warnings")}
    attrs |= {key: record.pop(key) for key in ("verdict", "trusted_model")}
    for key in [key for key in record if key not in entries]:
        if isinstance(record[key], dict | list):
            attrs[key] = json.dumps(record[key])
        elif record[key] is None:
            variables[key] = (), np.nan, {"missing": "where none was given"}
        else:
            variables[key] = record[key]
    conditions = {"device": found.device, "growth": found.growth, "tolerances": found.tolerances}
    return result("design", parameters | conditions, variables, **attrs)


def _history(optimum: Optimum) -> dict[str, Any]:
    best = optimum.best
    columns = zip(("stage", "evaluations", "seconds", "objective"), zip(*best.history, strict=True), strict=True)
    return {f"history_{name}": ("iteration", list(values)) for name, values in columns} | {
        "objective": best.objective,
        "coefficients": ("term", best.coefficients),
        **optimum.space.details(best.coefficients),
        "optimality": best.optimality,
        "start_objective": ("start", [run.objective for run in optimum.runs]),
        "start_evaluations": ("start", [run.history[-1].evaluations for run in optimum.runs]),
        "start_optimality": ("start", [run.optimality for run in optimum.runs]),
        "start_stop_reason": ("start", [run.stop_reason for run in optimum.runs]),
        "status": optimum.status,
        "scenarios": ("scenario", list(map(str, optimum.scenarios))),
    }


def _value(variable: Any) -> Any:
    """A variable is either a plain value, or its dimensions, its value and its attributes."""
    return variable[1] if isinstance(variable, tuple) else variable


def _ensemble(optimum: Optimum, bands: BandSource) -> dict[str, Any]:
    """The key numbers and the crystal of every run, if there are several."""
    if not optimum.ensemble:
        return {}
    rows = [described(record_of(member), bands, optimum.space.well) | _history(member) for member in optimum.ensemble]
    variables = {f"run_{name}": ("run", [_value(row[name]) for row in rows]) for name in OF_EACH_RUN if name in rows[0]}
    crystals = [member.profile.ge for member in optimum.ensemble]
    return variables | {"run_ge_fraction": (("run", "z"), crystals), "typical_run": optimum.member}


def record_of(optimum: Optimum, usual: Tolerances = Tolerances()) -> Record:
    """A design that was not made for any tolerances is judged with the `usual` ones."""
    problem = optimum.problem
    return Record(
        crystal=optimum.profile,
        recipe=optimum.recipe,
        growth=problem.growth,
        device=problem.device,
        model=problem.model,
        tolerances=problem.judged_with(usual),
        status=optimum.status,
        misses=" ".join(map(str, optimum.misses)),
    )


def _report_the_end(optimum: Optimum, mean_ge: float) -> None:
    problem, status, reason = optimum.problem, optimum.status, optimum.best.stop_reason
    usual = "not converged" if problem.optimizer.method == "penalty" else "converged"  # penalties always stall
    log.log(
        logging.INFO if status in ("converged", usual) else logging.WARNING,
        f"{problem.objective} at a budget of {problem.budget:g}: "
        f"{reason if reason.startswith(status) else f'{status} ({reason})'}, "
        f"objective {optimum.best.objective:.6g}, mean Ge {mean_ge:.5f}"
        + "".join(f". {str(miss).rstrip('.')}" for miss in optimum.misses),
    )


def optimized_design(
    problem: Problem,
    bands: BandSource = compute_bands,
    objective: Objective | None = None,
    request: Request = Request(),
    warn: Callable[[str], None] = log.warning,
) -> xr.Dataset:
    """Solve a problem. The result keeps the optimiser's history and why it stopped.

    The `request` gives the tolerances and the other conditions of its verdict, where the problem has none.
    `warn` is told of the model's doubts, which the attribute `warnings` also holds.
    """
    optimum = best_design(problem, request, bands, objective, log.info)
    problem, record = optimum.problem, record_of(optimum, request.tolerances)
    further = _history(optimum) | _ensemble(optimum, bands)
    further["cost"] = (), cost_of(record.crystal, problem, bands, objective), NO_COST
    design = design_result(
        problem,
        record,
        bands,
        optimum.space.well,
        further,
        problem.within(request),
        stop_reason=optimum.best.stop_reason,
    )
    _report_the_end(optimum, design.mean_ge_fraction.item())
    if (notes := design.notes.item()) != "none":
        warn(f"In the {record.model} model: {notes}")
    if record.misses:
        design.attrs |= {"misses": record.misses, "warnings": f"{record.misses}\n{design.warnings}".strip()}
    return design
