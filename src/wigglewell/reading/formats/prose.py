"""A stack that is written in words, a layer to a line, such as '5 x (Si 1.2 nm / Si0.9Ge0.1 0.4 nm)'."""

import re
from typing import NamedTuple

from wigglewell.errors import WigglewellError, under
from wigglewell.reading.formats.cells import NUMBER, tidy, without_errors
from wigglewell.reading.formats.rows import COMMENT
from wigglewell.reading.formats.table import Column, Table

MOST_LINES, MOST_LAYERS = 2000, 10_000
LENGTH = re.compile(
    r"(?<![\w.,])(\d+(?:[.,]\d+)?|\.\d+) ?-?(nm|[uμ]m|Å|A|ML|ml|monolayers?)(?![\w/(])(?!\s*/\s*(s|min)\b)"
)
ALONE, UNIT = r"(?<![\w.,=])(?<!= )", r" ?(?:nm|[uμ]m|Å|ML)\b"
UNCLEAR_LENGTHS = {
    rf"{ALONE}{NUMBER}(?:{UNIT})? ?(?:[-–—~…]|\.\.+|to|or|bis) ?{NUMBER}{UNIT}": "is a range. Write one thickness",
    rf"{ALONE}(?:{NUMBER} ?[/×x*] ?{NUMBER}|\d\d? \d{{3}}){UNIT}": "has two numbers. Write one thickness",
    rf"{ALONE}[1-9]\d?,\d{{3}} ?nm": "has a comma that may group thousands. Write it without one",
    r"(?<!-)[<>≤≥] ?\d\d?(?:[.,]\d+)? ?(?:nm|ML)": "is a bound. Write one thickness",
}
UNSPACED_PART = re.compile(r"(?<=nm|ML|[uμ]m)/(?!\s*(?:s|min)\b)|(?<=\dÅ| Å)/(?!\s*(?:s|min)\b)")
MATERIAL = re.compile(r"(?<![A-Za-z])(Si|Ge)(?![a-z])")
TIMES = r"(?:[x×*]|times|periods?(?: of)?|repeats?(?: of)?)"
GROUP = r"(?:\((?P<round>.*)\)|\[(?P<square>.*)\]|\{(?P<curly>.*)\})"
COUNTED = (
    re.compile(rf"(?:[^\d(\[]*\s)?(?P<count>\d+) ?{TIMES}:? ?{GROUP}[^\d()\[\]]*"),
    re.compile(rf"(?:[^\d(\[]*\s)?{GROUP},? ?(?:[x×*]|repeated)? ?(?P<count>\d+)(?: ?{TIMES})?"),
)
BULLET = re.compile(r"^\s*(\d+[.)]\s|[-*•]\s)")
TITLE = re.compile(r"\s*(wafer|sample|run|recipe|title|total|sum|note)\b", re.IGNORECASE)
HEADER = re.compile(r"(?i)(?=.*([,;|\t]|\S  +\S)).*\b(thickness|dicke)\b")


class Written(NamedTuple):
    material: str
    thickness: str  # with its unit, or empty


def _parts(text: str) -> list[str]:
    """Split at each slash or plus that is outside all brackets."""
    parts, depth = [""], 0
    for sign in text:
        depth += (sign in "([{") - (sign in ")]}")
        if sign in "/+" and not depth:
            parts.append("")
        else:
            parts[-1] += sign
    return parts


def lengths_in(text: str) -> list[re.Match[str]]:
    return list(LENGTH.finditer(UNSPACED_PART.sub(" ", without_errors(text))))


def layers_in(text: str) -> list[Written]:
    """Each layer that the text names, as often as it is grown."""
    text = without_errors(text).strip(' \t,;."')
    for pattern, cause in UNCLEAR_LENGTHS.items():
        if unclear := re.search(pattern, text):
            raise WigglewellError(f"{unclear[0]!r} {cause}")
    lengths, parts = lengths_in(text), _parts(text)
    if len(lengths) <= 1:
        start, end = lengths[0].span() if lengths else (0, 0)
        thickness = f"{lengths[0][1].replace(',', '.')} {lengths[0][2]}" if lengths else ""
        return [Written(f"{text[:start]} {text[end:]}".strip(" \t,;:"), thickness)]
    if len(parts) > 1 and all(map(lengths_in, parts)) and not re.match(rf"\d+ ?{TIMES} ?[^(\[{{ ]", text):
        return [layer for part in parts for layer in layers_in(part)]
    if not (counted := next(filter(None, (pattern.fullmatch(text) for pattern in COUNTED)), None)):
        raise WigglewellError(
            f"{text!r} has several lengths. Write one for each layer, "
            "and a repeat as 5 x (Si 1.2 nm / Si0.9Ge0.1 0.4 nm)"
        )
    block = counted["round"] or counted["square"] or counted["curly"]
    period = layers_in(re.sub(r"[,;] ", "/", block) if len(_parts(block)) == 1 else block)
    if not 1 <= int(counted["count"]) * len(period) <= MOST_LAYERS:
        raise WigglewellError(f"{text!r} must come to between 1 and {MOST_LAYERS} layers")
    return period * int(counted["count"])


def _is_layer(line: str) -> bool:
    is_substrate = re.search(r"(?i)substrate", line) and MATERIAL.search(line)
    return bool(lengths_in(line) or is_substrate) and not (COMMENT.match(line) or TITLE.match(line))


def is_prose(text: str) -> bool:
    """Most lines name a material and a length, and neither a header nor a delimiter makes them a table."""
    if len(text) > 200 * MOST_LINES:
        return False
    lines = [line for line in tidy(text).splitlines() if line.strip() and not COMMENT.match(line)]
    layers = [line for line in lines if lengths_in(line) and MATERIAL.search(line)]
    is_delimited = any(all(sign in line for line in layers) for sign in ",;|\t")
    has_header = any(HEADER.match(line) for line in lines if not lengths_in(line))
    return len(layers) >= max(3, len(lines) / 3) and not (is_delimited or has_header)


def table_of_prose(text: str) -> Table:
    """A line amid the layers that names a material is one of them, even if it lacks its thickness."""
    lines = {number: line for number, line in enumerate(tidy(text).splitlines(), 1) if line.strip()}
    sure = [number for number, line in lines.items() if _is_layer(line)]
    layers: list[tuple[int, Written]] = []
    others = []
    for number, line in lines.items():
        is_amid = bool(sure) and sure[0] < number < sure[-1] and MATERIAL.search(line) and not COMMENT.match(line)
        if number in sure or is_amid:
            with under(f"line {number}"):
                layers += [(number, layer) for layer in layers_in(BULLET.sub("", line))]
        else:
            others.append(line)
        if len(layers) > MOST_LAYERS:
            raise WigglewellError(f"line {number}: the stack may have at most {MOST_LAYERS} layers")
    columns = [
        Column(0, [layer.material for _, layer in layers], "Material"),
        Column(1, [layer.thickness for _, layer in layers], "Thickness"),
    ]
    return Table(columns, lines=[number for number, _ in layers], preamble="\n".join(others))
