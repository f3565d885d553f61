"""The whole wafer from the buffer to the cap: the user's own layers, and ours where the file has none."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wigglewell.physics.constants import MONOLAYER, RECIPE_DECIMALS
from wigglewell.physics.stack import Stack
from wigglewell.predict.evaluation import Evaluation
from wigglewell.predict.wafer import OwnLayer
from wigglewell.reading.layout.omissions import THINNEST_BUFFER

NEARLY_WHOLE = 0.005  # monolayers, which is what a profile's grid leaves in doubt


class Layer(NamedTuple):
    """`in_stack` is its number among the layers that the electron feels, from 0 for the lower barrier."""

    name: str
    thickness_nm: float | None
    ge: tuple[float, float]
    in_stack: int | None = None
    is_ours: bool = False


def _tidy(length_nm: float) -> float:
    count = length_nm / MONOLAYER
    return round(round(count) * MONOLAYER if abs(count - round(count)) < NEARLY_WHOLE else float(length_nm), 5)


def _even(name: str, thickness_nm: float, ge: float, in_stack: int | None = None, is_ours: bool = True) -> Layer:
    level = round(float(np.clip(ge, 0, 1)), RECIPE_DECIMALS) + 0.0
    return Layer(name, float(thickness_nm), (level, level), in_stack, is_ours)


def _names(stack: Stack) -> Iterator[str]:
    yield "lower barrier"
    counts = Counter[str]()
    for ge in (inner := stack.ge[1:-1, 0].round(RECIPE_DECIMALS)):
        counts[material := "SiGe" if ge else "Si"] += 1
        yield f"{material} well" if len(inner) == 1 else f"{material} layer {counts[material]} of the well"
    yield "spacer"


def _of_a_design(wafer: Evaluation, stack: Stack) -> list[Layer]:
    around, outer = wafer.request.surroundings, (0, len(stack.ge) - 1)
    sizes = [around.lower_barrier_nm, *map(_tidy, stack.thicknesses), around.spacer_nm]
    rows = enumerate(zip(_names(stack), sizes, stack.ge[:, 0], strict=True))
    return [_even(name, size, ge, number, is_ours=number in outer) for number, (name, size, ge) in rows]


def _of_a_table(rows: Sequence[OwnLayer], stack: Stack) -> list[Layer]:
    numbers, names = np.searchsorted(stack.edges, [row.middle_nm for row in rows]).tolist(), list(_names(stack))
    first, last = numbers.count(0) - 1, numbers.index(len(stack.edges))  # the barriers next to the well
    layers = []
    for place, (row, number) in enumerate(zip(rows, numbers, strict=True)):
        is_felt = first <= place <= last
        usual = names[number] if is_felt else "buffer" if place < first else "spacer" if max(row.ge) else "Si cap"
        size = row.thickness_nm and round(row.thickness_nm, 7)
        layers.append(
            Layer(row.name or usual, size, (round(row.ge[0], 7), round(row.ge[1], 7)), number if is_felt else None)
        )
    return layers


def _around(layers: list[Layer]) -> tuple[list[Layer], list[Layer]]:
    felt = [place for place, one in enumerate(layers) if one.in_stack is not None]
    return layers[: felt[0] + 1], layers[felt[-1] :]


def thickness_of(layers: Sequence[Layer]) -> float:
    return sum(one.thickness_nm or np.inf for one in layers if one.thickness_nm != 0)


def above_the_well_nm(layers: list[Layer]) -> float:
    return thickness_of(_around(layers)[1])


def below_the_well_nm(layers: list[Layer]) -> float:
    return thickness_of(_around(layers)[0])


def wafer_layers(wafer: Evaluation, stack: Stack) -> list[Layer]:
    around, own = wafer.request.surroundings, wafer.source.layers
    layers = _of_a_table(own, stack) if own else _of_a_design(wafer, stack)
    if not own or below_the_well_nm(layers) < THINNEST_BUFFER:
        layers.insert(0, _even("relaxed buffer", around.buffer_nm, wafer.device.strain.substrate_ge))
    if own and max(layers[-1].ge) == 0:  # it has its cap
        return layers
    if layers[-1].thickness_nm is None:
        layers[-1] = layers[-1]._replace(thickness_nm=around.spacer_nm, is_ours=True)
    if (lacking_nm := round(around.spacer_nm - above_the_well_nm(layers), 5)) > 0:
        layers.append(_even("rest of the spacer", lacking_nm, layers[-1].ge[1]))
    return layers + [_even("Si cap", around.cap_nm, 0)] * bool(around.cap_nm)
