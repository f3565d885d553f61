"""Formulas as outlines, which look the same whatever fonts a reader has. A screen reader gets MathML instead."""

from collections.abc import Mapping
from typing import Any

from latex2mathml.converter import convert

SIZE = 100  # units of a drawing in one em


def _mathml(latex: str, is_displayed: bool) -> str:
    formula = convert(latex, display="block" if is_displayed else "inline")
    return formula.replace(' xmlns="http://www.w3.org/1998/Math/MathML"', "")  # HTML knows it without an address


def _drawing(latex: str) -> str:
    """In matplotlib's own fonts. It stands on the text's baseline."""
    from matplotlib.font_manager import FontProperties
    from matplotlib.path import Path
    from matplotlib.textpath import TextPath

    outline = TextPath((0, 0), f"${latex}$", SIZE, FontProperties(math_fontfamily="cm"))
    (left, bottom), (right, top) = outline.get_extents().padded(4).get_points()
    letters = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
    steps = (
        letters[code] + " ".join(f"{x:.1f} {-y:.1f}" for x, y in points.reshape(-1, 2)) if code in letters else "Z"
        for points, code in outline.iter_segments(simplify=False)
    )
    box = f"{left:.0f} {-top:.0f} {right - left:.0f} {top - bottom:.0f}"
    style = f"width: {(right - left) / SIZE:.2f}em; vertical-align: {bottom / SIZE:.2f}em"
    return f'<svg aria-hidden="true" viewBox="{box}" style="{style}"><path d="{"".join(steps)}"/></svg>'


def formula(latex: str, options: Mapping[str, Any]) -> str:
    """A displayed one can break at each wide space. One that matplotlib cannot set is left to the browser."""
    is_displayed = options["display_mode"]
    parts = latex.replace(r"\frac", r"\dfrac").split(r"\qquad") if is_displayed else [latex]
    try:
        drawings = "".join(_drawing(" ".join(part.split())) for part in parts)
    except ValueError:
        return _mathml(latex, is_displayed)
    return f'{drawings}<span class="spoken">{_mathml(latex, False)}</span>'
