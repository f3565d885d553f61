"""What a user can say about a file, to override each guess."""

from dataclasses import dataclass, field
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.parameters import Parameters

LENGTH_UNITS = ("nm", "angstrom", "um", "ml", "m", "cm", "mm", "pm", "a0")
GE_UNITS = ("fraction", "percent", "weight-percent", "ratio", "cm-3", "si-fraction", "si-percent")
DIRECTIONS = ("height", "depth")
INTERPOLATIONS = ("smooth", "steps", "linear")
ENERGY_UNITS = ("ueV", "µeV", "meV", "eV", "MHz", "GHz", "T", "mT")
DELIMITERS, DECIMALS = (",", ";", "|", "tab", "space"), (".", ",")


@dataclass(frozen=True)
class Reading(Parameters):
    """How to read a profile. Whatever is None is taken from the file. The command line has a flag for each.

    Args:
        z_column: The column of positions or thicknesses, by its header or by its number from 1.
        ge_column: The column of Ge.
        length_unit: Such as "nm", "angstrom", "um", or "ml" for monolayers.
        ge_unit: Such as "fraction", "percent", "weight-percent", "ratio", "cm-3" or "si-fraction".
        direction: "height" runs along growth, and "depth" down from the surface.
        well: Which of several wells to take, from 1, in the order that the error lists them.
        centre_nm: The position, on the file's axis, that becomes z = 0.
        interpolation: Whether points are joined by a "smooth" spline, by "steps" or by "linear" pieces.
        noise: Each point's standard deviation, as a Ge fraction. A noise of 0 takes the data as exact.
        encoding: That of a text file, such as "utf-8".
        delimiter: The sign between a text file's cells: ",", ";", "|", "tab" or "space".
        decimal: The decimal mark, "." or ",".
        sheet: The name of a workbook's sheet, or of one of several tables.
        select: Which profile to take from a stored series, from 0.
    """

    z_column: str | int | None = None
    ge_column: str | int | None = None
    length_unit: str | None = None
    ge_unit: str | None = None
    direction: str | None = None
    well: int | None = None
    centre_nm: float | None = None
    interpolation: str | None = None
    noise: float | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    select: int | None = None

    def __post_init__(self) -> None:
        self._one_of("length_unit", LENGTH_UNITS)
        self._one_of("ge_unit", GE_UNITS)
        self._one_of("direction", DIRECTIONS)
        self._one_of("interpolation", INTERPOLATIONS)
        self._one_of("delimiter", DELIMITERS)
        self._one_of("decimal", DECIMALS)
        self._between("noise", 0, 0.1)
        self._between("centre_nm", -1e9, 1e9)


@dataclass
class Remarks:
    """What the reader tells the user: each thing that it assumed, and each guess that could matter."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    layout: list[dict[str, Any]] = field(default_factory=list)  # what each column was taken for


@dataclass(frozen=True)
class Measurements(Parameters):
    """How to read a list of splittings, and what to ask of it. Whatever is None is taken from the file.

    A zero means "below `resolution_ueV`". Empty `position_columns` take the dots as independent, and "none" for the
    errors or the bounds uses no such column. Singlet-triplet splittings only bound the valley splitting from below.
    """

    column: str | int | None = None
    error_column: str | int | None = None
    position_columns: tuple[str | int, ...] | None = None
    unit: str | None = None
    position_unit: str | None = None
    resolution_ueV: float | None = None
    singlet_triplet: bool = False
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    threshold_ueV: float = 100.0
    qubits: int = 10
    bound_column: str | int | None = None
    mobility_cm2_Vs: float | None = None
    orbital_energy_mev: float | None = None

    def __post_init__(self) -> None:
        self._one_of("unit", ENERGY_UNITS)
        self._one_of("position_unit", LENGTH_UNITS)
        self._one_of("delimiter", DELIMITERS)
        self._one_of("decimal", DECIMALS)
        self._between("resolution_ueV", 1e-3, 1e5)
        self._between("threshold_ueV", 0, 1e5)
        self._between("mobility_cm2_Vs", 100, 1e9)
        self._between("orbital_energy_mev", 0.01, 100)
        self._between("qubits", 1, 1e9)
        if not isinstance(self.position_columns, tuple | list | None) or len(self.position_columns or ()) > 2:
            raise WigglewellError(f"position_columns = {self.position_columns!r} must list at most two columns")


@dataclass(frozen=True)
class MeasurementsFile(Measurements):
    file: str = field(kw_only=True)


@dataclass(frozen=True)
class ProfileFile(Reading):
    """A user's profile, and how to read it. `recipe` says whether it is still to be grown."""

    file: str = field(kw_only=True)
    recipe: bool | None = field(default=None, kw_only=True)
    measurements: MeasurementsFile | None = field(default=None, kw_only=True)
