"""What every stored result carries: units, long names, its parameters and versions."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from wigglewell.errors import WigglewellError
from wigglewell.parameters import to_json
from wigglewell.storage.labels import attributes_of
from wigglewell.version import __version__

FORMAT_VERSION = 2


def _known_attributes(name: str) -> dict[str, str] | None:
    if name.startswith("run_") and (of_one := attributes_of(name.removeprefix("run_"))):
        return of_one | {"long_name": f"{of_one['long_name']}, in each run"}
    return attributes_of(name.removeprefix("made_for_"))


def labelled(data: xr.Dataset) -> xr.Dataset:
    """Give each variable its units and long name. One that is neither listed nor declared must bring its own."""
    for name, variable in data.variables.items():
        own = variable.attrs
        own.update(_known_attributes(str(name)) or {"units": own["units"], "long_name": own["long_name"]})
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
