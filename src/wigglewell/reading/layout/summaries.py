"""The rows of a list that sum it up. Both their whole label and their value say so."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.formats.cells import is_word
from wigglewell.reading.formats.table import Table
from wigglewell.reading.layout.evidence import fields_of
from wigglewell.reading.layout.rows import without

STATISTICS: dict[str, Callable[[Array], Any]] = {
    "average|avg|mean|mittelwert": np.mean,
    "median|50 ?%": np.median,
    "[27]5 ?%": lambda values: np.quantile(values, [0.25, 0.75]),
    r"st\W*d?\W*(dev)?|standard deviation|s\.?d|σ|sigma": lambda values: [values.std(), values.std(ddof=1)],
    r"st\W*d?\W*err|standard error|sem?": lambda values: values.std() / np.sqrt([len(values), len(values) - 1]),
    "var|variance": lambda values: [values.var(), values.var(ddof=1)],
    "min(imum)?": np.min,
    "max(imum)?": np.max,
    "range": np.ptp,
    "total|sum|count|n": lambda values: [values.sum(), len(values)],
}
FURTHER_WORDS = r"(\W+(of|the|all|values?|dots|deviation|splittings?|e_?vs?|[uμm]ev|\(.*\)|wafer \w+))*\W*"


def _statistic_in(table: Table, row: int) -> Callable[[Array], Any] | None:
    cells = [column.texts[row].lower() for column in table.columns if isinstance(column.cells, list)]
    words = [cell for cell in cells if cell[:1] and not cell[-1].isdigit()]
    named = (name for name in STATISTICS for cell in words if re.fullmatch(rf"\W*({name}){FURTHER_WORDS}", cell))
    return STATISTICS.get(next(named, ""))


def _agrees(table: Table, row: int, labelled: dict[int, Callable[[Array], Any]]) -> bool:
    """Whether a number of the row is that statistic of all dots, or of the block above it. No number agrees too."""
    is_dot = ~np.isin(np.arange(len(table)), list(labelled))
    end = max(np.flatnonzero(is_dot[:row]), default=0)
    start = max((other for other in labelled if other < end), default=0)
    fields = [one for one in fields_of(table) if one.is_numeric and np.isfinite(one.numbers[row])]
    for one in fields:
        digit = 10.0 ** -len(re.split(r"\D", f"{one.column.texts[row]}.")[1])
        is_exact = np.array([text[:1] not in "<>≤≥" for text in one.column.texts])  # a spreadsheet skips the others
        for counted in (is_dot, is_dot & is_exact):
            for part in (slice(None), slice(start, row)):
                values = one.numbers[part][(counted & np.isfinite(one.numbers))[part]]
                if len(values) > 1 and np.isclose(labelled[row](values), one.numbers[row], 2e-3, 0.51 * digit).any():
                    return True
    return not fields


def without_summaries(table: Table, remarks: Remarks) -> Table:
    def is_heading(row: int) -> bool:
        first, *rest = (column.texts[row] for column in table.columns)
        is_a_sentence = is_word(first) and len(first.split()) >= 3 and not first[0].isdigit()
        return not any(rest) and (is_a_sentence or first.lower().startswith(("summary", "stat")))

    labelled = {row: statistic for row in range(len(table)) if (statistic := _statistic_in(table, row))}
    if len(labelled) > len(table) - 3:  # then the word says how the values were found
        return table
    summaries, end = [row for row in labelled if _agrees(table, row, labelled)], len(table)
    while end > 3 and (end - 1 in labelled or is_heading(end - 1)):
        if (end := end - 1) in labelled and end not in summaries:
            raise WigglewellError(
                f"{table.place(end)} is labelled as a summary, but its value is not that of the dots. "
                "Remove the row, or give the dot another name"
            )
    return without(table, sorted({*summaries, *range(end, len(table))}), "a summary", remarks)
