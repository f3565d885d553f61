"""The rules by which an ensemble of runs decides a claim.

The run that the authors printed is one random draw, and so is each of ours. Therefore:

- A printed number holds if the range of our runs, from their 5 % to their 95 % quantile, comes within its tolerance.
- A statement about an order, a likeness or a trend holds if it is true of the medians.

A claim's `share` is the share of our runs in which it is true. Where it compares several ensembles, that is the
share among all ways to pick one run from each. With one run in each ensemble, both rules test that run.
"""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wigglewell.physics.constants import Array
from wigglewell.storage.runs import range_of

ROUGHLY = 0.2  # the tolerance of a number that the paper calls approximate, as a share of it


class Claim(NamedTuple):
    """`ours` gives our medians, and `range` the range of our runs. `reason` says how a claim fails."""

    claim: str
    paper: str
    ours: str
    test: str
    holds: bool
    range: str
    share: float
    reason: str


def _range_in_words(runs: Array) -> str:
    low, high = (f"{end:.4g}" for end in range_of(runs))
    return low if low == high else f"{low} to {high}"


def _reached(claim: str, paper: str, value: float, tolerance: float, test: str, runs: Array, digits: int) -> Claim:
    low, high = range_of(runs)
    holds = bool(low - tolerance <= value <= high + tolerance)
    share = float(np.mean(abs(runs - value) <= tolerance))
    side = "above" if low > value else "below"
    reason = f"We find {_range_in_words(runs)}, which lies {side} {value:g} by more than {tolerance:.3g}."
    return Claim(claim, paper, f"{np.median(runs):.{digits}g}", test, holds, _range_in_words(runs), share, reason)


def printed(claim: str, paper: str, ours: ArrayLike) -> Claim:
    """A number whose tolerance is one unit of its last printed digit."""
    unit = 10.0 ** int(Decimal(paper).as_tuple().exponent)
    return _reached(claim, paper, float(paper), unit, f"within {unit:g}", np.ravel(ours), digits=5)


def about(claim: str, paper: float, ours: ArrayLike) -> Claim:
    """A number that the paper calls approximate."""
    test = f"within {100 * ROUGHLY:g} %"
    return _reached(claim, f"about {paper:g}", paper, ROUGHLY * abs(paper), test, np.ravel(ours), digits=4)


def alike(claim: str, first: Array, second: Array) -> Claim:
    """The ratio of two quantities is about 1."""
    ratio, ratios = np.median(first) / np.median(second), np.divide.outer(first, second).ravel()
    return Claim(
        claim=claim,
        paper="about 1",
        ours=f"{ratio:.4g}",
        test=f"within {100 * ROUGHLY:g} %",
        holds=bool(abs(ratio - 1) <= ROUGHLY),
        range=_range_in_words(ratios),
        share=float(np.mean(abs(ratios - 1) <= ROUGHLY)),
        reason=f"The ratio of the medians is {ratio:.3g}, which is more than {100 * ROUGHLY:g} % from 1.",
    )


def above(claim: str, larger: ArrayLike, *smaller: ArrayLike) -> Claim:
    """One quantity exceeds each of some others. The table shows the largest of those."""
    first, others = np.ravel(larger), [np.ravel(runs) for runs in smaller]
    rival = max(others, key=lambda runs: float(np.median(runs)))
    chances = [np.greater.outer(first, runs).mean(axis=1) for runs in others]
    return Claim(
        claim=claim,
        paper="yes",
        ours=f"{np.median(first):.4g} against {np.median(rival):.4g}",
        test="first is larger",
        holds=bool(np.median(first) > np.median(rival)),
        range=f"{_range_in_words(first)} against {_range_in_words(rival)}",
        share=float(np.prod(chances, axis=0).mean()),
        reason=f"We find {np.median(first):.4g}, which does not exceed {np.median(rival):.4g}.",
    )


def rising(claim: str, series: Sequence[Array]) -> Claim:
    """A quantity rises from each ensemble to the next. The range is that of the steps between their runs."""
    rises = np.diff([np.median(runs) for runs in series]) > 0
    chances = np.full(len(series[0]), 1 / len(series[0]))  # that a chain of rising runs ends at each run
    for before, after in pairwise(series):
        chances = np.greater.outer(after, before) @ chances / len(after)
    steps = [np.subtract.outer(after, before).ravel() for before, after in pairwise(series)]
    return Claim(
        claim=claim,
        paper="yes",
        ours=f"rises in {rises.sum()} of {len(rises)} steps",
        test="every step",
        holds=bool(rises.all()),
        range=f"steps of {_range_in_words(np.concatenate(steps))}" if steps else "no step",
        share=float(chances.sum()),
        reason=f"The median does not rise in {(~rises).sum()} of the {len(rises)} steps.",
    )
