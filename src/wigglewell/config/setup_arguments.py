"""What a setup gives to each call in Python. An argument that the caller gives replaces the setup's."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from os import PathLike
from typing import Any, ParamSpec, TypeVar

from wigglewell.config.setup import Setup, read_setup
from wigglewell.errors import WigglewellError
from wigglewell.physics.models import without_sampling

P = ParamSpec("P")
R = TypeVar("R")
MEANING = "The path of a setup, which stands in for the arguments that you leave out."


def from_a_setup(
    offered: Callable[[Setup, dict[str, Any]], dict[str, Any]],
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Read the argument `setup`, and take from it what is `offered`, wherever the caller gives nothing."""

    def decorated(function: Callable[P, R]) -> Callable[P, R]:
        @wraps(function)
        def completed(*arguments: P.args, **keywords: P.kwargs) -> R:
            given = inspect.signature(function).bind(*arguments, **keywords).arguments
            if (path := given.get("setup")) is None:
                return function(*arguments, **keywords)
            if not isinstance(path, str | PathLike) or given.get("as_made"):
                raise WigglewellError("setup must be the path of a YAML file, and does not go with as_made")
            setup = read_setup(path)
            return function(**offered(setup, given) | given | {"setup": setup})  # type: ignore[call-arg, arg-type]

        return completed

    return decorated


def _conditions(setup: Setup, given: dict[str, Any]) -> dict[str, Any]:
    """Another device ends the setup's ranges of the field and the shear, which belong to its own."""
    tolerances = replace(setup.tolerances, field_mv_nm=None, shear=()) if "device" in given else setup.tolerances
    return {"device": setup.device, "tolerances": tolerances}


def to_evaluate(setup: Setup, given: dict[str, Any]) -> dict[str, Any]:
    further = {
        "model": setup.model,
        "statistics": setup.statistics,
        "shuttling": setup.shuttling,
    }
    return _conditions(setup, given) | further | vars(setup.roughness)


def to_fit(setup: Setup, given: dict[str, Any]) -> dict[str, Any]:
    return {} if setup.statistics.threshold_ueV is None else {"threshold_ueV": setup.statistics.threshold_ueV}


def to_optimize(setup: Setup, given: dict[str, Any]) -> dict[str, Any]:
    has_its_own_aim = any(given.get(key) is not None for key in ("objective", "budget", "target_ueV"))
    of_the_design = setup.of_a_design(bool(given.get("layers") or given.get("shutter")), has_its_own_aim)
    return _conditions(setup, given) | of_the_design | {"well": setup.well, "growth": setup.growth}


def to_recommend(setup: Setup, given: dict[str, Any]) -> dict[str, Any]:
    sections = {key: getattr(setup, key) for key in ("growth", "statistics", "surroundings", "shuttling", "model")}
    limits = {key: value for key, value in vars(setup.limits).items() if key != "max_slope_per_nm"}
    return _conditions(setup, given) | sections | limits | vars(setup.roughness) | {"barrier_ge": setup.well.barrier_ge}


def to_export(setup: Setup, given: dict[str, Any]) -> dict[str, Any]:
    return {
        "device": setup.device,
        "model": setup.model if given.get("sheet") else setup.model and without_sampling(setup.model),
    }


def to_shear(setup: Setup, given: dict[str, Any]) -> dict[str, Any]:
    return dict(vars(setup.structure)) if setup.structure else {}
