"""Newton's step for a cost with a term P that may have kinks, such as the highest Ge fraction.

P takes no solve, so it is modelled by the largest of its tangents at several trial steps. With the slopes g_j of the
whole cost under each tangent, and the heights e_j by which the tangents pass below P at the start, the weights λ solve

    min ½ gᵀ H⁻¹ g + Σ λ_j e_j,    g = Σ λ_j g_j,    λ ≥ 0,    Σ λ = 1,

and the step is −H⁻¹ g. This is the proximal bundle method.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from wigglewell.physics.constants import Array

MOST_TANGENTS = 30
GOOD_ENOUGH = 0.3  # the share of a step's promise that the model of P may miss


class Tangent(NamedTuple):
    step: Array
    value: float
    slope: Array


def _weights(slopes: Array, heights: Array) -> Array:
    """A large offset turns the heights' term into one more square, so this is the point of a hull nearest to zero."""
    offset = 100 * max(heights.max(), (slopes**2).sum(axis=0).min(), 1e-300)
    rows = np.vstack([slopes / offset**0.5, 1 + heights / offset, np.ones(len(heights))])
    weights, _ = nnls(rows, np.eye(len(rows))[-1], maxiter=100 * MOST_TANGENTS)
    return weights / weights.sum()


def bundle_step(inverse: Array, gradient: Array, tangent_at: Callable[[Array], Tangent]) -> tuple[Array, float]:
    """Return the step and the decrease that it promises. `inverse` is H⁻¹, and `gradient` includes P's at the start."""
    values, vectors = np.linalg.eigh(inverse)
    root = vectors * np.sqrt(values.clip(0))
    start = tangent_at(np.zeros(len(gradient)))
    slopes, heights = start.slope[:, None], np.zeros(1)
    for _ in range(MOST_TANGENTS):
        whole = (gradient - start.slope)[:, None] + slopes
        weights = _weights(root.T @ whole, heights)
        step = -inverse @ whole @ weights
        decrease = float(heights @ weights - step @ whole @ weights)
        trial = tangent_at(step)
        missed = trial.value - start.value - (trial.step @ slopes - heights).max()
        if missed <= GOOD_ENOUGH * decrease * np.linalg.norm(trial.step) / (np.linalg.norm(step) or 1):
            break
        slopes = np.column_stack([slopes, trial.slope])
        heights = np.append(heights, abs(start.value - trial.value + trial.slope @ trial.step))
    return step, decrease
