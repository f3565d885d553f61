"""Objectives: plain functions of the splitting that return a cost to minimise. None needs a derivative.

One that returns several costs has the largest minimised. The first six are the paper's (A) to (F), with E_ref = 1 meV.
"""

from typing import Any

from wigglewell.design.declarations import Objective, objective, subject_to
from wigglewell.design.own import load_function, source_file
from wigglewell.errors import WigglewellError, choices
from wigglewell.physics.rice import Splitting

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


@objective(robust=True, quantile=True)
def guaranteed(s: Splitting, quantile: float = 0.01) -> float:
    """Over scenarios, this raises the lowest quantile."""
    return E_REF_UEV / s.quantile_ueV(quantile)


@objective(robust=True, quantile=True)
def low_spin_orbit(s: Any, dresselhaus_ueV_nm: float = 100.0, quantile: float = 0.01) -> tuple[float, ...]:
    """`guaranteed`, with a limit on β in every scenario. Only the atomistic model has β."""
    return subject_to(guaranteed(s, quantile), s.dresselhaus_ueV_nm / dresselhaus_ueV_nm)


@objective(quantile=True)
def switchable(low: Splitting, high: Splitting, floor_ueV: float = 150.0, quantile: float = 0.01) -> tuple[float, ...]:
    """The ratio of two scenarios' means, with a floor on the first one's quantile."""
    return subject_to(low.mean_ueV / high.mean_ueV, floor_ueV / low.quantile_ueV(quantile))


PAPER = (max_deterministic, reliable, min_disorder, min_deterministic, max_disorder, max_variance)
BUILT_IN: dict[str, Objective] = {f.__name__: f for f in (*PAPER, trade_off, guaranteed, low_spin_orbit, switchable)}


def find_objective(name: str) -> Objective:
    """A built-in objective by its name, or a user's as `path.py:function`."""
    if source_file(name):
        return load_function(name)
    if name not in BUILT_IN:
        raise WigglewellError(f"objective = {name!r} is unknown. {choices(name, BUILT_IN)}, or FILE.py:FUNCTION")
    return BUILT_IN[name]
