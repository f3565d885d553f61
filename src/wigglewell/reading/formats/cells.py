"""How a number can be written in a cell: with a bound's sign, an error, a power of ten and a unit."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.reading.formats import units

BLANKS = {"", "-", "--", "---", "–", "—", "nan", "na", "n/a", "#n/a", "none", "null"}
ENDLESS = {"inf", "infinite", "infinity", "∞", "bulk", "semi-infinite"}
SIDES = {"<=": -1, "<": -1, "≤": -1, "≲": -1, ">=": 1, ">": 1, "≥": 1, "≳": 1, "=": 0, "~": 0, "≈": 0}
RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
DIGITS = r"(?:(?:[1-9]\d{0,2}(?:[.,' ]\d{3}(?!\d))+|\d+)(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?"
PLUS_MINUS = r"(?:±|\+/?-)"
ENTRY = re.compile(
    rf"""(?P<side>{"|".join(SIDES)})?\ ?(?P<bracket>\((?=.*{PLUS_MINUS}))?
    (?P<value>[-+]?(?-x:{DIGITS}))
    (?:\ ?{PLUS_MINUS}\ ?(?P<error>(?-x:{DIGITS}))(?P<percent>\ ?%)? | \ ?\((?P<last_digits>(?-x:{DIGITS}))\))?
    (?(bracket)\))
    (?:(?:[eE]|\ ?[x×*·]\ ?10\^?)(?P<power>[-+]?\d{{1,3}}|[⁻⁺]?[{RAISED[:10]}]{{1,3}}))?
    \ ?(?P<unit>(?:at\.?\ ?)?%|[a-zA-ZμÅ]{{1,10}})?""",
    re.VERBOSE,
)
RANGE = re.compile(r"(\d+[.,]?\d*) ?%? ?(?:-|–|to|->|→|\.\.+) ?(\d+[.,]?\d*) ?%?")
LATEX = {
    r"\$(?=[^$\n]*[\\{^\d])([^$\n]*)\$": r"\1",
    r"\\(?:mathrm|text)\{([^{}]*)\}": r"\1",
    r"\{\}": "",
    r"\\pm": "±",
    r"\\(?:up|text)?mu ?": "μ",
    r"\\AA": "Å",
    r"\\%": "%",
    r"\\[,; ]|(?<=\d)~": " ",
    r"\^\{(\d\d)\}(?=Si|Ge)": r"\1",
    r"(?:(?<=Si)|(?<=Ge))_\{([^{}]*)\}": r"\1",
}
NUMBER, SIZE_UNIT = r"\d+(?:[.,]\d+)?", r"(?:nm|[uμ]m|Å|ML|(?:at\.? ?)?%)"
ERRORS_IN_WORDS = (  # each keeps its first group
    rf"\( ?({NUMBER}) ?{PLUS_MINUS} ?{NUMBER} ?\)",
    rf"(\d ?{SIZE_UNIT}) ?\({PLUS_MINUS} ?{NUMBER} ?{SIZE_UNIT}?\)",
    rf"(\d ?{SIZE_UNIT}) ?{PLUS_MINUS} ?{NUMBER}(?: ?{SIZE_UNIT})?",
    rf"(\d) ?(?:{PLUS_MINUS} ?{NUMBER}|\({PLUS_MINUS}? ?{NUMBER}\)|\+{NUMBER} ?/ ?-{NUMBER})",
)
FOOTNOTE = re.compile(rf"(?<=[\d)]) ?([{RAISED}*†‡§?]+|\[\w+\])$")
FAILED_FORMULA = re.compile(r"#(DIV/0|VALUE|REF|NUM|NAME|NULL|N/A)\b")  # a spreadsheet's
UNCOMPUTED = "=formula"  # stands for a formula whose value the workbook does not store
COMPUTE_IT = "Open the workbook in a spreadsheet program, let it recalculate, and save it"
Place = Callable[[int], str]  # names a cell, by its index, in an error


def plain(text: str) -> str:
    """One spelling for signs, spaces, raised digits, µ and Å."""
    return unicodedata.normalize("NFKC", text).replace("−", "-").replace("\ufeff", "").replace("\x1a", "")


def tidy(text: str) -> str:
    """The same, and without LaTeX. Raised digits stay, since 113¹ is not 1131."""
    for markup, meaning in LATEX.items() if "$" in text or "\\" in text else ():
        text = re.sub(markup, meaning, text)
    return "".join(part if i % 2 else plain(part) for i, part in enumerate(re.split(f"([{RAISED}]+)", text)))


def without_errors(text: str) -> str:
    """Return words such as '7 ± 2 nm' and '10(1) % Ge' with their values alone."""
    for pattern in ERRORS_IN_WORDS:
        text = re.sub(pattern, r"\1", text)
    return text


def is_number(cell: str) -> bool:
    """Whether a cell is meant as one. A title such as '74Ge' is not."""
    if len(cell) > 80:
        return False
    if entry := ENTRY.fullmatch(cell) or ENTRY.fullmatch(FOOTNOTE.sub("", cell)):
        unit = (entry["unit"] or "%").lower()
        return unit.endswith("%") or unit in units.WORDS or not entry["value"].isdigit()
    return cell == UNCOMPUTED or bool(RANGE.fullmatch(cell))


def is_word(cell: str) -> bool:
    """Whether a cell could be a column's title."""
    return not (cell.lower() in BLANKS or cell.lower() in ENDLESS or is_number(cell) or FAILED_FORMULA.match(cell))


def about_delimiter(cells: list[str]) -> str:
    """The end of a message, if a cell holds two numbers that another delimiter would part."""
    is_likely = any(re.search(r"\d[,;|\t ]+[-+.]?\d", cell) and not is_number(cell) for cell in cells[:100])
    return " (see --delimiter)" if is_likely else ""


def _decimal_mark(cells: list[str]) -> str:
    """A mark that groups thousands always has three digits behind it, and never a lone zero before it."""
    text = "\n".join(cells)
    if "," not in text or "." not in text:
        return "," if "," in text else "."
    if both := re.search(r"[.,]\d{3}([.,])", text):
        return both[1]
    return "." if re.search(r"\.(?!\d{3}(\D|$))|(^|\D)0\.", text) else ","


def numbers(cells: list[str], place: Place, name: str, decimal: str | None) -> Array:
    """Cells that hold a bare number each."""
    mark = decimal or _decimal_mark(cells)
    if mark == "." and not re.search(r"[^-+.\deE]", "".join(cells)):
        with suppress(ValueError):  # the loop below names the cell
            return np.array(cells, float)
    groups = re.escape(",' " if mark == "." else ".' ")
    valid = re.compile(rf"[-+]?(?=\W?\d)(\d*|[1-9]\d{{0,2}}([{groups}]\d{{3}})+)([{mark}]\d*)?([eEdD][-+]?\d+)?")
    for i, cell in enumerate(cells):
        if not valid.fullmatch(cell):
            raise WigglewellError(
                f"{place(i)}: {cell!r} in the column {name!r} is not a number with {mark!r} as its decimal mark. "
                "Correct or remove the line" + (", or give --decimal" if re.search("[.,]", cell) else "")
            )
    as_python = str.maketrans({",": "", ".": "", "'": "", " ": "", "d": "e", "D": "e"} | {mark: "."})
    return np.array([cell.translate(as_python) for cell in cells], float)


class Entries(NamedTuple):
    """A side is −1 for an upper bound, and +1 for a lower one. `units` are empty where a cell names none."""

    values: Array
    errors: Array
    sides: Array
    units: list[str]

    @classmethod
    def bare(cls, values: Array) -> "Entries":
        return cls(values, np.zeros(len(values)), np.zeros(len(values), int), [""] * len(values))


def _misfit(cell: str, name: str) -> str:
    if not cell:
        return f"the column {name!r} has no value. Fill it in, or remove the line"
    if cell == UNCOMPUTED:
        return f"the column {name!r} has a formula with no stored value. {COMPUTE_IT}"
    if RANGE.match(cell):
        return f"{cell!r} in the column {name!r} is a range. Write one value"
    if FOOTNOTE.search(cell):
        return f"{cell!r} in the column {name!r} has a footnote mark. Remove it, and write any bound as <23"
    return f"{cell!r} in the column {name!r} is not a number. Correct or remove the line{about_delimiter([cell])}"


def _last_digit(entry: re.Match[str]) -> float:
    """What a 1 in brackets is worth. In 0.120(5), whole digits count from the value's last."""
    if not (entry["last_digits"] or "").isdigit():
        return 1
    ending = re.search(r"(?:[.,](\d*))?(?:[eEdD](.*))?$", entry["value"])
    assert ending
    return 10.0 ** min(int(ending[2] or 0) - len(ending[1] or ""), 300)


def entries(cells: list[str], place: Place, name: str, decimal: str | None) -> Entries:
    with suppress(WigglewellError):
        return Entries.bare(numbers(cells, place, name, decimal))
    found = []
    for i, cell in enumerate(cells):
        if not (entry := ENTRY.fullmatch(cell[:200])):
            raise WigglewellError(f"{place(i)}: {_misfit(cell, name)}")
        found.append(entry)

    def part(group: str) -> Array:
        return numbers([entry[group] or "0" for entry in found], place, name, decimal)

    power = 10.0 ** np.clip([int(plain(entry["power"] or "0")) for entry in found], -99, 99)
    values = part("value")
    errors = part("error") * np.where([bool(entry["percent"]) for entry in found], abs(values) / 100, 1)
    errors += part("last_digits") * list(map(_last_digit, found))
    sides = np.array([SIDES.get(entry["side"], 0) for entry in found])
    return Entries(values * power, errors * power, sides, [entry["unit"] or "" for entry in found])
