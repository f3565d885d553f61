"""A grower's sheet: the whole wafer as a table, with what it needs, what it should give, and how to accept it."""

import csv
import io
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wigglewell.guarantee.allowances import Allowance, Allowances
from wigglewell.guarantee.runs import USUAL_ERROR_NM
from wigglewell.parameters import options_of
from wigglewell.physics.constants import MONOLAYER, RECIPE_DECIMALS
from wigglewell.physics.models import AVERAGED
from wigglewell.physics.stack import BEND, Stack, resolving
from wigglewell.physics.surroundings import Surroundings
from wigglewell.predict.evaluation import Evaluation
from wigglewell.predict.predictions import Prediction
from wigglewell.report import acceptance
from wigglewell.report.table import ITEM, Rows, ShownTable
from wigglewell.storage.comments import condition_lines, reactor_lines
from wigglewell.storage.export import mark_line

NEARLY_WHOLE = 0.005  # monolayers, which is what a profile's grid leaves in doubt
KEPT = 0.9  # of its own guarantee, for a wafer that has no need to be held to


def _either_way(down: float, up: float) -> str:
    return f"{'−' if down else ''}{down:g} to {'+' if up else ''}{up:g}"


class Layer(NamedTuple):
    """Its number is that in a recipe's file. The buffer has the number 0."""

    layer: int
    name: str
    thickness_nm: float
    ge_fraction: float
    allowance: Allowance | None = None

    @property
    def allowed(self) -> list[str]:
        """By how much its thickness in nm and its Ge in percentage points may be off."""
        if not (one := self.allowance):
            return ["", ""]
        of_the_thickness = "" if one.thinner_nm is None else _either_way(one.thinner_nm, one.thicker_nm or 0.0)
        return [of_the_thickness, _either_way(100 * one.less_ge, 100 * one.more_ge)]


@dataclass(frozen=True)
class Sheet:
    """It holds only plain text and numbers. `sections` has the sentences under each heading."""

    rows: Rows
    sections: dict[str, list[str]]
    csv: str

    def standing_alone(self, assumptions: list[str], warnings: list[str]) -> "Sheet":
        """With the caveats of its numbers, which a report gives once for all its wafers."""
        caveats = {"Assumed": [*self.sections.get("Assumed", []), *assumptions], "Warnings": warnings}
        return replace(self, sections=self.sections | {heading: texts for heading, texts in caveats.items() if texts})

    def text(self, spell: Callable[[str], str] = str) -> str:
        lines = ["The wafer in growth order", *ShownTable.of(self.rows).lines(spell)]
        for heading, sentences in self.sections.items():
            lines += [heading, *map(ITEM.fill, sentences)]
        return "\n".join(lines)


def flat_layers(found: Evaluation) -> Stack | None:
    """Its recipe's layers, if it has abrupt ones that are not graded."""
    stack = None if found.is_grown else Stack.of(found.recipe)
    return stack if stack and abs(np.diff(stack.ge)).max() < BEND else None


def _tidy(length_nm: float) -> float:
    count = length_nm / MONOLAYER
    return round(round(count) * MONOLAYER if abs(count - round(count)) < NEARLY_WHOLE else length_nm, 5)


def _names(levels: list[float]) -> Iterator[str]:
    counts = {"Si": 0, "SiGe": 0}
    for ge in levels:
        counts[material := "SiGe" if ge else "Si"] += 1
        yield f"{material} well" if len(levels) == 1 else f"{material} layer {counts[material]} of the well"


def _layers(stack: Stack, substrate_ge: float, around: Surroundings, allowances: Allowances) -> list[Layer]:
    levels = (stack.ge[:, 0].clip(0, 1).round(RECIPE_DECIMALS) + 0.0).tolist()
    names = ["lower barrier", *_names(levels[1:-1]), "spacer"]
    sizes = [around.lower_barrier_nm, *map(_tidy, stack.thicknesses), around.spacer_nm]
    grown = [
        Layer(i + 1, name, float(size), ge, allowances.of(i))
        for i, (name, size, ge) in enumerate(zip(names, sizes, levels, strict=True))
    ]
    cap = [Layer(len(grown) + 1, "Si cap", float(around.cap_nm), 0.0)] if around.cap_nm else []
    return [Layer(0, "relaxed buffer", float(around.buffer_nm), float(substrate_ge)), *grown, *cap]


def _rows(layers: list[Layer]) -> Rows:
    rows = {"": ["nm", "monolayers", "Ge (%)", "may be off (nm)", "Ge may be off (points)"]}
    for one in layers:
        is_thin = bool(one.allowance and one.allowance.thinner_nm is not None)
        count = one.thickness_nm / MONOLAYER
        sizes = [f"{one.thickness_nm:.2f}", f"{count:.4g}" if is_thin else f"{count:.0f}"]
        rows[f"{one.layer:2} {one.name}"] = [*sizes, f"{100 * one.ge_fraction:.5g}", *one.allowed]
    return rows


def _csv(layers: list[Layer], comments: Iterable[str]) -> str:
    """An allowance is text, so that no reader takes it for a thickness or for an error bar."""
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(["layer", "name", "thickness_nm", "thickness_ml", "ge_fraction", "remark"])
    for one in layers:
        of_the_thickness, of_the_ge = (allowed.replace("−", "-") for allowed in one.allowed)
        allowed = [f"{of_the_thickness} nm"] * bool(of_the_thickness) + [f"{of_the_ge} points of Ge"] * bool(of_the_ge)
        remark = f"may be off by {' or '.join(allowed)}" if allowed else ""
        count = round(one.thickness_nm / MONOLAYER, 2)
        table.writerow([one.layer, one.name, one.thickness_nm, f"{count:g}", one.ge_fraction, remark])
    return "\n".join(["# Layers in growth order: the first is nearest the substrate", *comments, text.getvalue()])


def _floor(found: Evaluation, averaged: Prediction) -> tuple[float, str]:
    """What the averaged planes must guarantee for one run, and what that stands for."""
    planned, needed = found.chosen.part("as_planned").splitting_ueV, found.statistics.needed_ueV
    if planned >= needed > 0:
        return needed * averaged.as_planned.splitting_ueV / planned, f"the need of {needed:.4g} µeV"
    return KEPT * averaged.as_planned.splitting_ueV, f"{100 * KEPT:g} % of its planned guarantee"


def _of_the_errors(layers: list[Layer], kept: str, scale: float, found: Evaluation) -> list[str]:
    worst = max(layers, key=lambda one: one.allowance.loss_ueV if one.allowance else -1.0)
    assert worst.allowance
    return [
        f"Layer {worst.layer} matters most. An error of {USUAL_ERROR_NM:g} nm in it costs up to "
        f"{scale * worst.allowance.loss_ueV:.0f} µeV of the guarantee.",
        "The last two columns are for one layer alone, with all others as planned. "
        f"Within them the wafer keeps {kept}. "
        "They hold the largest errors that were tried and found harmless, with Ge in percentage points. "
        "They do not cover your other limits, nor the doubt that arises if a larger splitting nears a further state.",
        acceptance.covered_errors(found.tolerances),
    ]


def _assumed(found: Evaluation, above_nm: float) -> Iterator[str]:
    around = found.request.surroundings
    if guessed := [
        one.flag for key, one in options_of(Surroundings).items() if not found.request.is_given(f"surroundings.{key}")
    ]:
        yield (
            "Some thick layers have only common thicknesses, which do not change the splitting "
            f"({', '.join(map(str, guessed))})."
        )
    depth = around.cap_nm + around.spacer_nm + above_nm
    if found.request.structure and abs(depth - found.request.structure.depth_nm) > 0.1 * depth:
        planned = found.request.structure.depth_nm
        yield f"The well lies {depth:.0f} nm deep, but its shear was computed for {planned:g} nm."


def sheet_of(found: Evaluation, status: str | None = None) -> Sheet:
    """`found` has `flat_layers`, and its model is the atomistic one or builds on it."""
    stack, averaged, around = flat_layers(found), found.predictions[AVERAGED], found.request.surroundings
    assert stack and isinstance(averaged, Prediction)
    floor, kept = _floor(found, averaged)
    crystal = stack.crystal(resolving(found.recipe.grid, found.growth), found.growth)
    allowances = Allowances(replace(averaged.worst_case, profile=crystal, near=None), stack, found.growth, floor)
    layers = _layers(stack, found.device.strain.substrate_ge, around, allowances)

    bottom = _tidy(stack.edges[0] + found.recipe.grid.half_width) - found.recipe.grid.half_width
    bottom -= around.buffer_nm + around.lower_barrier_nm
    record = replace(found.record, status=status) if status else found.record
    comments = [
        mark_line(found.recipe, bottom, bottom + sum(one.thickness_nm for one in layers)),
        *reactor_lines(found.growth),
        *condition_lines(record, averaged.guarantee.splitting_ueV),
    ]
    scale = found.chosen.part("as_planned").splitting_ueV / (averaged.as_planned.splitting_ueV or np.inf)
    sections = {
        "How far each layer may be off": _of_the_errors(layers, kept, scale, found),
        "What it needs from the device": acceptance.needs(found),
        "What it should give": acceptance.promises(found),
        "What to measure to accept it": acceptance.measurements(found, stack),
        "Assumed": list(_assumed(found, stack.edges[-1])),
    }
    return Sheet(
        _rows(layers), {heading: texts for heading, texts in sections.items() if texts}, _csv(layers, comments)
    )
