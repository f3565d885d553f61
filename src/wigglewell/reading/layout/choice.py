"""Which of a file's tables is meant."""

from collections.abc import Callable
from textwrap import indent

from wigglewell.errors import WigglewellError, choices
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.formats.table import Table, Tables
from wigglewell.reading.layout.roles import Layout, Missing


def _tried(make: Callable[[], Table], propose: Callable[[Table, Remarks], Layout], said: Remarks) -> Layout:
    try:
        table = make()
    except WigglewellError as error:
        raise Missing(str(error)) from None
    said.warnings += table.warnings
    return propose(table, said)


def choose_layout(
    tables: Tables, sheet: str | None, propose: Callable[[Table, Remarks], Layout], remarks: Remarks, example: str = ""
) -> Layout:
    """That of the named table, or of the only one that has the columns that are needed.

    Where none has, the error shows the `example` of a table that would do.
    """
    would_do = f". A table such as this would do:\n{indent(example, '    ')}" if example else ""
    if sheet is not None and list(tables) != [""]:
        if sheet not in tables:
            raise WigglewellError(f"--sheet {sheet!r} is not in the file. {choices(sheet, tables)}")
        tables = {sheet: tables[sheet]}
    if not tables:
        raise WigglewellError(f"it holds no list of numbers{would_do}")
    said = {name: Remarks() for name in tables}
    outcomes: dict[str, Layout | WigglewellError] = {}
    for name, make in tables.items():
        try:
            outcomes[name] = _tried(make, propose, said[name])
        except WigglewellError as error:
            outcomes[name] = error
    possible = [name for name, found in outcomes.items() if not isinstance(found, Missing)]
    sure = [name for name, found in outcomes.items() if isinstance(found, Layout) and found.is_named]
    if len(sure or possible) > 1:
        raise WigglewellError(f"the tables {', '.join(map(repr, possible))} all hold numbers: choose one with --sheet")
    if not possible and len(tables) > 1:
        raise WigglewellError(
            "; ".join(f"in {name!r}, {error}" for name, error in list(outcomes.items())[:5]) + would_do
        )
    name = (sure or possible or list(tables))[0]
    is_placed = len(tables) > 1 or name.startswith("group")
    if isinstance(layout := outcomes[name], WigglewellError):
        cause = f"{layout}{would_do}" if isinstance(layout, Missing) else str(layout)
        raise WigglewellError(f"in {name!r}, {cause}" if is_placed else cause)
    if is_placed:
        remarks.notes.append(f"The data is the table {name!r} (--sheet).")
    if unclear := [other for other in possible if isinstance(outcomes[other], WigglewellError)]:
        remarks.warnings.append(f"The table {unclear[0]!r} is left out, but could be the one that you mean (--sheet).")
    remarks.notes += said[name].notes
    remarks.warnings += said[name].warnings
    remarks.layout = layout.described()
    return layout
