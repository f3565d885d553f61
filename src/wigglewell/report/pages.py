"""Wafers side by side, and their report: one HTML page that holds its figures and its style."""

import base64
import html
import io
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wigglewell.report.dossier import Dossier
from wigglewell.report.sheet import Sheet
from wigglewell.report.side_by_side import comparison_rows, gathered
from wigglewell.report.table import ShownTable, glued
from wigglewell.storage.atomic import write_text
from wigglewell.storage.outputs import MARK
from wigglewell.version import __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DOTS_PER_INCH = 170
CODE = re.compile(r"`([^`]{1,60})`|(?<![\w-])(--[a-z][a-z-]{0,30})")  # a command or a flag


def _picture(figure: "Figure") -> str:
    figure.savefig(picture := io.BytesIO(), format="png", dpi=DOTS_PER_INCH)
    return f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}"


def _with_code(text: str) -> str:
    """As HTML, in which no line breaks within a command or a flag."""
    return CODE.sub(r"<code>\1\2</code>", html.escape(glued(text)))


def _filled(**context: Any) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: glued(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["as_a_file"] = lambda text: f"data:text/csv;base64,{base64.b64encode(text.encode()).decode()}"
    environment.filters["as_a_table"] = lambda rows: ShownTable.of(rows).html()
    environment.filters["with_code"] = _with_code
    return environment.get_template("pages.html.j2").render(version=__version__, mark=MARK, **context)


def _conditions(dossiers: Sequence[Dossier]) -> dict[str, list[str]]:
    """Each once. One that does not hold for all wafers names its own."""
    by_name = {one.name: {key: [text] if text else [] for key, text in one.conditions.items()} for one in dossiers}
    return {key: texts for key in dossiers[0].conditions if (texts := list(gathered(by_name, key)))}


def report_html(
    dossiers: Sequence[Dossier],
    opening: Sequence[str] = (),
    limits: Sequence[str] = (),
    widths: Sequence[dict[str, float]] = (),
) -> str:
    """`opening` are the sentences of a recommendation, and `limits` are those that it was held to.

    `widths` has a row for each width of a plain well.
    """
    import matplotlib as mpl

    from wigglewell.report.plots import wafers

    records, curves = {one.name: one.record for one in dossiers}, {one.name: one.curves for one in dossiers}
    with mpl.rc_context():
        pictures = [_picture(wafers.stacks(curves)), _picture(wafers.splittings(curves, list(records.values())))]
        if widths:
            pictures.append(_picture(wafers.widths(widths, dossiers[0].record["threshold_ueV"])))
    return _filled(
        title="What to grow" if opening else "What these wafers give" if len(dossiers) > 1 else "What this wafer gives",
        opening=opening,
        conditions=_conditions(dossiers) | ({"Limits": list(limits)} if limits else {}),
        rows=comparison_rows(records),
        records=records,
        pictures=pictures,
        widths=widths,
        sheets={one.name: one.sheet for one in dossiers if one.sheet},
        warnings=list(gathered(records, "warnings")),
        assumptions=list(gathered(records, "assumptions")),
    )


def sheet_html(sheet: Sheet, name: str) -> str:
    return _filled(title=f"A sheet for the grower: {name}", records={}, sheets={name: sheet})


def save_sheet(sheet: Sheet, name: str, path: str | Path) -> None:
    """As its table in CSV, or whole as a page or as text."""
    suffix = Path(path).suffix.lower()
    if suffix == ".html":
        write_text(path, sheet_html(sheet, name))
    else:
        write_text(path, sheet.csv if suffix == ".csv" else f"{sheet.text()}\n{MARK} {__version__}.\n")
