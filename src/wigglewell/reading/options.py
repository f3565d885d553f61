"""What a user can say about a file, to override each guess."""

from dataclasses import dataclass, field
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.parameters import Parameters, option, options_of
from wigglewell.physics.device import Device

LENGTH_UNITS = ("nm", "angstrom", "um", "ml", "m", "cm", "mm", "pm", "a0")
GE_UNITS = ("fraction", "percent", "weight-percent", "ratio", "cm-3", "si-fraction", "si-percent")
DIRECTIONS = ("height", "depth")
INTERPOLATIONS = ("smooth", "steps", "linear")
ENERGY_UNITS = ("ueV", "µeV", "meV", "eV", "MHz", "GHz", "T", "mT")
DELIMITERS, DECIMALS = (",", ";", "|", "tab", "space"), (".", ",")
OF_THE_QUESTION = ("threshold_ueV", "qubits", "singlet_triplet", "mobility_cm2_Vs")  # the others say how to read
OF_A_FORMAT: dict[str, dict[str, Any]] = {  # the options that both kinds of file have
    "encoding": {"meaning": 'The encoding of a text file, such as "utf-8".', "label": "Encoding"},
    "delimiter": {"meaning": "The sign between a text file's cells.", "one_of": DELIMITERS, "label": "Delimiter"},
    "decimal": {"meaning": "The decimal mark.", "one_of": DECIMALS, "label": "Decimal mark"},
    "sheet": {"meaning": "The name of a workbook's sheet, or of one of several tables.", "label": "Sheet"},
    "wafer": {"meaning": 'The wafer to read from a table that names several, or "all".', "label": "Wafer"},
}


@dataclass(frozen=True)
class Reading(Parameters):
    """How to read a profile. Whatever is None is taken from the file. The command line has a flag for each."""

    z_column: str | int | None = option(
        None,
        "The column of positions or thicknesses, by its header or by its number from 1.",
        label="Column of lengths",
    )
    ge_column: str | int | None = option(
        None, "The column of Ge, by its header or by its number from 1.", label="Column of Ge"
    )
    length_unit: str | None = option(
        None,
        'The unit of the lengths. "ml" is a monolayer, and "a0" the lattice constant.',
        one_of=LENGTH_UNITS,
        label="Unit of length",
    )
    ge_unit: str | None = option(
        None,
        'The unit of Ge. "fraction" and "percent" count atoms, and "ratio" is Ge/Si.',
        one_of=GE_UNITS,
        label="Unit of Ge",
    )
    direction: str | None = option(
        None, '"height" runs along growth, and "depth" down from the surface.', one_of=DIRECTIONS, label="Direction"
    )
    well: int | None = option(
        None, "Which of several wells to take, from 1, in the order that the error lists them.", label="Well (number)"
    )
    centre_nm: float | None = option(
        None,
        "The position, on the file's axis, that becomes z = 0.",
        unit="nm",
        between=(-1e9, 1e9),
        label="Well's centre",
    )
    interpolation: str | None = option(
        None,
        'Whether points are joined by a "smooth" spline, by "steps" or by "linear" pieces.',
        one_of=INTERPOLATIONS,
        label="Between points",
    )
    noise: float | None = option(
        None,
        "Each point's standard deviation, as a Ge fraction. A noise of 0 takes the data as exact.",
        between=(0, 0.1),
        label="Noise (Ge fraction)",
    )
    encoding: str | None = option(None, **OF_A_FORMAT["encoding"])
    delimiter: str | None = option(None, **OF_A_FORMAT["delimiter"])
    decimal: str | None = option(None, **OF_A_FORMAT["decimal"])
    sheet: str | None = option(None, **OF_A_FORMAT["sheet"])
    select: int | None = option(None, "Which profile to take from a stored series, from 0.", label="Profile (number)")
    thickness_column: str | int | None = option(
        None, "A column that holds each layer's thickness, whatever its header says.", label="Column of thicknesses"
    )
    wafer: str | None = option(None, **OF_A_FORMAT["wafer"])


@dataclass(frozen=True)
class Measurements(Parameters):
    """How to read a list of splittings, and what to ask of it. Whatever is None is taken from the file."""

    column: str | int | None = option(
        None, "The splittings' column, by its header or by its number from 1.", label="Column of splittings"
    )
    error_column: str | int | None = option(None, 'The column of standard errors, or "none".', label="Column of errors")
    position_columns: tuple[str | int, ...] | None = option(
        None,
        "One or two columns of positions, or none if the dots lie far apart.",
        typed_as="columns",
        label="Columns of positions",
    )
    unit: str | None = option(
        None,
        'The unit of the splittings. "T" and "mT" are magnetic fields at g = 2.',
        one_of=ENERGY_UNITS,
        label="Unit of splittings",
    )
    position_unit: str | None = option(
        None, "The unit of the positions.", one_of=LENGTH_UNITS, label="Unit of positions"
    )
    resolution_ueV: float | None = option(
        None,
        "The splitting below which a value of zero lies.",
        unit="µeV",
        between=(1e-3, 1e5),
        flag="--resolution",
        label="Resolution",
    )
    singlet_triplet: bool = option(
        False,
        "The values only bound the valley splitting from below.",
        label="These are singlet-triplet splittings",
    )
    encoding: str | None = option(None, **OF_A_FORMAT["encoding"])
    delimiter: str | None = option(None, **OF_A_FORMAT["delimiter"])
    decimal: str | None = option(None, **OF_A_FORMAT["decimal"])
    sheet: str | None = option(None, **OF_A_FORMAT["sheet"])
    threshold_ueV: float = option(
        100.0,
        "The splitting that a qubit needs. A dot below this fails.",
        unit="µeV",
        between=(0, 1e5),
        flag="--threshold",
        label="Splitting that a qubit needs",
    )
    qubits: int = option(
        10, "How many dots must all lie above the threshold.", between=(1, 1e9), label="Qubits (number)"
    )
    bound_column: str | int | None = option(
        None, 'A column that is true where the value is only an upper bound, or "none".', label="Column of bounds"
    )
    mobility_cm2_Vs: float | None = option(
        None,
        "The wafer's measured Hall mobility, which limits σ by a derivation that is still untested.",
        unit="cm²/Vs",
        between=(100, 1e9),
        flag="--mobility",
        label="Hall mobility",
    )
    orbital_energy_mev: float | None = option(
        None,
        "The dots' orbital energy, for the profile and for the limit on σ. By default the profile or a scan gives it.",
        unit="meV",
        between=options_of(Device)["orbital_energy_mev"].between,
        flag="--orbital-energy",
    )
    pool: tuple[str | int, ...] | None = option(
        None,
        "Several columns of splittings to fit together, such as those of a left and a right dot.",
        typed_as="columns",
        label="Columns to pool",
    )
    wafer: str | None = option(None, **OF_A_FORMAT["wafer"])

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.position_columns, tuple | list | None) or len(self.position_columns or ()) > 2:
            raise WigglewellError(
                f"{self.named('position_columns')} = {self.position_columns!r} must list at most two columns"
            )
        if self.pool and (not isinstance(self.pool, tuple | list) or self.column is not None):
            raise WigglewellError(f"{self.named('pool')} must list columns, in place of {self.named('column')}")


@dataclass(frozen=True)
class MeasurementsFile(Measurements):
    file: str = field(kw_only=True)


@dataclass(frozen=True)
class ProfileFile(Reading):
    """A user's profile, and how to read it. `recipe` says whether it is still to be grown."""

    file: str = field(kw_only=True)
    recipe: bool | None = field(default=None, kw_only=True)
    measurements: MeasurementsFile | None = field(default=None, kw_only=True)
