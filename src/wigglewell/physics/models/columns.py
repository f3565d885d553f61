"""The names under which each model's numbers appear in JSON and in a summary."""

import re

from wigglewell.physics.models import REAL_ATOMS, find_model
from wigglewell.physics.models.base import Observable, Solution


def in_model(key: str, model: str) -> str:
    """A key for one model's value, with the model's name before any unit.

    >>> in_model("nu_ueV", "exact"), in_model("q", "exact")
    ('nu_exact_ueV', 'q_exact')
    """
    return re.sub(r"(_ueV)?$", rf"_{model}\1", key, count=1)


def own_observables(model: str) -> dict[str, Observable]:
    """What a model knows besides ν and σ."""
    if model == REAL_ATOMS:
        return {}
    shared = Solution.observables()
    return {name: found for name, found in find_model(model).solution.observables().items() if name not in shared}
