"""A fit as a dataset, with the data and the curves of its figure, and as a table."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from wigglewell.fitting.fit import ESTIMATES, OF_THE_MOBILITY, Fit
from wigglewell.physics.rice import Splitting
from wigglewell.storage.schema import result

ENDS = ["low", "high"]


def _curves(fit: Fit) -> dict[str, Any]:
    sample, laws = fit.region.sample, [Splitting(one["nu_ueV"], one["sigma_ueV"]) for one in fit.predictions.values()]
    top = max(sample.values.max(), *(law.quantile_ueV(0.995) for law in (fit, *laws)))
    energies = np.union1d(np.linspace(0, 1.05 * top, 200), fit.quantile_ueV(np.linspace(0.005, 0.995, 100)))
    band = fit.region.outline.chance_below(energies[:, None])
    return {
        "energy_ueV": energies,
        "fitted_share": ("energy_ueV", fit.chance_below(energies)),
        "fitted_share_interval": (("end", "energy_ueV"), [band.min(1), band.max(1)]),
    }


def _predictions(fit: Fit) -> dict[str, Any]:
    found = fit.predictions.values()
    shears = [one["shear_range"] or (np.nan, np.nan) for one in found]
    return {
        "model": list(fit.predictions),
        **{f"predicted_{key}": ("model", [one[key] for one in found]) for key in ("nu_ueV", "sigma_ueV", "mean_ueV")},
        "mean_range_ueV": (("model", "end"), [one["mean_range_ueV"] for one in found]),
        **{key: ("model", [one[key] for one in found]) for key in ("verdict", "verdict_in_words")},
        "shear_range": (("model", "end"), shears, {"missing": "where no shear makes the model consistent"}),
    }


def fit_result(fit: Fit) -> xr.Dataset:
    record, sample = fit.to_dict(), fit.region.sample
    variables: dict[str, Any] = {
        "end": ENDS,
        "measured_ueV": ("dot", sample.values),
        "measured_side": ("dot", sample.sides.astype(np.int8)),
        "measured_error_ueV": ("dot", sample.errors),
        **{name: record[name] for name in (*ESTIMATES, "independent_dots", "threshold_ueV", "qubits")},
        **{name: ("end", list(record[name])) for name in ESTIMATES.values()},
        "singlet_triplet": np.int8(record["singlet_triplet"]),
        **_curves(fit),
        **(_predictions(fit) if fit.predictions else {}),
    }
    if sample.positions_nm is not None:
        variables["position_nm"] = ("dot", "axis"), sample.positions_nm
    if fit.mobility_cm2_Vs:
        variables |= {"mobility_cm2_Vs": fit.mobility_cm2_Vs, "sigma_limit_ueV": fit.sigma_limit_ueV}
    if fit.dot_length_nm:
        variables["dot_length_nm"] = fit.dot_length_nm
    parameters: dict[str, Any] = {"measurements": fit.options}
    if fit.wafer:
        parameters |= {"device": fit.wafer.device, "tolerances": fit.wafer.tolerances}
    texts = {name: "\n".join(record[name]) for name in ("assumptions", "warnings")}
    return result("fit", parameters, variables, conclusion=fit.conclusion, **texts)


def fit_csv(fit: Fit) -> str:
    """The measurement's row, whose ends are those of the intervals; then each model's, whose ends are a range."""
    record = fit.to_dict()

    def ends(name: str, pair: Any, unit: str = "") -> dict[str, float]:
        return {f"{name}_{end}{unit}": value for end, value in zip(ENDS, pair or (np.nan, np.nan), strict=True)}

    measured: dict[str, Any] = {"verdict": fit.conclusion}
    for name, interval in ESTIMATES.items():
        stem = name.removesuffix("_ueV")
        measured |= {name: record[name]} | ends(stem, record[interval], name.removeprefix(stem))
    others = ("threshold_ueV", "qubits", "count", "bounds", "independent_dots", "dot_length_nm", "singlet_triplet")
    measured |= {name: record[name] for name in (*others, *OF_THE_MOBILITY) if name in record}
    rows = {"measured": measured}
    for model, one in fit.predictions.items():
        rows[model] = {key: one[key] for key in ("verdict", "verdict_in_words", "nu_ueV", "sigma_ueV", "mean_ueV")}
        rows[model] |= ends("mean", one["mean_range_ueV"], "_ueV") | ends("shear", one["shear_range"])
    frame = pd.DataFrame.from_dict(rows, orient="index")
    return frame.to_csv(index_label="source", float_format="%.6g", lineterminator="\n")
