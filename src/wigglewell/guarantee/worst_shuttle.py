"""A shuttle on a wafer: each of its errors in the scenario that is worst for it, in the run that most runs beat."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wigglewell.errors import NoBoundStateError
from wigglewell.guarantee.runs import SPLITS_IN_A_RUN, run_of
from wigglewell.guarantee.scenarios import Scenario, models_and_solutions
from wigglewell.guarantee.worst_case import WorstCase
from wigglewell.physics.conveyor import Arrival, arrival, spin_flips
from wigglewell.physics.growth import Growth
from wigglewell.physics.models.atomistic.model import AtomisticModel, AtomisticSolution
from wigglewell.physics.models.atomistic.qubit import spin_valley_scales_ueV
from wigglewell.physics.models.base import Model, dot_length
from wigglewell.physics.rice import Factors, Splitting
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.stack import Stack, resolving

RUNS = 100


class Shuttle(NamedTuple):
    """`spin_flips` is None in a model that has no spin."""

    arrival: Arrival
    spin_flips: float | None
    scenario: str


def searches_of(plan: WorstCase, stack: Stack | None, growth: Growth) -> list[WorstCase]:
    """Those of the reactor's runs, or the plan's if the layers have no errors."""
    tolerances = plan.tolerances
    if not (stack and tolerances.has_layer_errors and plan.lowest.splitting_ueV):
        return [plan]
    grid = resolving(plan.profile.grid, growth)
    plan = replace(plan, profile=stack.crystal(grid, growth), near=None)
    count = max(RUNS, math.ceil(5 / (1 - tolerances.run_share)))
    return [plan.similar(run_of(stack, tolerances, n).crystal(grid, growth), SPLITS_IN_A_RUN) for n in range(count)]


def _limiting(searches: Sequence[WorstCase], harm: Callable[[Splitting], float]) -> tuple[WorstCase, Scenario]:
    """The run that the tolerances' share of the runs do not pass in harm, and its most harmful scenario."""
    harms = [max(map(harm, search.laws.values()), default=math.inf) for search in searches]
    search = searches[np.argsort(harms)[math.ceil(searches[0].tolerances.run_share * len(searches)) - 1]]
    if not (laws := search.laws):
        raise NoBoundStateError(f"no electron can be shuttled at {search.lowest.scenario}, which binds none")
    # Only four digits count, so that rounding errors settle no tie.
    return search, max(laws, key=lambda scenario: float(f"{harm(laws[scenario]):.4g}"))


class HotSpots(NamedTuple):
    """What the spin flips of one scenario depend on. `across_ueV` is the rms of γ across the magnetic field."""

    law: Splitting
    dot_nm: float
    across_ueV: float


def _hot_spots(searches: Sequence[WorstCase], zeeman_ueV: float, factors: Factors) -> Iterator[HotSpots]:
    """In each scenario of one run. β takes longer than the law, so that run is chosen without it."""
    search, _ = _limiting(searches, lambda law: float(factors.on(law).density_at(zeeman_ueV)) * law.sigma_ueV**2)
    solved = models_and_solutions(search.profile, search.device, list(search.laws), search.model, search.bands)
    for model, state in solved:
        if isinstance(state, AtomisticSolution):
            law = factors.on(state.splitting)
            scales = spin_valley_scales_ueV(state.dresselhaus_ueV_nm, law.sigma_ueV, model)
            yield HotSpots(law, model.dot_nm, math.hypot(*scales) / math.sqrt(2))


class Track(NamedTuple):
    """A wafer's worst cases for a shuttle, which are the same at any length and speed."""

    law: Splitting
    dot_nm: float
    scenario: Scenario
    zeeman_ueV: float
    hot_spots: list[HotSpots]

    def shuttle(self, shuttling: Shuttling) -> Shuttle:
        flips = (spin_flips(law, dot, shuttling, self.zeeman_ueV, across) for law, dot, across in self.hot_spots)
        return Shuttle(arrival(self.law, self.dot_nm, shuttling), max(flips, default=None), str(self.scenario))


def track_of(searches: Sequence[WorstCase], solver: Model, zeeman_ueV: float, factors: Factors = Factors()) -> Track:
    """`solver` is the model in the planned device, and `factors` are those of a better model."""

    def log_of_the_transitions(law: Splitting) -> float:
        nu, sigma = factors.nu * law.nu_ueV, factors.sigma * law.sigma_ueV + 1e-50
        return -((nu / sigma) ** 2) / 2 - math.log(sigma) / 2

    search, scenario = _limiting(searches, log_of_the_transitions)
    dot_nm = dot_length(solver.mass_t, scenario.device(search.device).orbital_energy_mev)
    hot_spots = list(_hot_spots(searches, zeeman_ueV, factors)) if isinstance(solver, AtomisticModel) else []
    return Track(factors.on(search.laws[scenario]), dot_nm, scenario, zeeman_ueV, hot_spots)
