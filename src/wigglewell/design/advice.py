"""What would be enough, where no recipe reaches the target. Each piece of advice has been tried with a new design."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from wigglewell.design.candidates import Candidate
from wigglewell.design.problem import Problem
from wigglewell.parameters import options_of
from wigglewell.physics.growth import Growth
from wigglewell.physics.least_shear import HIGHEST_SHEAR, USUAL_SHEAR, with_shear
from wigglewell.physics.scenarios import Tolerances
from wigglewell.physics.strain import Strain

HEADROOM = 1.1  # on a shear that proportion would make just enough
SHARPER = (0.7, 0.33)  # shares of the reactor's lengths
SHARPEST_NM = 0.05  # no sharper reactor is advised
# A user's limits, each with the value that lifts it.
LIMITS = {"min_mobility_cm2_Vs": None, "max_dresselhaus_ueV_nm": None, "max_slope_per_nm": None, "highest_ge": None}
LIMITS |= {"thinnest_layer_ml": 1}  # type: ignore[dict-item]

Reaches = Callable[[Problem], bool]


class Change(NamedTuple):
    words: str
    problem: Problem


def _rounded(value: float, rounding: Callable[[float], int]) -> float:
    """To two digits, so that the number that is printed is the one that was tried."""
    unit = 10.0 ** (math.floor(math.log10(value)) - 1)
    return float(f"{rounding(round(value / unit, 9)) * unit:.2g}")


def _without_a_limit(problem: Problem) -> Iterator[Change]:
    for key, lifted in LIMITS.items():
        if getattr(problem, key) != lifted:
            yield Change(f"{problem.named(key)} = {getattr(problem, key):g}", replace(problem, **{key: lifted}))  # type: ignore[arg-type]


def _more_shear(problem: Problem, best_ueV: float) -> Iterator[Change]:
    """The guarantee grows about as the least shear of the range, which moves with the shear."""
    assert problem.tolerances and problem.target_ueV
    shear, shears = problem.device.strain.xy, problem.tolerances.shear
    sign = math.copysign(1, shear)
    least = min(sign * value for value in (shear, *shears))
    wanted = HEADROOM * least * problem.target_ueV / max(best_ueV, 1) if least > USUAL_SHEAR / 10 else USUAL_SHEAR
    wanted = min(wanted, max(USUAL_SHEAR, 2 * least))
    tried = abs(shear)
    while tried < HIGHEST_SHEAR:
        tried = min(_rounded(max(wanted + abs(shear) - least, HEADROOM * tried), math.ceil), HIGHEST_SHEAR)
        device, tolerances = with_shear(sign * tried, problem.device, problem.tolerances)
        words = f"{Strain.named('xy').replace('xy', 'shear')} = {sign * tried:g}"
        if moved := tolerances.shear:
            words += f" and {_range_name()} = {min(moved):g},{max(moved):g}"
        yield Change(words, replace(problem, device=device, tolerances=tolerances))
        wanted *= 2


def _range_name() -> str:
    name = Tolerances.named("shear")
    return "tolerances.shear" if name == "shear" else name


def _sharper(problem: Problem) -> Iterator[Change]:
    lengths = {key: value for key in options_of(Growth) if (value := getattr(problem.growth, key))}
    for share in SHARPER if lengths else ():
        shorter = {key: _rounded(share * value, round) for key, value in lengths.items()}
        if max(shorter.values()) >= SHARPEST_NM:
            words = " and ".join(f"{Growth.named(key)} = {value:g}" for key, value in shorter.items())
            yield Change(words, replace(problem, growth=Growth(**shorter)))


def _first_that_reaches(changes: Iterable[Change], reaches: Reaches, enough: str, in_vain: str) -> str:
    """`enough` or `in_vain`, with the words of the last change that was tried."""
    last = None
    for last in changes:
        if reaches(last.problem):
            return enough.format(last.words)
    return in_vain.format(last.words) if last and in_vain else ""


def shortfall(problem: Problem, best: Candidate, reaches: Reaches) -> str:
    """A user's own limit comes first, since lifting it costs no new process."""
    assert problem.target_ueV
    found = f"No recipe was found that guarantees {problem.target_ueV:g} µeV. "
    found += f"The best one guarantees {best.guaranteed_ueV:.0f} µeV"
    found += "." if best.is_sound else ", and misses a limit or lies where the model is in doubt."
    if problem.target_ueV > 1e3 * min(problem.device.orbital_energies):
        return f"{found} No shear or sharpness is enough, as the target exceeds the dot's orbital energy."
    own = _first_that_reaches(
        _without_a_limit(problem), reaches, "Your limit {} is the obstacle: without it, a new design is enough.", ""
    )
    if own:
        return f"{found} {own}"
    of_shear = _first_that_reaches(
        _more_shear(problem, best.guaranteed_ueV),
        reaches,
        "More shear would be enough, with a new design: {}.",
        "New designs with more shear, up to {}, were not enough.",
    )
    of_reactor = _first_that_reaches(
        _sharper(problem),
        reaches,
        "A sharper reactor would be enough, with a new design: {}.",
        "New designs for a sharper reactor, down to {}, were not enough.",
    )
    return " ".join(filter(None, [found, of_shear, of_reactor]))
