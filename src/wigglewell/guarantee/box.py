"""The lowest quantile of the splitting anywhere in a box of scenarios.

Its narrow dips lie where the complex Δ passes near zero. So the search follows Δ, which is smooth where ν is not:

1. Lay a grid over the box. A line along the growth rate and one along the lattice offset show how fine it must be.
2. Between two neighbours, Δ runs near their chord. Split each edge whose chord could hide a lower value.
3. From the most promising points, step to the lowest value that a linear Δ would have, until that gains nothing.
4. Scan both lines again through the lowest point, and go back to step 2 if that finds a lower one.
"""

import heapq
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, pairwise, product
from typing import NamedTuple

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.rice import tabulated_quantile_ueV

RATE, OFFSET = "growth_rate", "lattice_offset_ml"
SHARE, LEAST_UEV = 0.008, 0.8  # a gain smaller than both is not sought
SAG = 0.2  # of an edge's length: how far Δ may stray from a chord that has not been split yet
GENTLE = 0.12  # of ν: how far Δ may stray from the chords of a coarser line that takes a finer one's place
MOST_SPLITS, MOST_SEEDS, MOST_STEPS = 60, 6, 6
SHARES_OF_AN_EDGE = np.linspace(0, 1, 21)[1:-1]

Point = tuple[float, ...]


class Dimension(NamedTuple):
    """`nodes` always belong to the grid. `fine` resolves the fastest wave along the axis, if there is any."""

    key: str
    nodes: tuple[float, ...]
    fine: tuple[float, ...] = ()
    is_periodic: bool = False


class Solved(NamedTuple):
    """`nu` is 2Δ in µeV, with its phase."""

    nu: complex
    sigma: float


class Nodes(NamedTuple):
    """A grid, and by how much the phase turns along each axis. A search takes that turn out."""

    nodes: list[tuple[float, ...]]
    turns: list[float]


def _nearest_to_zero(start: Array, change: Array) -> Array:
    """The share of each complex `change`, from 0 to 1, after which `start` is smallest."""
    return (-(start * np.conj(change)).real / (abs(change) ** 2 + 1e-300)).clip(0, 1)


@dataclass(eq=False)
class BoxSearch:
    """`solve` takes each axis's value by its key. `found` holds every point that has been solved."""

    axes: Sequence[Dimension]
    solve: Callable[[Mapping[str, float]], Solved]
    quantile: float
    found: dict[Point, Solved] = field(default_factory=dict)
    values: dict[Point, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._turns = np.zeros(len(self.axes))
        self._edges: list[tuple[float, int, Point, Point, float, float]] = []
        self._order = count()
        self._reach: dict[Point, float] = {}  # by how much Δ changes to the point's neighbours
        self._seeds: list[Array] = []
        self._cell = np.ones(len(self.axes))

    def _value(self, nu: Array | float, sigma: Array | float) -> Array:
        return tabulated_quantile_ueV(nu, sigma, self.quantile)

    def at(self, point: Point) -> Solved:
        if point not in self.found:
            found = self.found[point] = self.solve({axis.key: x for axis, x in zip(self.axes, point, strict=True)})
            self.values[point] = float(self._value(abs(found.nu), found.sigma))
        nu, sigma = self.found[point]
        return Solved(nu * np.exp(-1j * (self._turns @ point)), sigma)

    @property
    def lowest(self) -> Point:
        return min(self.values, key=self.values.__getitem__)

    @property
    def _worth_seeking(self) -> float:
        """A value must lie below this."""
        lowest = min(self.values.values())
        return lowest - max(SHARE * lowest, LEAST_UEV)

    def _line(self, through: Point, axis: int, values: Sequence[float]) -> list[Point]:
        return [(*through[:axis], x, *through[axis + 1 :]) for x in values]

    # Step 1

    def _coarsest(self, axis: Dimension, along: Array) -> tuple[float, ...]:
        """The fewest nodes between which the chords follow Δ, which is known `along` the fine ones."""
        size = abs(along)
        if axis.is_periodic:
            return axis.fine[:1] if np.ptp(size) < max(SHARE * size.min(), LEAST_UEV) else axis.fine
        for parts in (2**power for power in range(int(math.log2(len(axis.fine))))):
            kept = np.linspace(0, len(along) - 1, parts + 1).round().astype(int)
            chords = np.interp(np.arange(len(along)), kept, along[kept])
            if abs(along - chords).max() < max(GENTLE * size.min(), LEAST_UEV):
                return tuple(sorted({*axis.nodes, *(axis.fine[i] for i in kept)}))
        return tuple(sorted({*axis.nodes, *axis.fine}))

    def plan(self) -> Nodes:
        """The lines run through the lowest corner."""
        for corner in product(*(axis.nodes for axis in self.axes)):
            self.at(corner)
        nodes, turns, through = [axis.nodes for axis in self.axes], [0.0] * len(self.axes), self.lowest
        for i, axis in enumerate(self.axes):
            if axis.fine:
                along = np.array([self.at(point).nu for point in self._line(through, i, axis.fine)])
                turns[i] = float(np.angle(np.vdot(along[:-1], along[1:]))) / (axis.fine[1] - axis.fine[0])
                nodes[i] = self._coarsest(axis, along * np.exp(-1j * turns[i] * np.array(axis.fine)))
        return Nodes(nodes, turns)

    # Step 2

    def _add_edge(self, a: Point, b: Point, sag: float | None = None) -> None:
        first, last, share = self.at(a), self.at(b), SHARES_OF_AN_EDGE
        length = abs(last.nu - first.nu)
        if sag is None:
            sag = SAG * length
            for point in (a, b):
                self._reach[point] = max(self._reach.get(point, 0.0), length)
        if min(self.values[a], self.values[b]) - length > self._worth_seeking:
            return
        share = np.append(share, _nearest_to_zero(np.array(first.nu), np.array(last.nu - first.nu)))
        nu = abs(first.nu + share * (last.nu - first.nu))
        sigma = first.sigma + share * (last.sigma - first.sigma)
        hoped = self._value(np.maximum(nu - 4 * sag * share * (1 - share), 0), sigma)
        likely = self._value(nu, sigma)
        if hoped.min() < self._worth_seeking:
            rank = hoped.min() + likely.min()
            heapq.heappush(self._edges, (rank, next(self._order), a, b, hoped.min(), share[(hoped + likely).argmin()]))

    def _split_edges(self, most: int) -> None:
        while self._edges and most:
            _, _, a, b, hoped, share = heapq.heappop(self._edges)
            if hoped >= self._worth_seeking or max(abs(np.subtract(a, b)) / self._cell) < 1e-3:
                continue
            most, share = most - 1, min(max(share, 0.15), 0.85)
            middle = tuple(x if x == y else round(x + share * (y - x), 9) for x, y in zip(a, b, strict=True))
            strayed = abs(self.at(middle).nu - (1 - share) * self.at(a).nu - share * self.at(b).nu)
            self._reach[middle] = min(self._reach[a], self._reach[b])
            for end, part in ((a, share), (b, 1 - share)):
                self._add_edge(end, middle, sag=strayed * part / (4 * share * (1 - share)))

    def over_the_grid(self, plan: Nodes, most_splits: int = MOST_SPLITS) -> None:
        self._turns = np.array(plan.turns)
        spans = [axis.fine or axis.nodes for axis in self.axes]
        self._cell = np.array([(span[-1] - span[0]) / (len(span) - 1) for span in spans])
        points = list(product(*plan.nodes))
        for point in points:
            self.at(point)
        for i, nodes in enumerate(plan.nodes):
            for start in (point for point in points if point[i] == nodes[0]):
                for a, b in pairwise(self._line(start, i, nodes)):
                    self._add_edge(a, b)
        self._split_edges(most_splits)

    # Step 3

    def _linear(self, point: Point, low: Array, high: Array) -> tuple[Array, Array]:
        """The derivatives of 2Δ and σ along each axis, by a small step inwards."""
        here, slopes = self.at(point), []
        for i, x in enumerate(point):
            step = 0.01 * self._cell[i] * (1 if high[i] - x > x - low[i] else -1)
            there = self.at(self._line(point, i, [round(x + step, 12)])[0])
            slopes.append(((there.nu - here.nu) / step, (there.sigma - here.sigma) / step))
        by_nu, by_sigma = np.transpose(slopes)
        return by_nu, by_sigma.real

    def _best_step(self, here: Solved, by_nu: Array, by_sigma: Array, low: Array, high: Array) -> tuple[Array, float]:
        """Among the corners of the allowed steps, the places on their edges nearest to a zero, and zeros inside."""
        corners = np.array(list(product(*zip(low, high, strict=True))))
        steps = [corners]
        for i in range(len(low)):
            for start in (corners, np.zeros((1, len(low)))):
                start, along = start.copy(), np.eye(len(low))[i] * (high[i] - low[i])
                start[:, i] = low[i]
                steps.append(start + np.outer(_nearest_to_zero(here.nu + start @ by_nu, along @ by_nu), along))
                steps += [start[:1] + share * along for share in (0.25, 0.5, 0.75)]
        inside, scale = np.vstack([corners, 0 * low]), high - low
        back = np.linalg.pinv(np.array([by_nu.real, by_nu.imag]) * scale) * scale[:, None]
        for _ in range(8):
            nu = here.nu + inside @ by_nu
            inside = (inside - np.column_stack([nu.real, nu.imag]) @ back.T).clip(low, high)
        tried = np.vstack([*steps, inside])
        values = self._value(abs(here.nu + tried @ by_nu), np.maximum(here.sigma + tried @ by_sigma, here.sigma / 2))
        best = (values + 1e-3 * values.min() * abs(tried / self._cell).sum(axis=1)).argmin()
        return tried[best], float(values[best])

    def _descend(self, point: Point) -> None:
        low = np.array([-np.inf if axis.is_periodic else axis.nodes[0] for axis in self.axes])
        high = np.array([np.inf if axis.is_periodic else axis.nodes[-1] for axis in self.axes])
        radius = 0.6
        for _ in range(MOST_STEPS):
            x, before = np.array(point), self.values[point]
            slopes, gain = self._linear(point, low, high), max(SHARE * before, LEAST_UEV) / 4
            for _ in range(3):
                reach = radius * self._cell
                allowed = np.maximum(low - x, -reach), np.minimum(high - x, reach)
                step, promised = self._best_step(self.at(point), *slopes, *allowed)
                if promised > before - gain or promised - (before - promised) > self._worth_seeking + 4 * gain:
                    return
                there = tuple((x + step).clip(low, high).round(9).tolist())
                self.at(there)
                if self.values[there] < before - gain:
                    point = there
                    break
                radius = 0.4 * abs(step / self._cell).max()
            else:
                return

    def _from_the_seeds(self) -> None:
        """First the lowest point, and then those near which Δ changes enough to reach a lower one."""

        def hoped(point: Point, share: float) -> float:
            nu, sigma = self.found[point]
            return float(self._value(max(abs(nu) - share * self._reach[point], 0), sigma))

        ranked = sorted(self._reach, key=lambda point: hoped(point, 0.5) + hoped(point, 0.15))
        left = MOST_SEEDS
        for point in [self.lowest, *ranked]:
            is_new = all(abs((point - seed) / self._cell).max() > 0.55 for seed in self._seeds)
            if left and (left == MOST_SEEDS or (is_new and hoped(point, 0.5) < self._worth_seeking)):
                left -= 1
                self._seeds.append(np.array(point))
                self._descend(point)

    # Step 4

    def _scan_the_lines(self) -> None:
        through = self.lowest
        for i, axis in enumerate(self.axes):
            for a, b in pairwise(self._line(through, i, axis.fine)):
                self._add_edge(a, b)
        self._split_edges(MOST_SPLITS // 4)

    def everywhere(self) -> None:
        self.over_the_grid(self.plan())
        for _ in range(3 if self.axes else 0):
            self._from_the_seeds()
            before = self._worth_seeking
            self._scan_the_lines()
            if self.values[self.lowest] >= before:
                return
