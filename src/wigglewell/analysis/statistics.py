"""Rice statistics for any result that holds ν and σ."""

import json
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.parameters import Parameters
from wigglewell.physics.rice import Splitting, zeeman_ueV
from wigglewell.storage.schema import result


@dataclass(frozen=True)
class Statistics(Parameters):
    """The quantiles to report besides the quartiles, and the magnetic field that sets the Zeeman energy."""

    quantiles: tuple[float, ...] = (0.01, 0.5)
    magnetic_field_t: float = 1.0

    def __post_init__(self) -> None:
        self._between("quantiles", 1e-12, 1 - 1e-12)
        self._between("magnetic_field_t", 0, 100)


def rice_variables(nu: xr.Variable, sigma: xr.Variable, statistics: Statistics) -> dict[str, Any]:
    law, dims = Splitting(nu.values, sigma.values), nu.dims
    probabilities = np.unique([*statistics.quantiles, 0.25, 0.75])
    return {name: (dims, getattr(law, name)) for name in ("mean_ueV", "std_ueV", "zeta", "q")} | {
        "probability": probabilities,
        "quantile_ueV": ((*dims, "probability"), np.stack([law.quantile_ueV(p) for p in probabilities], axis=-1)),
        "chance_below_zeeman": (dims, law.chance_below(zeeman_ueV(statistics.magnetic_field_t))),
    }


def with_statistics(data: xr.Dataset, statistics: Statistics) -> xr.Dataset:
    data = data.assign(rice_variables(data.nu_ueV.variable, data.sigma_ueV.variable, statistics))
    if "field_mv_nm" in data.dims:
        data["sensitivity"] = data.mean_ueV.differentiate("field_mv_nm")
    parameters = json.loads(data.attrs["parameters"]) | {"statistics": statistics}
    return result(data.attrs["kind"], parameters, data.variables)
