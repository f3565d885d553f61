"""What a recipe gives in a few scenarios and a few runs. That is a hundred times quicker than its guarantee."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.runs import DESIGNING, run_of
from wigglewell.guarantee.scenarios import OF_THE_REACTOR, Scenario, models_and_solutions
from wigglewell.physics.bands import no_bands
from wigglewell.physics.conveyor import transitions
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.models.atomistic.model import AtomisticModel, AtomisticSolution
from wigglewell.physics.rice import Factors, Splitting, room_needed_meV
from wigglewell.physics.rough.level import level_of
from wigglewell.physics.stack import Stack, resolving
from wigglewell.predict.prices import Prices
from wigglewell.recommending.recipes import Recipe
from wigglewell.request.request import Request
from wigglewell.request.requirements import (
    BETA,
    GUARANTEE,
    HOLDING,
    LEVEL_SPREAD,
    MOBILITY,
    SHUTTLE,
    T2_STAR,
    Requirement,
)

# About the power of ν/σ, and of the field, as which these two fall. So a margin on each ratio means about as much.
STEEPNESS = {SHUTTLE: 15, HOLDING: 40}
OF_THE_PLAN = (HOLDING, T2_STAR, LEVEL_SPREAD)
CROWDED = 1.2  # stands for the nearness of the well's next state, which is only counted
GOLDEN = (5**0.5 - 1) / 2


def ratio_of(requirement: Requirement, value: float) -> float:
    return requirement.ratio(max(value, 1e-12)) ** (1 / STEEPNESS.get(requirement.key, 1))


def corners_of(request: Request) -> list[Scenario]:
    """The ends of each tolerance, in every combination. Each has another lattice offset.

    Where a shear gives the splitting, the least shear and the most blur are the worst, so the others are left out.
    """
    tolerances = request.tolerances
    ends = {key: sorted({min(values), max(values)}) for key, values in tolerances.axes(request.device).items()}
    if shears := ends.get("shear"):
        ends["shear"] = [min(shears, key=abs)] if min(shears) * max(shears) > 0 else shears
        ends |= {key: ends[key][-1:] for key in OF_THE_REACTOR if key in ends}
    corners = [Scenario(**dict(zip(ends, values, strict=True))) for values in product(*ends.values())]  # type: ignore[arg-type]
    return [replace(one, lattice_offset_ml=round(2 * (GOLDEN * i % 1), 3)) for i, one in enumerate(corners)]


@dataclass(frozen=True)
class Seen:
    """What a search needs of one solution. The solution itself is too large to keep."""

    splitting: Splitting
    dresselhaus_ueV_nm: float


Row = list[tuple[Any, Seen | None]]  # the model and what it saw, in each scenario of one run


@dataclass(eq=False)
class Surrogate:
    """Each part is solved when it is first read, and `solves` counts that work."""

    recipe: Recipe
    request: Request
    corners: Sequence[Scenario]
    solves: int = 0

    def __post_init__(self) -> None:
        request = self.request
        self.stack = self.recipe.stack(request.well.barrier_ge)
        self._seen_runs: list[Row] = []
        self.grid = resolving(self.recipe.grid(request.well.barrier_ge), request.growth)

    def _row(self, stack: Stack, scenarios: Sequence[Scenario]) -> Row:
        request, row = self.request, []
        self.solves += len(scenarios)
        crystal = stack.crystal(self.grid, request.growth)
        try:
            for model, state in models_and_solutions(crystal, request.device, scenarios, AVERAGED, no_bands):
                is_wanted = isinstance(state, AtomisticSolution) and request.limits.max_dresselhaus_ueV_nm
                beta = state.dresselhaus_ueV_nm if is_wanted else math.nan  # type: ignore[union-attr]
                row.append((model, Seen(state.splitting, beta) if state else None))
        except WigglewellError:  # outside the model
            return [(None, None)] * len(scenarios)
        return row

    @cached_property
    def _nominal(self) -> tuple[Splitting, bool, float] | None:
        """The law, whether the next state is too near, and the level spread in first order."""
        request = self.request
        self.solves += 2
        model = AtomisticModel.alone(self.grid, request.device)
        try:
            state = model.solve(self.stack.crystal(self.grid, request.growth).ge)
        except WigglewellError:
            return None
        density, edges = state.density, model.tables.conduction
        level = level_of(
            model,
            self.stack,
            request.growth,
            request.roughness,
            lambda ge: float(density @ model.edge(edges, self.grid.z, ge)),
        )
        return state.splitting, state.has_a_state_within(room_needed_meV(state.splitting)), level.spread_meV

    @property
    def level_spread_meV(self) -> float:
        return self._nominal[2] if self._nominal else math.inf

    @property
    def doubt(self) -> float:
        """It is above 1 where the well's next state is too near."""
        return CROWDED if not self._nominal or self._nominal[1] else 0.0

    @cached_property
    def prices(self) -> Prices:
        self.solves += 1
        return Prices(self.stack.crystal(self.grid, self.request.growth), self.request, self.stack)

    @cached_property
    def planned(self) -> list[Row]:
        return [self._row(self.stack, self.corners)]

    @cached_property
    def _telling(self) -> list[Scenario]:
        """The two worst corners, the worst at another field, and those that a limit cares for."""
        quantile, limits = self.request.tolerances.quantile, self.request.limits
        seen = {scenario: one for scenario, (_, one) in zip(self.corners, self.planned[0], strict=True) if one}
        ranked = sorted(seen, key=lambda scenario: seen[scenario].splitting.quantile_ueV(quantile))
        found = ranked[:2] + [one for one in ranked if one.field_mv_nm != ranked[0].field_mv_nm][:1]
        if limits.min_mobility_cm2_Vs:
            found.append(max(seen, key=lambda scenario: seen[scenario].splitting.sigma_ueV))
        if limits.max_dresselhaus_ueV_nm:
            found.append(max(seen, key=lambda scenario: seen[scenario].dresselhaus_ueV_nm))
        return list(dict.fromkeys(found))

    def _runs(self, numbers: range, series: int, scenarios: Sequence[Scenario]) -> list[Row]:
        tolerances = self.request.tolerances
        return [self._row(run_of(self.stack, tolerances, number, series), scenarios) for number in numbers]

    @property
    def _has_runs(self) -> bool:
        return self.request.tolerances.has_layer_errors and all(seen for _, seen in self.planned[0])

    def runs(self, count: int) -> list[Row]:
        """The first ones of those that a search may see."""
        if not self._has_runs:
            return self.planned
        self._seen_runs += self._runs(range(len(self._seen_runs), count), DESIGNING, self._telling)
        return self._seen_runs[:count]

    def of_the_plan(self, key: str) -> float:
        """Return the value for a requirement that no scenario changes."""
        if key == LEVEL_SPREAD:
            return self.level_spread_meV
        if not self._nominal:
            return 0.0
        return self.prices.holding_time_s if key == HOLDING else self.prices.t2_star_us

    def _in_a_scenario(self, key: str, law: Splitting, model: Any, seen: Seen) -> float:
        if key == GUARANTEE:
            return float(law.quantile_ueV(self.request.tolerances.quantile))
        if key == MOBILITY:
            return 1 / (1 / model.mobility_limit_cm2_Vs(law.sigma_ueV) + 1 / self.prices.roughness_mobility_cm2_Vs)
        if key == BETA:
            return seen.dresselhaus_ueV_nm
        assert self.request.shuttling
        return transitions(law, model.dot_nm, self.request.shuttling)  # which, unlike the chance, never saturates

    def value(self, requirement: Requirement, factors: Factors, *tables: list[Row]) -> float:
        """Return the worst value that any of these tables gives, in the tolerances' share of its runs."""
        key, share = requirement.key, self.request.tolerances.run_share
        if key in OF_THE_PLAN:
            return self.of_the_plan(key)
        lost, worst = (0.0, min) if requirement.is_least else (1e3 * requirement.limit, max)

        def in_a_run(row: Row) -> float:
            return worst(
                self._in_a_scenario(key, factors.on(seen.splitting), model, seen) if seen else lost
                for model, seen in row
            )

        quantile = 1 - share if requirement.is_least else share
        return worst(float(np.quantile(list(map(in_a_run, rows)), quantile)) for rows in tables)
