"""What each model knows besides ν and σ."""

from wigglewell.physics.models import BUILDS_ON, find_model
from wigglewell.physics.models.base import Observable, Solution


def own_observables(model: str) -> dict[str, Observable]:
    """They are named as their columns in a summary are. A sampled model has none."""
    if model in BUILDS_ON:
        return {}
    shared = Solution.observables()
    return {name: found for name, found in find_model(model).solution.observables().items() if name not in shared}
