"""From sources that each give some values to one request.

The defaults come first, then the conditions in the wafer's own file, then each setup, and last the flags or keywords.
They merge path by path. The terminal, Python, the workflow and the page only collect the sources.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from wigglewell.errors import WigglewellError, under
from wigglewell.guarantee.runs import USUAL_ERROR_NM
from wigglewell.physics.holding import A_DAY_S
from wigglewell.physics.models import AVERAGED, DEFAULT_MODEL, REAL_ATOMS
from wigglewell.physics.stressor.shear import shear_of
from wigglewell.physics.stressor.structure import Structure
from wigglewell.request.request import (
    BARRIER,
    BLUR,
    DEFAULT,
    DENSITY,
    FIELD,
    FIELD_RANGE,
    FOUR_TAU,
    HOLDING_TIME,
    LAYER_ERROR,
    OPTIONS,
    ROUGHNESS,
    SHEAR,
    SHEAR_RANGE,
    SUBSTRATE,
    Request,
    Values,
    nested,
    request_with,
)

# Those of a real wafer, where they differ from the classes' own, which are the paper's.
DEFAULTS: Values = {
    SHEAR: 0.0,
    BLUR: 0.3,
    LAYER_ERROR: USUAL_ERROR_NM,
    "tolerances.blur_tolerance": 0.25,
    "tolerances.shear_tolerance": 0.2,
    HOLDING_TIME: A_DAY_S,
}
PLAUSIBLE_ROUGHNESS_NM = 0.18
OF_A_STRUCTURE = tuple(path for path in OPTIONS if path.startswith("structure."))
# A value replaces those of earlier sources that say the same thing in another way, or that belong to the old value.
REPLACES: dict[str, tuple[str, ...]] = {
    FIELD: (DENSITY, FIELD_RANGE),
    DENSITY: (FIELD, FIELD_RANGE),
    SHEAR: (SHEAR_RANGE, *OF_A_STRUCTURE),
    SUBSTRATE: ("device.strain.xx", "device.strain.yy", "device.strain.zz"),
    BLUR: (FOUR_TAU,),
    FOUR_TAU: (BLUR,),
    **dict.fromkeys(OF_A_STRUCTURE, (SHEAR, SHEAR_RANGE)),
}


class Source(NamedTuple):
    name: str
    values: Values
    is_setup: bool = False  # a laboratory's reactor does not blur a profile that it has grown already


PAPER = Source(
    "paper",
    {path: declared.default for path, declared in OPTIONS.items() if path.startswith(("device.", "tolerances."))}
    | {"model": DEFAULT_MODEL, HOLDING_TIME: 0.0},
    is_setup=True,
)
NOT_OF_AN_ORDER = ("model", LAYER_ERROR, SUBSTRATE)  # the paper recommends no recipe, so it has no say in these


@dataclass(frozen=True)
class Subject:
    """What a request is about, as far as the defaults depend on that. `own` are the conditions in its file."""

    own: Source | None = None
    is_layered: bool = False
    is_grown: bool = False
    barrier_ge: float | None = None  # of a wafer that exists
    is_an_order: bool = False
    is_searched: bool = False  # by the search for slabs, without being an order


def _replaced_by(path: str, value: Any) -> tuple[str, ...]:
    says_nothing = value is None or (path in (BLUR, FOUR_TAU) and not value)
    return () if says_nothing else REPLACES.get(path, ())


def merged(sources: Iterable[Source]) -> tuple[Values, dict[str, str]]:
    """Return the values, and the name of each one's source."""
    values: Values = {}
    names: dict[str, str] = {}
    for source in sources:
        replaced = {other for path, value in source.values.items() for other in _replaced_by(path, value)}
        values = {path: value for path, value in values.items() if path not in replaced} | source.values
        names |= dict.fromkeys(source.values, source.name)
    return values, {path: names[path] for path in values}


def _as_it_applies(source: Source, subject: Subject) -> Source:
    def applies(path: str) -> bool:
        if source.is_setup and subject.is_grown and path.startswith("growth."):
            return False
        return not (source is PAPER and subject.is_an_order and path in NOT_OF_AN_ORDER)

    return source._replace(values={path: value for path, value in source.values.items() if applies(path)})


def shear_under(structure: Structure) -> Values:
    """Return the shear at its centre, and the range over its middle half."""
    with under("structure"):
        result = shear_of(structure).checked()
    return {SHEAR: round(result.shear, 7), SHEAR_RANGE: tuple(round(end, 7) for end in result.shear_range)}


def _defaults(values: Values, subject: Subject, is_the_papers: bool) -> Iterator[tuple[str, Any]]:
    """Yield those that apply. A value that a source gives comes before them."""
    yield "model", REAL_ATOMS if subject.is_an_order else AVERAGED
    yield HOLDING_TIME, DEFAULTS[HOLDING_TIME]
    shears = values.get(SHEAR_RANGE) or (DEFAULTS[SHEAR],)
    yield SHEAR, (min(shears) + max(shears)) / 2
    yield "tolerances.shear_tolerance", DEFAULTS["tolerances.shear_tolerance"]

    takes_the_usual_blur = subject.is_layered and not (BLUR in values or values.get(FOUR_TAU))
    if takes_the_usual_blur := takes_the_usual_blur and (
        subject.is_an_order or subject.is_searched or not is_the_papers
    ):
        yield BLUR, DEFAULTS[BLUR]
    if takes_the_usual_blur or values.get(BLUR) or values.get(FOUR_TAU):
        yield "tolerances.blur_tolerance", DEFAULTS["tolerances.blur_tolerance"]
    if subject.is_layered and not values.get("tolerances.layer_error"):
        yield LAYER_ERROR, DEFAULTS[LAYER_ERROR]

    if subject.barrier_ge is not None:
        yield SUBSTRATE, subject.barrier_ge
    elif BARRIER in values:
        yield SUBSTRATE, values[BARRIER]
    elif SUBSTRATE in values and values[SUBSTRATE] >= (OPTIONS[BARRIER].between or (0,))[0]:
        yield BARRIER, values[SUBSTRATE]
    if subject.is_an_order:
        yield "sampling.until_decided", True
    if subject.is_an_order or values.get("limits.max_level_spread_meV"):
        yield ROUGHNESS, PLAUSIBLE_ROUGHNESS_NM


def resolve(sources: Sequence[Source], subject: Subject = Subject()) -> Request:
    """`sources` are the setups and then the flags or keywords. A later one stands over an earlier one."""
    for source in sources:
        if SHEAR in source.values and source.values.keys() & set(OF_A_STRUCTURE):
            raise WigglewellError(f"{source.name}: a structure sets the shear, so give no strain.xy beside it")
    applying = [_as_it_applies(source, subject) for source in sources]
    values, names = merged([subject.own, *applying] if subject.own else applying)
    if structure := nested(values).get("structure"):
        for path, value in shear_under(Structure(**structure)).items():
            if not values.get(path):
                values[path], names[path] = value, "structure"
    for path, value in list(_defaults(values, subject, is_the_papers=any(source is PAPER for source in sources))):
        if values.get(path) is None:
            values[path], names[path] = value, DEFAULT
    return request_with(values, names)


def changed(request: Request, values: Values) -> Request:
    """Return the request that these further values give, as flags would."""
    now, names = merged([Source("", request.values), Source("a change", values)])
    return request_with(now, {path: name or request.sources.get(path, "") for path, name in names.items()})
