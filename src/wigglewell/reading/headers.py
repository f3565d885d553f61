"""What a table's header says: which columns to use, their units, and the direction of the axis."""

import re
from dataclasses import dataclass

from wigglewell.errors import WigglewellError, choices

LENGTHS = {
    "nm": {"nm", "nanometer", "nanometers", "nanometre", "nanometres"},
    "angstrom": {"å", "a", "ang", "angstrom", "angstroms", "ångström", "ångstrom", "angstroem"},
    "um": {"um", "μm", "micron", "microns", "micrometer", "micrometers", "micrometre", "micrometres"},
    "ml": {"ml", "monolayer", "monolayers"},
}
AXES = ({"depth", "height", "z"}, {"distance", "dist", "position", "pos", "x"}, {"thickness"})  # most telling first
GE = ({"ge", "germanium", "xge"}, {"alloy", "composition", "concentration", "content", "fraction", "x"})
ERRORS = {"sigma", "σ", "error", "err", "std", "stdev", "sd", "uncertainty"}
OTHER = {"bckgd", "background", "si", "silicon"}
RAW = {"intensity", "count", "counts", "cps", "cts", "signal", "cm"}
TIME = {"time", "sputter", "s", "sec", "min", "cycle", "cycles"}
UNIT_WORDS = {"%", "at", "atom", "percent", "fraction", "s"}.union(*LENGTHS.values())


@dataclass(frozen=True)
class Column:
    index: int
    name: str

    @property
    def words(self) -> set[str]:
        """Both readings of a name such as 'GeFraction' or 'nM'."""
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", self.name).replace("Si Ge", "SiGe")
        return set(re.findall(r"[^\W\d_]+|%", f"{spaced} {self.name}".lower()))

    @property
    def length_unit(self) -> str | None:
        return next((unit for unit, spellings in LENGTHS.items() if self.words & spellings), None)

    @property
    def ge_unit(self) -> str | None:
        if self.words & {"%", "percent", "pct", "percentage"}:
            return "percent"
        return "fraction" if self.words & {"fraction", "frac"} else None

    @property
    def direction(self) -> str | None:
        if self.words & {"depth"} or (self.words & {"surface", "top"} and "above" not in self.words):
            return "depth"
        if self.words & {"height", "z", "x", "thickness", "substrate", "growth", "bottom"}:
            return "height"
        return "depth" if self.words & {"distance", "dist"} else None  # as an atom probe counts it

    @property
    def is_thickness(self) -> bool:
        return "thickness" in self.words and not self.words & {"cumulative", "total", *AXES[0], *AXES[1]}

    @property
    def is_error(self) -> bool:
        return bool(self.words & ERRORS)


def _listed(columns: list[Column]) -> str:
    return ", ".join(repr(column.name) for column in columns if column.name)


def _chosen(columns: list[Column], choice: str | int, flag: str) -> Column:
    wanted = str(choice).strip()
    named = [column for column in columns if column.name.casefold() == wanted.casefold()]
    if len(named) == 1:
        return named[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(columns):
        return columns[int(wanted) - 1]
    raise WigglewellError(
        f"{flag} {wanted!r} names no single column. "
        f"{choices(wanted, [c.name for c in columns])}, or 1 to {len(columns)}"
    )


def _only(tiers: list[list[Column]], what: str, flag: str) -> Column | None:
    found = next((tier for tier in tiers if tier), [])
    if len(found) > 1:
        raise WigglewellError(f"the columns {_listed(found)} could each be the {what}: choose one with {flag}")
    return found[0] if found else None


def _ge_tiers(columns: list[Column]) -> list[list[Column]]:
    usable = [c for c in columns if not c.is_error and not c.words & RAW and c.length_unit in (None, "angstrom")]
    named = [c for c in usable if c.words & GE[0] and not c.words & (OTHER - {"si"})]
    return [
        [c for c in named if "si" not in c.words],
        named,
        [c for c in usable if c.words & GE[1] and not c.words & OTHER],
    ]


def _axis_tiers(columns: list[Column]) -> list[list[Column]]:
    usable = [c for c in columns if not c.is_error and not c.words & (TIME - {"sputter"} | GE[0])]
    with_unit = [c for c in usable if c.length_unit]
    return [*([c for c in pool if c.words & words] for pool in (with_unit, usable) for words in AXES), with_unit]


def names_something(columns: list[Column]) -> bool:
    return any(column.words & set().union(*AXES, *GE, TIME - {"s"}, RAW) for column in columns)


def pick_columns(
    columns: list[Column], z_column: str | int | None, ge_column: str | int | None
) -> tuple[Column, Column]:
    """The position and the Ge concentration. Of two columns with no header, the first is the position."""
    ge = None if ge_column is None else _chosen(columns, ge_column, "--ge-column")
    if z_column is None:
        axis = _only(_axis_tiers([c for c in columns if c != ge]), "position", "--z-column")
    else:
        axis = _chosen(columns, z_column, "--z-column")
    ge = ge or _only(_ge_tiers([c for c in columns if c != axis]), "Ge concentration", "--ge-column")
    if len(columns) == 2 and all(column.name.startswith("column ") for column in columns):
        axis = axis or columns[ge == columns[0]]
        ge = ge or columns[axis == columns[0]]
    if axis and ge and axis != ge:
        return axis, ge
    words = set().union(*(column.words for column in columns))
    missing = []
    if not axis or axis == ge:
        timed = "the axis is sputter time, so a depth calibration (the sputter rate) is missing"
        missing.append(timed if words & TIME else "no column names a position such as depth or z")
    if not ge:
        raw = "the signal is raw counts or a density, so a calibration to Ge concentration is missing"
        missing.append(raw if words & RAW else "no column names the Ge concentration")
    raise WigglewellError(
        f"{', and '.join(missing)}. The columns are {_listed(columns)}. "
        "If calibrated ones are among them, give --z-column and --ge-column"
    )


def error_column(columns: list[Column], ge: Column) -> Column | None:
    found = [c for c in columns if c.is_error and c != ge and c.words & GE[0] and c.ge_unit in (None, ge.ge_unit)]
    return found[0] if len(found) == 1 else None
