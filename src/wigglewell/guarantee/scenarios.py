"""How a grown device differs from the drawn one."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from wigglewell.errors import NoBoundStateError, WigglewellError
from wigglewell.parameters import Parameters, option, options_of
from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Crystal
from wigglewell.physics.models import DEFAULT_MODEL, find_model, make_model
from wigglewell.physics.models.base import Model, Solution
from wigglewell.physics.rice import Splitting
from wigglewell.physics.steps import Step
from wigglewell.physics.strain import ELASTIC, Strain
from wigglewell.physics.well import Grid, Profile

FIELD_TOLERANCE = 2.0  # mV/nm either side of the nominal field, unless fields are given
OFFSET_STEP = 0.25  # ML
WHOLE_PERIOD = tuple(OFFSET_STEP * i for i in range(8))  # of the lattice: with shear, that is two monolayers
FLAT = 1e-4  # an offset that changes the cost by a smaller share has no effect
# Inner draws take these many evenly spread values, since each new one needs its own bands or weights.
LEVELS = {"shear": 4, "growth_rate": 32, "blur_scale": 4, "residual_ge": 4}
RESIDUALS = (0, 0.05)
OF_THE_REACTOR = ("blur_scale", "residual_ge")  # these act only on a crystal that has a recipe
FACTORS = (0.5, 1.5)  # the range of a factor on the Ge or on the thicknesses
FIELDS, ORBITAL_ENERGIES, OFFSETS = (
    options_of(Device)[key].between for key in ("field_mv_nm", "orbital_energy_mev", "lattice_offset_ml")
)


@lru_cache(maxsize=256)
def _stretched(grid: Grid, rate: float) -> Grid:
    return Grid(rate * grid.step, grid.n, rate * grid.half_width)


@dataclass(frozen=True)
class Scenario(Parameters):
    """One way in which a wafer or a device departs from the plan. None keeps the planned value.

    With the planned profile X(z), the scenario's is `ge_scale` · X(z/`growth_rate`).
    """

    field_mv_nm: float | None = option(None, "The electric field.", unit="mV/nm", between=FIELDS, flag=None)
    ge_scale: float = option(1.0, "The factor on all Ge.", between=FACTORS, flag=None)
    growth_rate: float = option(1.0, "The factor on all thicknesses.", between=FACTORS, flag=None)
    shear: float | None = option(None, "The shear strain.", between=ELASTIC, flag=None)
    orbital_energy_mev: float | None = option(
        None, "The dot's orbital energy.", unit="meV", between=ORBITAL_ENERGIES, flag=None
    )
    lattice_offset_ml: float | None = option(
        None, "The height of the atomic planes.", unit="monolayers", between=OFFSETS, flag=None
    )
    step_share: float = option(
        0.0,
        "The share of the dot that lies beyond a monolayer step. The dot keeps its place and shape.",
        between=(0, 1),
        flag=None,
    )
    model: str | None = option(None, "The only model in which this scenario counts.", flag=None)
    blur_scale: float = option(1.0, "The factor on the reactor's blur of a recipe.", between=(0.1, 2), flag=None)
    residual_ge: float = option(
        0.0, "The Ge fraction that is left in a recipe's pure Si.", between=RESIDUALS, flag=None
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.model is not None:
            find_model(self.model)

    def __str__(self) -> str:
        changed = [f"{key}={value:.4g}" for key in NUMBERS if (value := getattr(self, key)) != getattr(Scenario, key)]
        return (" ".join(changed) or "nominal") + (f" model={self.model}" if self.model else "")

    def flat(self, nominal: Device) -> dict[str, float]:
        """Each of its numbers, with the nominal device's where it changes none."""
        device = self.device(nominal).flat()
        return {key: device.get(key, getattr(self, key)) for key in NUMBERS}

    def step(self, nominal: Grid) -> Step:
        return Step(self.step_share, self.grid(nominal).step)

    def ge(self, nominal: Profile) -> Array:
        """On its own `grid`."""
        ge = nominal.variant(self.blur_scale, self.residual_ge) if isinstance(nominal, Crystal) else nominal.ge
        return np.minimum(self.ge_scale * self.step(nominal.grid).mixed(ge), 1)

    def grid(self, nominal: Grid) -> Grid:
        """X(z/r) has the same values on a grid that is stretched by r, so nothing is interpolated."""
        return _stretched(nominal, self.growth_rate)

    def device(self, nominal: Device) -> Device:
        """The nominal device with what this scenario changes. An elliptical dot keeps its shape."""
        changes: dict[str, Any] = {key: value for key in OF_THE_DEVICE if (value := getattr(self, key)) is not None}
        if self.orbital_energy_mev and nominal.orbital_energy_y_mev:
            squeeze = self.orbital_energy_mev / nominal.orbital_energy_mev
            changes["orbital_energy_y_mev"] = squeeze * nominal.orbital_energy_y_mev
        if self.field_mv_nm is not None:
            changes["density_cm2"] = None
        if self.shear is not None:
            changes["strain"] = replace(nominal.strain, xy=self.shear)
        return replace(nominal, **changes)


NUMBERS = [field.name for field in fields(Scenario) if field.name != "model"]
LISTED = [key for key in NUMBERS if key not in OF_THE_REACTOR]  # the tolerances list the values of these
OF_THE_DEVICE = [key for key in NUMBERS if key in options_of(Device)]


def _scenario(keys: Iterable[str], values: Iterable[Any]) -> Scenario:
    return Scenario(**dict(zip(keys, values, strict=True)))


@dataclass(frozen=True)
class Tolerances(Parameters):
    """The errors that a guarantee covers: the planned scenario, and all that lies between the listed values.

    An empty list leaves a parameter alone. A scenario that binds no electron guarantees nothing.
    """

    quantile: float = option(0.01, "The share of dots that may fall below the guarantee.", between=(1e-12, 1 - 1e-12))
    field_mv_nm: tuple[float, ...] | None = option(
        None,
        f"The fields. By default they lie {FIELD_TOLERANCE:g} mV/nm either side of the device's.",
        unit="mV/nm",
        between=FIELDS,
        flag="--field-range",
    )
    ge_scale: tuple[float, ...] = option(
        (0.95, 1.05),
        "The factors on all Ge, from an error of its calibration.",
        between=FACTORS,
        flag="--ge-tolerance",
        typed_as="share either way",
    )
    growth_rate: tuple[float, ...] = option(
        (0.97, 1.03),
        "The factors on all thicknesses, from an error of the growth rate.",
        between=FACTORS,
        flag="--rate-tolerance",
        typed_as="share either way",
    )
    shear: tuple[float, ...] = option((), "The shear strains.", between=ELASTIC, flag="--shear-range")
    orbital_energy_mev: tuple[float, ...] = option(
        (), "The dot's orbital energies.", unit="meV", between=ORBITAL_ENERGIES, flag="--orbital-range"
    )
    extra: tuple[Scenario, ...] = option((), "Further scenarios, which are not combined with the others.", flag=None)
    samples: int = option(
        1000,
        "How many random scenarios between the listed values the optimiser and the summaries also try.",
        between=(1, 1e6),
        flag=None,
    )
    seed: int = option(0, "The seed of those scenarios, and of the reactor's runs.", between=(0, 2**32), flag=None)
    lattice_offset_ml: tuple[float, ...] | None = option(
        None,
        "The heights of the atomic planes. By default, the worst of a whole period counts.",
        unit="monolayers",
        between=OFFSETS,
        flag=None,
    )
    step_share: tuple[float, ...] = option(
        (),
        "The shares of the dot beyond a monolayer step. (0, 0.5) takes each scenario without and with one.",
        between=(0, 1),
        flag="--step",
        typed_as="step",
    )
    layer_error_nm: float = option(
        0.0,
        "The standard deviation by which each layer misses its thickness, in each run of the reactor.",
        unit="nm",
        between=(0, 2),
        label="Error of each layer",
    )
    layer_error: float = option(
        0.0,
        "The same as a share of the layer's thickness. The two add in squares.",
        between=(0, 0.5),
        label="Error as a share of each layer",
    )
    run_share: float = option(
        0.9, "With errors of each layer, the share of the runs that must reach the guarantee.", between=(0.5, 0.995)
    )
    blur_tolerance: float = option(
        0.0,
        "The share by which the reactor's blur may be off, either way.",
        between=(0, 0.9),
        label="Tolerance of the blur",
    )
    shear_tolerance: float = option(
        0.0,
        "The share by which a shear that has no range may be off, either way.",
        between=(0, 1),
        label="Tolerance of the shear",
    )
    residual_ge: float = option(
        0.0, "The Ge fraction that may be left in layers of pure Si.", between=RESIDUALS, label="Ge left in pure Si"
    )

    def __post_init__(self) -> None:
        for key in LISTED:  # any sequence of numbers will do, or one number
            if (values := getattr(self, key)) is not None:
                object.__setattr__(self, key, tuple(np.ravel(values).tolist()))
        object.__setattr__(self, "extra", tuple(self.extra))
        super().__post_init__()
        if math.prod(map(len, self.axes(Device()).values())) > 10_000:
            raise WigglewellError("the listed values have more than 10000 combinations")

    @classmethod
    def of_plain(cls, values: Mapping[str, Any]) -> "Tolerances":
        """The tolerances that `to_json` wrote, once they are parsed."""
        return cls(**{**values, "extra": tuple(Scenario(**one) for one in values.get("extra", ()))})

    @property
    def has_layer_errors(self) -> bool:
        return bool(self.layer_error_nm or self.layer_error)

    @property
    def as_planned(self) -> "Tolerances":
        """Without the errors of each layer."""
        return replace(self, layer_error_nm=0.0, layer_error=0.0)

    def fields_in(self, device: Device) -> tuple[float, ...]:
        """The listed fields, or else those of the device's density, or else those around its field."""
        if self.field_mv_nm is None:
            around = device.field_mv_nm - FIELD_TOLERANCE, device.field_mv_nm + FIELD_TOLERANCE
            return device.fields_of_the_density or around
        return self.field_mv_nm

    def shears_in(self, device: Device) -> tuple[float, ...]:
        """The listed shears, or else those around the device's."""
        if self.shear or not (device.strain.xy and self.shear_tolerance):
            return self.shear
        ends = (device.strain.xy * (1 + sign * self.shear_tolerance) for sign in (-1, 1))
        return tuple(sorted(float(np.clip(round(end, 12), *ELASTIC)) for end in ends))

    def axes(self, device: Device) -> dict[str, tuple[float, ...]]:
        """The values of each parameter that varies, apart from the lattice offset."""
        listed = {key: getattr(self, key) for key in LISTED if key != "lattice_offset_ml"}
        listed |= {"field_mv_nm": self.fields_in(device), "shear": self.shears_in(device)}
        if self.blur_tolerance:
            listed["blur_scale"] = (1 - self.blur_tolerance, 1 + self.blur_tolerance)
        if self.residual_ge:
            listed["residual_ge"] = (0.0, self.residual_ge)
        return {key: values for key, values in listed.items() if values}

    def offsets(self, model: str) -> tuple[float, ...]:
        if not find_model(model).has_lattice:
            return ()
        return WHOLE_PERIOD if self.lattice_offset_ml is None else self.lattice_offset_ml

    def corners(self, device: Device, model: str = DEFAULT_MODEL) -> list[Scenario]:
        axes = self.axes(device)
        combinations = (_scenario(axes, values) for values in product(*axes.values()))
        listed = [Scenario(), *combinations, *(s for s in self.extra if s.model in (None, model))]
        offsets = [None if value == device.lattice_offset_ml else value for value in self.offsets(model)] or [None]
        shifted = (
            s if s.lattice_offset_ml is not None else replace(s, lattice_offset_ml=o) for o in offsets for s in listed
        )
        return list(dict.fromkeys([Scenario(), *shifted]))

    @property
    def inner_shears(self) -> list[float]:
        """The few between the listed ones that are solved."""
        if len(set(self.shear)) < 2:
            return []
        shares = (np.arange(LEVELS["shear"]) + 0.5) / LEVELS["shear"]
        return (min(self.shear) + shares * (max(self.shear) - min(self.shear))).round(12).tolist()

    def inner(self, device: Device, model: str = DEFAULT_MODEL) -> list[Scenario]:
        """Uniform draws, in an order in which neighbours share their bands and grid."""
        rng, drawn = np.random.default_rng(self.seed), {}
        lattice = {"lattice_offset_ml": offsets} if (offsets := self.offsets(model)) else {}
        for key, values in (self.axes(device) | lattice).items():
            shares = rng.random(self.samples)
            if key in LEVELS:
                shares = (np.floor(shares * LEVELS[key]) + 0.5) / LEVELS[key]
            drawn[key] = (min(values) + shares * (max(values) - min(values))).round(12).tolist()
        scenarios = [_scenario(drawn, [values[i] for values in drawn.values()]) for i in range(self.samples)]
        return sorted(scenarios, key=lambda s: (s.shear or 0, s.growth_rate, s.field_mv_nm or 0))


def strains_in(device: Device, tolerances: Tolerances | None = None, scenarios: Sequence[Scenario] = ()) -> set[Strain]:
    """All that need bands: the nominal strain, and each shear in the box or in the scenarios."""
    if tolerances:
        inner = tolerances.inner(device) if tolerances.shears_in(device) else []
        scenarios = [*tolerances.corners(device), *tolerances.extra, *inner]
    return {device.strain, *(scenario.device(device).strain for scenario in scenarios)}


def models_and_solutions(
    profile: Profile, device: Device, scenarios: Sequence[Scenario], model: str, bands: BandSource
) -> Iterator[tuple[Model, Solution | None]]:
    """The solution in each scenario, or None for one that holds no electron."""
    state = None
    for scenario in scenarios:
        changed = scenario.device(device)
        solver = make_model(scenario.model or model, scenario.grid(profile.grid), bands(changed.strain), changed)
        try:
            yield solver, (state := solver.solve(scenario.ge(profile), state))
        except NoBoundStateError:
            yield solver, None


def solutions(
    profile: Profile, device: Device, scenarios: Sequence[Scenario], model: str, bands: BandSource
) -> Iterator[Solution | None]:
    return (state for _, state in models_and_solutions(profile, device, scenarios, model, bands))


def splittings(
    profile: Profile, device: Device, scenarios: Sequence[Scenario], model: str, bands: BandSource
) -> Splitting:
    """The splitting in each scenario. One that holds no electron has ν = σ = 0."""
    states = solutions(profile, device, scenarios, model, bands)
    return Splitting(*np.array([state.nu_sigma if state else (0.0, 0.0) for state in states]).T)


class Guarantee(NamedTuple):
    """The lowest quantile of the splitting within the tolerances, `splitting_ueV`, and the `scenario` that has it."""

    splitting_ueV: float
    scenario: str
