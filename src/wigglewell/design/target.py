"""The searches around the optimiser: for the least Ge that guarantees a splitting, and for the well's width."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from wigglewell.design.declarations import Objective
from wigglewell.design.optimize import Optimum, Progress, solve
from wigglewell.design.problem import Problem
from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import BandSource
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import make_model
from wigglewell.physics.scenarios import guarantee

LEAST_BUDGET, MOST_OF_THE_ALLOY = 0.002, 0.5  # beyond half of the richest layer's Ge, a wiggle can only grow weaker
FINEST_BUDGET = 5e-4  # to which the least Ge is found; a shutter's step is one monolayer of the alloy
MOST_TRIES, LONGEST_STRIDE = 10, 1.6  # of budgets for one width, and the largest factor from one to the next
USUAL_POWER = 1.1  # the guarantee grows about as this power of the budget
WIDTH_STEP_ML = 12  # one period of the slabs; widths are tried at least this far apart
MOST_WIDTHS = 5
HIGHEST_SHEAR, SHARPEST_SHARE = 0.005, 0.3  # that the advice tries; the second is a share of the reactor's lengths


@dataclass(frozen=True, eq=False)
class Candidate:
    optimum: Optimum
    bands: BandSource

    def guaranteed_with(self, device: Device | None = None, growth: Growth | None = None) -> float:
        """The lowest among the problem's models."""
        problem = self.optimum.problem
        assert problem.tolerances
        crystal = (growth or problem.growth).grow(self.optimum.recipe)
        tolerances = problem.judged_with()
        found = (
            guarantee(crystal, device or problem.device, tolerances, model, self.bands) for model in problem.models
        )
        return min(one.splitting_ueV for one in found)

    @cached_property
    def guaranteed_ueV(self) -> float:
        return self.guaranteed_with()

    @property
    def ge(self) -> float:
        return float(self.optimum.space.well.budget_weights @ self.optimum.recipe.ge)

    @cached_property
    def is_in_doubt(self) -> bool:
        """Whether the next state or the dot's orbital state is too near for the model."""
        problem, crystal = self.optimum.problem, self.optimum.profile
        model = make_model(problem.model, crystal.grid, self.bands(problem.device.strain), problem.device)
        return model.is_past_the_rice_law(model.solve(crystal.ge))

    @property
    def is_sound(self) -> bool:
        return self.optimum.status != "infeasible" and not self.is_in_doubt


class Found(NamedTuple):
    """`shortfall` is empty, unless there is a target that the optimum misses."""

    optimum: Optimum
    guaranteed_ueV: float | None = None
    shortfall: str = ""


@dataclass(eq=False)
class _Search:
    problem: Problem
    bands: BandSource
    objective: Objective | None
    progress: Progress
    tried: list[Candidate] = field(default_factory=list)

    def _is_bound_to_fail(self, problem: Problem) -> bool:
        """More Ge only brings the free optimum nearer to the further states."""
        earlier = (found.optimum.problem for found in self.tried)
        return any(one.heeds_warnings and one.well == problem.well and one.budget <= problem.budget for one in earlier)

    def sound(self, problem: Problem) -> Candidate:
        """If the free optimum lies where the model fails, it is solved again with the warnings as limits."""
        found = (
            None
            if self._is_bound_to_fail(problem)
            else Candidate(solve(problem, self.bands, self.objective), self.bands)
        )
        if found is None or found.is_in_doubt:
            found = Candidate(solve(replace(problem, heeds_warnings=True), self.bands, self.objective), self.bands)
        result = (
            f"guarantees {found.guaranteed_ueV:.0f} µeV"
            if problem.target_ueV
            else f"costs {found.optimum.best.objective:.6g}"
        )
        flaw = "" if found.is_sound else ", but misses a limit"
        self.progress(f"{100 * found.ge:.2f} % of Ge in {problem.well.width_ml:g} ML {result}{flaw}")
        self.tried.append(found)
        return found

    def reaches(self, found: Candidate) -> bool:
        return found.is_sound and found.guaranteed_ueV >= (self.problem.target_ueV or 0)

    def least_budget(self, problem: Problem, first: float) -> None:
        """Close in on the target along a power law, between a budget that is too low and one that is enough or spoils.

        A budget spoils if it gives less than a smaller one did, as it does beyond the peak or against a limit.
        """
        assert problem.target_ueV
        richest = problem.highest_ge or problem.well.barrier_ge
        finest = richest / problem.well.width_ml if problem.shutter else FINEST_BUDGET
        low, high, at_low = LEAST_BUDGET - finest, MOST_OF_THE_ALLOY * richest + finest, 0.0
        budget, is_reached, last = float(np.clip(first, LEAST_BUDGET, high - finest)), False, None
        for _ in range(MOST_TRIES):
            found = self.sound(replace(problem, budget=round(budget, 6)))
            value, is_enough = max(found.guaranteed_ueV, 1e-3), self.reaches(found)
            spoils = not (is_enough or is_reached) and (not found.is_sound or value < at_low)
            if is_enough or spoils:
                high, is_reached = min(budget, found.ge) if is_enough else budget, is_enough
            else:
                low, at_low = budget, value
            if high - low < (1.5 * finest if is_reached else max(1.5 * finest, 0.2 * high)):
                return
            power = math.log(value / last[1]) / math.log(budget / last[0]) if last else USUAL_POWER
            stride = (problem.target_ueV / value) ** (1 / np.clip(power, 0.3, 3))
            wanted = budget * np.clip(stride, 1 / LONGEST_STRIDE, LONGEST_STRIDE) + finest / 2
            if spoils or (wanted > high and high < MOST_OF_THE_ALLOY * richest):
                wanted = (low + high) / 2
            last, budget = (budget, value), float(np.clip(wanted, low + 0.7 * finest, high - 0.7 * finest))

    def rank(self, found: Candidate) -> tuple[int, float]:
        if not self.problem.target_ueV:
            return not found.is_sound, found.optimum.best.objective
        return (0, found.ge) if self.reaches(found) else (2 - found.is_sound, -found.guaranteed_ueV)

    @property
    def best(self) -> Candidate:
        return min(self.tried, key=self.rank)


def widths_ml(problem: Problem) -> list[float]:
    if not problem.width_range_ml:
        return [problem.well.width_ml]
    low, high = problem.width_range_ml
    count = min(math.ceil((high - low) / WIDTH_STEP_ML) + 1, MOST_WIDTHS)
    return sorted(set(np.linspace(math.ceil(low), math.floor(high), count).round().tolist()), reverse=True)


def _enough(guaranteed: Callable[[float], float], target: float, now: float, utmost: float) -> float | None:
    """The first value on the way from `now` to `utmost` at which the guarantee meets the target."""
    values = np.linspace(now, utmost, 13)
    reached = next((i for i in range(1, len(values)) if guaranteed(values[i]) >= target), None)
    return reached and brentq(lambda x: guaranteed(x) - target, values[reached - 1], values[reached], rtol=1e-3)


def _shortfall(best: Candidate, target: float) -> str:
    """The same recipe is tried with more shear and with less blur, so a new one may need somewhat less."""
    problem = best.optimum.problem
    text = f"No recipe was found that guarantees {target:g} µeV. The best one guarantees {best.guaranteed_ueV:.0f} µeV"
    if not best.is_sound:
        return f"{text}, and misses a limit or lies where the model is in doubt."
    device, growth, shear = problem.device, problem.growth, problem.device.strain.xy
    if target > 1e3 * min(device.orbital_energies):
        return f"{text}. No shear or sharpness is enough, as the target exceeds the dot's orbital energy."

    def with_shear(value: float) -> float:
        return best.guaranteed_with(device=device.changed({"shear": value}))

    def sharper(share: float) -> float:
        return best.guaranteed_with(growth=Growth(share * growth.interdiffusion_nm, share * growth.segregation_nm))

    needed = (
        _enough(with_shear, target, shear, math.copysign(HIGHEST_SHEAR, shear)) if abs(shear) < HIGHEST_SHEAR else None
    )
    of_shear = f"A shear of {needed + math.copysign(1e-5, needed):.5f} would be enough for it" if needed else None
    text += f". {of_shear or f'No shear up to {HIGHEST_SHEAR:g} would be enough for it'}"
    if growth and (share := _enough(sharper, target, 1.0, SHARPEST_SHARE)):
        lengths = (f"{key} = {0.99 * share * value:.3g}" for key, value in vars(growth).items() if value)
        return f"{text}. A sharper reactor would also do, with {' and '.join(lengths)}."
    return f"{text}. A sharper reactor alone would not do." if growth else f"{text}."


def search(problem: Problem, bands: BandSource, objective: Objective | None, progress: Progress) -> Found:
    """The problem's optimum, over the budgets if it has a target, and over the widths if it has a range of them."""
    if not (problem.target_ueV or problem.width_range_ml):
        return Found(solve(problem, bands, objective, progress))
    state, refusals = _Search(problem, bands, objective, progress), []
    for width in widths_ml(problem):
        at_width = replace(problem, well=replace(problem.well, width_ml=width))
        try:
            if not problem.target_ueV:
                state.sound(at_width)
            elif not state.tried or not state.reaches(state.best):
                state.least_budget(at_width, first=state.best.ge if state.tried else problem.budget)
            elif state.reaches(found := state.sound(replace(at_width, budget=round(state.best.ge, 6)))):
                state.least_budget(at_width, first=found.ge * problem.target_ueV / found.guaranteed_ueV)
        except WigglewellError as error:  # a budget that this well cannot hold
            refusals.append(error)
    if not state.tried:
        raise refusals[0]
    if not problem.target_ueV:
        return Found(state.best.optimum)
    shortfall = "" if state.reaches(state.best) else _shortfall(state.best, problem.target_ueV)
    return Found(state.best.optimum, state.best.guaranteed_ueV, shortfall)
