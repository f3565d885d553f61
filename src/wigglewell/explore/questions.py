"""What each view asks, as a value that follows from the state. Equal questions have equal answers."""

import asyncio
import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import wigglewell as ww
from wigglewell.explore import numbers
from wigglewell.explore.entries import MODEL, MODELS, OF_A_CHIP, OF_A_WAFER, OF_THE_QUBITS, flags_of, values_of
from wigglewell.explore.markup import Number
from wigglewell.explore.sources import Upload, temporary_folder
from wigglewell.explore.state import CHIP, SETUP_FILE, WAFER, Data, State
from wigglewell.explore.work import Progress, Word, in_thread, run_command
from wigglewell.physics.models import AVERAGED, REAL_ATOMS
from wigglewell.reading.options import OF_A_FORMAT
from wigglewell.recommending.recommendation import REPORT, SUMMARY
from wigglewell.report.side_by_side import gathered
from wigglewell.workflow.workspace.layout import readme_order

EVERYTHING, QUBIT = "All numbers, in every model", "What it does to the qubit"
PAUSE_S = 0.6  # after which a slider seems to be at rest, and slower numbers are solved
PREFIXED = tuple(f"--{key}" for key in OF_A_FORMAT)  # for the wafer, `fit` has these with a prefix
FOLDER = "order"


class Solvable(Protocol):
    @property
    def busy(self) -> str:
        """What the page says meanwhile."""

    async def solve(self, progress: Progress) -> Any: ...


@dataclass(frozen=True)
class WaferQuestion:
    data: Data
    setup: Upload
    model: str

    @classmethod
    def of(cls, state: State, data: Data | None = None) -> "WaferQuestion":
        """A setup's model that samples would take minutes at each move of a slider, so the averaged one stands in."""
        data, model = data or state.inputs[WAFER].to_solve, state.setup.get(MODEL)
        values_of(OF_A_WAFER, data.corrections)
        return cls(data, state.setup_file, model if model in MODELS else AVERAGED)

    @property
    def source(self) -> Upload:
        return self.data.source.apart_from(self.setup)

    @property
    def flags(self) -> list[str]:
        return flags_of(OF_A_WAFER, self.data.corrections)

    @property
    def command(self) -> list[Word]:
        return ["evaluate", self.source, "--setup", self.setup, "--model", self.model, *self.flags]

    @property
    def busy(self) -> str:
        return f"Solving {self.source.name}. After an installation, the model is first compiled for half a minute."

    def evaluated(self) -> ww.Evaluation:
        with temporary_folder() as folder:
            reading, setup = ww.Reading(**values_of(OF_A_WAFER, self.data.corrections)), folder.put(self.setup)
            return ww.evaluate(folder.put(self.source), setup=setup, model=self.model, reading=reading)

    def _with_all_that_is_shown_at_once(self) -> ww.Evaluation:
        """An evaluation is solved when it is first read, which must not be on the page's own thread."""
        found = self.evaluated()
        _ = found.guaranteed_ueV, found.warnings_so_far, found.verdict_so_far, found.meets_threshold
        return found

    async def solve(self, progress: Progress) -> ww.Evaluation:
        return await in_thread(self._with_all_that_is_shown_at_once)


class Details(NamedTuple):
    verdict: str
    warnings: list[str]
    further: list[Number]
    of_the_qubit: list[Number]
    record: dict[str, Any] | None


@dataclass(frozen=True)
class DetailsQuestion:
    """What follows once the sliders rest."""

    wafer: WaferQuestion
    opened: frozenset[str]
    found: ww.Evaluation = field(compare=False)
    busy = ""

    def _details(self) -> Details:
        return Details(
            verdict=self.found.verdict,
            warnings=[*self.found.warnings_so_far, *self.found.cautions],
            further=numbers.asked_for(self.found),
            of_the_qubit=numbers.of_the_qubit(self.found) if QUBIT in self.opened else [],
            record=self.found.to_dict(for_a_table=True) if EVERYTHING in self.opened else None,
        )

    async def solve(self, progress: Progress) -> Details:
        await asyncio.sleep(PAUSE_S)
        return await in_thread(self._details, is_a_detail=True)


class FittedChip(NamedTuple):
    printed: str
    fit: Any
    layout: list[dict[str, Any]]
    conditions: str  # of the wafer


@dataclass(frozen=True)
class ChipQuestion:
    data: Data
    setup: Upload
    flags: list[str]
    wafer: WaferQuestion | None

    @classmethod
    def of(cls, state: State) -> "ChipQuestion":
        data = state.inputs[CHIP].to_solve
        flags = [*flags_of(OF_THE_QUBITS, state.qubits), *flags_of(OF_A_CHIP, data.corrections)]
        return cls(
            data,
            state.setup_file,
            flags,
            WaferQuestion.of(state, state.inputs[WAFER].data) if state.is_comparing else None,
        )

    @property
    def source(self) -> Upload:
        return self.data.source.apart_from(self.setup, *([self.wafer.source] if self.wafer else []))

    @property
    def command(self) -> list[Word]:
        words: list[Word] = ["fit", self.source, "--setup", self.setup, *self.flags]
        if not self.wafer:
            return words
        flags = (
            word.replace("--", "--profile-", 1) if word.startswith(PREFIXED) else word for word in self.wafer.flags
        )
        return [*words, "--profile", self.wafer.source, *flags]

    @property
    def busy(self) -> str:
        return f"Fitting {self.source.name}{', and testing each model against it' if self.wafer else ''}…"

    async def solve(self, progress: Progress) -> FittedChip:
        with temporary_folder() as folder:
            printed = await run_command([*self.command, "--json", "-o", "fit.nc"], folder, progress)
            fit = await in_thread(ww.load, folder.outputs / "fit.nc")
        conditions = (
            numbers.subject(self.wafer.source.name, await in_thread(self.wafer.evaluated)) if self.wafer else ""
        )
        return FittedChip(printed, fit, json.loads(printed)["layout"], conditions)


class Offer(NamedTuple):
    """One recipe's files, and its evaluation for the chart."""

    recipe: Upload
    sheet: Upload | None
    found: ww.Evaluation


class ShortList(NamedTuple):
    """`record` has the keys of `recommend --json`."""

    record: dict[str, Any]
    report: Upload
    setup: Upload
    offers: dict[str, Offer]
    command: list[Word]

    @classmethod
    def in_folder(cls, folder: Path) -> "ShortList":
        record, offers = json.loads((folder / SUMMARY).read_text(encoding="utf-8")), {}
        for name in (one["name"] for one in record["candidates"]):
            sheet = Upload(f"{name}_sheet.html", (folder / f"sheets/{name}.html").read_bytes())
            offers[name] = Offer(Upload.of(path := folder / f"{name}.csv"), sheet, ww.evaluate(path))
        setup = Upload.of(folder / SETUP_FILE)
        return cls(record, Upload.of(folder / REPORT), setup, offers, ["recommend", "--setup", setup, "-o", FOLDER])


@dataclass(frozen=True)
class SearchQuestion:
    """Without a setup, it asks for the stored list of the README."""

    setup: Upload | None

    @property
    def busy(self) -> str:
        return (
            "Searching for plain wells and slabs, which takes under a minute." if self.setup else "Opening the example…"
        )

    async def solve(self, progress: Progress) -> ShortList:
        if not self.setup:
            return await in_thread(ShortList.in_folder, readme_order())
        with temporary_folder() as folder:
            await run_command(["recommend", "--setup", self.setup, "--model", AVERAGED, "-o", FOLDER], folder, progress)
            return await in_thread(ShortList.in_folder, folder.outputs / FOLDER)


@dataclass(frozen=True)
class CheckQuestion:
    """What do real atoms say of the recipes that a search has listed for this setup?"""

    setup: Upload | None
    listed: ShortList = field(compare=False)
    busy = "Real atoms check each recipe of the list. That takes about half a minute for each."

    async def solve(self, progress: Progress) -> ShortList:
        listed = self.listed
        recipes = [offer.recipe for offer in listed.offers.values()]
        command: list[Word] = ["evaluate", *recipes, "--setup", listed.setup, "--model", REAL_ATOMS, "--report", REPORT]
        with temporary_folder() as folder:
            printed = json.loads(await run_command([*command, "--json"], folder, progress))
            report = Upload.of(folder.outputs / REPORT)
        found = dict(zip(listed.offers, printed if len(recipes) > 1 else [printed], strict=True))
        passing = [name for name, one in found.items() if one["meets_threshold"]]
        choice = listed.record["choice"] if listed.record["choice"] in passing else next(iter(passing), None)
        headline = f"With real atoms, {choice} meets your need." if choice else "With real atoms, none meets your need."
        record = listed.record | {
            "model": REAL_ATOMS,
            "choice": choice,
            "meets_need": bool(choice),
            "reasons": [headline, *(f"{name}: {one['verdict']}" for name, one in found.items())],
            "candidates": [one | {"name": name} for name, one in found.items()],
            "warnings": list(gathered(found, "warnings")),
        }
        offers = {name: offer._replace(sheet=None) for name, offer in listed.offers.items()}  # the report has new ones
        return ShortList(record, report, listed.setup, offers, command)
