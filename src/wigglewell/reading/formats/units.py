"""The units that files state, in lower case."""

import re

from wigglewell.physics.constants import A0, MONOLAYER, UEV_PER_GHZ

# A file's "a0" may be the lattice constant or Bohr's radius, so only an option can say it.
NANOMETRES = {"nm": 1.0, "angstrom": 0.1, "um": 1e3, "ml": MONOLAYER, "a0": A0}
NANOMETRES |= {"m": 1e9, "cm": 1e7, "mm": 1e6, "pm": 1e-3}
LENGTH_SPELLINGS = {
    "nm": "nm nanometer nanometers nanometre nanometres",
    "angstrom": "å a ang angstrom angstroms ångström ångstrom angstroem",
    "um": "um μm micron microns micrometer micrometers micrometre micrometres",
    "ml": "ml monolayer monolayers",
    "m": "m meter meters metre metres",
    **{unit: unit for unit in ("mm", "cm", "pm")},
}
LENGTH_NAMES = {word: unit for unit, words in LENGTH_SPELLINGS.items() for word in words.split()}
LENGTHS = {word: NANOMETRES[unit] for word, unit in LENGTH_NAMES.items()}
# In µeV. A frequency counts through Planck's constant.
ENERGIES = {"uev": 1.0, "μev": 1.0, "microev": 1.0, "mev": 1e3, "ev": 1e6, "nev": 1e-3}
ENERGIES |= {"hz": 1e-9 * UEV_PER_GHZ, "mhz": 1e-3 * UEV_PER_GHZ, "ghz": UEV_PER_GHZ, "thz": 1e3 * UEV_PER_GHZ}
FIELDS = {"t": 1.0, "tesla": 1.0, "mt": 1e-3}
OTHERS = {"k", "mk", "v", "mv", "uv", "μv", "s", "sec", "min", "ms", "us", "μs", "ns", "khz", "j", "ppm", "cps"}
WORDS = {*LENGTHS, *ENERGIES, *FIELDS, *OTHERS}

BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_UNIT = rf"(?:{'|'.join(WORDS)}|counts|fraction|percent|a\.u\.?|[a-z]*\.?[ -]?%|[a-z]*/(?:s|cc|cm\S+))"
_ALONE = re.compile(rf"[(\[].*[)\]]|(?:[x×]?1[\d^e.+-]* ?)?{_UNIT}")
_STATED = re.compile(rf"[(\[](?:[^)\]]*\W)?{_UNIT}[)\]]|[^\W\d][\s_/]+(?![a-z]$){_UNIT}$|[^\W\d]%")


def is_unit(cell: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    return len(cell) < 40 and bool(_ALONE.fullmatch(cell.lower()))


def states_unit(cell: str) -> bool:
    """As a column's title does, such as 'Depth (nm)' or 'z_nm'."""
    return len(cell) < 100 and bool(_STATED.search(cell.lower()))
