"""The Ge content that a material's name gives."""

import re

from wigglewell.reading.formats.cells import without_errors

ELEMENT = re.compile(r"(?<![A-Za-z])(Si|Ge)(?![a-zA-Z])(\d*\.\d+|\d*)")
CRYSTAL_FACE = re.compile(r"(?<=[ie]) ?[(<\[][01]{3}[)>\]]")
SHORTHAND = re.compile(r"SiGe[ -]?(0\.\d+|\d\d)(?![\d.%]| ?%)")  # SiGe30, by custom 30 % of Ge
NUMBER, TO = r"(\d+(?:\.\d+)?)", r"\s*(?:-|–|to|->|→|\.\.+)\s*"
GRADING = re.compile(rf"(?<![\w.]){NUMBER} ?%?{TO}{NUMBER} ?%|\bx ?= ?{NUMBER}{TO}{NUMBER}")
SHARE = re.compile(rf"(?:SiGe\W*|\bGe\W+){NUMBER} ?(?:at\.? ?)?%|{NUMBER} ?(?:at\.? ?)?% ?(?:of )?(?:Si)?Ge\b")


def _tidied(text: str) -> str:
    return re.sub(r"[_(){}]", "", re.sub(r"(?<=\d),(?=\d)", ".", without_errors(CRYSTAL_FACE.sub("", text))))


def _of_formula(text: str) -> float | None:
    parts = ELEMENT.findall(text)
    shares = {element: float(share or "nan") for element, share in parts}
    if len(parts) == 1 and not parts[0][1] and "SiGe" not in text:
        return float("Ge" in shares)
    total = sum(shares.values())
    is_whole = min(abs(total - 1), abs(total / 100 - 1)) < 0.011
    return shares["Ge"] / total if len(parts) == len(shares) == 2 and is_whole else None


def _stated(text: str) -> float | None:
    if found := SHARE.search(text):
        return float(found[1] or found[2]) / 100
    if found := re.search(rf"(?:SiGe|Ge ?x)\W*x ?= ?{NUMBER}( ?%)?", text):
        return float(found[1]) / (100 if found[2] else 1)
    return _of_formula(text)


def is_shorthand(text: str) -> bool:
    return _stated(_tidied(text)) is None and bool(SHORTHAND.search(_tidied(text)))


def alloy_in(text: str) -> float | None:
    """The Ge fraction of a material such as 'Si0.7Ge0.3', 'Ge30Si70', 'SiGe 30%' or 'Si cap'. None if it is unclear."""
    text = _tidied(text)
    if (share := _stated(text)) is None and (found := SHORTHAND.search(text)):
        share = float(found[1]) / (1 if "." in found[1] else 100)
    return share if share is not None and share <= 1 else None


def ends_in(text: str) -> tuple[float, float] | None:
    """The Ge fraction at both ends of a layer. They differ in 'SiGe, 0 to 30 %' and in 'Si -> Si0.7Ge0.3'."""
    text = _tidied(text)
    if "Ge" in text and (found := GRADING.search(text)):
        first, last = (float(found[1]) / 100, float(found[2]) / 100) if found[1] else map(float, found.group(3, 4))
        return (first, last) if max(first, last) <= 1 else None
    sides = [alloy_in(side) for side in re.split(r"->|→| to ", text)]
    if len(sides) == 2 and sides[0] is not None and sides[1] is not None:
        return sides[0], sides[1]
    return None if (share := alloy_in(text)) is None else (share, share)
