"""Profiles given by a formula: the plain well, a uniform level, the wiggle well and the spike."""

from dataclasses import dataclass

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.parameters import Parameters
from wigglewell.physics.constants import K_UNIT
from wigglewell.physics.well import Profile, Well


@dataclass(frozen=True)
class Shape(Parameters):
    """X = X_QW + Ξ [uniform + A cos²(q z/2 + phase) + spike_height exp(−(z − spike_z)²/2 spike_width²)].

    `wiggle_q` is in 2π/a0, and None means the resonance 2k1. With `wiggle_budget`, the amplitude A is the one that
    gives the well this mean Ge fraction. A phase of 90° gives sin².
    """

    uniform: float = 0.0
    wiggle_amplitude: float = 0.0
    wiggle_budget: float | None = None
    wiggle_q: float | None = None
    wiggle_phase_deg: float = 0.0
    spike_height: float = 0.0
    spike_z_nm: float = 0.0
    spike_width_nm: float = 0.3

    def __post_init__(self) -> None:
        for key in ("uniform", "wiggle_amplitude", "wiggle_budget", "spike_height"):
            self._between(key, 0, 1)
        self._between("wiggle_q", 0, 2.2)
        self._between("spike_width_nm", 0.05, 100)
        if self.wiggle_budget is not None and self.wiggle_amplitude:
            raise WigglewellError("give wiggle_amplitude or wiggle_budget, not both")

    def _wiggle_and_rest(self, well: Well, k1: float) -> tuple[np.ndarray, np.ndarray | float]:
        z = well.grid.z
        q = 2 * k1 if self.wiggle_q is None else self.wiggle_q * K_UNIT
        rest: np.ndarray | float = self.uniform
        if self.spike_height:
            rest = rest + self.spike_height * np.exp(-0.5 * ((z - self.spike_z_nm) / self.spike_width_nm) ** 2)
        return np.cos(q / 2 * z + self.wiggle_phase_deg * np.pi / 180) ** 2, rest

    def amplitude(self, well: Well, k1: float) -> float:
        """The wiggle's amplitude A."""
        if self.wiggle_budget is None:
            return self.wiggle_amplitude
        wiggle, rest = self._wiggle_and_rest(well, k1)
        held = well.budget_weights @ well.filled(rest).ge
        if self.wiggle_budget < held:
            raise WigglewellError(
                f"wiggle_budget = {self.wiggle_budget:g} cannot be reached: the well holds {held:.4f} without a wiggle"
            )
        return float((self.wiggle_budget - held) / (well.budget_weights @ (well.indicator * wiggle)))

    def profile(self, well: Well, k1: float) -> Profile:
        wiggle, rest = self._wiggle_and_rest(well, k1)
        profile = well.filled(self.amplitude(well, k1) * wiggle + rest)
        if profile.ge.max() > 1:
            raise WigglewellError("the shape's terms add up to a Ge fraction above 1")
        if (mean := profile.ge[well.grid.inside].mean()) > well.barrier_ge - 1e-9:
            raise WigglewellError(f"the well holds {mean:.3f} Ge on average, and its barriers only {well.barrier_ge:g}")
        return profile
