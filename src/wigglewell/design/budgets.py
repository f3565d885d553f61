"""The steps from a target to the least Ge that guarantees it, in one well. Each returns why it stopped."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto

import numpy as np

from wigglewell.design.attempts import Attempt, Designer
from wigglewell.design.optimize import budget_range
from wigglewell.design.problem import Problem

LEAST_BUDGET, MOST_OF_THE_ALLOY = 0.002, 0.5  # beyond half of the richest layer's Ge, a wiggle can only grow weaker
FINEST_BUDGET = 5e-4  # to which the least Ge is found; a shutter's step is one monolayer of the alloy
MOST_TRIES, LONGEST_STRIDE = 10, 1.6  # of budgets in one step, and the largest factor from one to the next
USUAL_POWER = 1.1  # the guarantee grows about as this power of the budget
NEAR = 1.25  # a gap between two budgets that is wider than this factor could hide a peak
PROMISING = 0.75  # of the target: a peak beside such a guarantee could reach it


class Stop(Enum):
    REACHED = auto()
    NO_BUDGET_IS_ENOUGH = auto()
    LESS_GE_MISSES = auto()
    WELL_HOLDS_NO_LESS = auto()
    OUT_OF_TRIES = auto()


@dataclass(eq=False)
class Budgets:
    """`tried` holds the design for each budget."""

    problem: Problem
    designer: Designer
    tried: dict[float, Attempt] = field(default_factory=dict)

    def __post_init__(self) -> None:
        problem = self.problem
        richest = problem.highest_ge or problem.well.barrier_ge
        self.finest = richest / problem.well.width_ml if problem.shutter else FINEST_BUDGET
        low, high = budget_range(problem)
        self.least = max(LEAST_BUDGET, low + FINEST_BUDGET / 2)
        self.most = min(
            max(MOST_OF_THE_ALLOY * richest, 2 * self.least), self.least + 0.9 * (high - self.least), richest
        )

    def _allowed(self, budget: float) -> float:
        return round(float(np.clip(budget, min(self.least, self.most), self.most)), 6)

    def _without_excess(self, budget: float) -> float:
        """A design that is in doubt and has much to spare is not worth mending, since less Ge is wanted anyway."""
        found = self.designer.designed(replace(self.problem, budget=self._allowed(budget)))
        spare = found.guaranteed_ueV / (self.problem.target_ueV or math.inf)
        return budget / spare ** (1 / USUAL_POWER) if found.is_in_doubt and spare > NEAR else budget

    def at(self, budget: float) -> Attempt:
        budget = self._allowed(budget)
        if budget not in self.tried:
            self.tried[budget] = self.designer.sound(replace(self.problem, budget=budget))
        return self.tried[budget]

    def _aim(self, budget: float) -> float:
        """The budget that would just be enough, by the power law through this one and its nearest sound neighbour."""
        assert self.problem.target_ueV
        value, power = max(self.tried[budget].guaranteed_ueV, 1e-3), USUAL_POWER
        if others := [other for other, found in self.tried.items() if other != budget and found.is_sound]:
            other = min(others, key=lambda other: abs(other - budget))
            power = math.log(value / max(self.tried[other].guaranteed_ueV, 1e-3)) / math.log(budget / other)
        stride = (self.problem.target_ueV / value) ** (1 / np.clip(power, 0.3, 3))
        return float(budget * np.clip(stride, 1 / LONGEST_STRIDE, LONGEST_STRIDE) + self.finest / 2)

    def _worth_trying(self) -> Iterator[float]:
        """More Ge, then less, and then the gaps beside the best so far.

        A budget that misses a limit or gives less says nothing of the next: more Ge can even lower the disorder.
        """
        assert self.problem.target_ueV
        while (top := max(self.tried)) < self.most - 1e-6:
            yield max(self._aim(top), top + self.finest) if self.tried[top].is_sound else top * LONGEST_STRIDE
        while self._best() == min(self.tried) > self.least + self.finest or not self.tried[self._best()].is_sound:
            if min(self.tried) <= self.least + self.finest:
                return
            yield min(self.tried) / LONGEST_STRIDE ** (1 if self.tried[self._best()].is_sound else 2)
        while self.tried[best := self._best()].guaranteed_ueV > PROMISING * self.problem.target_ueV:
            below = max((budget for budget in self.tried if budget < best), default=best)
            above = min((budget for budget in self.tried if budget > best), default=best)
            if max(best / below, above / best) < NEAR:
                return
            yield math.sqrt(best * (below if best / below > above / best else above))

    def _best(self) -> float:
        return min(self.tried, key=lambda budget: self.tried[budget].rank)

    def find_enough(self, first: float) -> Stop:
        """Any budget that reaches the target."""
        budget, further = self._without_excess(first), self._worth_trying()
        for _ in range(2 * MOST_TRIES):
            if self.at(budget).reaches:
                return Stop.REACHED
            if not (budget := next(further, 0.0)):
                return Stop.NO_BUDGET_IS_ENOUGH
        return Stop.OUT_OF_TRIES

    def close_in(self) -> Stop:
        """From a budget that is enough down to the least one."""
        last = self._best()
        for _ in range(MOST_TRIES):
            high = min(best := self._best(), self.tried[best].ge)
            low = max(
                (budget for budget, found in self.tried.items() if budget < high and not found.reaches), default=0
            )
            if high - max(low, self.least - self.finest) < 1.5 * self.finest:
                return Stop.LESS_GE_MISSES if low else Stop.WELL_HOLDS_NO_LESS
            wanted = self._aim(last) if self.tried[last].is_sound else high
            if (low and not low < wanted < high + self.finest) or not self.tried[last].is_sound:
                wanted = (low + high) / 2
            known = set(self.tried)
            self.at(float(np.clip(wanted, low + 0.7 * self.finest, high - 0.7 * self.finest)))
            if not (new := self.tried.keys() - known):
                return Stop.LESS_GE_MISSES
            (last,) = new
        return Stop.OUT_OF_TRIES

    def least_ge(self, first: float) -> Stop:
        stop = self.find_enough(first)
        return self.close_in() if stop is Stop.REACHED else stop
