"""One request: the device, the reactor, the tolerances, the limits, the need and the model.

Each of its values has a *path*, such as `device.strain.xy`, which is also its place in a setup's YAML.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

from wigglewell.guarantee.real_atoms import Cells
from wigglewell.guarantee.scenarios import Scenario, Tolerances
from wigglewell.parameters import Option, Parameters, options_of, stated
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import AVERAGED, find_model, without_sampling
from wigglewell.physics.nuclei import Isotopes
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.strain import Strain
from wigglewell.physics.stressor.structure import Structure
from wigglewell.physics.surroundings import Surroundings
from wigglewell.physics.well import Well
from wigglewell.request.limits import Limits

SECTIONS: dict[str, Any] = {
    "device": Device,
    "device.strain": Strain,
    "structure": Structure,
    "growth": Growth,
    "tolerances": Tolerances,
    "roughness": Roughness,
    "isotopes": Isotopes,
    "statistics": Statistics,
    "shuttling": Shuttling,
    "limits": Limits,
    "well": Well,
    "surroundings": Surroundings,
    "sampling": Cells,
}
OPTIONS: dict[str, Option] = {
    f"{section}.{key}": declared
    for section, kind in SECTIONS.items()
    for key, declared in options_of(kind).items()
    if f"{section}.{key}" not in SECTIONS
}
OPTIONAL = {"structure": "structure.shape", "shuttling": "shuttling.length_um"}  # with the path that stands for each
DEFAULT, FILE = "default", "the wafer's file"  # the names of two sources

FIELD, DENSITY, DOT = "device.field_mv_nm", "device.density_cm2", "device.orbital_energy_mev"
SHEAR, SHEAR_RANGE, SUBSTRATE = "device.strain.xy", "tolerances.shear", "device.strain.substrate_ge"
BLUR, FOUR_TAU, LAYER_ERROR = "growth.interdiffusion_nm", "growth.four_tau_nm", "tolerances.layer_error_nm"
NEED, HOLDING_TIME, BARRIER = "statistics.threshold_ueV", "limits.min_holding_time_s", "well.barrier_ge"
ROUGHNESS, FIELD_RANGE = "roughness.roughness_nm", "tolerances.field_mv_nm"

Values = dict[str, Any]  # by their paths


@dataclass(frozen=True)
class Setup(Parameters):
    """The sections of a request, which are also those of a setup's file."""

    device: Device = field(default_factory=Device)
    growth: Growth = field(default_factory=Growth)
    tolerances: Tolerances = field(default_factory=Tolerances)
    statistics: Statistics = field(default_factory=Statistics)
    roughness: Roughness = field(default_factory=Roughness)
    isotopes: Isotopes = field(default_factory=Isotopes)
    well: Well = field(default_factory=Well)
    limits: Limits = field(default_factory=Limits)
    structure: Structure | None = None
    model: str = AVERAGED
    surroundings: Surroundings = field(default_factory=Surroundings)
    shuttling: Shuttling | None = None
    sampling: Cells = field(default_factory=Cells)

    def __post_init__(self) -> None:
        find_model(without_sampling(self.model))


@dataclass(frozen=True)
class Request(Setup):
    """`sources` names the source of each value that was set. A study states its conditions itself, and needs none."""

    sources: dict[str, str] = field(default_factory=dict, compare=False, repr=False)

    @cached_property
    def values(self) -> Values:
        """Every value that was set, by a source or as a default."""
        sections = {name: getattr(self, name) for name in options_of(Setup)}
        return dict(stated_in(sections)) | {path: reduce(getattr, path.split("."), self) for path in self.sources}

    @cached_property
    def lowest_orbital_ueV(self) -> float:
        """The dot's lowest orbital excitation, within the tolerances."""
        listed = [Scenario(orbital_energy_mev=energy) for energy in self.tolerances.orbital_energy_mev]
        devices = (scenario.device(self.device) for scenario in (Scenario(), *listed, *self.tolerances.extra))
        return 1e3 * min(min(device.orbital_energies) for device in devices)

    def is_given(self, path: str) -> bool:
        return self.sources.get(path) != DEFAULT if self.sources.get(path) else path in self.values


def stated_in(sections: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each path and value that these parameter objects were given."""
    for name, value in sections.items():
        if (path := prefix + name) not in SECTIONS:
            yield path, value
        elif value is not None:
            if path in OPTIONAL and not stated(value):
                yield OPTIONAL[path], OPTIONS[OPTIONAL[path]].default
            yield from stated_in(stated(value), f"{path}.")


def nested(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values in their sections, as a setup's file has them."""
    sections: dict[str, Any] = {}
    for path, value in values.items():
        *names, key = path.split(".")
        section = sections
        for name in names:
            section = section.setdefault(name, {})
        section[key] = value
    return sections


def request_with(values: Mapping[str, Any], sources: dict[str, str]) -> Request:
    def built(section: dict[str, Any], prefix: str = "") -> dict[str, Any]:
        return {
            key: SECTIONS[prefix + key](**built(value, f"{prefix}{key}.")) if prefix + key in SECTIONS else value
            for key, value in section.items()
        }

    return Request(**built(nested(values)), sources=sources)
