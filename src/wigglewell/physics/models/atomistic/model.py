"""The atomistic model's ν and σ, and what only it knows: the next state and spin-orbit coupling.

ν is the gap between the two lowest conduction states, φ1 and φ2, that live in the well. A plane holds N atoms under the
dot, so its Ge fraction x varies by x (1 − x)/N. With φ = φ1 + i φ2, which a turn within the pair gives only a phase,

    σ² = Σ_n x_n (1 − x_n)/2N · |φᵀ (∂H/∂x_n) φ|²,    Γ = σ²/2.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from wigglewell.errors import NoBoundStateError, OutsideModelError
from wigglewell.physics.bands import Bands
from wigglewell.physics.constants import HBAR2_2M0, MONOLAYER, Array
from wigglewell.physics.device import Device
from wigglewell.physics.envelope import MAX_LEAK, Envelope
from wigglewell.physics.mobility import MASS_T
from wigglewell.physics.models.atomistic.links import Links
from wigglewell.physics.models.atomistic.planes import SETTLED_NM, Planes, relaxed_nm, stack
from wigglewell.physics.models.atomistic.qubit import mean_spin_valley_neV
from wigglewell.physics.models.atomistic.response import Response, SolvedStack
from wigglewell.physics.models.atomistic.sampling import Sampling
from wigglewell.physics.models.atomistic.spectrum import ORBITALS, RESIDUAL, Ladder, Pair, Shifted, from_near
from wigglewell.physics.models.atomistic.spin import FORMS, SpinOrbit
from wigglewell.physics.models.atomistic.tables import EDGE_GE, Coupling, tables_of
from wigglewell.physics.models.base import Differentiable, Solution, dot_length, observable
from wigglewell.physics.rice import RICE_ROOM, room_needed_meV
from wigglewell.physics.well import Grid

if TYPE_CHECKING:
    from wigglewell.physics.models.atomistic.zeeman import GFactor

MASS_L = 0.9  # of this model's valley in Si. It only serves to place the stack's ends
LEAST_GAP = 50.0  # meV from the highest valence edge in the stack up to the state
BEYOND_WELL = 1.5  # nm; a state lives in the well if most of it lies no further out
MOST_STATES = 30  # among which the next one in the well is sought


def atoms_under_the_dot(device: Device, parallel_nm: float) -> float:
    """Return their number in one plane."""
    return 4 * math.pi * math.prod(dot_length(MASS_T, energy) for energy in device.orbital_energies) / parallel_nm**2


class AtomisticSolution(Solution):
    """Δ is real, since the phase between the valleys is a convention here. `solved` is a part of the `whole` stack."""

    def __init__(
        self, model: "AtomisticModel", ge: Array, whole: Planes, envelope: Envelope, solved: SolvedStack
    ) -> None:
        self.model, self.ge, self.whole, self.envelope, self.solved = model, ge, whole, envelope, solved
        self.planes, self.band, self.pair = solved.planes, solved.assembly.band, solved.pair
        low, high = self.pair.energies.tolist()
        self.delta, self.energy = complex((high - low) / 2), (low + high) / 2
        self._counted: dict[float, bool] = {}
        self.gamma = solved.coupling.total / (4 * model.atoms)

    # An optimiser reads neither of these two, so they are found on demand.
    @property
    def density(self) -> Array:  # type: ignore[override]
        found = np.interp(self.model.grid.z, self.planes.z[1:-1], self.pair.weights, left=0, right=0)
        return found / found.sum()

    @property
    def potential(self) -> Array:  # type: ignore[override]
        return self.model.edge(self.model.tables.conduction, self.model.grid.z, self.ge)

    @property
    def phased_delta(self) -> complex:
        """The lower state goes as cos(k0 z + θ) and the upper one as its sine, which gives Δ the phase 2θ."""
        tables = self.model.tables
        k0 = tables.valley * math.pi / (2 * tables.lattice.spacing(0.0))
        carrier = np.sqrt(self.pair.weights) * np.exp(-1j * k0 * self.planes.z[1:-1])
        lower, upper = (self.pair.vectors[:, ::ORBITALS] @ carrier).tolist()
        turn = lower**2 - upper**2
        return self.delta * turn / (abs(turn) + 1e-300)

    def __reduce__(self) -> tuple:
        return type(self), (self.model, self.ge, self.whole, self.envelope, self.solved)

    @observable("meV", "next state above the valleys")
    def next_state_meV(self) -> float:
        """How far the well's next state lies above the two valley states."""
        return self.next_state[0] - float(self.pair.energies[1])

    @observable("ueV nm", "spin-orbit coupling α")
    def rashba_ueV_nm(self) -> float:
        """The Rashba coefficient, which the field and the profile's asymmetry cause."""
        return abs(self.spin_orbit.value("rashba_ueV_nm"))

    @observable("ueV nm", "spin-orbit coupling β")
    def dresselhaus_ueV_nm(self) -> float:
        """The Dresselhaus coefficient. More of it speeds up electric driving, and lets charge noise reach the spin."""
        return abs(self.spin_orbit.value("dresselhaus_ueV_nm"))

    @observable("neV", "spin-valley coupling γ, mean", ".3g")
    def spin_valley_neV(self) -> float:
        """The mean coupling γ at the hot spot, where the Zeeman energy meets the splitting."""
        return mean_spin_valley_neV(self.dresselhaus_ueV_nm, self.sigma_ueV, self.model)

    @observable("", "g-factor, mean", ".5f", is_slow=True)
    def g_mean(self) -> float:
        """The g-factor for a field in the plane, averaged over the field's angle φ to [100]."""
        return self.g_factor.mean

    @observable("", "g-factor, part from shear", ".5f", is_slow=True)
    def g_shear(self) -> float:
        """The part of the g-factor that goes as sin 2φ in every dot. Its sign is that of the shear."""
        return self.g_factor.shear

    @observable("", "g-factor, part from the valleys", ".5f", is_slow=True)
    def g_valley(self) -> float:
        """The most that a dot's valley state adds to that part, or takes from it."""
        return abs(self.g_factor.valley)

    @cached_property
    def g_factor(self) -> "GFactor":
        from wigglewell.physics.models.atomistic.zeeman import g_factor

        return g_factor(self.links, self.pair, self.model.device.field_mv_nm)

    @cached_property
    def next_state(self) -> tuple[float, Array]:
        """The third state in the well. If the well holds no other, the barrier's lowest state takes its place."""
        ladder = Ladder(self.band, float(self.pair.energies[1]))
        for number in range(3, MOST_STATES):
            energy, vector = ladder.state(number, self.model.next_within_mev)
            if self.model.share_in_well(self.planes, vector) > 0.5:
                return energy, vector
        return ladder.state(3, self.model.next_within_mev)

    def has_a_state_within(self, energy_mev: float) -> bool:
        """One count of the states, which is much quicker than `next_state_meV`."""
        if energy_mev not in self._counted:
            self._counted[energy_mev] = Shifted(self.band, float(self.pair.energies[1]) + energy_mev).below > 2
        return self._counted[energy_mev]

    @cached_property
    def links(self) -> Links:
        return Links(self.model.tables, self.planes)

    @cached_property
    def spin_orbit(self) -> SpinOrbit:
        return SpinOrbit(self.links, self.pair, self.model.device.field_mv_nm)

    @cached_property
    def response(self) -> Response:
        sampling = Sampling(self.model.tables.lattice, self.model.grid, self.ge, self.whole, self.planes)
        return Response(self.solved, sampling, self.model.device.field_mv_nm)

    @property
    def warnings(self) -> list[str]:
        found = []
        if self.next_state_meV < (needed := room_needed_meV(self.splitting)):
            found.append(
                f"The next state lies only {self.next_state_meV:.2f} meV above the valleys, which is under "
                f"{RICE_ROOM:g} (ν + 3σ) = {needed:.2f} meV. Disorder then mixes it in. In our checks that "
                "lowered the mean by up to 10 %, and put up to 4 % of the dots below the 1 % quantile."
            )
        ge_under_the_electron = self.pair.weights @ self.planes.ge[1:-1]
        if relaxed_nm(ge_under_the_electron) >= self.model.tables.lattice.parallel_nm:
            found.append("The well is not stretched, so its in-plane valleys lie lower than the two that are solved.")
        if self.model.device.band_offset_mev != Device.band_offset_mev:
            found.append("It has its own band offset, so band_offset_mev has no effect on it.")
        return found


class AtomisticModel(Differentiable):
    """It shares no parameter with the other models, and does not use their bands."""

    solution = AtomisticSolution
    trusted_for = "a real wafer"
    has_lattice = True
    uses_bands = False
    seconds = 1.5e-3
    minor_weight = 0.15
    residual = RESIDUAL  # of the two states
    settled_nm = SETTLED_NM  # of the planes' heights
    next_within_mev = 0.01  # of the next state's energy

    def __init__(self, grid: Grid, bands: Bands | None, device: Device) -> None:
        super().__init__(grid, bands, device)
        self.tables = tables_of(device.strain)
        self.atoms = atoms_under_the_dot(device, self.tables.lattice.parallel_nm)

    @classmethod
    def alone(cls, grid: Grid, device: Device) -> "AtomisticModel":
        """The model for a caller that has no band structure at hand. It needs none."""
        return cls(grid, None, device)

    def tighten(self) -> None:
        self.residual, self.settled_nm, self.next_within_mev = 1e-8, 1e-11, 1e-3

    @property
    def mass_t(self) -> float:
        return MASS_T

    def band(self, planes: Planes) -> Array:
        return self.tables.assemble(planes, self.device.field_mv_nm).band

    def share_in_well(self, planes: Planes, vector: Array) -> float:
        inside = vector.reshape(-1, ORBITALS)[abs(planes.z[1:-1]) < self.grid.half_width + BEYOND_WELL]
        return float(np.vdot(inside, inside))

    def edge(self, edges: Array, z: Array, ge: Array) -> Array:
        return np.interp(ge, EDGE_GE, edges) - self.device.field_mv_nm * z

    def _trimmed(self, whole: Planes, near: AtomisticSolution | None) -> tuple[Envelope, Planes]:
        """The part of the stack in which the well's state is the lowest conduction state.

        A field pulls one barrier's conduction band down to the state, and lifts the valence band on the other side.
        An effective-mass envelope in this model's band edges says where either happens, and the stack ends there.
        """
        z, ge = whole.z[1:-1], whole.ge[1:-1]
        grid, hop = Grid(MONOLAYER, len(z) // 2, self.grid.half_width), HBAR2_2M0 / (MASS_L * MONOLAYER**2)
        envelope = Envelope(grid, self.edge(self.tables.conduction, z, ge), hop, near.envelope if near else None)
        start, stop = envelope.box.start, envelope.box.stop
        closed = np.flatnonzero(self.edge(self.tables.valence, z, ge) > envelope.energy - LEAST_GAP)
        if len(closed):
            start = max(start, int(closed[closed <= envelope.peak].max(initial=-1)) + 1)
            stop = min(stop, int(closed[closed >= envelope.peak].min(initial=stop)))
            if start >= stop or envelope.leak(start, stop) > MAX_LEAK:
                raise OutsideModelError(
                    f"in the atomistic model at field_mv_nm = {self.device.field_mv_nm:g}, the valence band of a "
                    "Ge-rich layer reaches the electron's energy"
                )
        return envelope, whole.part(start, stop + 2)

    def _pair(self, planes: Planes, band: Array, guess: float, near: AtomisticSolution | None) -> Pair:
        pair = from_near(band, _moved(near.pair.vectors, near.planes, planes), self.residual) if near else None
        if pair is None or pair.energies[0] < guess - LEAST_GAP:  # that low, it could be a valence state
            pair = Ladder(band, guess).lowest_pair(self.residual)
        if min(self.share_in_well(planes, vector) for vector in pair.vectors) < 0.5:
            raise NoBoundStateError("no bound state: the lowest state lies outside the well")
        return pair

    def solve(self, ge: Array, near: Solution | None = None) -> AtomisticSolution:
        near = near if isinstance(near, AtomisticSolution) else None
        grid, offset = self.grid, self.device.lattice_offset_ml * MONOLAYER
        whole = stack(self.tables.lattice, grid, ge, offset, near.whole if near else None, self.settled_nm)
        try:
            envelope, planes = self._trimmed(whole, near)
            assembly = self.tables.assemble(planes, self.device.field_mv_nm)
            pair = self._pair(planes, assembly.band, envelope.energy, near)
        except NoBoundStateError as error:
            field = self.device.field_mv_nm
            raise NoBoundStateError(f"{error} in the atomistic model at field_mv_nm = {field:g}") from None
        solved = SolvedStack(self.tables, planes, assembly, pair, Coupling.of(assembly, planes, pair.vectors))
        return AtomisticSolution(self, ge, whole, envelope, solved)

    def _by_gap_and_sum(self, by_delta: Array, by_gamma: float) -> tuple[float, float]:
        """Derivatives by Δ and Γ, as those by the gap 2Δ and by the sum S = 4NΓ that `Response` works with."""
        return by_delta[0] / 2, by_gamma / (4 * self.atoms)

    def gradient(self, state: AtomisticSolution, by_delta: Array, by_gamma: float, adjoint: bool = True) -> Array:
        return state.response.gradient(*self._by_gap_and_sum(by_delta, by_gamma), adjoint)

    def curvature(
        self, state: AtomisticSolution, basis: Array, by_log_nu: float, by_log_sigma: float
    ) -> tuple[Array, Array]:
        jacobian = self.jacobian(state, basis)
        by_delta, by_gamma = self.by_logs(state, by_log_nu, by_log_sigma)
        hessian = state.response.hessian(basis, *self._by_gap_and_sum(by_delta, by_gamma))
        of_the_logarithms = jacobian.T * [by_log_nu, 2 * by_log_sigma] @ jacobian
        return jacobian, hessian - of_the_logarithms

    def components(self, state: AtomisticSolution, name: str) -> tuple[Array, Array]:
        if name in FORMS:
            value = state.spin_orbit.value(name)
            return np.array([value.real, value.imag]), state.spin_orbit.gradients(name, state.response)
        if name == "depth_meV":
            return np.array([self.depth_meV(state)]), -state.response.of_level(state.pair.vectors[0])[None]
        if name == "next_state_meV":
            _, third = state.next_state
            gradient = state.response.of_level(third) - state.response.of_level(state.pair.vectors[1])
            return np.array([state.next_state_meV]), gradient[None]
        return super().components(state, name)

    def details(self, state: Solution, ge: Array) -> dict[str, Any]:
        zone_edge = math.pi / (2 * self.tables.lattice.spacing(0.0))
        return {"k0": self.tables.valley * zone_edge, "k1": (1 - self.tables.valley) * zone_edge}


def _moved(vectors: Array, old: Planes, new: Planes) -> Array:
    """Vectors on another stack. Planes of the same number keep their amplitudes, and new ones get none."""
    if (old.first, len(old.z)) == (new.first, len(new.z)):
        return vectors
    index = np.arange(ORBITALS * (len(new.z) - 2)) + ORBITALS * (new.first - old.first)
    is_on_both = (index >= 0) & (index < vectors.shape[1])
    return np.where(is_on_both, vectors.take(index, axis=1, mode="clip"), 0.0)
