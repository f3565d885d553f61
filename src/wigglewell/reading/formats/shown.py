"""A workbook's number as its format shows it, where that adds a meaning: a per cent, a unit or a bound's sign."""

import operator
import re
from functools import lru_cache

from wigglewell.reading.formats import units
from wigglewell.reading.formats.cells import is_number, tidy

LITERAL = re.compile(r'"([^"]*)"|\\(.)|([<>≤≥])')
CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?[\d.]+)\]")
HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}
BOUND = re.compile(r"[<>≤≥]=?")


@lru_cache
def _sections(form: str) -> list[str]:
    return re.findall(r'(?:"[^"]*"|\\.|[^;])+', form) or [""]


def _section(value: float, form: str) -> str:
    """A format has one part for each condition, or else for a value above, below and at zero."""
    sections = _sections(form)
    if CONDITION.search(form):
        for section in sections:
            if not (condition := CONDITION.search(section)) or HOLDS[condition[1]](value, float(condition[2])):
                return section
        return ""
    wanted = 0 if value > 0 else 1 if value < 0 else 2
    return sections[wanted if wanted < len(sections) else 0]


def shown(value: float, form: str) -> str:
    """With all its digits, however few the format shows."""
    if form == "General":
        return str(value)
    section = re.sub(r"\[[^\]]*\]|[_*].", "", _section(value, form))
    words = tidy("".join("".join(parts) for parts in LITERAL.findall(section))).strip()
    digits = LITERAL.sub("", section)
    if BOUND.match(words) and is_number(words) and not re.search("[0#?]|General", digits):
        return words
    sign = bound[0] if (bound := BOUND.match(words)) else ""
    unit = words.removeprefix(sign).strip()
    if "%" in digits:
        return f"{sign}{100 * value!r}%"
    is_scaled = bool(re.search(r"[0#],+(?![0#,])", digits))  # shown in thousands, so the unit is not the value's
    return f"{sign}{value} {unit}" if unit.lower() in {*units.WORDS, "%"} and not is_scaled else f"{sign}{value}"
