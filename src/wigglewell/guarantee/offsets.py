"""The height of the atomic planes that is worst for each corner of the tolerances."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wigglewell.guarantee.scenarios import FLAT, OFFSET_STEP, WHOLE_PERIOD, Scenario, Tolerances
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device


class Worst(NamedTuple):
    scenario: Scenario
    cost: float


Costs = Callable[[Sequence[Scenario]], Array]  # of each scenario; a higher one is worse


def _between_offsets(worst: Worst, beside: Array, costs: Costs) -> Worst:
    """From the worst offset on the grid to the worst near it, by parabolas through ever nearer neighbours."""
    step, (below, above) = OFFSET_STEP, beside
    for _ in range(2):
        offset, bend = worst.scenario.lattice_offset_ml or 0.0, below - 2 * worst.cost + above
        vertex = offset + (float(np.clip(step * (below - above) / (2 * bend), -step, step)) if bend < 0 else 0.0)
        step /= 4
        near = [replace(worst.scenario, lattice_offset_ml=round(vertex + i * step, 4) % 2) for i in (-1, 0, 1)]
        below, centre, above = found = costs(near)
        worst = max(worst, Worst(near[int(found.argmax())], float(found.max())), key=lambda one: one.cost)
        if centre < found.max():
            break
    return worst


def worst_offsets(device: Device, tolerances: Tolerances, model: str, costs: Costs) -> list[Worst]:
    """Each scenario of the box, at the lattice offset that is worst for it."""
    groups: dict[Scenario, list[Scenario]] = {}
    for scenario in tolerances.corners(device, model):
        groups.setdefault(replace(scenario, lattice_offset_ml=None), []).append(scenario)
    found = []
    for group in groups.values():
        values = costs(group)
        at = int(values.argmax())
        if not np.isfinite(values).all():
            found.append(Worst(group[at], float(values[at])))
        elif np.ptp(values) <= FLAT * abs(values[at]):
            found.append(Worst(group[0], float(values[at])))
        elif tolerances.lattice_offset_ml is None and len(group) == len(WHOLE_PERIOD):
            on_grid = Worst(
                replace(group[at], lattice_offset_ml=group[at].device(device).lattice_offset_ml), float(values[at])
            )
            found.append(_between_offsets(on_grid, values[[at - 1, (at + 1) % len(group)]], costs))
        else:
            found.append(Worst(group[at], float(values[at])))
    return found
