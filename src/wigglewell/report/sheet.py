"""A grower's sheet: the whole wafer as a table, with what it needs, what it should give, and how to accept it."""

import csv
import io
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from wigglewell.guarantee.runs import USUAL_ERROR_NM
from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.rice import Factors
from wigglewell.physics.stack import Stack
from wigglewell.predict.allowances import Allowance, Allowances
from wigglewell.predict.evaluation import Evaluation
from wigglewell.report import acceptance
from wigglewell.report.table import ITEM, PARAGRAPH, Rows, ShownTable, in_nm
from wigglewell.report.wafer_layers import Layer, above_the_well_nm, below_the_well_nm, thickness_of, wafer_layers
from wigglewell.storage.comments import REACTOR, condition_lines, reactor_lines
from wigglewell.storage.export import as_spreadsheet_text, mark_line

OURS = "our suggestion"
Allowed = Mapping[int | None, Allowance]  # by the layers' numbers in the stack


@dataclass(frozen=True)
class Sheet:
    """It holds only plain text and numbers. `sections` has the sentences under each heading."""

    rows: Rows
    sections: dict[str, list[str]]
    csv: str
    opening: list[str] = field(default_factory=list)

    def standing_alone(self, assumptions: list[str], warnings: list[str]) -> "Sheet":
        """With the caveats of its numbers, which a report gives once for all its wafers."""
        caveats = {"Assumed": [*self.sections.get("Assumed", []), *assumptions], "Warnings": warnings}
        return replace(self, sections=self.sections | {heading: texts for heading, texts in caveats.items() if texts})

    def text(self, spell: Callable[[str], str] = str) -> str:
        lines = [
            *map(PARAGRAPH.fill, self.opening),
            "The wafer in growth order",
            *ShownTable.of(self.rows).lines(spell),
        ]
        for heading, sentences in self.sections.items():
            lines += [heading, *map(ITEM.fill, sentences)]
        return "\n".join(lines)


def flat_layers(wafer: Evaluation) -> Stack | None:
    """Its recipe's layers, if it has abrupt ones that are not graded."""
    stack = None if wafer.is_grown else Stack.of(wafer.recipe)
    return stack if stack and stack.is_flat else None


def _outcome(wafer: Evaluation) -> str:
    """One sentence with no comma, so that it stays in one cell of a spreadsheet."""
    need = f"the need of {wafer.statistics.needed_ueV:.4g} µeV"
    if wafer.judged and (missed := wafer.judged.missed):
        lacking = " and ".join(one.requirement.asked for one in missed.values())
        return f"This wafer does not meet {need}. It lacks {lacking}."
    return f"This wafer {'meets' if wafer.meets_threshold else 'cannot be judged against'} {need}."


def _either_way(down: float | None, up: float | None, factor: float = 1.0) -> str:
    if down is None or up is None:
        return ""
    return f"{'−' if down else ''}{factor * down:g} to {'+' if up else ''}{factor * up:g}"


def _allowed(layer: Layer, allowed: Allowed) -> list[str]:
    """Return by how much its thickness in nm and its Ge in percentage points may be off."""
    if not (one := allowed.get(layer.in_stack)):
        return ["", ""]
    return [_either_way(one.thinner_nm, one.thicker_nm), _either_way(one.less_ge, one.more_ge, 100)]


def _ge(layer: Layer, factor: float, between: str) -> str:
    return between.join(dict.fromkeys(f"{factor * end:.6g}" for end in layer.ge))


def _numbered(layers: list[Layer]) -> Iterator[tuple[int, Layer]]:
    """A buffer of ours has the number 0, so that the others keep theirs."""
    return enumerate(layers, 0 if layers[0].is_ours else 1)


def _rows(layers: list[Layer], allowed: Allowed) -> Rows:
    rows = {"": ["nm", "monolayers", "Ge (%)", "aim may be off (nm)", "its Ge (points)"]}
    for number, one in _numbered(layers):
        count = (one.thickness_nm or 0) / MONOLAYER
        sizes = (
            ["any", ""]
            if one.thickness_nm is None
            else [in_nm(one.thickness_nm), f"{count:.4g}" if count < 100 else f"{count:.0f}"]
        )
        rows[f"{number:2} {one.name}{' *' * one.is_ours}"] = [*sizes, _ge(one, 100, " to "), *_allowed(one, allowed)]
    return {label: cells[: None if allowed else 3] for label, cells in rows.items()}


def _csv(layers: list[Layer], allowed: Allowed, comments: Iterable[str]) -> str:
    """An allowance is text, so that no reader takes it for a thickness or for an error bar."""
    text = io.StringIO()
    table = csv.writer(text, lineterminator="\n")
    table.writerow(["layer", "name", "thickness_nm", "thickness_ml", "ge_fraction", "remark"])
    for number, one in _numbered(layers):
        errors = zip(_allowed(one, allowed), ("nm", "points of Ge"), strict=True)
        off = " or ".join(f"{size.replace('−', '-')} {unit}" for size, unit in errors if size)
        remark = ". ".join(filter(None, [OURS * one.is_ours, off and f"the aim may be off by {off}"]))
        sizes = (
            ["", ""] if one.thickness_nm is None else [one.thickness_nm, f"{round(one.thickness_nm / MONOLAYER, 2):g}"]
        )
        table.writerow([number, as_spreadsheet_text(one.name), *sizes, _ge(one, 1, " to "), remark])
    return "\n".join([*comments, text.getvalue()])


def _comments(wafer: Evaluation, stack: Stack, layers: list[Layer], status: str | None) -> Iterator[str]:
    yield f"# {_outcome(wafer)}"
    yield "# Layers in growth order: the first is nearest the substrate"
    if math.isfinite(span := thickness_of(layers)):
        bottom = round(float(stack.edges[0]), 7) - below_the_well_nm(layers)
        yield mark_line(wafer.recipe, bottom, bottom + span)
    yield from reactor_lines(wafer.growth) or [f"# {REACTOR} interdiffusion_nm=0"]
    record = replace(wafer.record, status=status) if status else wafer.record
    yield from condition_lines(record, wafer.solved.guarantee.splitting_ueV)


def _of_the_errors(layers: list[Layer], allowed: Allowed, wafer: Evaluation) -> Iterator[str]:
    losses = {number: allowed[one.in_stack].loss_ueV for number, one in _numbered(layers) if one.in_stack in allowed}
    if len(losses) > 3 and losses[worst := max(losses, key=losses.__getitem__)] >= 1:
        yield f"Layer {worst} matters most. Its error of {USUAL_ERROR_NM:g} nm costs up to {losses[worst]:.0f} µeV."
    yield (
        "The last two columns are on the aim of one layer, with all other aims as planned. Within them the wafer "
        "still meets every requirement. They hold the largest errors that were tried and found harmless."
    )
    yield acceptance.covered_errors(wafer.tolerances)


def _assumed(wafer: Evaluation, stack: Stack, layers: list[Layer]) -> Iterator[str]:
    if any(one.is_ours for one in layers):
        yield f"A layer with a star is not in your file, and is {OURS} (--buffer-nm, --spacer-nm, --cap-nm)."
    depth, structure = above_the_well_nm(layers) + stack.edges[-1], wafer.request.structure
    if structure and abs(depth - structure.depth_nm) > 0.1 * depth:
        yield f"The well lies {depth:.0f} nm deep, but its shear was computed for {structure.depth_nm:g} nm."


def sheet_of(wafer: Evaluation, status: str | None = None) -> Sheet:
    """The `wafer` has `flat_layers`, and its model is the atomistic one or builds on it.

    One that misses the need has no allowances, and nothing to be accepted by.
    """
    stack = flat_layers(wafer)
    assert stack
    layers, allowances = wafer_layers(wafer, stack), None
    if wafer.meets_threshold:
        factors = wafer.real_atoms.factors if wafer.real_atoms else Factors()
        allowances = Allowances(wafer.solved, stack, wafer.guaranteed_ueV, factors)
    allowed: Allowed = {number: allowances.of(number) for number in range(len(stack.ge))} if allowances else {}
    sections = {
        "How far each layer may be off": _of_the_errors(layers, allowed, wafer) if allowed else (),
        "For the vendor": acceptance.for_the_vendor(wafer, allowances),
        "What it needs from the device": acceptance.needs(wafer, allowances),
        "What it should give": acceptance.promises(wafer),
        "What to measure to accept it": acceptance.measurements(wafer, stack, allowances) if allowances else (),
        "Assumed": _assumed(wafer, stack, layers),
    }
    filled = {heading: texts for heading, sentences in sections.items() if (texts := list(sentences))}
    table = _csv(layers, allowed, _comments(wafer, stack, layers, status))
    return Sheet(_rows(layers, allowed), filled, table, [_outcome(wafer), wafer.verdict])
