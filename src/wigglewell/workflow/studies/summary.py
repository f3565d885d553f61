"""A study's designs side by side."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.design.stored import OF_A_FILE
from wigglewell.errors import under
from wigglewell.guarantee.worst_case import guarantee
from wigglewell.physics.bands import BandSource
from wigglewell.physics.shuttling import Shuttling, countable_spots, passage
from wigglewell.predict import views
from wigglewell.predict.predictions import Prediction, predict
from wigglewell.predict.quantity import in_model
from wigglewell.storage.export import as_spreadsheet_text
from wigglewell.storage.labels import VARIABLES
from wigglewell.storage.record import read_record
from wigglewell.storage.runs import RUN_RANGE
from wigglewell.storage.schema import parameters_of, result
from wigglewell.workflow.config.settings import Assessment
from wigglewell.workflow.studies.ensembles import solved_runs

LEADING = ["nu_ueV", "sigma_ueV", "mean_ueV", "std_ueV"]
OF_LAYERS = ("runs", "level")  # these parts get columns only if a design has them
SPOTS_NOTE = "The spots and the chance of none are as planned, without the tolerances."
TRAILING = ["status", "notes"]


def summary_entries(predictions: Mapping[str, Prediction], model: str) -> dict[str, views.Entry]:
    """The quantities of a design in every model. Those that depend on the config's `statistics` come later."""
    return views.without(
        views.entries(predictions[model], predictions.values()),
        (*OF_A_FILE, "statistics", "with_usual_errors", "stack", "verdict", "is_past_the_rice_law"),
    )


def _spots(prediction: Prediction, shuttling: Shuttling) -> float:
    if not (law := prediction.attempt("law")):
        return math.nan
    return float(countable_spots(law, prediction.solver.dot_nm, shuttling.length_um, shuttling.threshold_ueV))


def _of_the_study(design: xr.Dataset, chosen: Prediction, how: Assessment) -> dict[str, Any]:
    """The columns that need the design's file, or a part of the config that only a study has."""
    record, conditions = read_record(design), (how.device, how.tolerances, how.model, chosen.bands)
    shuttle = passage(chosen.law, chosen.solver.dot_nm, how.shuttling)
    low_share = float(chosen.law.chance_below(how.shuttling.threshold_ueV))
    return {
        "model": how.model,
        "mobility_limit_note": "untested",
        **{name: design[name].item() for name in ("mean_ge_fraction", "max_slope_per_nm", "status")},
        "guaranteed_inner_ueV": guarantee(record.crystal, *conditions, inner=True).splitting_ueV,
        "guaranteed_after_growth_ueV": guarantee(record.grown_in(how.growth), *conditions).splitting_ueV,
        "shuttle_clear_chance": shuttle.clear_chance,
        "shuttle_method": shuttle.method,
        "shuttle_low_share": low_share,
        "shuttle_note": SPOTS_NOTE,
    }


def _ensembles(designs: Mapping[str, xr.Dataset], how: Assessment, bands: BandSource) -> dict[str, Any]:
    """ν and σ of every run in `how.model`, with their ranges."""
    variables = solved_runs(designs, [how.device], how.model, bands(how.device.strain))
    if not variables:
        return {}
    for name in ("nu", "sigma"):
        low, high = np.nanquantile(variables[f"run_{name}_ueV"].values, RUN_RANGE, axis=1)
        variables |= {f"low_{name}_ueV": xr.Variable("design", low), f"high_{name}_ueV": xr.Variable("design", high)}
    return variables | {"runs": ("design", [design.sizes.get("run", 1) for design in designs.values()])}


def _objectives(designs: Mapping[str, xr.Dataset]) -> dict[str, Any]:
    """Each design's cost, and a column for each option that an objective was given."""
    options = [parameters.get("options", {}) for parameters in parameters_of(designs).values()]
    missing = {"missing": "NaN where the design has none"}
    costs = [design.cost.item() if "cost" in design else math.nan for design in designs.values()]
    columns = {"cost": ("design", costs, missing)}
    for key in dict.fromkeys(key for given in options for key in given):
        attributes = {"units": "1", "long_name": f"the objective's option {key}"} | missing
        columns[f"option_{key}"] = "design", [float(given.get(key, math.nan)) for given in options], attributes
    return columns


def design_table(designs: Mapping[str, xr.Dataset], how: Assessment, bands: BandSource) -> xr.Dataset:
    """A model that refuses a design leaves NaN, and `notes` says why. A refusal by `how.model` is an error."""
    every, own = [], []
    for name, design in designs.items():
        with under(name):
            every.append(predict(read_record(design), how.request, bands))
            own.append(_of_the_study(design, every[-1][how.model], how))
            _ = every[-1][how.model].guarantee
    unused = [part for part in OF_LAYERS if all(one.attempt(part) is None for row in every for one in row.values())]
    entries = [views.without(summary_entries(predictions, how.model), unused) for predictions in every]
    of_a_shuttle = (key for key, entry in entries[0].items() if "shuttle" in entry.quantity.needs)
    empty = {key for key in of_a_shuttle if all(row[key].read() is None for row in entries)}  # such as flips without β
    entries = [{key: entry for key, entry in row.items() if key not in empty} for row in entries]
    columns: dict[str, Any] = views.columns(entries, "design")
    columns |= {key: ("design", [row[key] for row in own]) for key in own[0]}
    columns |= _objectives(designs)
    units, label, comment = VARIABLES["shuttle_spots"]
    for model in every[0]:
        attributes = {"units": units, "long_name": f"{label}, {model} model", "comment": comment} | views.MISSING
        spots = [_spots(predictions[model], how.shuttling) for predictions in every]
        columns[in_model("shuttle_spots", model)] = "design", spots, attributes
    columns["shuttle_spots"] = columns[in_model("shuttle_spots", how.model)]
    doubts = ([text for one in predictions.values() for text in one.doubts()] for predictions in every)
    columns["notes"] = "design", [" ".join(texts) or "none" for texts in doubts]
    parameters = {"assessment": how, "designs": parameters_of(designs)}
    return result("design table", parameters, {"design": list(designs)} | columns | _ensembles(designs, how, bands))


def summary_csv(table: xr.Dataset, labels: Mapping[str, str] | None = None) -> str:
    """One row per design, from the table with its statistics."""
    frame = table.drop_dims(["probability", "run"], errors="ignore").to_dataframe()
    for p in table.probability.values:
        frame[f"quantile_{p:g}_ueV"] = table.quantile_ueV.sel(probability=p).values
    if labels:
        frame["label"] = [as_spreadsheet_text(labels.get(name, name)) for name in frame.index]
    middle = [name for name in frame if name not in LEADING + TRAILING]
    last = [name for name in TRAILING if name in frame]
    return frame[LEADING + middle + last].to_csv(float_format="%.6g", lineterminator="\n")
