"""Evaluated wafers side by side."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from wigglewell.predict.evaluation import Evaluation
from wigglewell.report.dossier import dossier_of, table_record
from wigglewell.report.pages import report_html
from wigglewell.report.side_by_side import comparison_rows, comparison_text, gathered
from wigglewell.report.table import html_page
from wigglewell.storage.atomic import write_text
from wigglewell.storage.outputs import Output, check_outputs


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Several `wafers` by their names. It prints as one table, with a column for each and the verdicts on top."""

    wafers: Mapping[str, Evaluation]

    @cached_property
    def _records(self) -> dict[str, dict[str, Any]]:
        return {name: table_record(found) for name, found in self.wafers.items()}

    def to_dict(self) -> dict[str, dict[str, Any]]:
        """Each wafer's numbers by its name, under the keys of an evaluation."""
        return self._records

    def __repr__(self) -> str:
        return comparison_text(self._records)

    def _repr_html_(self) -> str:
        said = {key: list(gathered(self._records, key)) for key in ("warnings", "assumptions")}
        verdicts = [f"{name}: {record['verdict']}" for name, record in self._records.items()]
        return html_page([comparison_rows(self._records), *verdicts], said | {"layout": []})

    def save(self, path: str | Path, force: bool = False) -> None:
        """Write the report as one HTML file, with the figures, and with a grower's sheet for each table of layers."""
        check_outputs([Output(path, "report")], force=force)
        write_text(path, report_html([dossier_of(name, found) for name, found in self.wafers.items()]))
