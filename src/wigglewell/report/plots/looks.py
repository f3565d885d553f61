"""Each design's label, colour and marker. The workflow reads this too, so it does not import matplotlib."""

import colorsys
import re
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from wigglewell.errors import WigglewellError


class Look(NamedTuple):
    label: str
    colour: str
    marker: Any  # as matplotlib takes it


# Colours of Okabe and Ito, and of Paul Tol, which colour-blind readers can tell apart.
LOOKS = {
    "a_max_deterministic": Look("(A) largest ν", "#E69F00", "o"),
    "b_reliable": Look("(B) largest ν/σ", "#D55E00", "s"),
    "c_min_disorder": Look("(C) smallest σ", "#CC79A7", "D"),
    "ge_spike": Look("Ge spike", "#009E73", "^"),
    "d_min_deterministic": Look("(D) smallest ν", "#56B4E9", "v"),
    "e_max_disorder": Look("(E) largest σ", "#882255", "<"),
    "f_max_variance": Look("(F) widest scatter", "#999933", ">"),
    "conventional_wiggle": Look("conventional wiggle well", "#0072B2", "P"),
    "plain_smooth": Look("plain well", "#777777", "h"),
    "plain_sharp": Look("abrupt plain well", "#000000", "X"),
    "plain_thin": Look("plain thin well", "#66A61E", "1"),
    "guaranteed": Look("guaranteed", "#332288", "*"),
    "guaranteed_growable": Look("guaranteed, limited slope", "#44AA99", "p"),
    "guaranteed_through_growth": Look("guaranteed, through growth", "#AA4499", "d"),
    "consensus_growable": Look("guaranteed in two models, limited slope", "#117733", "H"),
    "uniform_sharp": Look("uniform Ge", "#DDAA33", "x"),
    "switchable": Look("switchable", "#661100", "8"),
}
OWN_COLOURS = ("#6699CC", "#EE6677", "#997700", "#004488", "#228833", "#EE7733", "#994455", "#33BBEE")  # for users
GOLDEN = (5**0.5 - 1) / 2
_LABELS: ContextVar[Mapping[str, str]] = ContextVar("labels")
STARS = 4  # kinds of them, with three to six points


def literal(text: str) -> str:
    """A user's text, which matplotlib must neither typeset as a formula nor hide from a legend."""
    return re.sub("^_", r"$\\_$", text.replace("$", r"\$"))


def check_label(label: str) -> None:
    if "$" in label:
        from matplotlib.mathtext import MathTextParser

        try:
            MathTextParser("path").parse(label)
        except ValueError:
            raise WigglewellError(
                f"the label {label!r} has no formula between its dollars. A plain one is \\$"
            ) from None


@contextmanager
def labelled(labels: Mapping[str, str]) -> Iterator[None]:
    """Figures that are made in this block show these labels for their names, with any mathematics between dollars."""
    token = _LABELS.set(labels)
    try:
        yield
    finally:
        _LABELS.reset(token)


def _own_look(name: str, number: int) -> Look:
    """Once the palette is used up, the hues go round by the golden angle. The markers are stars, turned further."""
    if number < len(OWN_COLOURS):
        colour = OWN_COLOURS[number]
    else:
        shares = colorsys.hls_to_rgb(GOLDEN * number % 1, 0.45, 0.6)
        colour = "#" + "".join(f"{round(255 * share):02X}" for share in shares)
    points, turn = 3 + number % STARS, GOLDEN * (number // STARS) % 1
    return Look(_LABELS.get({}).get(name, literal(name)), colour, (points, 1, round(360 / points * turn)))


def is_built_in(design: str) -> bool:
    return design.rpartition("/")[2] in LOOKS


def name_of(design: str) -> str:
    """Its one name in figures, tables and text. `study/design` names its study."""
    study, _, name = design.rpartition("/")
    return design if name not in LOOKS else f"{LOOKS[name].label}, {study}" if study else LOOKS[name].label


def look(design: str, among: Iterable[str] = ()) -> Look:
    """No two of the designs that share a figure, `among`, look alike. `study/design` names its study.

    A user's design takes the look that its name points to, or the next free one. So it keeps its look from figure to
    figure, unless it has to give way.
    """
    if is_built_in(design):
        return LOOKS[design.rpartition("/")[2]]._replace(label=_LABELS.get({}).get(design, name_of(design)))
    own = sorted({design, *(str(other) for other in among if not is_built_in(str(other)))})
    numbers: dict[str, int] = {}
    for other in own:
        first, size = zlib.crc32(other.encode()) % len(OWN_COLOURS), max(len(OWN_COLOURS), len(own))
        numbers[other] = next(n % size for n in range(first, first + size) if n % size not in numbers.values())
    return _own_look(design, numbers[design])
