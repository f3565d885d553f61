"""From a request, and the keys that only an optimisation has, to a problem."""

from collections.abc import Sequence
from typing import Any

from wigglewell.design.problem import Problem
from wigglewell.parameters import options_of
from wigglewell.physics.models import without_sampling
from wigglewell.request.request import LAYER_ERROR, Request
from wigglewell.request.resolve import Source, Subject, resolve

OF_LAYERS = ("thinnest_layer_ml", "highest_ge")
AIMS = {"objective", "budget", "target_ueV"}


def problem_of(sources: Sequence[Source], robust: bool = False, **keys: Any) -> tuple[Problem, Request]:
    """The need is the target, unless there is an objective, a budget or a target among the `keys`.

    The worst case over the tolerances counts if it is `robust`, if the objective says so, or with given layer errors.
    """
    if not AIMS & keys.keys() and (need := resolve(sources).statistics.threshold_ueV):
        keys["target_ueV"] = need
    is_layered = bool(keys.get("layers") or keys.get("shutter") or keys.get("target_ueV"))
    request = resolve(sources, Subject(is_layered=is_layered, is_searched=bool(keys.get("target_ueV"))))
    tolerances, setups = request.tolerances, {source.name for source in sources if source.is_setup}
    has_given_errors = bool(tolerances.layer_error or (tolerances.layer_error_nm and request.is_given(LAYER_ERROR)))
    keys.setdefault(
        "objective", "guaranteed" if keys.get("target_ueV") or tolerances.has_layer_errors else Problem.objective
    )
    for key, value in vars(request.limits).items():
        is_for_other_designs = key in OF_LAYERS and not is_layered and request.sources.get(f"limits.{key}") in setups
        if value and key in options_of(Problem) and not is_for_other_designs:
            keys[key] = value
    if robust or (has_given_errors and not keys.get("scenarios")):
        keys["tolerances"] = tolerances
    is_for_other_commands = request.sources.get("model") in setups and not keys.get("target_ueV")
    model = without_sampling(request.model) if is_for_other_commands else request.model
    return Problem(model=model, device=request.device, well=request.well, growth=request.growth, **keys), request
