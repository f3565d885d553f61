"""What would be enough. A piece of advice is a change to the request, and is given only if the verdict on it is "met".

A *ladder* lists ever larger changes of one thing. Whoever asks for advice says how a changed request is judged: on
the same wafer, or on the best one that a search then finds.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from wigglewell.errors import LostWorkError, WigglewellError
from wigglewell.guarantee.least_shear import HIGHEST_SHEAR, with_shear
from wigglewell.request.request import (
    BLUR,
    DOT,
    FIELD,
    FIELD_RANGE,
    LAYER_ERROR,
    NEED,
    OPTIONS,
    SHEAR,
    SHEAR_RANGE,
    Request,
    Values,
)
from wigglewell.request.requirements import HOLDING, Requirement, requirements_of
from wigglewell.request.resolve import changed

SHEARS = (0.0002, 0.0003, 0.0005, 0.0007, 0.001, 0.0013, 0.0016, 0.002, 0.003, HIGHEST_SHEAR)
SHARES = tuple(0.96**power for power in range(1, 120))  # of a limit, or of the need
OF_THE_FIELD = (0.9, 0.8, 0.7, 0.6, 0.5)
BLURS_NM = (0.4, 0.3, 0.25, 0.2, 0.15)
LAYER_ERRORS_NM = (0.1, 0.05, 0.03, 0.02, 0.01)
ORBITAL_MEV = (2, 3, 4, 5, 6, 8)
WHOLE_STRAIN = tuple(f"device.strain.{ij}" for ij in ("xx", "yy", "zz", "xy"))  # as the flag --strain takes it


class Change(NamedTuple):
    words: str
    values: Values

    def __add__(self, other: Any) -> "Change":
        return Change(f"{self.words} and {other.words}", self.values | other.values)

    @property
    def flags(self) -> str:
        values, words = dict(self.values), []
        if all(path in values for path in WHOLE_STRAIN):
            words.append(f"--strain {','.join(format(values[path], 'g') for path in WHOLE_STRAIN)}")
            values = {path: value for path, value in values.items() if path not in WHOLE_STRAIN[:3]}
        for path, value in values.items():
            typed = ",".join(f"{end:g}" for end in value) if isinstance(value, tuple) else f"{value:g}"
            words.append(f"{OPTIONS[path].flag} {typed}")
        return " ".join(words)

    def to_dict(self) -> dict[str, str]:
        return {"change": self.words, "flags": self.flags}


Ladder = list[Change]


def rounded(value: float, rounding: Callable[[float], int] = round) -> float:
    """Return it to two digits, so that the number that is printed is the one that was tried."""
    unit = 10.0 ** (math.floor(math.log10(abs(value))) - 1) if value else 1.0
    return float(f"{rounding(round(value / unit, 9)) * unit:.2g}")


def to_shear(request: Request, shear: float) -> Change:
    """A range of the shear moves with it. A strain that was given as a whole is given so again."""
    _, moved = with_shear(shear, request.device, request.tolerances)
    values = {path: request.values[path] for path in WHOLE_STRAIN[:3] if request.values.get(path) is not None}
    values = (values if len(values) == 3 else {}) | {SHEAR: shear}
    if moved.shear:
        values[SHEAR_RANGE] = tuple(float(f"{end(moved.shear):g}") for end in (min, max))
    return Change(f"a shear of {100 * shear:.3g} %", values)


def to_fields_up_to(request: Request, highest: float) -> Change:
    """The field and its range move down until they end at this field, or the range shrinks to stay clear of zero."""
    sign, fields = (
        math.copysign(1, highest),
        request.tolerances.fields_in(request.device) or (request.device.field_mv_nm,),
    )
    top = rounded(abs(highest), math.floor)
    bottom = max(top - (max(fields) - min(fields)), 0.0)
    ends = tuple(sorted(round(sign * end, 3) + 0.0 for end in (bottom, top)))
    return Change(f"fields from {ends[0]:g} to {ends[1]:g} mV/nm", {FIELD: round(sum(ends) / 2, 4), FIELD_RANGE: ends})


def to_limit(requirement: Requirement, limit: float) -> Change:
    return Change(f"a limit that allows {requirement.words.format(limit)}", {requirement.path: limit})


def more_shear(request: Request) -> Ladder:
    own = request.device.strain.xy
    return [to_shear(request, math.copysign(size, own)) for size in SHEARS if size > abs(own)]


def smaller_dots(request: Request) -> Ladder:
    """Each has room for the need."""
    if request.device.orbital_energy_y_mev:
        return []
    own, listed = request.device.orbital_energy_mev, request.tolerances.orbital_energy_mev
    lowest = min(own, *listed, own)
    ladder = []
    for mev in (mev for mev in ORBITAL_MEV if mev > lowest and 1e3 * mev >= request.statistics.needed_ueV):
        values: Values = {DOT: max(mev, own)}
        if listed:
            values["tolerances.orbital_energy_mev"] = (mev, max(mev, *listed))
        ladder.append(Change(f"a smaller dot, with an orbital energy of {mev} meV", values))
    return ladder


def sharper_reactors(request: Request) -> Ladder:
    return [Change(f"a blur of {nm:g} nm", {BLUR: nm}) for nm in BLURS_NM if nm < request.growth.blur_nm]


def smaller_errors(request: Request) -> Ladder:
    sizes = (nm for nm in LAYER_ERRORS_NM if nm < request.tolerances.layer_error_nm)
    return [Change(f"layer errors of {nm:g} nm", {LAYER_ERROR: nm}) for nm in sizes]


def lower_fields(request: Request) -> Ladder:
    fields = request.tolerances.fields_in(request.device) or (request.device.field_mv_nm,)
    worst = max(fields, key=abs)
    return [to_fields_up_to(request, share * worst) for share in OF_THE_FIELD] if worst else []


def looser_limits(request: Request) -> Iterator[Ladder]:
    for one in requirements_of(request):
        if one.key == HOLDING:  # the time falls so steeply with the field that only the field is worth advising
            yield lower_fields(request)
        elif one.path != NEED:
            low, high = OPTIONS[one.path].between or (0, math.inf)
            factors = [10.0**-power for power in range(1, 8)] if one.path.startswith("shuttling") else SHARES
            limits = (rounded(one.limit * factor if one.is_least else one.limit / factor) for factor in factors)
            yield [to_limit(one, limit) for limit in limits if low <= limit <= high]


def lower_needs(request: Request) -> Ladder:
    highest = min(request.statistics.needed_ueV, request.lowest_orbital_ueV)
    needs = (rounded(share * highest) for share in SHARES)
    return [Change(f"a need of {ueV:g} µeV", {NEED: ueV}) for ueV in needs]


def first_enough(
    request: Request, ladder: Iterable[Change], attempt: Callable[[Request], Any]
) -> tuple[Change, Any] | None:
    """Return the first change for which `attempt` finds a wafer that meets every requirement, and what it found."""
    for change in ladder:
        try:
            if outcome := attempt(changed(request, change.values)):
                return change, outcome
        except LostWorkError:
            raise
        except WigglewellError:  # outside the model
            continue
    return None
