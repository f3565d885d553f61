"""A laboratory's setup: its device, reactor, tolerances, limits and need in one YAML file."""

import json
from collections.abc import Iterator, Mapping
from functools import reduce
from os import PathLike
from pathlib import Path
from typing import Any

from wigglewell.errors import WigglewellError, under
from wigglewell.parameters import options_of, to_json, worded
from wigglewell.physics.monolayers import converted
from wigglewell.request.request import (
    BARRIER,
    OPTIONAL,
    ROUGHNESS,
    SECTIONS,
    SHEAR_RANGE,
    SUBSTRATE,
    Request,
    Setup,
    nested,
)
from wigglewell.request.resolve import OF_A_STRUCTURE, PAPER, Source

LARGEST_BYTES = 100_000
MEANING = 'The path of a setup, or "paper", or a list of those. A later one stands over an earlier one.'


def tidied(data: Any, within: str = "") -> Any:
    """A key that is set to null falls back to its default, or drops out. A thickness may be in nm.

    Snakemake's `--config` turns null into text.
    """
    if not isinstance(data, dict):
        return data
    kept = {key: tidied(value, key) for key, value in data.items() if value not in (None, "null", "None")}
    if within == "well" and "width_nm" in kept and kept.get("width_ml") == SECTIONS["well"].width_ml:
        del kept["width_ml"]  # the default config has it
    return converted(kept, ("width_ml",) if within == "well" else ("width_range_ml", "thinnest_layer_ml"))


def _paths(sections: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in sections.items():
        if (path := prefix + key) in SECTIONS:
            yield from _paths(value, f"{path}.") if value or path not in OPTIONAL else [OPTIONAL[path]]
        else:
            yield path


def source_of(name: str, sections: Mapping[str, Any]) -> Source:
    """Return the values that these sections of a setup or a config state, once they are checked."""
    from wigglewell.request.validation import parse

    with worded(lambda declared: declared.key):
        setup = parse(Setup, sections := tidied(sections))
    return Source(name, {path: reduce(getattr, path.split("."), setup) for path in _paths(sections)}, is_setup=True)


def read_setup(path: str | PathLike) -> Source:
    """The word "paper" stands for the paper's conditions. A file of that name is ./paper."""
    if path == PAPER.name:
        return PAPER
    from wigglewell.request.yaml_file import located_errors, read_mapping

    with under(str(path)):
        try:
            if Path(path).stat().st_size > LARGEST_BYTES:
                raise WigglewellError("it is too large to be a setup")
            sections = read_mapping(Path(path))
        except OSError as error:
            raise WigglewellError(str(error.strerror or error)) from None
        if not isinstance(sections, dict):
            raise WigglewellError(f"a setup is a mapping with some of {', '.join(options_of(Setup))}")
        with located_errors(sections):
            source = source_of(str(path), sections)
        has_a_structure = source.values.keys() & set(OF_A_STRUCTURE)
        if has_a_structure and ("device.strain.xy" in source.values or source.values.get(SHEAR_RANGE)):
            raise WigglewellError("a structure sets the shear and its range, so give no strain.xy or tolerances.shear")
        return source


def read_setups(setup: Any) -> list[Source]:
    """Return the sources for a call's argument `setup`."""
    paths = [] if setup is None else setup if isinstance(setup, list | tuple) else [setup]
    if not all(isinstance(path, str | PathLike | Source) for path in paths) and not isinstance(setup, Source):
        raise WigglewellError(f"setup = {setup!r} is not allowed. {MEANING}")
    return (
        [setup] if isinstance(setup, Source) else [one if isinstance(one, Source) else read_setup(one) for one in paths]
    )


def setup_text(values: Mapping[str, Any]) -> str:
    """Return these values as a setup's file."""
    import yaml

    sections = json.loads(to_json(nested({path: value for path, value in values.items() if value is not None})))
    return yaml.safe_dump(sections, sort_keys=False, default_flow_style=None)


def whole_setup(request: Request) -> str:
    """Return a setup that gives this request again for its wafer, whatever the defaults are by then."""
    derived = [path for path, name in request.sources.items() if name == "structure"]
    derived += [] if request.is_given(ROUGHNESS) else [ROUGHNESS]  # a guess would read as the user's measurement
    derived += [path for path in (BARRIER, SUBSTRATE) if not request.is_given(path)]  # each recipe has its own
    return setup_text({path: value for path, value in request.values.items() if path not in derived})
