"""Rows and paragraphs, laid out for a terminal or as HTML."""

import html
import re
import textwrap
from collections.abc import Callable, Sequence
from itertools import chain, repeat, zip_longest
from typing import Any, NamedTuple

import numpy as np

from wigglewell.physics.constants import MONOLAYER, Array
from wigglewell.physics.models import find_model

ITEM = textwrap.TextWrapper(100, "  - ", "    ", break_on_hyphens=False)
PARAGRAPH = textwrap.TextWrapper(100, "  ", "  ", break_on_hyphens=False)
UNITS = r"%|±|[µmn]?eV|µs|[nµ]m|mV/nm|cm²/Vs|m/s|[MG]Hz|GPa|T|monolayers"
BEFORE_A_UNIT = re.compile(rf"(?<=\d)\s(?=(?:{UNITS})(?!\w))|(?<=±)\s|(?<=µeV)\s(?=nm\b)")
MOST_COLUMNS = 12
OF_A_COLUMN = {"header": 24, "role": 12, "unit": 16, "reason": 36, "option": 19}  # each with its width
Rows = dict[str, list[str]]  # by their labels; the heading has an empty one


def in_nm(thickness: float) -> str:
    """To a picometre. Six monolayers are 0.8145 nm, which must not round both ways.

    >>> in_nm(0.8145 - 1e-12), in_nm(0.8145 + 1e-12), in_nm(2500.0)
    ('0.815', '0.815', '2500')
    """
    return f"{round(thickness + 1e-7, 3):.10g}"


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


class ShownTable(NamedTuple):
    """Its first row is the heading, and its first column holds the labels.

    A table of texts gives the `widths` at which its columns wrap. In any other, the numbers stand to the right.
    """

    rows: Sequence[Sequence[str]]
    widths: Sequence[int] = ()

    @classmethod
    def of(cls, rows: Rows) -> "ShownTable":
        return cls([[label, *cells] for label, cells in rows.items()])

    def without_its_last_column(self) -> "ShownTable":
        return ShownTable([row[:-1] for row in self.rows], self.widths[:-1])

    def lines(self, spell: Callable[[str], str] = str) -> list[str]:
        """`spell` says how the terminal will write a text, so that the columns stay in line."""

        def parts(cell: str, width: int) -> list[str]:
            text = spell("".join(letter if letter.isprintable() else " " for letter in cell))
            return (
                textwrap.wrap(text, width, max_lines=6, placeholder="...", break_on_hyphens=False) if width else [text]
            )

        rows = (map(parts, row, self.widths or repeat(0)) for row in self.rows)
        lines = [line for row in rows for line in zip_longest(*row, fillvalue="")]
        widths = [max(map(len, column)) for column in zip_longest(*lines, fillvalue="")]
        align, gap = (str.ljust, "  ") if self.widths else (str.rjust, "   ")
        return [gap.join([f"  {line[0]:{widths[0]}}", *map(align, line[1:], widths[1:])]).rstrip() for line in lines]

    def html(self) -> str:
        def cell(text: str, scope: str | None) -> str:
            text = html.escape(glued(text))
            return f'<th scope="{scope}">{text}</th>' if scope else f"<td>{text}</td>"

        def row(cells: Sequence[str], is_heading: bool) -> str:
            scopes = repeat("col") if is_heading else chain(["row"], repeat(None))
            kind = ' class="verdict"' if cells[0].startswith(("meets", "keeps")) else ""
            return f"<tr{kind}>{''.join(map(cell, cells, scopes))}</tr>"

        return f"<table>{''.join(row(cells, number == 0) for number, cells in enumerate(self.rows))}</table>"


def html_page(parts: list[str | Rows], record: dict[str, Any]) -> str:
    """Paragraphs and tables for a notebook, with the record's warnings and assumptions."""
    shown = [*parts, *(f"Warning: {text}" for text in record["warnings"])]
    body = "".join(
        f"<p>{html.escape(part)}</p>" if isinstance(part, str) else ShownTable.of(part).html() for part in shown
    )
    assumed = "".join(f"<li>{html.escape(text)}</li>" for text in record["assumptions"])
    return f"{body}<details><summary>Assumed</summary>{how_read(record['layout']).html()}<ul>{assumed}</ul></details>"


def how_read(layout: Sequence[dict[str, Any]]) -> ShownTable:
    """Return a row for each column of a file. Of a wide file, the unused ones are only counted."""
    shown = [line for line in layout if len(layout) <= MOST_COLUMNS or line["role"] not in ("unused", "label")]
    rows = [[str(line["column"]), *(line[key] or "" for key in OF_A_COLUMN)] for line in shown]
    if hidden := len(layout) - len(shown):
        rows.append(["", f"{hidden} more", "unused", "", "", ""])
    heading = ["", "Header", "Read as", "Unit", "Why", "To change it"]
    return ShownTable([heading, *rows] if layout else [], [4, *OF_A_COLUMN.values()])


def layer_table(edges: Array, fractions: Array) -> ShownTable:
    """Return a recipe's layers in growth order, numbered as in its file."""
    rows = [
        [str(number), f"{thickness / MONOLAYER:.0f}", in_nm(thickness), f"{100 * ge:.5g}"]
        for number, (thickness, ge) in enumerate(zip(np.diff(edges), fractions, strict=True), 1)
    ]
    rows[0][:3], rows[-1][:3] = ["1, lower barrier", "", ""], [f"{len(rows)}, spacer", "", ""]
    return ShownTable([["Layer", "Monolayers", "Thickness (nm)", "Ge (%)"], *rows])
