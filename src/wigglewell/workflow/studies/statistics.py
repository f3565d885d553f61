"""Rice statistics for any result that holds ν and σ."""

import json
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.physics.rice import Splitting, Statistics
from wigglewell.predict.quantities import QUANTITIES
from wigglewell.storage.schema import result

STORED_AS = {"quantiles_ueV": "quantile_ueV"}  # in the files of studies and maps


def rice_variables(nu: xr.Variable, sigma: xr.Variable, statistics: Statistics) -> dict[str, Any]:
    """Every declared quantity that follows from ν and σ alone, at each of their points."""
    parts = {"law": Splitting(nu.values, sigma.values), "statistics": statistics}
    variables: dict[str, Any] = {}
    for quantity in (one for one in QUANTITIES.values() if one.needs_only(parts)):
        values = quantity.compute(*(parts[name] for name in quantity.needs))
        if isinstance(values, dict):
            variables["probability"] = statistics.probabilities
            stacked = np.stack(list(values.values()), axis=-1)
            variables[STORED_AS.get(quantity.key, quantity.key)] = (
                (*nu.dims, "probability"),
                stacked,
                quantity.attributes,
            )
        else:
            variables[quantity.key] = nu.dims, values, quantity.attributes
    return variables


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
