"""What an objective can say about itself: its scenarios, its data files and its constraints."""

from collections.abc import Callable, Sequence
from os import PathLike
from typing import Any, NamedTuple, TypeVar

from wigglewell.guarantee.scenarios import Scenario

Objective = Callable[..., Any]
F = TypeVar("F", bound=Objective)
STEEPNESS = 4  # beyond a limit, the cost rises as this power of its use


class Needs(NamedTuple):
    robust: bool = False
    scenarios: tuple[Scenario, ...] = ()
    quantile: bool = False
    reads: tuple[str, ...] = ()


def objective(
    *, robust: bool = False, scenarios: Sequence[Scenario] = (), quantile: bool = False, reads: Sequence[Any] = ()
) -> Callable[[F], F]:
    """A decorator that declares what an objective needs. A design's own scenarios and options come first.

    Args:
        robust: Take the objective in the worst scenario of the tolerances.
        scenarios: Take it over this list instead.
        quantile: Pass it the tolerances' quantile, as its argument of that name.
        reads: Its data files, from the folder of its own file. An edit to one reruns the objective's designs.
    """
    files = [reads] if isinstance(reads, str | PathLike) else reads

    def declare(function: F) -> F:
        function.needs = Needs(robust, tuple(scenarios), quantile, tuple(map(str, files)))  # type: ignore[attr-defined]
        return function

    return declare


def needs_of(function: Objective) -> Needs:
    return getattr(function, "needs", Needs())


class Limited(tuple[float, ...]):
    """What `subject_to` returns: a cost, followed by that cost times each limit's penalty."""


def subject_to(cost: float, *uses: float) -> Limited:
    """What an objective returns for a cost under limits. A use is a ratio that must not exceed 1.

    The penalty holds a limit exactly, unless 1 % more of it would save over 4 % of the cost. A design that ends beyond
    a limit is `infeasible`.
    """
    cost = cost or 1e-300  # each penalty is recovered as a ratio to it
    return Limited((cost, *(cost * max(use, 1e-12) ** STEEPNESS for use in uses)))
