"""What every model is: it solves a profile, and its solution has named observables."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import HBAR2_2M0, Array
from wigglewell.physics.device import Device
from wigglewell.physics.mobility import mobility_limit_cm2_Vs
from wigglewell.physics.rice import Splitting
from wigglewell.physics.well import Grid


class Observable(property):
    """A solution's number, computed when it is read. Its name is its JSON key and its column in a summary."""

    units: str
    label: str
    form: str
    is_slow: bool  # then only those outlets read it that show everything


def observable(
    units: str, label: str, form: str = ".1f", is_slow: bool = False
) -> Callable[[Callable[[Any], float]], Any]:
    def declare(compute: Callable[[Any], float]) -> Observable:
        declared = Observable(compute)
        declared.units, declared.label, declared.__doc__ = units, label, compute.__doc__
        declared.form, declared.is_slow = form, is_slow
        return declared

    return declare


@dataclass(eq=False, slots=True)
class Solution:
    """One model's state for one profile. `splitting` is its Rice law, and `density` is its share in each cell.

    `delta` is the mean of the coupling Δ between the valleys in meV, and `gamma` is its variance Γ in meV².
    """

    delta: complex
    gamma: float
    energy: float  # meV
    density: Array  # |ψ|² dz in each cell of the grid
    potential: Array  # meV, on the grid

    @observable("ueV", "deterministic splitting")
    def nu_ueV(self) -> float:
        return self.nu_sigma[0]

    @observable("ueV", "disorder scale of the splitting")
    def sigma_ueV(self) -> float:
        return self.nu_sigma[1]

    @property
    def nu_sigma(self) -> tuple[float, float]:
        return 2e3 * abs(self.delta), 1e3 * math.sqrt(2 * max(self.gamma, 0.0))

    @property
    def phased_delta(self) -> complex:
        """Δ with a phase that follows the profile smoothly, so that a small ν shows as a passage near zero."""
        return self.delta

    @property
    def splitting(self) -> Splitting:
        return Splitting(*self.nu_sigma)

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt this solution."""
        return []

    def has_a_state_within(self, energy_mev: float) -> bool:
        """Above the two valley states. A model that says yes has the observable `next_state_meV`."""
        return False

    @classmethod
    def observables(cls) -> dict[str, Observable]:
        members = (member for ancestor in reversed(cls.__mro__) for member in vars(ancestor).items())
        return {name: member for name, member in members if isinstance(member, Observable)}


def dot_length(mass_t: float, orbital_energy_mev: float) -> float:
    """l = √(ħ/m_t ω), nm."""
    return math.sqrt(2 * HBAR2_2M0 / (mass_t * orbital_energy_mev))


class Model(ABC):
    """Solves any number of profiles on one grid, in one device.

    It raises `OutsideModelError` for what it cannot represent, and `NoBoundStateError` for a well without an electron.
    """

    solution: ClassVar[type[Solution]] = Solution  # what `solve` returns
    trusted_for: ClassVar[str] = ""
    has_lattice: ClassVar[bool] = False  # whether the device's lattice offset is among its scenarios
    uses_bands: ClassVar[bool] = True  # those of the pseudopotential, which take long to compute
    seconds: ClassVar[float] = 1e-3  # the rough cost of a solve, which only sizes a map's batches

    bands: Bands  # only in a model that uses the pseudopotential's

    def __init__(self, grid: Grid, bands: Bands | None, device: Device) -> None:
        self.grid, self.device = grid, device
        if bands is not None:
            self.bands = bands

    @abstractmethod
    def solve(self, ge: Array, near: Solution | None = None) -> Solution:
        """`near`, the solution for a similar profile or device, only saves time."""

    @property
    def mass_t(self) -> float:
        """In the plane, in electron masses."""
        return self.bands.mass_t

    @property
    def dot_nm(self) -> float:
        """The dot's length along x, over which the disorder is correlated."""
        return dot_length(self.mass_t, self.device.orbital_energy_mev)

    def mobility_limit_cm2_Vs(self, sigma_ueV: float) -> float:
        return mobility_limit_cm2_Vs(sigma_ueV, math.sqrt(math.prod(self.device.orbital_energies)), self.mass_t)

    def depth_meV(self, state: Solution) -> float:
        """Return how far the level lies below the edge of the barrier that the field tilts, at the well's interface."""
        end = -1 if self.device.field_mv_nm >= 0 else 0
        beyond_nm = abs(self.grid.z[end]) - self.grid.half_width
        return float(state.potential[end] + abs(self.device.field_mv_nm) * beyond_nm - state.energy)

    def details(self, state: Solution, ge: Array) -> dict[str, Any]:
        """Further variables for a design's file, each a number or a pair of axes and values."""
        return {"k0": self.bands.k0, "k1": self.bands.k1}


class Differentiable(Model):
    """A model with the derivatives that the optimisers need."""

    # Where the curvature is costly, a scenario with less than this share of the weightiest one's weight goes without.
    minor_weight: ClassVar[float] = 0.0

    def tighten(self) -> None:
        """From now on, solve so accurately that a line search sees no noise."""

    def jacobian(self, state: Solution, basis: Array) -> Array:
        """Of (ln ν, ln σ), along the columns of `basis`."""
        return np.array([self.gradient(state, *self.by_logs(state, *which)) for which in ((1, 0), (0, 1))]) @ basis

    @staticmethod
    def by_logs(state: Solution, by_log_nu: float, by_log_sigma: float) -> tuple[Array, float]:
        """Turn derivatives by ln ν and ln σ into those by (Re Δ, Im Δ) and Γ."""
        scale = by_log_nu / (abs(state.delta) ** 2 + 1e-300)
        return np.array([scale * state.delta.real, scale * state.delta.imag]), by_log_sigma / (2 * state.gamma)

    @abstractmethod
    def gradient(self, state: Any, by_delta: Array, by_gamma: float, adjoint: bool = True) -> Array:
        """∂f/∂X in each cell, for f = by_delta · (Re Δ, Im Δ) + by_gamma Γ. Without `adjoint`, the state is frozen."""

    @abstractmethod
    def curvature(self, state: Any, basis: Array, by_log_nu: float, by_log_sigma: float) -> tuple[Array, Array]:
        """Along the columns of `basis`: the Jacobian of (ln ν, ln σ), and the Hessian of their weighted sum."""

    def components(self, state: Any, name: str) -> tuple[Array, Array]:
        """A vector whose length is a further observable, and one row of ∂/∂X for each of its components."""
        raise WigglewellError(
            f"{name} has no derivatives by the profile, so an objective's cost cannot depend on it. "
            "Leave it out, and read it from the finished design"
        )
