"""What a map's axes can be."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.parameters import Parameters
from wigglewell.physics.constants import Array
from wigglewell.physics.well import Well

# A change in an earlier group costs more, so it varies more slowly, and comes first in the file.
MEMBERS = {
    "strain": "shear substrate_ge strain_xx strain_yy strain_zz strain_xz strain_yz",
    "well": "width_ml interface_nm lower_interface_nm upper_interface_nm barrier_ge",
    "stretch": "growth_rate",
    "device": "orbital_energy_mev orbital_energy_y_mev band_offset_mev lattice_offset_ml field_mv_nm",
    "shape": "uniform wiggle_amplitude wiggle_budget wiggle_q wiggle_phase_deg spike_height spike_z_nm spike_width_nm",
    "stored": "interdiffusion_nm segregation_nm ge_scale",
    "goal": "budget cutoff max_slope_per_nm",
    "option": "",  # any other name is one of the objective's
}
GROUPS = tuple(MEMBERS)
COSTLY = ("strain", "well", "stretch")  # these need new bands or a new grid
QUANTITIES = {name: group for group, names in MEMBERS.items() for name in names.split()}


@dataclass(frozen=True)
class MapAxis(Parameters):
    """Listed `values`, or `points` evenly spaced ones from `first` to `last`."""

    first: float | None = None
    last: float | None = None
    points: int | None = None
    values: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        spaced = [value is not None for value in (self.first, self.last, self.points)]
        if any(spaced) if self.values else not all(spaced):
            raise WigglewellError("an axis needs first, last and points, or a list of values")
        self._between("points", 1, 1e7)
        if len(set(self.values)) < len(self.values) or (len(self) > 1 and self.ends[0] == self.ends[1]):
            raise WigglewellError("an axis must not hold a value twice")

    def __len__(self) -> int:
        return self.points or len(self.values)

    @property
    def ends(self) -> tuple[float, float]:
        values = self.values or (self.first or 0.0, self.last or 0.0)
        return min(values), max(values)

    @cached_property
    def array(self) -> Array:
        """Rounded, so that 0.3 on the axis is 0.3, and two maps name a strain alike."""
        if self.values:
            return np.array(self.values)
        return np.linspace(self.first or 0.0, self.last or 0.0, len(self)).round(12) + 0.0


def group_of(name: str) -> str:
    return QUANTITIES.get(name, "option")


def of_group(values: Mapping[str, float], group: str) -> dict[str, float]:
    return {name: value for name, value in values.items() if group_of(name) == group}


def well_at(nominal: Well, values: Mapping[str, float]) -> Well:
    changes = of_group(values, "well")
    if (both := changes.pop("interface_nm", None)) is not None:
        changes = {"lower_interface_nm": both, "upper_interface_nm": both} | changes
    return replace(nominal, **changes)
