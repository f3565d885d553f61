"""The splitting that a crystal is guaranteed: the lowest quantile anywhere within the tolerances."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from wigglewell.errors import NoBoundStateError
from wigglewell.guarantee.box import OFFSET, RATE, BoxSearch, Dimension, Nodes, Solved
from wigglewell.guarantee.scenarios import FLAT, OF_THE_REACTOR, OFFSET_STEP, Guarantee, Scenario, Tolerances
from wigglewell.physics.bands import BandSource
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Crystal
from wigglewell.physics.models import model_in
from wigglewell.physics.models.base import Solution
from wigglewell.physics.rice import Splitting
from wigglewell.physics.well import Profile

FASTEST_WAVE = 20.0  # 1/nm, about 2k0
LARGEST_TURN = 2.0  # rad, of that wave across the electron, from one growth rate on a line to the next
FAINT = 1e-4  # of the density's peak, below which the electron has ended
WIDEST_STEPS = {"field_mv_nm": 4.0, "ge_scale": 0.11}  # of the grid
MONOTONIC, CLEARLY = ("shear", "blur_scale"), 1.15  # these scale ν alike for every thickness of the layers
MOST_PARTS = 64  # into which an axis is divided


class Unbound(NoBoundStateError):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(f"{scenario} (no bound state)")
        self.scenario = scenario


class Low(NamedTuple):
    """A scenario, and the quantile of its splitting."""

    splitting_ueV: float
    scenario: Scenario


def _divided(values: tuple[float, ...], step: float) -> tuple[float, ...]:
    parts = min(max(math.ceil((values[-1] - values[0]) / step - 1e-9), 1), MOST_PARTS)
    return tuple(np.linspace(values[0], values[-1], parts + 1).round(9).tolist())


@dataclass(eq=False)
class WorstCase:
    """The searches of one crystal in one model: one in the box, and one for each scenario that is listed apart."""

    profile: Profile
    device: Device
    tolerances: Tolerances
    model: str
    bands: BandSource
    near: Solution | None = None

    def __post_init__(self) -> None:
        self._solved: dict[Scenario, Solved] = {}
        self._searched: list[Scenario] = []

    def solve(self, scenario: Scenario) -> Solved:
        if scenario not in self._solved:
            model = model_in(scenario.device(self.device), self.model, scenario.grid(self.profile.grid), self.bands)
            try:
                self.near = model.solve(scenario.ge(self.profile), self.near)
            except NoBoundStateError:
                raise Unbound(scenario) from None
            self._solved[scenario] = Solved(2e3 * self.near.phased_delta, self.near.sigma_ueV)
        return self._solved[scenario]

    @cached_property
    def _shears(self) -> list[float]:
        return sorted({*self.tolerances.shears_in(self.device), *self.tolerances.inner_shears})

    def at(self, scenario: Scenario) -> Solved:
        """Each shear needs its own bands. Δ is nearly linear in it, so it is interpolated between a few."""
        for below, above in pairwise(self._shears if scenario.shear is not None else ()):
            if below < (scenario.shear or 0.0) < above:
                share = ((scenario.shear or 0.0) - below) / (above - below)
                first, last = (self.solve(replace(scenario, shear=shear)) for shear in (below, above))
                return Solved(first.nu + share * (last.nu - first.nu), first.sigma + share * (last.sigma - first.sigma))
        return self.solve(scenario)

    def _scenario(self, base: Scenario, values: Mapping[str, float]) -> Scenario:
        changes: dict = dict(values)
        if OFFSET in changes:
            offset = changes[OFFSET] if self.tolerances.lattice_offset_ml else round(changes[OFFSET] % 2, 9)
            changes[OFFSET] = None if offset == self.device.lattice_offset_ml else offset
        return replace(base, **changes)

    def _axis(self, key: str, values: tuple[float, ...]) -> Dimension:
        if key == RATE:
            self.solve(Scenario())
            assert self.near
            held = self.profile.grid.z[self.near.density > FAINT * self.near.density.max()]
            reach = max(np.ptp(held.clip(-(edge := self.profile.grid.half_width), edge)), abs(held).max() / 2)
            return Dimension(
                key, values, _divided(values, min(LARGEST_TURN / (FASTEST_WAVE * reach), np.ptp(values) / 2))
            )
        if key == OFFSET and self.tolerances.lattice_offset_ml is None:
            return Dimension(key, values[:1], _divided((0.0, 2.0), OFFSET_STEP), is_periodic=True)
        step = OFFSET_STEP if key == OFFSET else WIDEST_STEPS.get(key, math.inf)
        return Dimension(key, tuple(sorted({*values, *_divided(values, step)[1:-1]})))

    @cached_property
    def boxes(self) -> list[tuple[Scenario, list[Dimension]]]:
        """Each is a scenario with the axes along which it varies. Every one also meets each lattice offset."""
        listed, offsets = self.tolerances.axes(self.device), self.tolerances.offsets(self.model)
        if not isinstance(self.profile, Crystal):
            listed = {key: values for key, values in listed.items() if key not in OF_THE_REACTOR}
        planned = Scenario().flat(self.device)
        is_planned_inside = all(min(values) <= planned[key] <= max(values) for key, values in listed.items())
        apart = [one for one in self.tolerances.extra if one.model in (None, self.model)]
        if not is_planned_inside:
            apart.append(Scenario())
        found = []
        for base, varied in [(Scenario(), listed), *((one, {}) for one in apart)]:
            if offsets and base.lattice_offset_ml is None:
                varied = varied | {OFFSET: offsets}
            ranges = {key: tuple(sorted(set(values))) for key, values in varied.items()}
            base = self._scenario(base, {key: values[0] for key, values in ranges.items() if len(values) == 1})
            found.append((base, [self._axis(key, values) for key, values in ranges.items() if len(values) > 1]))
        return found

    def _search(self, base: Scenario, axes: list[Dimension]) -> BoxSearch:
        return BoxSearch(axes, lambda values: self.at(self._scenario(base, values)), self.tolerances.quantile)

    def _low(self, scenario: Scenario) -> Low:
        nu, sigma = self.at(scenario)
        return Low(float(Splitting(float(abs(nu)), sigma).quantile_ueV(self.tolerances.quantile)), scenario)

    def _lowest_of(self, base: Scenario, search: BoxSearch) -> Low:
        return self._low(self._scenario(base, dict(zip((one.key for one in search.axes), search.lowest, strict=True))))

    def _lows(self) -> Iterator[Low]:
        yield self._low(Scenario())
        for base, axes in self.boxes:
            (search := self._search(base, axes)).everywhere()
            found = self._lowest_of(base, search)
            if any(axis.is_periodic for axis in axes):  # an offset without effect is not worth naming
                plain = self._low(replace(found.scenario, lattice_offset_ml=None))
                found = found._replace(scenario=plain.scenario) if plain[0] <= (1 + FLAT) * found[0] else found
            yield found

    @cached_property
    def lowest(self) -> Low:
        """A scenario that binds no electron guarantees nothing."""
        return self._lowest_in(self._lows())

    def _lowest_in(self, lows: Iterator[Low]) -> Low:
        try:
            lowest = min(lows, key=lambda low: low.splitting_ueV)
        except Unbound as unbound:
            return Low(0.0, unbound.scenario)
        self._searched = list(dict.fromkeys([lowest.scenario, *self._solved]))
        return lowest

    @property
    def laws(self) -> dict[Scenario, Splitting]:
        """In every scenario that the search has tried. It is empty if one of them binds no electron."""
        searched = self._searched if self.lowest.splitting_ueV else []
        return {scenario: Splitting(float(abs(self.at(scenario).nu)), self.at(scenario).sigma) for scenario in searched}

    def lowest_among(self, scenarios: Iterable[Scenario]) -> Low:
        try:
            return min(map(self._low, scenarios), key=lambda low: low.splitting_ueV)
        except Unbound as unbound:
            return Low(0.0, unbound.scenario)

    @cached_property
    def plans(self) -> list[Nodes]:
        return [self._search(*box).plan() for box in self.boxes]

    @property
    def on_the_grids(self) -> list[Scenario]:
        return [
            self._scenario(base, {axis.key: x for axis, x in zip(axes, point, strict=True)})
            for (base, axes), plan in zip(self.boxes, self.plans, strict=True)
            for point in product(*plan.nodes)
        ]

    def at_its_bad_ends(self) -> "WorstCase":
        """For similar crystals. A shear or a blur stays at the end that is clearly the worse one for this crystal."""
        (value, worst), ((base, axes), *apart) = self.lowest, self.boxes
        for axis in [one for one in axes if one.key in MONOTONIC and getattr(worst, one.key) in one.nodes]:
            others = (replace(worst, **{axis.key: node}) for node in axis.nodes if node != getattr(worst, axis.key))  # type: ignore[arg-type]
            if self.lowest_among(others).splitting_ueV > CLEARLY * value:
                base = replace(base, **{axis.key: getattr(worst, axis.key)})
                axes = [one for one in axes if one is not axis]
        narrowed = replace(self)
        narrowed.boxes = [(base, axes), *apart]
        return narrowed

    def similar(self, crystal: Profile, most_splits: int, device: Device | None = None) -> "WorstCase":
        """Of a similar crystal, searched on this one's grids and their edges alone. That is several times quicker."""
        other = replace(self, profile=crystal, device=device or self.device)

        def lows() -> Iterator[Low]:
            for (base, axes), plan in zip(self.boxes, self.plans, strict=True):
                (search := other._search(base, axes)).over_the_grid(plan, most_splits)
                yield other._lowest_of(base, search)

        other.lowest = other._lowest_in(lows())
        return other

    def lowest_for(self, similar: Profile, most_splits: int) -> Low:
        return self.similar(similar, most_splits).lowest


def as_guarantee(low: Low) -> Guarantee:
    return Guarantee(low.splitting_ueV, f"{low.scenario}{'' if low.splitting_ueV else ' (no bound state)'}")


def guarantee(
    profile: Profile, device: Device, tolerances: Tolerances, model: str, bands: BandSource, inner: bool = False
) -> Guarantee:
    """Of the crystal as it is planned. With `inner`, only random scenarios are tried, as a check on the search."""
    worst = WorstCase(profile, device, tolerances, model, bands)
    return as_guarantee(worst.lowest_among(tolerances.inner(device, model)) if inner else worst.lowest)
