"""Which column is the position, or the layers' thickness."""

from typing import NamedTuple

import numpy as np

from wigglewell.reading import vocabulary as v
from wigglewell.reading.options import Reading
from wigglewell.reading.table import Column, Table, only

MOST_ORDERED_LAYERS = 10  # more thicknesses than this, all in order, are a running sum


class Axis(NamedTuple):
    """Layers have a thickness, or a start and an end. `beside` is a position that comes with them."""

    columns: list[Column]
    layers: bool
    beside: Column | None = None


def _is_thickness(table: Table, column: Column) -> bool:
    if not column.says(v.THICKNESS) or column.says(v.CUMULATIVE.union(*v.POSITIONS)):
        return False
    values = table.tried(column)
    if values is None or len(values) <= MOST_ORDERED_LAYERS:
        return True
    steps = np.sign(np.diff(values))
    return bool(abs(steps.sum()) < 0.9 * len(steps))


def _adds_up(table: Table, thickness: Column, position: Column) -> bool:
    """Whether the position is each layer's start, middle or end. Even bins are samples, and not layers."""
    t, z = table.tried(thickness), table.tried(position)
    if t is None or z is None or len(t) != len(z) or len(t) <= MOST_ORDERED_LAYERS:
        return len(table) <= MOST_ORDERED_LAYERS or bool(thickness.blank[[0, -1]].any())
    gaps = abs(np.diff(z))
    fits = (np.median(abs(gaps / (sizes + 1e-30) - 1)) < 0.05 for sizes in (t[1:], t[:-1], (t[1:] + t[:-1]) / 2))
    return bool(np.ptp(t) > 0.5 * t.min() and any(fits))


def _are_edges(table: Table, columns: list[Column]) -> bool:
    first, second = (table.tried(column) for column in (columns[0], columns[-1]))
    if len(columns) != 2 or first is None or second is None or not 2 < len(first) == len(second):
        return False
    return np.allclose(first[1:], second[:-1]) or np.allclose(first[:-1], second[1:])


def _beside_ge(columns: list[Column], content: list[Column]) -> list[Column]:
    """Where each species has its own copy of the axis, Ge's is the nearest to its left."""
    copies = len({column.own_name or column.name for column in columns}) == 1
    left = [column for column in columns if content and column.index < content[0].index]
    return left[-1:] if copies and left else columns


def find_axis(table: Table, reading: Reading, content: list[Column]) -> Axis | None:
    if reading.z_column is not None:
        named = _beside_ge(table.named(reading.z_column, "--z-column"), content)
        column = only(named, "position", "--z-column and its number")
        return Axis([column], _is_thickness(table, column))
    usable = [c for c in table.columns if c not in content and not c.says(v.ROUGHNESS | v.INTERFACE | v.ERRORS)]
    usable = [c for c in usable if c.is_numeric and (c.length or not c.says(v.TIME)) and not c.measure]
    with_unit = [c for c in usable if c.length and c.is_length]
    sizes = [c for c in usable if c.is_length and _is_thickness(table, c)]
    sizes = [c for c in sizes if "thickness" in c.words] or sizes
    pools = ([c for c in pool if c not in sizes] for pool in (with_unit, usable))
    tiers = [[c for c in pool if c.says(words)] for pool in pools for words in (*v.POSITIONS, v.THICKNESS)]
    tiers = tiers[:3] if sizes else [*tiers, with_unit]
    found = _beside_ge(next((tier for tier in tiers if tier), []), content)
    if sizes and (not found or _adds_up(table, sizes[0], found[0])):
        return Axis([only(sizes, "thickness", "--z-column")], True, found[0] if found else None)
    if found and _are_edges(table, found):
        return Axis(found, True, found[0])
    return Axis([only(found, "position", "--z-column")], False) if found else None
