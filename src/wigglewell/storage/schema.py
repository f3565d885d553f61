"""What every stored result carries: units, long names, its parameters and versions."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.errors import WigglewellError
from wigglewell.parameters import to_json
from wigglewell.storage.labels import label_of
from wigglewell.version import __version__

FORMAT_VERSION = 2


def _known_label(name: str) -> tuple[str, str] | None:
    if name.startswith("run_") and (of_one := label_of(name.removeprefix("run_"))):
        units, long_name = of_one
        return units, f"{long_name.rstrip('.')}, in each run of the ensemble"
    return label_of(name.removeprefix("made_for_"))


def labelled(data: xr.Dataset) -> xr.Dataset:
    """Give each variable its units and long name. One that is neither listed nor declared must bring its own."""
    for name, variable in data.variables.items():
        units, long_name = _known_label(str(name)) or (variable.attrs["units"], variable.attrs["long_name"])
        variable.attrs.update(units=units, long_name=long_name)
    return data


def result(kind: str, parameters: Any, variables: Mapping[Any, Any], **attrs: Any) -> xr.Dataset:
    """A dataset that describes itself. It refuses NaN and infinity, unless a variable's `missing` says why it can."""
    versions = {"wigglewell_version": __version__, "format_version": FORMAT_VERSION}
    data = xr.Dataset(variables, attrs={"kind": kind, "parameters": to_json(parameters), **versions, **attrs})
    for name, variable in data.variables.items():
        if variable.dtype.kind == "f" and "missing" not in variable.attrs and not np.isfinite(variable.values).all():
            raise WigglewellError(f"{name} is not finite in the {kind} with the parameters {data.attrs['parameters']}")
    return labelled(data)


def parameters_of(designs: Mapping[str, xr.Dataset]) -> dict[str, Any]:
    """What made each design, for a result that is made from them."""
    return {name: json.loads(design.attrs["parameters"]) for name, design in designs.items()}
