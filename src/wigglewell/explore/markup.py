"""The page's HTML. All of it comes from templates that escape every value, so a user's text stays text."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import panel as pn
from jinja2 import Environment, FileSystemLoader, StrictUndefined

WEB = Path(__file__).with_name("web")
STYLE = (WEB / "style.css").read_text(encoding="utf-8")
_TEMPLATES = Environment(loader=FileSystemLoader(WEB), autoescape=True, undefined=StrictUndefined)


@dataclass(frozen=True)
class Number:
    """One result. `model` says where it comes from, and the `warnings` stand beside it."""

    label: str
    value: str
    unit: str
    model: str
    meaning: str
    warnings: Sequence[str] = ()


def html(part: str, *values: Any) -> str:
    """One of the macros in `web/parts.html.j2`."""
    return str(getattr(_TEMPLATES.get_template("parts.html.j2").module, part)(*values))


def pane(text: str = "", **options: Any) -> pn.pane.HTML:
    return pn.pane.HTML(text, stylesheets=[STYLE], disable_math=True, sizing_mode="stretch_width", margin=0, **options)


def column(*parts: Any, gap: int = 14, **options: Any) -> pn.Column:
    styles = {"gap": f"{gap}px"} | options.pop("styles", {})
    return pn.Column(*parts, sizing_mode="stretch_width", styles=styles, **options)


def side_by_side(*parts: Any, least_width: int, gap: int = 16) -> pn.FlexBox:
    """Equally wide, and below each other where the window is narrow."""
    cells = (column(part, styles={"flex": f"1 1 {least_width}px", "min-width": "0"}) for part in parts)
    return pn.FlexBox(*cells, gap=f"{gap}px", sizing_mode="stretch_width")


def folded(title: str, *parts: Any) -> pn.Card:
    return pn.Card(
        column(*parts, margin=(8, 0, 4, 0)),
        title=title,
        collapsed=True,
        sizing_mode="stretch_width",
        margin=0,
        stylesheets=[(WEB / "fold.css").read_text(encoding="utf-8")],
    )
