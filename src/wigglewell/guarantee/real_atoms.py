"""Which cells a profile needs for a given precision, and what those that are solved say.

Each cell has its own seed, and the next round depends only on the results so far. So the answer does not depend on who
solves which cell, or in what order.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from wigglewell.errors import NoBoundStateError, WigglewellError
from wigglewell.guarantee.box import SHARE
from wigglewell.guarantee.offsets import worst_offsets
from wigglewell.guarantee.scenarios import Scenario, Tolerances
from wigglewell.guarantee.worst_case import WorstCase
from wigglewell.parameters import Parameters, option
from wigglewell.physics.bands import no_bands
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.models.atomistic.model import AtomisticModel, AtomisticSolution
from wigglewell.physics.real_atoms.comparison import Bench
from wigglewell.physics.real_atoms.estimate import Estimate, excess_at, jackknife, rms_ratio
from wigglewell.physics.rice import Splitting
from wigglewell.physics.well import Profile

OTHER_CONVENTION = "10 to 13 %"  # by which σ rose in a prototype that counts a Si–Ge bond's stretch from its own length
SIGMA, NU = 0, 1  # what a cell is for
REPULSION = 0.83  # by how much one real Ge atom raises the electron's level, over what its average does
EXCHANGES = 3  # of one atom each, in a cell for σ
FEWEST = {SIGMA: 8, NU: 8}  # cells from which an error is trusted
NOMINAL_FACTOR = 3  # the nominal scenario starts with so many times that, unless a coarse precision is asked for
MOST = 500  # cells of either kind in one scenario, at the default precision
GROWTH = 4  # a round multiplies the cells by this at most, as a first error may be far off
GUARANTEE_SLACK = 2.5  # the guarantee's precision over that of ν and σ
CONTENDS = 2.0  # a scenario within this many errors of the lowest could still limit the guarantee
OTHER_FIELDS = 1.15  # the most by which real atoms are taken to favour one field over another
DECIDED = 3.0  # standard errors from the need
UNSHEARED_DOUBT = 0.3  # by how much real atoms may change the part of ν that needs no shear. We have seen 0.28
# Real atoms have changed ν and σ by factors well within these. They only rule out scenarios that cannot limit.
NU_FACTORS, SIGMA_FACTORS = (0.75, 1.4), (0.95, 1.35)


@dataclass(frozen=True)
class Cells(Parameters):
    """How the cells of real atoms are sampled."""

    side: int = option(
        4, "With real atoms, how many lie along each side of a cell's plane.", between=(3, 8), flag="--cell-side"
    )
    seed: int = option(0, "The seed of the random atoms, landscapes or runs.", between=(0, 2**32))
    precision: float = option(
        0.02,
        f"The relative standard error to sample ν and σ to, or a rough mean. "
        f"The guarantee's is {GUARANTEE_SLACK:g} times as large.",
        between=(0.002, 0.5),
    )
    until_decided: bool = option(
        False,
        "Sample only the worst scenario at each field, and only until the guarantee is three standard errors from the "
        "need. An order is checked so.",
        flag=None,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.side != int(self.side) or self.seed != int(self.seed):
            raise WigglewellError(f"{self.named('side')} and {self.named('seed')} must be whole numbers")

    @property
    def memory_mb(self) -> int:
        """What a process that solves such cells may need."""
        return 700 + self.side**4 // 4


class Order(NamedTuple):
    """One cell to solve. `scenario` counts those of a `Check`."""

    scenario: int
    purpose: int
    number: int


@dataclass(frozen=True, eq=False)
class Specimen:
    """A profile in one scenario. It holds no results, so it can be sent to another process."""

    profile: Profile
    device: Device
    scenario: Scenario
    cells: Cells

    def __getstate__(self) -> dict:
        return {name: vars(self)[name] for name in ("profile", "device", "scenario", "cells")}

    @cached_property
    def averaged(self) -> AtomisticSolution:
        grid, device = self.scenario.grid(self.profile.grid), self.scenario.device(self.device)
        return AtomisticModel.alone(grid, device).solve(self.scenario.ge(self.profile))

    @cached_property
    def bench(self) -> Bench:
        return Bench(self.averaged, self.cells.side)

    @cached_property
    def allowed_nu_error(self) -> float:
        """A ν below √2 σ matters less than in proportion, since the mean square of the splitting is ν² + 2σ²."""
        nu, sigma = self.averaged.nu_sigma
        least = math.sqrt(2 * self.cells.precision) * sigma
        return self.cells.precision * max(nu, 2 * sigma**2 / max(nu, least, 1e-30))

    @cached_property
    def unsheared_ueV(self) -> float:
        """The part of the averaged model's ν that keeps its sign when the shear is reversed."""
        return abs(self.bench.nominal(+1) + self.bench.nominal(-1)) / 2

    @property
    def is_by_shear(self) -> bool:
        """If that part is too small to matter, the same atoms are solved at both signs, which cancels their noise."""
        return UNSHEARED_DOUBT * self.unsheared_ueV < self.allowed_nu_error / 2

    @property
    def purposes(self) -> list[int]:
        return [SIGMA] if self.is_by_shear and not self.bench.shear else [SIGMA, NU]

    def _exchanges(self, elements: Array, rng: np.random.Generator) -> Array:
        """What exchanging one atom does, over what the nominal crystal says, as the rms of a few.

        σ² sums that effect's square over all sites, each with its variance x (1 − x). The planes are drawn by their
        share of the sum, one from each equal part of it.

        In so small a cell, one atom also pushes the electron away, which leaves the averaged crystal only a share
        of its linear effect. Real Ge pushes less, and keeps that share to the power `REPULSION`. We take both out.
        """
        bench, before, effects = self.bench, self.bench.compare(elements), []
        shares = np.cumsum(bench.ge * (1 - bench.ge) * bench.coupling**2)
        for plane in np.searchsorted(shares, shares[-1] * (np.arange(EXCHANGES) + rng.random(EXCHANGES)) / EXCHANGES):
            changed = elements.copy()
            changed[plane * bench.cell.per_plane + rng.integers(bench.cell.per_plane)] ^= 1
            real, share = abs(bench.compare(changed) - before) / bench.coupling[plane]
            effects.append((real * np.clip(share, 0.5, 2) ** (1 - REPULSION), share))
        return np.sqrt(np.mean(np.square(effects), axis=0))

    def solve(self, purpose: int, number: int) -> Array:
        """One cell's number with real atoms, and the averaged crystal's. For ν, that is the complex splitting."""
        bench, rng = self.bench, np.random.default_rng([self.cells.seed, purpose, number])
        elements = bench.atoms(rng)
        if purpose == SIGMA:
            return self._exchanges(elements, rng).astype(complex)
        if self.is_by_shear:
            return (bench.compare(elements, +1) - bench.compare(elements, -1)) / 2
        return bench.compare(elements)

    def estimate(self, draws: dict[int, Array]) -> Estimate:
        ratio, ratio_error = jackknife(rms_ratio, draws[SIGMA])
        nominal, excess, error = self.bench.nominal(+1), 0j, 0.0
        if NU in draws:
            expected = (nominal - self.bench.nominal(-1)) / 2 if self.is_by_shear else nominal
            excess, error = jackknife(partial(excess_at, expected), draws[NU])
        if self.is_by_shear:
            error = math.hypot(error, UNSHEARED_DOUBT * self.unsheared_ueV)
        sigma = self.averaged.sigma_ueV
        return Estimate(abs(nominal + excess), ratio.real * sigma, error, ratio_error * sigma)


class Limit(NamedTuple):
    """The guaranteed splitting with its standard error, and the scenario that sets it."""

    splitting_ueV: float
    error_ueV: float
    scenario: str


@dataclass(eq=False)
class Check:
    """Ask it for `orders`, solve those, `record` the results, until it has none. Scenario 0 is the nominal."""

    profile: Profile
    device: Device
    tolerances: Tolerances
    cells: Cells
    draws: dict[Order, Array] = field(default_factory=dict)

    @cached_property
    def trials(self) -> list[Specimen]:
        """Each corner is taken at the lattice offset that is worst for the averaged model, and so is any dip inside."""
        trial = partial(Specimen, self.profile, self.device, cells=self.cells)

        def cost(scenario: Scenario) -> float:
            try:
                return -self._quantile(trial(scenario).averaged.splitting)
            except NoBoundStateError:
                return 0.0

        worst = worst_offsets(self.device, self.tolerances, AVERAGED, lambda some: np.array(list(map(cost, some))))
        lowest = WorstCase(self.profile, self.device, self.tolerances, AVERAGED, no_bands).lowest
        is_a_dip = lowest.splitting_ueV < (1 - SHARE) * min(-one.cost for one in worst)
        scenarios = [Scenario(), *(one.scenario for one in worst), *[lowest.scenario] * is_a_dip]
        return list(map(trial, dict.fromkeys(scenarios)))

    def _quantile(self, law: Splitting) -> float:
        return float(law.quantile_ueV(self.tolerances.quantile))

    @cached_property
    def _unbound(self) -> Scenario | None:
        for trial in self.trials:
            try:
                _ = trial.averaged
            except NoBoundStateError:
                return trial.scenario
        return None

    @cached_property
    def candidates(self) -> list[int]:
        """The scenarios that could limit the guarantee."""
        if self._unbound:
            return []
        laws = np.array([trial.averaged.nu_sigma for trial in self.trials])
        factors = list(product(NU_FACTORS, SIGMA_FACTORS))
        possible = np.array([[self._quantile(Splitting(*law * pair)) for pair in factors] for law in laws])
        found = np.flatnonzero(possible.min(1) <= possible.max(1).min()).tolist()
        return self._worst_at_each_field(found) if self.cells.until_decided else found

    def _worst_at_each_field(self, scenarios: list[int]) -> list[int]:
        """At one field the electron lies in one place, so real atoms change those scenarios nearly alike."""
        averaged = {one: self._quantile(self.trials[one].averaged.splitting) for one in scenarios}
        falling = sorted(averaged, key=averaged.__getitem__, reverse=True)
        worst = {self.trials[one].scenario.field_mv_nm: one for one in falling}
        return sorted(one for one in worst.values() if averaged[one] <= OTHER_FIELDS * min(averaged.values()))

    def record(self, orders: Iterable[Order], results: Iterable[Array]) -> None:
        self.draws.update(zip(orders, results, strict=True))

    def _solved(self, scenario: int, purpose: int) -> Array:
        return np.array([self.draws[order] for order in sorted(self.draws) if order[:2] == (scenario, purpose)])

    def estimate(self, scenario: int = 0) -> Estimate:
        trial = self.trials[scenario]
        return trial.estimate({purpose: self._solved(scenario, purpose) for purpose in trial.purposes})

    def _more(self, scenario: int, excesses: Sequence[float] = (0, 0), factor: float = 1) -> list[Order]:
        """`excesses` are the errors of the cells for σ and for ν, each over what is allowed."""
        orders, most = [], MOST * max(1.0, (Cells.precision / self.cells.precision) ** 2)
        for purpose in self.trials[scenario].purposes:
            count, excess = len(self._solved(scenario, purpose)), excesses[purpose]
            enough = min(1.2 * count * excess**2, GROWTH * count, most) if excess > 1 else factor * FEWEST[purpose]
            orders += [Order(scenario, purpose, number) for number in range(count, math.ceil(enough))]
        return orders

    def nominal_orders(self) -> list[Order]:
        factor = float(np.clip(NOMINAL_FACTOR * (Cells.precision / self.cells.precision) ** 2, 1, NOMINAL_FACTOR))
        if self.cells.until_decided:
            return self._more(0)
        if first := self._more(0, factor=factor):
            return first
        found, trial = self.estimate(), self.trials[0]
        allowed_nu_error = trial.allowed_nu_error * min(1, max(found.nu_ueV / (trial.averaged.nu_ueV + 1e-30), 0.8))
        of_sigma = found.sigma_error_ueV / (self.cells.precision * found.sigma_ueV + 1e-30)
        return self._more(0, (of_sigma, found.nu_error_ueV / (allowed_nu_error + 1e-30)))

    def guarantee_orders(self, needed_ueV: float = 0.0) -> list[Order]:
        """First a few cells for every candidate, and then more for those that could still be the lowest."""
        if first := [order for scenario in self.candidates for order in self._more(scenario)]:
            return first
        orders, limit = [], self.limit()
        if self.cells.until_decided and abs(limit.splitting_ueV - needed_ueV) > DECIDED * limit.error_ueV:
            return []
        allowed = GUARANTEE_SLACK * self.cells.precision * limit.splitting_ueV
        for scenario in self.candidates:
            found = self.estimate(scenario)
            by_nu, by_sigma = found.errors_of(self._quantile)
            error = math.hypot(by_nu, by_sigma)
            if error > allowed and self._quantile(found.law) - CONTENDS * error < limit.splitting_ueV:
                orders += self._more(scenario, [math.sqrt(2) * part / allowed for part in (by_sigma, by_nu)])
        return orders

    def limit(self) -> Limit:
        if self._unbound:
            return Limit(0.0, 0.0, f"{self._unbound} (no bound state)")
        found = {scenario: self.estimate(scenario) for scenario in self.candidates}
        worst = min(found, key=lambda scenario: self._quantile(found[scenario].law))
        lowest = found[worst]
        return Limit(self._quantile(lowest.law), lowest.error_of(self._quantile), str(self.trials[worst].scenario))
