"""L-BFGS with a weak Wolfe search (Lewis and Overton, Math. Program. 141, 135, 2013).

The range penalty has a kink, where no step meets the strong Wolfe conditions: SciPy's L-BFGS-B stalls there.
When the line search fails, the last trial is accepted even if it lies uphill, and the lowest point that was seen is
returned. The published designs depend on that: without it, the frozen gradient stalls 15 to 25 % short of them.
"""

from collections import deque
from collections.abc import Callable
from typing import Protocol, TypeVar

import numpy as np
from scipy.linalg.blas import ddot

from wigglewell.physics.constants import Array

SUFFICIENT_DECREASE, CURVATURE, TRIALS = 0.5, 0.9, 20
SKIPS = 3  # steps in a row without positive curvature
GRADIENT_TOLERANCE = 1e-8


class Iterate(Protocol):
    x: Array
    value: float

    @property
    def gradient(self) -> Array: ...


S = TypeVar("S", bound=Iterate)
# It takes a point, a sample near that, and a ceiling. It returns None where the cost is undefined, and may do so where
# the cost is above the ceiling.
Sampler = Callable[[Array, S, float], S | None]


def _direction(gradient: Array, memory: deque[tuple[Array, Array, float]]) -> Array:
    """−H⁻¹ gradient by the two-loop recursion (Nocedal and Wright, algorithm 7.4).

    Each entry of `memory` is a step s, the change y of the gradient over it, and their product s · y.
    """
    if not memory:
        return -gradient / (np.linalg.norm(gradient) + 1e-300)
    direction, shares = -gradient, []
    for s, y, sy in reversed(memory):
        share = ddot(s, direction) / sy
        direction -= share * y
        shares.append(share)
    _, y, sy = memory[-1]
    direction *= sy / ddot(y, y)
    for (s, y, sy), share in zip(memory, reversed(shares), strict=True):
        direction += (share - ddot(y, direction) / sy) * s
    return direction


def _search(sample: Sampler[S], here: S, direction: Array) -> S | None:
    """Bisection for a weak Wolfe step, or its last trial.

    Such a step lowers the cost by at least SUFFICIENT_DECREASE · step · slope, and flattens the slope to CURVATURE
    of its size. The last trial lies just across a kink, and tells the memory about it. It may raise the cost slightly:
    a frozen gradient is not the cost's own, and would otherwise stall 15 to 25 % short of the published designs.
    """
    slope = ddot(here.gradient, direction)
    low, high, step = 0.0, np.inf, 1.0
    for number in range(1, TRIALS + 1):
        ceiling = here.value + SUFFICIENT_DECREASE * step * slope
        trial = sample(here.x + step * direction, here, ceiling if number < TRIALS else np.inf)
        if trial is None or trial.value >= ceiling:
            high = step
        elif ddot(trial.gradient, direction) < CURVATURE * slope:
            low = step
        else:
            break
        step = 2 * low if high == np.inf else (low + high) / 2
    return trial


def minimize(
    sample: Sampler[S], here: S, iterations: int, memory_size: int, report: Callable[[S], None]
) -> tuple[S, str]:
    """The lowest point of a descent from `here`, and why that ended."""
    memory: deque[tuple[Array, Array, float]] = deque(maxlen=memory_size)
    best, skipped = here, 0
    for _ in range(iterations):
        if np.linalg.norm(best.gradient) < GRADIENT_TOLERANCE:
            return best, "converged"
        there = _search(sample, here, _direction(here.gradient, memory)) or here
        s, y = there.x - here.x, there.gradient - here.gradient
        skipped = 0 if s @ y > 0 else skipped + 1
        if skipped > SKIPS:
            return best, "stalled: the line search makes no progress"
        if not skipped:
            memory.append((s, y, float(s @ y)))
        elif there is here:
            memory.clear()
        here = there
        best = here if here.value < best.value else best
        report(best)
    return best, "iteration limit"
