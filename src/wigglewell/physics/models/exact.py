"""The Burt–Foreman form of the coupling (Ermoneit, Thayil, Koprucki and Kantner, arXiv:2602.14787).

The valley's envelope Φ holds only plane waves of its own half zone, 0 < k < G0/2:

    H(k, k′) = ħ²(k − k0)²/2m_l δ + Σ_n B_n Ũ(k − k′ − n G0).

With f = e^(−i k0 z) Φ, (f*)² stands for ψ² in Δ_det and |f|⁴ for ψ⁴ in Γ. A constant in U then drops out of Δ_det.

The box is periodic. More than 3 nm outside the well, U is kept at least 20 meV above the state: without that, a strong
field gives resonances that depend on the box.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.linalg import eigh

from wigglewell.errors import NoBoundStateError
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import HBAR2_2M0, Array
from wigglewell.physics.device import Device
from wigglewell.physics.envelope import Envelope
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.models.bloch import wave, weights
from wigglewell.physics.models.local import LocalModel
from wigglewell.physics.well import Grid

SHELF = 20.0  # meV above the state, where the potential levels off far from the well


@dataclass(eq=False, slots=True)
class ExactSolution(Solution):
    envelope: Envelope  # from which the next solve starts


class ExactModel(Model):
    """Solves profiles on `grid` in a periodic box that reaches `padding_nm` further on each side.

    The box is an odd number of periods 2π/G0 long. The zone's edge then falls midway between two plane waves;
    on one of them, the result would converge slowly with the box.
    """

    trusted_for = "a check on them"
    seconds = 2e-3

    def __init__(self, grid: Grid, bands: Bands, device: Device, padding_nm: float = 2.0) -> None:
        super().__init__(grid, bands, device)
        period = 2 * math.pi / bands.g0[2]
        self.periods = 2 * math.ceil((grid.z[-1] + padding_nm) / period) + 1
        per_period = math.ceil(period / grid.step) | 1
        self.box = Grid(period / per_period, self.periods * per_period // 2, grid.half_width)
        self.weights = weights(self.box, bands, device.orbital_energies)
        self.orders = np.arange(1, self.periods // 2 + 1)
        k = 2 * math.pi * self.orders / (self.periods * period)
        self.kinetic = np.diag(HBAR2_2M0 / bands.mass_l * (k - bands.k0) ** 2)
        self.carrier = wave(bands.k0, self.box.step, self.box.n)

    @cached_property
    def local(self) -> LocalModel:
        return LocalModel(self.grid, self.bands, self.device)

    def _envelope(self, ge: Array, near: Solution | None) -> Envelope:
        """The local model's, which refuses a well that holds no electron."""
        grid, device = self.grid, self.device
        potential = device.band_offset_mev * ge - device.field_mv_nm * grid.z
        hop = HBAR2_2M0 / (self.bands.mass_l * grid.step**2)
        try:
            return Envelope(grid, potential, hop, near.envelope if isinstance(near, ExactSolution) else None)
        except NoBoundStateError as error:
            raise NoBoundStateError(f"{error} at field_mv_nm = {device.field_mv_nm:g}") from None

    def _ground_state(self, potential: Array) -> tuple[float, Array]:
        """The lowest state that lives in the well, as a unit vector f on the box."""
        size, bands = len(potential), self.bands
        spectrum = np.fft.fft(np.fft.ifftshift(potential)) / size
        index = np.arange(-len(self.orders), len(self.orders))[:, None] - bands.n * self.periods
        folded = (spectrum[index % size] * (abs(index) <= size // 2)) @ bands.b
        energies, vectors = eigh(self.kinetic + folded[self.orders[:, None] - self.orders + len(self.orders)])
        in_well = abs(self.box.z) < self.box.half_width + 1.5
        for energy, vector in zip(energies, vectors.T, strict=True):
            f = self.carrier * np.fft.fftshift(np.fft.ifft(np.append(0, vector), size, norm="ortho"))
            if np.vdot(f[in_well], f[in_well]).real > 0.5:
                return float(energy), f
        raise NoBoundStateError(f"no bound state in the exact model at field_mv_nm = {self.device.field_mv_nm:g}")

    def solve(self, ge: Array, near: Solution | None = None, shift_mev: float = 0.0) -> Solution:
        """`shift_mev` adds a constant to the potential, which changes the energy and nothing else."""
        from scipy.ndimage import map_coordinates

        grid, z, offset = self.grid, self.box.z, self.device.band_offset_mev
        bound = self._envelope(ge, near)
        ge = map_coordinates(ge, [(z / grid.step + grid.n).clip(0, 2 * grid.n)], order=3, mode="mirror")
        potential = offset * ge - self.device.field_mv_nm * z + shift_mev
        # Where the field pulls the barrier below the state, the box would hold resonances that depend on its length.
        far = abs(z) > grid.half_width + 3
        potential[far] = np.maximum(potential[far], bound.energy + shift_mev + SHELF)
        energy, f = self._ground_state(potential)
        density = abs(f) ** 2
        delta = (np.array([1, 1j]) @ (self.weights.potential * potential + self.weights.dot)) @ f.conj() ** 2
        gamma = offset**2 * self.weights.alloy @ (ge * (1 - ge) * density**2)
        on_grid = np.interp(grid.z, z, density) * grid.step / self.box.step
        return ExactSolution(complex(delta), float(gamma), energy, on_grid, bound.potential + shift_mev, bound)

    def details(self, state: Solution, ge: Array) -> dict[str, Any]:
        return self.local.details(state, ge)
