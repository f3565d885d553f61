"""A study's designs side by side."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.answers.predictions import Prediction, predict
from wigglewell.config.settings import Assessment
from wigglewell.errors import under
from wigglewell.physics.bands import BandSource
from wigglewell.physics.models import MODELS
from wigglewell.physics.models.columns import in_model, own_observables
from wigglewell.physics.scenarios import guarantee
from wigglewell.physics.shuttling import Shuttling, by_formula, passage
from wigglewell.storage.labels import VARIABLES
from wigglewell.storage.record import read_record
from wigglewell.storage.runs import RUN_RANGE
from wigglewell.storage.schema import parameters_of, result
from wigglewell.studies.ensembles import solved_runs

PER_MODEL = ("nu_ueV", "sigma_ueV", "mean_ueV", "guaranteed_ueV", "limiting_scenario", "shuttle_spots")
PER_MODEL_AT_STEP = ("nu_at_step_ueV", "guaranteed_at_step_ueV")
LEADING = ["nu_ueV", "sigma_ueV", "mean_ueV", "std_ueV"]
TRAILING = ["status", "notes"]


def _in_one_model(prediction: Prediction, shuttling: Shuttling) -> dict[str, Any]:
    """The columns that name this model, with NaN for what it refuses."""
    values: dict[str, Any] = dict.fromkeys(PER_MODEL, math.nan) | {"limiting_scenario": ""}
    if solution := prediction.attempt("solution"):
        law = solution.splitting
        _, spots = by_formula(law, prediction.solver.dot_nm, shuttling.length_um, shuttling.threshold_ueV)
        values |= {
            "nu_ueV": law.nu_ueV,
            "sigma_ueV": law.sigma_ueV,
            "mean_ueV": float(law.mean_ueV),
            "shuttle_spots": spots,
        }
    if found := prediction.attempt("guarantee"):
        values |= {"guaranteed_ueV": found.splitting_ueV, "limiting_scenario": found.scenario}
    named = {in_model(key, prediction.model): value for key, value in (values | prediction.step_values()).items()}
    return {key: math.nan if value is None else value for key, value in (named | prediction.own_values()).items()}


def _row(design: xr.Dataset, how: Assessment, bands: BandSource) -> dict[str, Any]:
    record = read_record(design)
    predictions = predict(record.crystal, how.device, how.tolerances, bands)
    chosen = predictions[how.model]
    row: dict[str, Any] = {
        "nu_ueV": chosen.solution.nu_ueV,
        "sigma_ueV": chosen.solution.sigma_ueV,
        "model": how.model,
        "guaranteed_ueV": chosen.guarantee.splitting_ueV,
        "limiting_scenario": chosen.guarantee.scenario,
    }
    row["mobility_limit_cm2_Vs"] = chosen.solver.mobility_limit_cm2_Vs(chosen.solution.sigma_ueV)
    row["mobility_limit_note"] = "untested"
    row |= {name: design[name].item() for name in ("mean_ge_fraction", "max_slope_per_nm", "status")}
    for prediction in predictions.values():
        row |= _in_one_model(prediction, how.shuttling)

    conditions = how.device, how.tolerances, how.model, bands
    row["guaranteed_inner_ueV"] = guarantee(record.crystal, *conditions, inner=True).splitting_ueV
    row["guaranteed_after_growth_ueV"] = guarantee(record.grown_in(how.growth), *conditions).splitting_ueV
    shuttle = passage(chosen.solution.splitting, chosen.solver.dot_nm, how.shuttling)
    row |= {f"shuttle_{name}": value for name, value in shuttle._asdict().items()}
    doubts = [text for prediction in predictions.values() for text in prediction.doubts()]
    return row | {"notes": " ".join(doubts) or "none"}


def model_labels() -> dict[str, dict[str, str]]:
    """The attributes of each column that belongs to one model."""
    labels = {}
    for model in MODELS:
        columns = {in_model(key, model): VARIABLES[key] for key in PER_MODEL + PER_MODEL_AT_STEP}
        columns |= {key: (found.units, found.label) for key, found in own_observables(model).items()}
        for key, (units, label) in columns.items():
            labels[key] = {"units": units, "long_name": f"{label}, in the {model} model", "missing": "see notes"}
    return labels


def _ensembles(designs: Mapping[str, xr.Dataset], how: Assessment, bands: BandSource) -> dict[str, Any]:
    """ν and σ of every run in `how.model`, with their ranges."""
    variables = solved_runs(designs, [how.device], how.model, bands(how.device.strain))
    if not variables:
        return {}
    for name in ("nu", "sigma"):
        low, high = np.nanquantile(variables[f"run_{name}_ueV"].values, RUN_RANGE, axis=1)
        variables |= {f"low_{name}_ueV": xr.Variable("design", low), f"high_{name}_ueV": xr.Variable("design", high)}
    return variables | {"runs": ("design", [design.sizes.get("run", 1) for design in designs.values()])}


def design_table(designs: Mapping[str, xr.Dataset], how: Assessment, bands: BandSource) -> xr.Dataset:
    """A model that refuses a design leaves NaN, and `notes` says why. A refusal by `how.model` is an error."""
    rows, labels = [], model_labels()
    for name, design in designs.items():
        with under(name):
            rows.append(_row(design, how, bands))
    columns = {name: ("design", [row[name] for row in rows], labels.get(name)) for name in rows[0]}
    parameters = {"assessment": how, "designs": parameters_of(designs)}
    return result("design table", parameters, {"design": list(designs)} | columns | _ensembles(designs, how, bands))


def summary_csv(table: xr.Dataset) -> str:
    """One row per design, from the table with its statistics."""
    frame = table.drop_dims(["probability", "run"], errors="ignore").to_dataframe()
    for p in table.probability.values:
        frame[f"quantile_{p:g}_ueV"] = table.quantile_ueV.sel(probability=p).values
    middle = [name for name in frame if name not in LEADING + TRAILING]
    last = [name for name in TRAILING if name in frame]
    return frame[LEADING + middle + last].to_csv(float_format="%.6g", lineterminator="\n")
