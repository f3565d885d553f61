"""What a recipe must meet: the need, and each limit that is given."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from wigglewell.ordering.order import Order
from wigglewell.physics.conveyor import transitions
from wigglewell.physics.models.base import Model
from wigglewell.physics.rice import Splitting

NEED, LEVEL_SPREAD, SHUTTLE = "guaranteed_ueV", "level_spread_meV", "shuttle_excitation"
STEEPNESS = 15  # about the power of ν/σ as which a shuttle's error falls


class Requirement(NamedTuple):
    """`measure` gives its value in one scenario, from the law, the model and its state.

    Without one, the plan counts.
    """

    key: str
    words: str  # with a place for a value
    bound: float
    is_least: bool = False
    measure: Callable[[Splitting, Model, Any], float] | None = None
    limit: str = ""  # its key among the setup's limits
    steepness: float = 1.0  # so that a margin on each use means about as much

    def use(self, value: float) -> float:
        """It is above 1 for a value that misses the bound."""
        value = max(value, 1e-12)
        return (self.bound / value if self.is_least else value / self.bound) ** (1 / self.steepness)

    def worst_of(self, values: list[list[float]], run_share: float) -> float:
        """What this share of the runs hold to in every scenario. Each run has a row."""
        if self.is_least:
            return float(np.quantile(np.min(values, axis=1), 1 - run_share))
        return float(np.quantile(np.max(values, axis=1), run_share))

    def missed_with(self, value: float) -> str:
        side = "least" if self.is_least else "most"
        return f"{self.words.format(value)}, where you ask for at {side} {self.bound:g}"


def requirements_of(order: Order) -> list[Requirement]:
    """The need comes first."""
    setup, limits = order.setup, order.setup.limits

    def guaranteed(law: Splitting, model: Model, state: Any) -> float:
        return float(law.quantile_ueV(setup.tolerances.quantile))

    def mobility(law: Splitting, model: Model, state: Any) -> float:
        return model.mobility_limit_cm2_Vs(law.sigma_ueV)

    def spin_orbit(law: Splitting, model: Model, state: Any) -> float:
        return state.dresselhaus_ueV_nm

    possible = [
        ("min_mobility_cm2_Vs", "mobility_limit_cm2_Vs", "a mobility limit of {:.0f} cm²/Vs", mobility),
        ("max_dresselhaus_ueV_nm", "dresselhaus_ueV_nm", "a β of {:.1f} µeV nm", spin_orbit),
        ("max_level_spread_meV", LEVEL_SPREAD, "a level spread of {:.2f} meV", None),
    ]
    given = [
        Requirement(key, words, bound, limit.startswith("min_"), measure, limit)
        for limit, key, words, measure in possible
        if (bound := getattr(limits, limit))
    ]
    if (shuttling := setup.shuttling) and shuttling.max_excitation:

        def excitation(law: Splitting, model: Model, state: Any) -> float:
            return transitions(law, model.dot_nm, shuttling)  # which, unlike the chance, never saturates

        words = "a valley excitation of {:.2g} in the shuttle"
        given.append(Requirement(SHUTTLE, words, shuttling.max_excitation, measure=excitation, steepness=STEEPNESS))
    return [Requirement(NEED, "a guarantee of {:.0f} µeV", setup.statistics.needed_ueV, True, guaranteed), *given]
