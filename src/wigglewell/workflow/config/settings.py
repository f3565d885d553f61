"""The settings that a study's steps take, apart from those steps so that reading a config does not import xarray."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.real_atoms import Cells
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.parameters import Parameters
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.nuclei import Isotopes
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.surroundings import Surroundings
from wigglewell.request.request import Request
from wigglewell.workflow.config.names import check_names

REACTOR_CASES = ("sheared", "unsheared", "least_shear")


@dataclass(frozen=True)
class Assessment(Parameters):
    """The conditions under which finished designs are compared. `model` gives the columns that name none."""

    device: Device
    model: str
    tolerances: Tolerances
    growth: Growth
    shuttling: Shuttling
    roughness: Roughness = field(default_factory=Roughness)
    statistics: Statistics = field(default_factory=Statistics)  # of which only the magnetic field matters here
    isotopes: Isotopes = field(default_factory=Isotopes)
    surroundings: Surroundings = field(default_factory=Surroundings)

    @property
    def request(self) -> Request:
        return Request(**vars(self))


@dataclass(frozen=True)
class FieldSweep(Parameters):
    """Evenly spaced fields. The state is stored at `snapshots` of them, from the first to the last."""

    designs: tuple[str, ...]
    first_mv_nm: float = -13.0
    last_mv_nm: float = 13.0
    points: int = 105
    snapshots: int = 5

    def __post_init__(self) -> None:
        self._between("points", 2, 100_000)
        self._between("snapshots", 1, self.points)
        if not self.designs or self.first_mv_nm >= self.last_mv_nm:
            raise WigglewellError("a field sweep needs at least one design, and first_mv_nm below last_mv_nm")


@dataclass(frozen=True)
class Chips(Parameters):
    """A table of measured chips, and the values to try for what a row does not give. Interfaces have the width 4τ."""

    file: str
    field_mv_nm: tuple[float, ...] = (2.0, 4.0, 6.0, 8.0)
    four_tau_nm: tuple[float, ...] = (0.8, 1.5)
    orbital_mev: tuple[float, ...] = (2.0, 4.0)

    def __post_init__(self) -> None:
        self._between("field_mv_nm", -100, 100)
        self._between("four_tau_nm", 0, 10)
        self._between("orbital_mev", 0.01, 100)
        if empty := [key for key, value in vars(self).items() if not value]:
            raise WigglewellError(f"{empty[0]} is empty: give at least one value")

    @property
    def without_folder(self) -> "Chips":
        """As a result records them, so that it does not depend on where the workflow lies."""
        return replace(self, file=Path(self.file).name)


@dataclass(frozen=True)
class RecipeFile(Parameters):
    """A profile's file, with the growth response that it records. `shear` replaces the device's."""

    file: str
    shear: float | None = None

    def __post_init__(self) -> None:
        self._between("shear", -0.05, 0.05)


@dataclass(frozen=True)
class RealAtomsStudy(Parameters):
    """The wells to check with real atoms. Their cells are solved in `rounds`, each of so many `batches`."""

    designs: tuple[str, ...] = ()
    recipes: dict[str, RecipeFile] = field(default_factory=dict)
    chips: Chips | None = None
    cells: Cells = field(default_factory=Cells)
    rounds: int = 4
    batches: int = 8

    def __post_init__(self) -> None:
        self._between("rounds", 1, 20)
        self._between("batches", 1, 10_000)
        if not (self.designs or self.recipes or self.chips):
            raise WigglewellError("give at least one of designs, recipes and chips")


@dataclass(frozen=True)
class RoughStudy(Parameters):
    """The wells whose dots are solved in full, each in so many `landscapes`. `roughness` replaces the config's."""

    designs: tuple[str, ...] = ()
    recipes: dict[str, RecipeFile] = field(default_factory=dict)
    roughness: Roughness | None = None
    landscapes: int = 120
    batches: int = 4
    seed: int = 0

    def __post_init__(self) -> None:
        self._between("landscapes", 2, 100_000)
        self._between("batches", 1, self.landscapes)
        self._between("seed", 0, 2**32)
        check_names("recipes", self.recipes, taken=self.designs)
        if not (self.designs or self.recipes):
            raise WigglewellError("give at least one of designs and recipes")
