"""What a map's axes can be."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.parameters import Parameters
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.well import Well


class Quantity(NamedTuple):
    group: str
    units: str
    long_name: str


# A change in an earlier group costs more, so it varies more slowly, and comes first in the file.
GROUPS = ("strain", "well", "stretch", "device", "shape", "stored", "goal")
QUANTITIES = {
    "shear": Quantity("strain", "1", "shear strain xy"),
    "substrate_ge": Quantity("strain", "1", "Ge fraction of the substrate"),
    **{f"strain_{ij}": Quantity("strain", "1", f"strain {ij}") for ij in ("xx", "yy", "zz", "xz", "yz")},
    "width_ml": Quantity("well", "ML", "well width"),
    "interface_nm": Quantity("well", "nm", "width of both interfaces"),
    "lower_interface_nm": Quantity("well", "nm", "width of the lower interface"),
    "upper_interface_nm": Quantity("well", "nm", "width of the upper interface"),
    "barrier_ge": Quantity("well", "1", "Ge fraction of the barriers"),
    "growth_rate": Quantity("stretch", "1", "factor on all thicknesses"),
    "orbital_energy_mev": Quantity("device", "meV", "orbital energy"),
    "orbital_energy_y_mev": Quantity("device", "meV", "orbital energy along y"),
    "band_offset_mev": Quantity("device", "meV", "conduction band offset"),
    "lattice_offset_ml": Quantity("device", "ML", "height of an atomic plane above the well's centre"),
    "field_mv_nm": Quantity("device", "mV/nm", "electric field"),
    "uniform": Quantity("shape", "1", "uniform Ge fraction"),
    "wiggle_amplitude": Quantity("shape", "1", "wiggle amplitude"),
    "wiggle_budget": Quantity("shape", "1", "Ge budget of the wiggle well"),
    "wiggle_q": Quantity("shape", "2pi/a0", "wiggle wave number"),
    "wiggle_phase_deg": Quantity("shape", "degree", "wiggle phase"),
    "spike_height": Quantity("shape", "1", "spike height"),
    "spike_z_nm": Quantity("shape", "nm", "spike position"),
    "spike_width_nm": Quantity("shape", "nm", "spike width"),
    "interdiffusion_nm": Quantity("stored", "nm", "interdiffusion length"),
    "segregation_nm": Quantity("stored", "nm", "segregation length"),
    "ge_scale": Quantity("stored", "1", "factor on the Ge fraction"),
    "budget": Quantity("goal", "1", "Ge budget"),
    "cutoff": Quantity("goal", "2pi/a0", "cutoff wave number"),
    "max_slope_per_nm": Quantity("goal", "1/nm", "limit on the slope of the Ge fraction"),
}


@dataclass(frozen=True)
class Axis(Parameters):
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


def of_group(values: Mapping[str, float], group: str) -> dict[str, float]:
    return {name: value for name, value in values.items() if QUANTITIES[name].group == group}


def well_at(nominal: Well, values: Mapping[str, float]) -> Well:
    changes = of_group(values, "well")
    if (both := changes.pop("interface_nm", None)) is not None:
        changes = {"lower_interface_nm": both, "upper_interface_nm": both} | changes
    return replace(nominal, **changes)


def device_at(nominal: Device, values: Mapping[str, float]) -> Device:
    entries = {name.removeprefix("strain_").replace("shear", "xy"): v for name, v in of_group(values, "strain").items()}
    return replace(nominal, strain=replace(nominal.strain, **entries), **of_group(values, "device"))
