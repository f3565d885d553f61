"""The cost of a recipe when each layer misses its thickness: the mean over the worst of some runs of the reactor.

A derivative at the planned recipe would not see a cliff, where the electron falls into other layers. So every run is
solved, and the recipe is improved by moves of whole monolayers.
"""

import math
from dataclasses import dataclass, field

from wigglewell.design.cost import Cost, Point
from wigglewell.design.layers import LayerSpace
from wigglewell.guarantee.runs import DESIGNING, run_of
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.physics.constants import Array

WORST_RUNS = 6  # whose mean is the cost
MARGIN = 1.5  # they are so many times the share of the runs that may fail, which leaves room for fresh runs
FRESH_RUNS = 300
LOST = 100.0  # times the planned cost, for a run that holds no electron


def _mean_of_worst(values: list[float], count: int) -> float:
    return sum(sorted(values)[-count:]) / count


@dataclass(eq=False)
class RunCost:
    """It remembers the last recipe that it accepted, and solves first the runs and scenarios that were worst there."""

    cost: Cost
    space: LayerSpace
    tolerances: Tolerances
    series: int = DESIGNING
    points: list[Point | None] = field(default_factory=list)
    planned: Point | None = None

    @property
    def count(self) -> int:
        designing = math.ceil(WORST_RUNS / (MARGIN * (1 - self.tolerances.run_share)) - 1e-9)
        return designing if self.series == DESIGNING else max(FRESH_RUNS, 2 * designing)

    def crystal(self, coefficients: Array, run: int) -> Array:
        stack = run_of(self.space.stack(coefficients), self.tolerances, run, self.series)
        return stack.crystal(self.space.grid, self.space.growth).ge

    def _is_hopeless(self, coefficients: Array, ceiling: float, order: list[int]) -> bool:
        """By the plan, or by the runs that were worst, each in the one scenario that was worst for it."""
        if self.planned and not self.cost.trial(self.space.grown(coefficients), self.planned, ceiling):
            return True
        costs = []
        for run in order[:WORST_RUNS]:
            if not (near := self.points[run]):
                return False
            costs.append(self.cost.where_worst(self.crystal(coefficients, run), near))
        return sum(costs) / WORST_RUNS >= ceiling

    def below(self, coefficients: Array, ceiling: float = math.inf) -> float | None:
        """The cost if it lies below the ceiling, which makes this the accepted recipe."""
        self.points = self.points or [None] * self.count
        order = sorted(range(self.count), key=lambda run: -point.value if (point := self.points[run]) else -math.inf)
        if ceiling < math.inf and self._is_hopeless(coefficients, ceiling, order):
            return None
        if not (planned := self.cost.trial(self.space.grown(coefficients), None)):
            return None
        worst = round(MARGIN * (1 - self.tolerances.run_share) * self.count)
        points, costs, penalties, value = list(self.points), [], [], math.inf
        for run in order:
            point = points[run] = self.cost.trial(self.crystal(coefficients, run), self.points[run] or planned)
            costs.append(point.largest_cost if point else LOST * abs(planned.value))
            penalties.append(point.largest_penalty if point else 1.0)
            value = _mean_of_worst(costs, worst) * _mean_of_worst(penalties, worst)
            if len(costs) >= worst and value >= ceiling:
                return None
        self.points, self.planned = points, planned
        return value

    def promise(self, coefficients: Array) -> float:
        """A quick guess, by which moves are ordered. The first that escapes a cliff would often be a poor one."""
        assert self.planned
        return self.cost.where_worst(self.space.grown(coefficients), self.planned)

    def at_the_share(self) -> Point | None:
        """Of the accepted recipe: the run whose limits are passed further than those of the share that must hold."""
        ranked = sorted(self.points, key=lambda point: point.largest_penalty if point else math.inf)
        return ranked[math.ceil(self.tolerances.run_share * len(ranked)) - 1]
