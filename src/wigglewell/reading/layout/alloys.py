"""The Ge content that a material's name gives."""

import re

ELEMENT = re.compile(r"(?<![A-Za-z])(Si|Ge)(?![a-zA-Z])(\d*\.\d+|\d*)")


def alloy_in(text: str) -> float | None:
    """The Ge fraction of a material such as 'Si0.7Ge0.3', 'Ge30Si70', 'SiGe 30%' or 'Si cap'. None if it is unclear."""
    text = re.sub(r"[_(){}]", "", re.sub(r"(?<=\d),(?=\d)", ".", text))
    if found := re.search(r"SiGe\W*(\d+\.?\d*) ?%|(\d+\.?\d*) ?% ?(Si)?Ge\b", text):
        return float(found[1] or found[2]) / 100
    parts = ELEMENT.findall(text)
    shares = {element: float(share or "nan") for element, share in parts}
    if len(parts) == 1 and not parts[0][1]:
        return float("Ge" in shares)
    total = sum(shares.values())
    return (
        shares["Ge"] / total
        if len(parts) == len(shares) == 2 and min(abs(total - 1), abs(total / 100 - 1)) < 0.011
        else None
    )
