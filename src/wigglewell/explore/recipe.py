"""The second view: what should I grow?"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import panel as pn

import wigglewell as ww
from wigglewell.design.problem import Problem
from wigglewell.explore import numbers
from wigglewell.explore.charts import StackChart
from wigglewell.explore.controls import Control, Form, control, device_controls
from wigglewell.explore.markup import Number, folded, html, pane, side_by_side
from wigglewell.explore.sources import Source, temporary_folder
from wigglewell.explore.view import Takeaways, View, as_download, figure_download
from wigglewell.explore.work import Latest, Progress, Word, in_thread, run_command
from wigglewell.parameters import options_of
from wigglewell.physics.constants import MONOLAYER
from wigglewell.storage.export import layers
from wigglewell.workspace.layout import readme_recipe

DESIGN_FILE, RECIPE_FILE = "recipe.nc", "recipe.csv"
RECIPE, DESIGN, FIGURE = "Download the recipe", "Download the design", "Download the figure"
TARGET_HELP = "Real atoms often give less than is designed, so check the recipe with them."
NO_LIMIT = "Leave it empty for no limit."
UNCHECKED = "This model averages each plane of atoms, so check it with real atoms before you spend a wafer."


def _request_controls() -> dict[str, Control]:
    """They begin at the settings of the stored example."""
    problem, growth = options_of(Problem), options_of(ww.Growth)
    blur = replace(growth["interdiffusion_nm"], slider=(0.08, 1, 0.005))  # layers need some
    return {
        "blur": control(blur, value=0.3),
        "target": control(problem["target_ueV"], TARGET_HELP, value=1400.0),
        "segregation": control(growth["segregation_nm"]),
        "width": control(options_of(ww.Well)["width_ml"]),
        "mobility": control(problem["min_mobility_cm2_Vs"], NO_LIMIT),
        "beta": control(problem["max_dresselhaus_ueV_nm"], NO_LIMIT),
    }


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


def _recipe_of(path: Path, request: Sequence[str], device_flags: Sequence[str]) -> Recipe:
    design = ww.load(path)
    with temporary_folder() as folder:
        table = folder.outputs / RECIPE_FILE
        found = ww.export(design, recipe=table)["recipe"]
        files = {RECIPE: Source.of(table), DESIGN: Source(DESIGN_FILE, path.read_bytes())}
    _ = found.guaranteed_ueV, found.dresselhaus_ueV_nm  # solved now, and not on the page's own thread
    said = [*design.attrs.get("warnings", "").splitlines(), *found.warnings_so_far]
    if design.status == "not converged":
        said.append("The optimiser has not converged, so a better recipe may exist.")
    return Recipe(request, device_flags, design, files, found, list(dict.fromkeys(said)))


def _with_real_atoms(record: dict[str, Any], target_ueV: float) -> Number:
    value, warnings = record["guaranteed_ueV"], [text for text in record["warnings"] if "real" in text]
    if value < target_ueV:
        warnings.insert(0, f"This is below the {target_ueV:g} µeV of the design. If you need more, raise the target.")
    shown = f"{value:.0f} ± {record['guaranteed_sampling_error_ueV']:.0f}"
    meaning = f"This comes from {record['cells']} cells of random, relaxed atoms. The ± is one standard error."
    return Number("Guaranteed with real atoms", shown, "µeV", numbers.of_model(record["model"]), meaning, warnings)


def _layer_rows(edges: Any, fractions: Any) -> list[list[str]]:
    """From the top down, as the stack is drawn, and numbered in the order of growth."""
    rows = [
        [str(number), f"{thickness / MONOLAYER:.0f}", f"{thickness:.3f}", f"{100 * ge:.4g}"]
        for number, (thickness, ge) in enumerate(zip(np.diff(edges), fractions, strict=True))
    ]
    rows[0][:3], rows[-1][:3] = ["lower barrier", "", ""], ["upper barrier", "", ""]
    return [["Layer", "Monolayers", "Thickness (nm)", "Ge (%)"], *reversed(rows)]


class RecipeView(View):
    title = "What should I grow?"
    hides_result_on_error = False  # it took minutes, and its heading says what it is for

    def __init__(self, work: Latest) -> None:
        super().__init__(work)
        self._recipe: Recipe | None = None
        self._is_begun = False
        self._request = Form(**_request_controls())
        self._device = Form(**device_controls())
        self.forms = self._request, self._device
        graded_help = "Otherwise each layer is pure Si or the barriers' alloy, as a shutter makes it."
        self._graded = replace(control(options_of(Problem)["layers"]), help=graded_help)
        self._design = pn.widgets.Button(label="Design the recipe", color="primary", margin=0, on_click=self._on_design)
        self._check = pn.widgets.Button(label="Check with real atoms", margin=0, on_click=self._on_check)
        self._numbers, self._table, self._stack = pane(), pane(), StackChart()
        self._takeaways = Takeaways(RECIPE, DESIGN, FIGURE)
        stack = side_by_side(self._stack.pane, self._table, least_width=300, gap=28)
        self.results.objects = [self._numbers, self._check, stack, self._takeaways.layout()]

    def layout(self) -> pn.FlexBox:
        first = [*self._request.layouts("blur"), *self._device.layouts("shear"), *self._request.layouts("target")]
        limits = self._request.layouts("mobility", "beta", "width", "segregation")
        more = folded("More settings", self._graded.layout(), *limits, *self._device.other_layouts("shear"))
        return self.arranged([*first, self._design, more])

    def _command(self) -> list[str]:
        kind = self._graded.words or ["--shutter"]
        return [
            "optimize",
            "--model",
            "atomistic",
            *kind,
            *self._request.words(),
            *self._device.words(),
            "-o",
            DESIGN_FILE,
        ]

    def opened(self) -> None:
        if self._is_begun:
            return
        self._is_begun, request, flags = True, self._command(), self._device.words()

        async def job(_: Progress) -> Recipe:
            return await in_thread(_recipe_of, readme_recipe(), request, flags)

        self.start(job, self._show, busy="Opening the stored example…", patience_s=0.5)

    def _on_design(self, _: Any) -> None:
        if self._request["target"].value is None:
            return self.fail("give the splitting to guarantee")
        request, flags = self._command(), self._device.words()

        async def job(progress: Progress) -> Recipe:
            with temporary_folder() as folder:
                await run_command(request, folder, progress)
                return await in_thread(_recipe_of, folder.outputs / DESIGN_FILE, request, flags)

        busy = "Searching for the least Ge in the atomistic model. This takes from ten seconds to a few minutes."
        self.start(job, self._show, busy=busy)

    def _on_check(self, _: Any) -> None:
        recipe = self._recipe
        assert recipe

        async def job(progress: Progress) -> Number:
            with temporary_folder() as folder:
                printed = await run_command([*recipe.check, "--json"], folder, progress)
            return _with_real_atoms(json.loads(printed), recipe.design.target_ueV.item())

        busy = "Solving cells of random, relaxed atoms on all cores. This takes a minute or two."
        self.start(job, partial(self._show_numbers, recipe), busy=busy)

    def _show_numbers(self, recipe: Recipe, checked: Number | None = None) -> None:
        found, design = recipe.found, recipe.design
        heading = (
            f"The recipe for {design.target_ueV.item():g} µeV and a blur of {found.growth.interdiffusion_nm:g} nm, "
            f"{numbers.in_device(found.device)}"
        )
        headline = numbers.guaranteed(found, recipe.warnings, "" if checked else UNCHECKED)
        percent = f"{100 * design.mean_ge_fraction.item():.1f}"
        germanium = Number("Ge in the well", percent, "%", "recipe", "This is the mean over the well's width.")
        leading = [headline, checked] if checked else [headline]
        self._numbers.object = html("numbers", heading, leading, [germanium, *numbers.costs(found)])

    def _show(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self._show_numbers(recipe)
        edges, fractions = layers(recipe.found.recipe, layer_ml=1)
        self._stack.show(edges, fractions, recipe.found)
        self._table.object = html("table", _layer_rows(edges, fractions), "layers")
        downloads = {label: as_download(file) for label, file in recipe.files.items()}
        self._takeaways.offer(
            recipe.commands, downloads | {FIGURE: figure_download("recipe.png", "recipe", recipe.design)}
        )
