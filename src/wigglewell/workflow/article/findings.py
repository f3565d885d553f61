"""Stored results as a template reads them. Whatever a config does not have is None or empty, for the text to test."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from wigglewell.physics.shapes import Shape
from wigglewell.report.plots.looks import is_built_in, name_of
from wigglewell.storage.netcdf import load
from wigglewell.workflow.article import original
from wigglewell.workflow.config.entries import Study
from wigglewell.workflow.config.schema import Config

Row = dict[str, Any]
DESCRIBED = ("published", "converged", "robust", "atomistic", "qubit", "measured")
VISIBLE = 0.01  # the least gain that a table shows
# What each of the paper's objectives seeks: its name in the text, a summary's column, and whether more is better.
MEASURES = {
    "max_deterministic": ("ν", "nu_ueV", True),
    "reliable": ("ν/σ", "ratio", True),
    "min_disorder": ("σ", "sigma_ueV", False),
    "min_deterministic": ("ν", "nu_ueV", False),
    "max_disorder": ("σ", "sigma_ueV", True),
    "max_variance": ("standard deviation", "std_ueV", True),
}


def _rows(path: Path) -> list[Row]:
    texts = dict.fromkeys(("design", "chip", "paper", "ours", "range", "source", "read", "label"), str)
    return pd.read_csv(path, dtype=texts, keep_default_na=False, na_values=[""]).to_dict("records")


@dataclass(frozen=True, eq=False)
class StudyFindings:
    """One study's results, which lie in `folder`."""

    name: str
    config: Config
    folder: Path
    texts: Mapping[str, str] = field(default_factory=dict)

    @property
    def settings(self) -> Study:
        return self.config.studies[self.name]

    @property
    def model(self) -> str:
        """That of the summary's columns that name none."""
        return self.config.assessment_in(self.name).model

    @cached_property
    def departures(self) -> list[str]:
        return original.departures(self.config, self.name)

    @cached_property
    def designs(self) -> dict[str, Row]:
        """The summary's rows, each with its `ratio` ν/σ and its `name` in the figures.

        One of the paper's also has a `label` for a sentence, and a `purpose`.
        """
        rows = _rows(self.folder / "summary.csv") if self.settings.designs else []
        for row in rows:
            name = row["design"]
            own_label = row.get("label")
            is_theirs = original.is_the_papers(name, self.settings.designs.get(name))
            row["label"] = original.DESIGNS[name].name if is_theirs else None
            row["purpose"] = original.DESIGNS[name].purpose if is_theirs else None
            row["name"] = own_label if own_label not in (None, name) else name_of(name) if is_built_in(name) else None
            row["ratio"] = row["nu_ueV"] / row["sigma_ueV"]
            row.setdefault("runs", 1)
        return {row["design"]: row for row in rows}

    def papers(self, name: str) -> Row | None:
        """The row of one of the paper's designs, unless the config has dropped or changed it."""
        row = self.designs.get(name)
        return row if row and row["label"] else None

    @property
    def text(self) -> str:
        """What the user has written of this study, as Markdown."""
        return self.texts.get(self.name, "")

    @cached_property
    def claims(self) -> list[Row]:
        return _rows(self.folder / "claims.csv") if self.settings.claims else []

    @property
    def failures(self) -> list[Row]:
        return [claim for claim in self.claims if claim["verdict"] != "holds"]

    def holds(self, *beginnings: str) -> bool:
        """Whether the claims that begin with these words were checked, and hold."""
        holding = [claim["claim"] for claim in self.claims if claim["verdict"] == "holds"]
        return all(any(claim.startswith(words) for claim in holding) for words in beginnings)

    @cached_property
    def chips(self) -> dict[str, dict[str, Row]]:
        """By chip, and then by model."""
        found: dict[str, dict[str, Row]] = {}
        for row in _rows(self.folder / "chips.csv") if self.settings.chips else []:
            found.setdefault(row["chip"], {})[row["model"]] = row
        return found

    def dataset(self, file: str) -> xr.Dataset:
        return load(self.folder / file)


@dataclass(frozen=True, eq=False)
class Findings:
    """The results of the studies with these `names`, and the part that each of them plays in the text."""

    config: Config
    folder: Path
    names: list[str]
    baseline: Path = Path("results/reference")
    texts: Mapping[str, str] = field(default_factory=dict)  # the user's, by their studies

    @cached_property
    def real_atoms(self) -> dict[str, Row]:
        """The stored check with real atoms, by the wells' names. The default target does not repeat it."""
        stored = self.baseline / "real_atoms/real_atoms.csv"
        return {row["name"]: row for row in _rows(stored)} if stored.is_file() else {}

    @cached_property
    def first_principles(self) -> dict[str, Row]:
        """The stored gaps of density-functional theory, by the superlattices' names."""
        stored = self.baseline / "first_principles/first_principles.csv"
        return {row["superlattice"]: row for row in _rows(stored)} if stored.is_file() else {}

    @cached_property
    def studies(self) -> dict[str, StudyFindings]:
        return {name: StudyFindings(name, self.config, self.folder / name, self.texts) for name in self.names}

    @property
    def paper(self) -> StudyFindings | None:
        """The study that gives the verdict on the paper."""
        return self.studies.get(self.config.paper_study or "")

    @property
    def main(self) -> StudyFindings | None:
        """The study whose designs and figures the text describes."""
        with_designs = (study for study in self.studies.values() if study.settings.designs)
        return self.paper or next(with_designs, None)

    @property
    def own_studies(self) -> list[StudyFindings]:
        """Those with designs that no other section describes."""
        others = (study for name, study in self.studies.items() if name not in DESCRIBED and study is not self.main)
        return [study for study in others if study.settings.designs]

    def gains(self, study: StudyFindings) -> list[Row]:
        """For each of the paper's problems that the main study and this one share, this one's row with the gain."""
        assert self.main
        rows = []
        for name, design in self.main.settings.designs.items():
            before, after = self.main.papers(name), study.papers(name)
            if before and after and design.objective:
                measure, column, more_is_better = MEASURES[design.objective]
                rise = after[column] - before[column]
                is_better = (rise if more_is_better else -rise) > VISIBLE
                values = {"before": before[column], "after": after[column], "is_better": is_better}
                rows.append(after | values | {"measure": measure, "column": column})
        return rows

    @cached_property
    def converged(self) -> StudyFindings | None:
        """A study that solves the main one's problems by the barrier method, if that uses the paper's."""
        if not (self.main and self.main.settings.optimizer.method == "penalty"):
            return None
        for study in self.studies.values():
            has_same_model = study.settings.model == self.main.settings.model
            if study.settings.optimizer.method == "barrier" and has_same_model and self.gains(study):
                return study
        return None

    @property
    def plain_thin(self) -> Row | None:
        """The row of the design of that name, if it still is a well of pure Si that the atomistic model can solve."""
        for study in self.studies.values():
            design, row = study.settings.designs.get("plain_thin"), study.designs.get("plain_thin")
            if (
                design
                and row
                and design.shape == Shape()
                and not design.wiggle_to_budget
                and row["nu_atomistic_ueV"] >= 0
            ):
                return row | {"width_ml": self.config.well_of(design).width_ml}
        return None

    @property
    def qubit(self) -> StudyFindings | None:
        return next((study for study in self.studies.values() if study.settings.qubit), None)

    @property
    def qubit_rows(self) -> list[Row]:
        """Each design's numbers that do not depend on the speed, with its `label` in the figure."""
        assert self.qubit
        frame = self.qubit.dataset("qubit.nc").drop_dims(["speed_m_s", "measured_dot"]).to_dataframe()
        return [row | {"label": name_of(name)} for name, row in frame.to_dict("index").items()]

    @property
    def measured(self) -> list[StudyFindings]:
        return [study for study in self.studies.values() if study.settings.chips]
