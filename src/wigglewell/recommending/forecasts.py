"""What a recipe gives in the chain, in a few scenarios and runs. That is a thousand times quicker than its verdict.

A *use* is the logarithm of the factor by which a recipe misses a requirement, so it is negative where there is room.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from wigglewell.design.problem import FEELS_THE_LATTICE_NM
from wigglewell.errors import WigglewellError
from wigglewell.guarantee.ranking import Ranker
from wigglewell.guarantee.runs import DESIGNING, edges_in_runs
from wigglewell.guarantee.scenarios import OF_THE_REACTOR, Scenario
from wigglewell.physics.constants import HBAR2_2M0, Array
from wigglewell.physics.conveyor import transitions
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.holding import LONGEST_S
from wigglewell.physics.mobility import MASS_T, mobility_limit_cm2_Vs
from wigglewell.physics.models import AVERAGED, REAL_ATOMS, without_sampling
from wigglewell.physics.models.atomistic.model import MASS_L
from wigglewell.physics.models.atomistic.tables import EDGE_GE, tables_of
from wigglewell.physics.models.base import dot_length
from wigglewell.physics.rice import Factors, Splitting, room_needed_meV, tabulated_quantile_ueV
from wigglewell.physics.rough.level import level_with
from wigglewell.physics.stack import resolving, responses_of
from wigglewell.physics.well import SHARP_STEP
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.real_atoms import USUAL_FACTORS
from wigglewell.recommending.recipes import Recipe
from wigglewell.request.request import Request
from wigglewell.request.requirements import (
    BETA,
    GUARANTEE,
    HOLDING,
    LEVEL_SPREAD,
    MOBILITY,
    ORBITAL,
    SHUTTLE,
    Requirement,
)

# About the power of ν/σ, and of the field, as which these two fall. So equal uses mean about as much.
STEEPNESS = {SHUTTLE: 15, HOLDING: 40}
CHEAP = (GUARANTEE, ORBITAL, HOLDING, LEVEL_SPREAD, SHUTTLE)  # the chain alone tells these
FAILING_RUNS, MOST_RUNS = 12, 400  # a search sees so many runs that this number of them may fail
ATTEMPT_S = 3e-15  # about ħ over the barrier's height. The full model corrects it


def use_of(requirement: Requirement, value: float | None) -> float:
    """A value that the model does not give counts as a wide miss."""
    ratio = 1e3 if value is None else requirement.ratio(max(value, 1e-12))
    return math.log(max(ratio, 1e-300)) / STEEPNESS.get(requirement.key, 1)


def factors_of(request: Request) -> Factors:
    return USUAL_FACTORS if request.model == REAL_ATOMS else Factors()


def feels_the_lattice(request: Request) -> bool:
    return request.growth.blur_nm * (1 - request.tolerances.blur_tolerance) < FEELS_THE_LATTICE_NM


def bad_corners(request: Request) -> list[Scenario]:
    """The least Ge, the least shear and the most blur are usually the worst. The other axes keep both ends."""
    axes = {key: sorted({min(ends), max(ends)}) for key, ends in request.tolerances.axes(request.device).items()}
    axes |= {key: axes[key][:1] for key in ("ge_scale",) if key in axes}
    of_the_reactor = ("residual_ge",) if feels_the_lattice(request) else OF_THE_REACTOR
    axes |= {key: axes[key][-1:] for key in of_the_reactor if key in axes}
    if (shears := axes.get("shear")) and shears[0] * shears[-1] > 0:
        axes["shear"] = [min(shears, key=abs)]
    corners = [Scenario(**dict(zip(axes, values, strict=True))) for values in product(*axes.values())]  # type: ignore[arg-type]
    return [*corners, *(replace(one, model=None) for one in request.tolerances.extra)]


def prediction_of(recipe: Recipe, request: Request) -> Prediction:
    """Return the full model's, on a coarse grid, if each layer has its thickness."""
    crystal = recipe.stack.crystal(resolving(recipe.grid, request.growth), request.growth)
    as_planned = replace(request, tolerances=request.tolerances.as_planned)
    prediction = Prediction(without_sampling(request.model), crystal, as_planned, compute_bands)
    prediction.stack = recipe.stack
    return prediction


@dataclass(eq=False)
class Forecast:
    """The `ranker`'s last scenario is the planned one. All but the chain's first solve waits until it is read."""

    recipe: Recipe
    request: Request
    ranker: Ranker

    def __post_init__(self) -> None:
        request, stack = self.request, self.recipe.stack
        laws, chains = self.ranker.solve(stack, stack.edges[None])
        self._stack, self._chains, self._laws = stack, chains, factors_of(request).on(laws)
        self._lows = self._quantiles(self._laws)[0]
        self.planned_ueV = float(self._lows.min()) if chains.gap.all() else 0.0
        planned = Splitting(self._laws.nu_ueV[0, -1], self._laws.sigma_ueV[0, -1])
        self.is_crowded = chains.has_a_state_within(room_needed_meV(planned))

        heights, shape, _ = responses_of(request.growth)
        steepness = np.interp(chains.z[:, None] - stack.edges, heights[1:] - SHARP_STEP / 2, shape[1:] - shape[:-1])
        band_edges = self._band_edges = np.interp(stack.ge[:, 0], EDGE_GE, tables_of(request.device.strain).conduction)
        slopes = (band_edges[:-1] - band_edges[1:]) * (chains.weights @ steepness) / SHARP_STEP
        self.level_spread_meV = level_with(slopes, stack, request.roughness, request.device, MASS_T).spread_meV

    def _quantiles(self, laws: Splitting) -> Array:
        return tabulated_quantile_ueV(laws.nu_ueV, laws.sigma_ueV, self.request.tolerances.quantile)

    @cached_property
    def kept_in_runs(self) -> float:
        """The share of the plan's guarantee that the runs keep. A mean over some ranks smooths the quantile."""
        tolerances = self.request.tolerances
        if not (tolerances.has_layer_errors and self.planned_ueV):
            return 1.0
        failing = FAILING_RUNS / (2 if feels_the_lattice(self.request) else 1)  # where each takes three solves
        count = min(round(failing / (1 - tolerances.run_share)), MOST_RUNS)
        scenarios, falling = self.ranker.scenarios, np.argsort(-self._lows[:-1]).tolist()
        worst_of_a_kind = {(scenarios[one].field_mv_nm, scenarios[one].blur_scale): one for one in falling}
        among = sorted({*worst_of_a_kind.values(), *falling[-1 if feels_the_lattice(self.request) else -4 :]})
        laws, _ = self.ranker.solve(self._stack, edges_in_runs(self._stack, tolerances, range(count), DESIGNING), among)
        lows = np.sort(self._quantiles(factors_of(self.request).on(laws)).min(axis=1))
        failing = count * (1 - tolerances.run_share)
        return max(float(lows[round(0.4 * failing) : round(1.5 * failing)].mean()) / self.planned_ueV, 1e-3)

    @cached_property
    def holding_time_s(self) -> float:
        """By the exponent of a triangular barrier, in the scenario with the strongest field."""
        strongest = int(abs(self.ranker.fields).argmax())
        field, chains = self.ranker.fields[strongest], self._chains
        edge = self._stack.edges[-1 if field >= 0 else 0]
        depth = max(self._band_edges[-1] - field * edge - chains.upper_level[0, strongest], 0)
        left = max(depth - field * self.request.surroundings.spacer_nm, 0) if field > 0 else 0
        exponent = 4 / 3 * math.sqrt(MASS_L / HBAR2_2M0) * (depth**1.5 - left**1.5) / (abs(field) + 1e-9)
        in_the_barrier = chains.weights[np.sign(field) * (chains.z - edge) > 0].sum()
        return min(ATTEMPT_S / (in_the_barrier + 1e-12) * math.exp(min(exponent, 200)), LONGEST_S)

    @cached_property
    def _full(self) -> Prediction:
        return prediction_of(self.recipe, replace(self.request, model=AVERAGED))

    @cached_property
    def _dear_values(self) -> dict[str, float | None]:
        return {}

    def _dear(self, key: str) -> float | None:
        if key == BETA:
            return self._full.solution.dresselhaus_ueV_nm  # type: ignore[attr-defined]
        if key != MOBILITY:
            return self._full.value_of(key)
        of_the_alloy = mobility_limit_cm2_Vs(self._laws.sigma_ueV.max(), self.request.device.orbital_energy_mev)
        return 1 / (1 / of_the_alloy + 1 / self._full.prices.roughness_mobility_cm2_Vs)

    def value(self, key: str) -> float | None:
        """Return the number that a requirement is judged by, if each layer has its thickness."""
        request = self.request
        if key == SHUTTLE and request.shuttling:  # their number, unlike the chance, never saturates
            dot_nm = dot_length(MASS_T, request.device.orbital_energy_mev)
            laws = map(Splitting, self._laws.nu_ueV[0], self._laws.sigma_ueV[0])
            return max(transitions(law, dot_nm, request.shuttling) for law in laws)
        if key in CHEAP:
            values = {GUARANTEE: self.planned_ueV, HOLDING: self.holding_time_s, LEVEL_SPREAD: self.level_spread_meV}
            return values.get(key, request.lowest_orbital_ueV)
        if key not in self._dear_values:
            try:
                self._dear_values[key] = self._dear(key)
            except WigglewellError:  # outside the model
                self._dear_values[key] = None
        return self._dear_values[key]
