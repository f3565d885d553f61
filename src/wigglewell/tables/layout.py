"""Rows and paragraphs, laid out for a terminal or as HTML."""

import html
import re
import textwrap
from collections.abc import Callable
from itertools import zip_longest
from typing import Any

from wigglewell.physics.models import find_model
from wigglewell.tables.columns import column_rows

ITEM = textwrap.TextWrapper(100, "  - ", "    ", break_on_hyphens=False)
PARAGRAPH = textwrap.TextWrapper(100, "  ", "  ", break_on_hyphens=False)
UNITS = r"%|±|[µmn]?eV|[nµ]m|mV/nm|cm²/Vs|m/s|[MG]Hz|GPa|T|monolayers"
BEFORE_A_UNIT = re.compile(rf"(?<=\d)\s(?=(?:{UNITS})(?!\w))|(?<=±)\s|(?<=µeV)\s(?=nm\b)")
Rows = dict[str, list[str]]  # by their labels; the heading has an empty one


def in_digits(value: float, form: str) -> str:
    """A large number is written out.

    >>> in_digits(61_012, ".3g"), in_digits(2.5e-6, ".2g"), in_digits(1e12, ".3g")
    ('61,000', '2.5e-06', '1e+12')
    """
    text = format(value, form)
    return f"{float(text):,.0f}" if "e+" in text and abs(value) < 1e8 else text


def with_error(value: float, error: float | None, form: str) -> str:
    """An error that is too small for the value's digits keeps one of its own.

    >>> with_error(1207.2, 18.4, ".0f"), with_error(70.1, 0.37, ".0f"), with_error(70.1, None, ".0f")
    ('1207 ± 18', '70 ± 0.4', '70')
    """
    if not error:
        return in_digits(value, form)
    return f"{in_digits(value, form)} ± {in_digits(error, form if float(format(error, form)) else '.1g')}"


def glued(text: str) -> str:
    """For a page: a number stays on the line of its unit, and of its error."""
    return BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", text)


def trust(models: list[str]) -> str:
    uses = (f"{model} for {use}" for model in models if (use := find_model(model).trusted_for))
    return f"Trust {'; '.join(uses)}."


def aligned(rows: Rows, spell: Callable[[str], str], alike: bool = True) -> list[str]:
    """`spell` says how the terminal will write a text, so that the columns stay in line.

    They can be `alike` in width.
    """
    rows = {spell(label): list(map(spell, cells)) for label, cells in rows.items()}
    left, widths = (
        max(map(len, rows)),
        [3 + max(map(len, column)) for column in zip_longest(*rows.values(), fillvalue="")],
    )
    widths = [max(widths)] * len(widths) if alike else widths
    return [f"  {label:{left}}{''.join(map(str.rjust, cells, widths))}".rstrip() for label, cells in rows.items()]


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
