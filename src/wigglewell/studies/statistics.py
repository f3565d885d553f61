"""Rice statistics for any result that holds ν and σ."""

import json
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.physics.rice import Splitting, Statistics, zeeman_ueV
from wigglewell.storage.schema import result


def rice_variables(nu: xr.Variable, sigma: xr.Variable, statistics: Statistics) -> dict[str, Any]:
    law, dims = Splitting(nu.values, sigma.values), nu.dims
    probabilities = statistics.probabilities
    return {name: (dims, getattr(law, name)) for name in ("mean_ueV", "std_ueV", "zeta", "q")} | {
        "probability": probabilities,
        "quantile_ueV": ((*dims, "probability"), np.stack([law.quantile_ueV(p) for p in probabilities], axis=-1)),
        "chance_below_zeeman": (dims, law.chance_below(zeeman_ueV(statistics.magnetic_field_t))),
    }


def with_statistics(data: xr.Dataset, statistics: Statistics) -> xr.Dataset:
    data = data.assign(rice_variables(data.nu_ueV.variable, data.sigma_ueV.variable, statistics))
    if "run" in data.dims:
        laws = Splitting(data.run_nu_ueV.values, data.run_sigma_ueV.values)
        data["run_mean_ueV"] = data.run_nu_ueV.dims, laws.mean_ueV, dict(data.run_nu_ueV.attrs)
    if "field_mv_nm" in data.dims:
        data["sensitivity"] = data.mean_ueV.differentiate("field_mv_nm")
    parameters = json.loads(data.attrs["parameters"]) | {"statistics": statistics}
    shared = {"model": data.attrs["model"]} if "model" in data.attrs else {}
    return result(data.attrs["kind"], parameters, data.variables, **shared)
