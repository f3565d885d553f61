"""What a recipe gives in a few scenarios and a few runs. That is a hundred times quicker than its guarantee."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.ordering.order import Order
from wigglewell.ordering.recipes import Recipe
from wigglewell.ordering.requirements import Requirement
from wigglewell.physics.bands import no_bands
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.models.atomistic.model import AtomisticModel, AtomisticSolution
from wigglewell.physics.rice import Factors, Splitting, room_needed_meV, use_of_the_orbital
from wigglewell.physics.rough.level import level_of
from wigglewell.physics.runs import DESIGNING, JUDGING, run_of
from wigglewell.physics.scenarios import Scenario, models_and_solutions
from wigglewell.physics.stack import Stack, resolving

THOROUGH_RUNS = 100
MOST_CORNERS = 16
CROWDED = 1.2  # stands for the nearness of the well's next state, which is only counted
GOLDEN = (5**0.5 - 1) / 2


def corners_of(order: Order) -> list[Scenario]:
    """The ends of each tolerance, in every combination. Each has another lattice offset."""
    tolerances = order.setup.tolerances
    ends = {key: sorted({min(values), max(values)}) for key, values in tolerances.axes(order.setup.device).items()}
    corners = [Scenario(**dict(zip(ends, values, strict=True))) for values in product(*ends.values())]  # type: ignore[arg-type]
    return [replace(one, lattice_offset_ml=round(2 * (GOLDEN * i % 1), 3)) for i, one in enumerate(corners)]


@dataclass(frozen=True)
class Seen:
    """What a search needs of one solution. The solution itself is too large to keep."""

    splitting: Splitting
    dresselhaus_ueV_nm: float


Row = list[tuple[Any, Seen | None]]  # the model and what it saw, in each scenario of one run


@dataclass(eq=False)
class Estimate:
    """Each part is solved when it is first read, and `solves` counts that work."""

    recipe: Recipe
    order: Order
    corners: Sequence[Scenario]
    solves: int = 0

    def __post_init__(self) -> None:
        setup = self.order.setup
        self.stack = self.recipe.stack(setup.well.barrier_ge)
        self._seen_runs: list[Row] = []
        self.grid = resolving(self.recipe.grid(setup.well.barrier_ge), setup.growth)

    def _row(self, stack: Stack, scenarios: Sequence[Scenario]) -> Row:
        setup, row = self.order.setup, []
        self.solves += len(scenarios)
        crystal = stack.crystal(self.grid, setup.growth)
        try:
            for model, state in models_and_solutions(crystal, setup.device, scenarios, AVERAGED, no_bands):
                is_wanted = isinstance(state, AtomisticSolution) and setup.limits.max_dresselhaus_ueV_nm
                beta = state.dresselhaus_ueV_nm if is_wanted else math.nan  # type: ignore[union-attr]
                row.append((model, Seen(state.splitting, beta) if state else None))
        except WigglewellError:  # outside the model
            return [(None, None)] * len(scenarios)
        return row

    @cached_property
    def _nominal(self) -> tuple[Splitting, bool, float] | None:
        """The law, whether the next state is too near, and the level spread in first order."""
        setup = self.order.setup
        self.solves += 2
        model = AtomisticModel.alone(self.grid, setup.device)
        try:
            state = model.solve(self.stack.crystal(self.grid, setup.growth).ge)
        except WigglewellError:
            return None
        density, edges = state.density, model.tables.conduction
        level = level_of(
            model,
            self.stack,
            setup.growth,
            setup.roughness,
            lambda ge: float(density @ model.edge(edges, self.grid.z, ge)),
        )
        return state.splitting, state.has_a_state_within(room_needed_meV(state.splitting)), level.spread_meV

    @property
    def level_spread_meV(self) -> float:
        return self._nominal[2] if self._nominal else math.inf

    def doubt(self, factors: Factors) -> float:
        """It is above 1 where a further state is too near."""
        if not self._nominal:
            return CROWDED
        law, is_crowded, _ = self._nominal
        orbital = use_of_the_orbital(factors.on(law), min(self.order.setup.device.orbital_energies))
        return max(float(orbital), CROWDED * is_crowded)

    @cached_property
    def planned(self) -> list[Row]:
        return [self._row(self.stack, self.corners)]

    @cached_property
    def _telling(self) -> list[Scenario]:
        """The two worst corners, the worst at another field, and those that a limit cares for."""
        quantile, limits = self.order.setup.tolerances.quantile, self.order.setup.limits
        seen = {scenario: one for scenario, (_, one) in zip(self.corners, self.planned[0], strict=True) if one}
        ranked = sorted(seen, key=lambda scenario: seen[scenario].splitting.quantile_ueV(quantile))
        found = ranked[:2] + [one for one in ranked if one.field_mv_nm != ranked[0].field_mv_nm][:1]
        if limits.min_mobility_cm2_Vs:
            found.append(max(seen, key=lambda scenario: seen[scenario].splitting.sigma_ueV))
        if limits.max_dresselhaus_ueV_nm:
            found.append(max(seen, key=lambda scenario: seen[scenario].dresselhaus_ueV_nm))
        return list(dict.fromkeys(found))

    def _runs(self, numbers: range, series: int, scenarios: Sequence[Scenario]) -> list[Row]:
        tolerances = self.order.setup.tolerances
        return [self._row(run_of(self.stack, tolerances, number, series), scenarios) for number in numbers]

    @property
    def _has_runs(self) -> bool:
        return self.order.setup.tolerances.has_layer_errors and all(seen for _, seen in self.planned[0])

    def runs(self, count: int) -> list[Row]:
        """The first ones of those that a search may see."""
        if not self._has_runs:
            return self.planned
        self._seen_runs += self._runs(range(len(self._seen_runs), count), DESIGNING, self._telling)
        return self._seen_runs[:count]

    @cached_property
    def thorough(self) -> list[list[Row]]:
        """For the verdict on a limit: the plan in every scenario, and many fresh runs in the corners."""
        setup = self.order.setup
        plan = [self._row(self.stack, setup.tolerances.corners(setup.device, AVERAGED))]
        scenarios = self.corners if len(self.corners) <= MOST_CORNERS else self._telling
        return [plan, self._runs(range(THOROUGH_RUNS), JUDGING, scenarios)] if self._has_runs else [plan]

    def value(self, requirement: Requirement, factors: Factors, *tables: list[Row]) -> float:
        """The worst that any of these tables of runs gives."""
        if not (measure := requirement.measure):
            return self.level_spread_meV
        lost = 0.0 if requirement.is_least else 1e3 * requirement.bound

        def measured(row: Row) -> list[float]:
            return [measure(factors.on(seen.splitting), model, seen) if seen else lost for model, seen in row]

        share = self.order.setup.tolerances.run_share
        return max((requirement.worst_of(list(map(measured, rows)), share) for rows in tables), key=requirement.use)
