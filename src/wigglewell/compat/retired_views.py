"""What the page's views of release 0.3 were made of, for programs that import it."""

import io
import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import wigglewell as ww
from wigglewell.explore.markup import Number
from wigglewell.explore.numbers import card
from wigglewell.explore.sources import Source, temporary_folder
from wigglewell.explore.view import Download
from wigglewell.explore.work import Word

DESIGN_FILE, RECIPE_FILE, RECIPE = "recipe.nc", "recipe.csv", "Download the recipe"
DESIGN = "Download the design"
TARGET_HELP = "Real atoms often give less than is designed, so check the recipe with them."
NO_LIMIT = "Leave it empty for no limit."
UNCHECKED = "This model averages each plane of atoms, so check it with real atoms before you spend a wafer."
BLUR_HELP = "Leave it at 0 for a measured profile, which is blurred already."
SLIDERS = ("field_mv_nm", "shear", "orbital_energy_mev")
OPTIONAL_COLUMNS = ("error_column", "bound_column")
UNKNOWN_COLUMNS = 20
LARGE = 1e4


@dataclass(frozen=True)
class Wafer:
    """What the controls said at one time, both as objects for the API and as flags. Without `growth`, the file's."""

    source: Source
    device: dict[str, Any]
    growth: dict[str, Any] | None
    reading: dict[str, Any]
    model: str
    flags: list[str]

    def evaluated(self) -> ww.Evaluation:
        growth = None if self.growth is None else ww.Growth(**self.growth)
        with temporary_folder() as folder:
            path, reading = folder.put(self.source), ww.Reading(**self.reading)
            device = ww.Device().changed(self.device)
            found = ww.evaluate(path, device, model=self.model, reading=reading, growth=growth)
        return found

    def as_json(self, found: ww.Evaluation) -> bytes:
        return json.dumps({"file": self.source.name} | found.to_dict(), indent=2).encode()


@dataclass(frozen=True)
class Recipe:
    """A design, with its table of layers as a grower gets it. All numbers are those of that table."""

    request: Sequence[str]  # the command that designed it
    device_flags: Sequence[str]
    design: Any
    files: dict[str, Source]
    found: ww.Evaluation
    warnings: list[str] = field(default_factory=list)

    @property
    def check(self) -> list[Word]:
        return ["evaluate", self.files[RECIPE], "--model", "real_atoms", *self.device_flags]

    @property
    def commands(self) -> list[Sequence[Word]]:
        return [self.request, ["export", DESIGN_FILE, "--recipe", RECIPE_FILE], self.check]


def figure_download(name: str, title: str, result: Any) -> Download:
    """The figure that the command's --plot draws."""

    def draw() -> bytes:
        ww.plot(**{title: result}).savefig(picture := io.BytesIO(), format="png")
        return picture.getvalue()

    return name, draw


def costs(found: ww.Evaluation) -> list[Number]:
    mobility = replace(card(found, "mobility_limit_cm2_Vs"), warnings=[found.mobility_limit_note])
    return [mobility, card(found, "dresselhaus_ueV_nm")]
