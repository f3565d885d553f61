"""A concentration in any unit as the atomic fraction of Ge, in an alloy of Si and Ge alone."""

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.physics.models.atomistic.planes import relaxed_nm
from wigglewell.reading.conversion.quantities import exact, refuse
from wigglewell.reading.formats.table import Table
from wigglewell.reading.layout.roles import Unit, Use

ATOMIC_MASS = {"si": 28.085, "ge": 72.630}
NOISE_ALLOWANCE = 0.04  # how far below 0 or above 1 a noisy Ge fraction may lie; one point in 100 thrice as far


def fraction(cells: Array, unit: Unit) -> Array:
    """A number of atoms per volume is converted at the relaxed alloy's density."""
    value, other = (unit.scale or 1.0) * cells, "si" if unit.species == "ge" else "ge"
    with np.errstate(all="ignore"):
        if unit.measure in ("ratio", "inverse ratio"):
            return (value if unit.measure == "ratio" else 1) / (1 + value)
        if unit.measure == "weight":
            moles = value / ATOMIC_MASS[unit.species]
            value = moles / (moles + (1 - value) / ATOMIC_MASS[other])
        if unit.measure == "density":
            atoms, value = value / 8e21, np.zeros_like(value)  # a cubic cell holds eight
            for _ in range(15):
                value = atoms * relaxed_nm(np.clip(value if unit.species == "ge" else 1 - value, 0, 1)) ** 3
    return value if unit.species == "ge" else 1 - value


def checked_fraction(table: Table, rows: Array, cells: Array, unit: Unit) -> Array:
    excess = abs(fraction(cells, unit) - 0.5) - 0.5
    if (bad := ~(excess <= NOISE_ALLOWANCE * (3 if np.mean(excess > NOISE_ALLOWANCE) < 0.01 else 1))).any():
        raise WigglewellError(
            f"{table.place(rows[bad.argmax()])}: {unit.species.title()} = {cells[bad][0]:g} as a {unit.name} lies "
            "outside 0 to 100 %. Raw counts need a calibration; otherwise see --ge-unit"
        )
    return fraction(cells, unit)


def shares(table: Table, rows: Array, use: Use) -> Array:
    """In the column's own unit."""
    found = exact(table, rows, use)
    if any(found.units):
        refuse(table, rows, np.array([unit[-1:] not in "%" for unit in found.units]), use, "has an unknown unit")
    refuse(table, rows, ~np.isfinite(found.values), use, "is not a finite number. Remove or mask the point")
    is_percent = np.array([unit.endswith("%") for unit in found.units], bool)
    is_a_share = use.unit.measure in ("atomic", "weight") and use.role != "error"
    return np.where(is_percent & is_a_share, found.values * (0.01 / (use.unit.scale or 1.0)), found.values)
