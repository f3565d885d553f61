"""Objectives: plain functions of the splitting that return a cost to minimise. None needs a derivative.

One that returns several costs has the largest minimised. The first six are the paper's (A) to (F), with E_ref = 1 meV.
"""

import inspect
import runpy
from collections.abc import Callable
from pathlib import Path
from typing import Any

from wigglewell.errors import WigglewellError, choices
from wigglewell.physics.rice import Splitting

Objective = Callable[..., Any]
E_REF_UEV = 1000.0


def max_deterministic(s: Splitting) -> float:
    return E_REF_UEV / s.nu_ueV


def reliable(s: Splitting) -> float:
    return s.sigma_ueV / s.nu_ueV


def min_disorder(s: Splitting) -> float:
    return s.sigma_ueV / E_REF_UEV


def min_deterministic(s: Splitting) -> float:
    return s.nu_ueV / E_REF_UEV


def max_disorder(s: Splitting) -> float:
    return E_REF_UEV / s.sigma_ueV


def max_variance(s: Splitting) -> float:
    return E_REF_UEV / s.std_ueV


def trade_off(s: Splitting, nu_ueV: float = 500.0, sigma_ueV: float = 30.0) -> tuple[float, float]:
    """Beat a given ν and σ by the same factor, which ends on the Pareto front even where that is not convex."""
    return nu_ueV / s.nu_ueV, s.sigma_ueV / sigma_ueV


def guaranteed(s: Splitting, quantile: float = 0.01) -> float:
    """Over scenarios, this raises the lowest quantile."""
    return E_REF_UEV / s.quantile_ueV(quantile)


def switchable(
    low: Splitting, high: Splitting, floor_ueV: float = 150.0, quantile: float = 0.01
) -> tuple[float, float]:
    """The ratio of two scenarios' means, with a floor on the first one's quantile.

    Below the floor the second cost is the larger. It rises faster than the ratio can fall, so the floor holds exactly.
    """
    ratio = low.mean_ueV / high.mean_ueV
    return ratio, ratio * (floor_ueV / low.quantile_ueV(quantile)) ** 4


PAPER = (max_deterministic, reliable, min_disorder, min_deterministic, max_disorder, max_variance)
BUILT_IN: dict[str, Objective] = {f.__name__: f for f in (*PAPER, trade_off, guaranteed, switchable)}


def source_file(name: str) -> str | None:
    """The file in `path.py:function`. A built-in objective has none."""
    path, _, _ = name.rpartition(":")
    return path or None


def find_objective(name: str) -> Objective:
    """A built-in objective by its name, or a user's as `path.py:function`."""
    path = source_file(name)
    if path is None:
        if name not in BUILT_IN:
            raise WigglewellError(f"objective = {name!r} is unknown. {choices(name, BUILT_IN)}, or FILE.py:FUNCTION")
        return BUILT_IN[name]
    if not Path(path).is_file():
        raise WigglewellError(f"objective = {name!r}: there is no file {path}")
    try:
        functions = {key: value for key, value in runpy.run_path(path).items() if inspect.isfunction(value)}
    except Exception as error:
        raise WigglewellError(f"objective = {name!r}: {path} does not run: {type(error).__name__}: {error}") from None
    function = name.rpartition(":")[2]
    if function not in functions:
        raise WigglewellError(f"objective = {name!r}: {path} has no such function. {choices(function, functions)}")
    return functions[function]
