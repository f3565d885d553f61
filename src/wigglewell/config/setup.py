"""A laboratory's device, reactor, tolerances, limits and need, from one YAML file with the config's own keys."""

from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from wigglewell.answers.shear import shear_of
from wigglewell.design.problem import Problem
from wigglewell.errors import WigglewellError, under
from wigglewell.parameters import Assumed, Parameters, option, options_of, worded
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import AVERAGED, find_model, without_sampling
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.scenarios import Tolerances
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.stressor.structure import Structure
from wigglewell.physics.surroundings import Surroundings
from wigglewell.physics.well import Well

LARGEST_BYTES = 100_000
OF_LAYERS = ("thinnest_layer_ml", "highest_ge")


def _as_in_a_design(key: str, **changes: Any) -> Any:
    return field(default=None, metadata={"option": replace(options_of(Problem)[key], **changes)})


@dataclass(frozen=True)
class OwnLimits(Parameters):
    """What a laboratory asks of every design. Only a recommendation knows those that `optimize` has no key for."""

    min_mobility_cm2_Vs: float | None = _as_in_a_design("min_mobility_cm2_Vs")
    max_dresselhaus_ueV_nm: float | None = _as_in_a_design("max_dresselhaus_ueV_nm")
    max_slope_per_nm: float | None = _as_in_a_design("max_slope_per_nm")
    thinnest_layer_ml: int | None = _as_in_a_design("thinnest_layer_ml")
    highest_ge: float | None = _as_in_a_design("highest_ge")
    max_level_spread_meV: float | None = option(
        None,
        "The most by which rough interfaces may spread the dot's level.",
        unit="meV",
        between=(0.001, 1000),
        flag="--max-level-spread",
        label="Most level spread",
    )

    def for_a_design(self, is_layered: bool) -> dict[str, Any]:
        """Those that are given, and that have a meaning for it."""
        known = options_of(Problem).keys() - (() if is_layered else OF_LAYERS)
        return {key: value for key, value in vars(self).items() if value and key in known}

    @property
    def beyond_a_design(self) -> list[str]:
        """Those that are given, and that only a recommendation honours."""
        return [key for key, value in vars(self).items() if value and key not in options_of(Problem)]


def under_a_structure(structure: Structure, device: Device, tolerances: Tolerances) -> tuple[Device, Tolerances]:
    """With its shear, whose range over the middle half becomes the tolerance."""
    found = shear_of(structure)
    low, high = found.shear_range
    return device.changed({"shear": round(found.shear, 7)}), replace(tolerances, shear=(round(low, 7), round(high, 7)))


@dataclass(frozen=True)
class Setup(Parameters):
    """Whatever it leaves out has its usual default."""

    device: Device = field(default_factory=Device)
    growth: Growth = field(default_factory=Growth)
    tolerances: Tolerances = field(default_factory=Tolerances)
    statistics: Statistics = field(default_factory=Statistics)
    roughness: Roughness = field(default_factory=Roughness)
    well: Well = field(default_factory=Well)
    limits: OwnLimits = field(default_factory=OwnLimits)
    structure: Structure | None = None
    model: str | None = None
    surroundings: Surroundings = field(default_factory=Surroundings)
    shuttling: Shuttling | None = None

    def __post_init__(self) -> None:
        if self.model is not None:
            find_model(without_sampling(self.model))

    def section(self, kind: type) -> Any:
        """The one of this class, if there is one."""
        return next((value for value in vars(self).values() if isinstance(value, kind)), None)

    def remarks_on(self, device: Device) -> tuple[list[str], list[str]]:
        """The assumptions and the warnings, if the device has the structure's shear."""
        if not self.structure or device.strain.xy != self.device.strain.xy:
            return [], []
        low, high = (100 * end for end in self.tolerances.shear)
        note = f"The shear is that of {self.structure}, and runs from {low:.3g} to {high:.3g} %. This is untested."
        return [note], shear_of(self.structure).warnings

    def of_a_design(self, is_layered: bool, has_its_own_aim: bool) -> dict[str, Any]:
        """Keywords of a problem. The need is its target, unless it has an objective, a budget or a target."""
        target = None if has_its_own_aim else self.statistics.threshold_ueV
        model = self.model if target else self.model and without_sampling(self.model)
        if self.limits.max_dresselhaus_ueV_nm:
            model = model or AVERAGED
        found = {"model": model, "target_ueV": target, **self.limits.for_a_design(is_layered)}
        return {key: value for key, value in found.items() if value}


def _loaded(path: Path) -> dict[str, Any]:
    import yaml

    class Loader(yaml.SafeLoader):
        def construct_mapping(self, node: Any, deep: bool = False) -> dict:
            keys = [str(key.value) for key, _ in node.value]
            if twice := [key for key in keys if keys.count(key) > 1]:
                raise WigglewellError(f"{twice[0]} is given twice")
            return super().construct_mapping(node, deep)

    try:
        if path.stat().st_size > LARGEST_BYTES:
            raise WigglewellError("it is too large to be a setup")
        raw = yaml.load(path.read_bytes(), Loader)
    except OSError as error:
        raise WigglewellError(str(error.strerror or error)) from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise WigglewellError(f"it is not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(raw, dict):
        raise WigglewellError(f"a setup is a mapping with some of {', '.join(options_of(Setup))}")
    return raw


def with_its_setup(config: dict[str, Any], root: Path | None, overrides: dict[str, Any]) -> dict[str, Any]:
    """Each section of the setup replaces the config's, apart from the keys that `overrides` give."""
    from wigglewell.config.shorthand import merged, tidied

    if config.get("setup") in (None, "null", "None"):
        return config
    path = Path(str(config["setup"]))
    path = root / path if root and not path.exists() and (root / path).exists() else path
    read_setup(path)
    sections = tidied(_loaded(path))
    return config | {key: merged(value, overrides.get(key, value)) for key, value in sections.items()}


def read_setup(path: str | PathLike) -> Setup:
    from wigglewell.config.shorthand import tidied
    from wigglewell.config.validation import parse

    with under(str(path)), worded(lambda declared: declared.key):
        setup = parse(Setup, tidied(_loaded(Path(path))))
        if not setup.structure:
            return setup
        if not isinstance(setup.device.strain.xy, Assumed) or setup.tolerances.shear:
            raise WigglewellError("a structure sets the shear and its range, so give no strain.xy or tolerances.shear")
        device, tolerances = under_a_structure(setup.structure, setup.device, setup.tolerances)
        return replace(setup, device=device, tolerances=tolerances)


def read_sections(path: str | PathLike) -> dict[str, Any]:
    """What a valid setup states, and no default."""
    from wigglewell.config.shorthand import tidied

    read_setup(path)
    return tidied(_loaded(Path(path)))
