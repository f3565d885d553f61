"""Rows and paragraphs, laid out for a terminal or as HTML."""

import html
import textwrap
from collections.abc import Callable
from typing import Any

from wigglewell.physics.models import find_model
from wigglewell.tables.columns import column_rows

ITEM = textwrap.TextWrapper(100, "  - ", "    ", break_on_hyphens=False)
PARAGRAPH = textwrap.TextWrapper(100, "  ", "  ", break_on_hyphens=False)
Rows = dict[str, list[str]]  # by their labels; the heading has an empty one


def trust(models: list[str]) -> str:
    uses = (f"{model} for {use}" for model in models if (use := find_model(model).trusted_for))
    return f"Trust {'; '.join(uses)}."


def aligned(rows: Rows, spell: Callable[[str], str]) -> list[str]:
    """`spell` says how the terminal will write a text, so that the columns stay in line."""
    rows = {spell(label): list(map(spell, cells)) for label, cells in rows.items()}
    left, width = max(map(len, rows)), 3 + max(len(cell) for cells in rows.values() for cell in cells)
    return [f"  {label:{left}}{''.join(cell.rjust(width) for cell in cells)}".rstrip() for label, cells in rows.items()]


def html_page(parts: list[str | Rows], record: dict[str, Any]) -> str:
    """Paragraphs and tables for a notebook, with the record's warnings and assumptions."""

    def tagged(tag: str, texts: list[str]) -> str:
        return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

    def shown(part: str | Rows) -> str:
        if isinstance(part, str):
            return tagged("p", [part])
        rows = (tagged("th", [label]) + tagged("td" if label else "th", cells) for label, cells in part.items())
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"

    body = "".join(map(shown, [*parts, *(f"Warning: {text}" for text in record["warnings"])]))
    columns = (tagged("td" if i else "th", row) for i, row in enumerate(column_rows(record["layout"])))
    how = (
        f"<table>{''.join(f'<tr>{row}</tr>' for row in columns)}</table><ul>{tagged('li', record['assumptions'])}</ul>"
    )
    return f"{body}<details><summary>Assumed</summary>{how}</details>"
