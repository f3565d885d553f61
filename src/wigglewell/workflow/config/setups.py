"""A setup in the workflow, which `--config setup=FILE` names."""

from collections.abc import Container
from pathlib import Path
from typing import Any

from wigglewell.parameters import options_of
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.shuttling import Shuttling
from wigglewell.request.request import Setup, nested
from wigglewell.request.resolve import PAPER, Source, merged
from wigglewell.request.setup import read_setup, source_of, tidied

SECTIONS = tuple(options_of(Setup))
ONLY_OF_A_LABORATORY = ("limits", "surroundings", "isotopes")  # sections that the paper's config lacks


def _setup_of(config: dict[str, Any], root: Path | None) -> Source | None:
    if (name := tidied(config).get("setup")) in (None, PAPER.name):  # the config has the paper's conditions
        return None
    path = Path(str(name))
    return read_setup(root / path if root and not path.exists() and (root / path).exists() else path)


def _as_a_source(config: dict[str, Any], sections: Container[str] = SECTIONS) -> Source:
    return source_of("the config", {key: value for key, value in config.items() if key in sections})


def with_its_setup(config: dict[str, Any], root: Path | None, overrides: dict[str, Any]) -> dict[str, Any]:
    """Return the config of the studies. The setup replaces its sections, and the `overrides` stand over both."""
    if not (setup := _setup_of(config, root)):
        return config
    values, _ = merged([setup, _as_a_source(overrides)])
    replaced = nested(setup.values).keys()
    sections = {key: value for key, value in nested(values).items() if key in replaced and key != "sampling"}
    return {key: value for key, value in config.items() if key not in replaced} | sections


def sources_of_an_order(config: dict[str, Any], root: Path | None, overrides: dict[str, Any]) -> list[Source]:
    """With a setup, the paper's conditions in the config have no say, so the command `recommend` is asked the same."""
    if setup := _setup_of(config, root):
        return [_as_a_source(config, ONLY_OF_A_LABORATORY), setup, _as_a_source(overrides)]
    source = _as_a_source(config)
    has_a_shuttle = Shuttling(**nested(source.values).get("shuttling", {})) != Shuttling()
    values = {
        path: value for path, value in source.values.items() if has_a_shuttle or not path.startswith("shuttling.")
    }
    if values.get("model") != AVERAGED:  # that key names the model of the sweeps
        values.pop("model", None)
    return [source._replace(values=values)]
