"""The electron in one band, whose edge is the atomistic model's. That does where no valley is involved."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wigglewell.physics.constants import HBAR2_2M0, Array
from wigglewell.physics.device import Device
from wigglewell.physics.envelope import Envelope
from wigglewell.physics.models.atomistic.model import MASS_L
from wigglewell.physics.models.atomistic.tables import EDGE_GE, tables_of
from wigglewell.physics.well import Grid, Profile

STEP_NM = 0.03


@dataclass(frozen=True, eq=False)
class OneBand:
    crystal: Profile
    device: Device

    @cached_property
    def grid(self) -> Grid:
        fine = self.crystal.grid
        return Grid(STEP_NM, int(fine.z[-1] / STEP_NM) - 1, fine.half_width)

    @property
    def hop(self) -> float:
        """ħ²/(2 m dz²), in meV."""
        return HBAR2_2M0 / (MASS_L * STEP_NM**2)

    def averaged(self, crystal: Profile) -> Array:
        """Return the mean Ge fraction in each cell of our grid."""
        fine, borders = crystal.grid, np.append(self.grid.z, self.grid.z[-1] + STEP_NM) - STEP_NM / 2
        return np.diff(np.interp(borders, fine.z + fine.step / 2, fine.step * crystal.ge.cumsum())) / STEP_NM

    @cached_property
    def ge(self) -> Array:
        return self.averaged(self.crystal).clip(0, 1)

    def edge_of(self, ge: Array) -> Array:
        """Return the conduction band's edge in meV, above that of the well's Si."""
        return np.interp(ge, EDGE_GE, tables_of(self.device.strain).conduction)

    def hop_in(self, ge: Array) -> Array:
        """Return the hop with each alloy's own mass. That matters far into a barrier, and hardly for the state."""
        return HBAR2_2M0 / (np.interp(ge, EDGE_GE, tables_of(self.device.strain).mass_l) * STEP_NM**2)

    def state_at(self, field_mv_nm: float) -> Envelope:
        return Envelope(self.grid, self.edge_of(self.ge) - field_mv_nm * self.grid.z, self.hop)

    def squared_density(self, state: Envelope, weights: Array) -> float:
        """Return ∫ weights |ψ|⁴ dz in 1/nm."""
        return math.fsum(weights * state.density**2) / STEP_NM
