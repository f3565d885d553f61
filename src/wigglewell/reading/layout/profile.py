"""The layout of a profile, whose rows are points or layers."""

import re

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.formats.cells import about_delimiter
from wigglewell.reading.formats.rows import pattern_of
from wigglewell.reading.formats.table import Table
from wigglewell.reading.layout import germanium, rows, vocabulary as v
from wigglewell.reading.layout.axis import Axis, axis_of, find_axis, length_unit
from wigglewell.reading.layout.evidence import Field, fields_of, listed, named, only, the_rest
from wigglewell.reading.layout.omissions import account_for
from wigglewell.reading.layout.roles import Layout, Missing, Unit, Use
from wigglewell.reading.options import Reading

EXAMPLE = "Thickness (nm),Ge (%)\n30,30\n8,0\n30,30"
BY_ELIMINATION = "it is the one column that is left"


def _surely_position(fields: list[Field], reading: Reading) -> list[Field]:
    """A column 'x' is the position, unless another column is. Then it is the x of Si(1−x)Ge(x)."""
    if reading.thickness_column is not None:
        return named(fields, reading.thickness_column, "--thickness-column")
    if reading.z_column is not None:
        return named(fields, reading.z_column, "--z-column")
    bare_axes = [one for one in fields if len(one.words) == 1 and one.says(v.POSITIONS[0] | {"x"})]
    if len(bare_axes) > 1 or any(one.is_length for one in fields):
        return []
    return [one for one in bare_axes if one.words == {"x"}]


def _of_two(first: Field, second: Field, axis: Axis | None, content: list[Field]) -> tuple[Axis | None, list[Field]]:
    """A column that names nothing is what the other one is not. If neither does, the first is the position."""
    if not axis and not first.names_something and content != [first]:
        axis = axis_of(first, BY_ELIMINATION if content else "it is the first of two")
    elif not axis and not second.names_something and content == [first]:
        axis = axis_of(second, BY_ELIMINATION)
    if axis and not content:
        position, other = (first, second) if axis.fields[0] is first else (second, first)
        if not other.names_something and (other.name.startswith("column ") or not position.names_something):
            content = [other]
    return axis, content


def _refuse_a_column_for_each_layer(fields: list[Field], reading: Reading) -> None:
    sizes = [one for one in fields if one.is_numeric and "thickness" in one.words]
    is_chosen = reading.z_column is not None or reading.thickness_column is not None
    if len(sizes) > 2 and len({pattern_of(one.text) for one in sizes}) == 1 and not is_chosen:
        raise Missing(
            f"it seems to have one row for each wafer or spot, and a column for each layer: {listed(sizes)}. "
            "Take one wafer, and write one row for each layer"
        )


def _main_columns(table: Table, reading: Reading) -> tuple[Axis, list[Field], str]:
    """The axis, the Ge content, and the reason for the latter."""
    fields = fields_of(table)
    unsplit = about_delimiter(table.preamble.splitlines() + [cell for one in fields for cell in one.sample[:5]])
    if len(filled := [one for one in fields if one.sample]) < 2:
        raise Missing(f"it holds only one list of numbers: a profile needs positions and Ge contents{unsplit}")
    if len(table) < 3:
        raise Missing(f"it holds fewer than three rows of a position and a Ge concentration{unsplit}")
    _refuse_a_column_for_each_layer(fields, reading)
    content, reason = germanium.find_content(fields, _surely_position(fields, reading), reading)
    axis = find_axis(fields, content, reading)
    has_header = any(one.column.title for one in fields)
    beside_labels = [one for one in filled if one.is_numeric or one in content]
    if content and not has_header and len(beside_labels) == 3 and not axis:  # the numbers state what the names do
        content, beside_labels = [], [one for one in beside_labels if one.is_numeric]
    if len(pair := filled if has_header or len(filled) == 2 else beside_labels) == 2:
        axis, content = _of_two(pair[0], pair[1], axis, content)
    missing = []
    if not axis or axis.fields[0] in content:
        timed = "the axis is sputter time, so a depth calibration (the sputter rate) is missing"
        is_timed = any(one.says(v.TIME) for one in fields)
        missing.append(timed if is_timed else "no column names a position such as depth or z")
    if not content:
        raw = [one for one in fields if one.measure in v.NEEDS_CALIBRATION]
        missing.append((raw and germanium.objection(raw[-1], reading)) or "no column names the Ge concentration")
    elif cause := germanium.objection(content[0], reading):
        missing.append(cause)
    if missing or not axis:
        raise Missing(
            f"{', and '.join(missing)}. The columns are {listed(fields)}. "
            "If calibrated ones are among them, give --z-column and --ge-column"
        )
    return axis, content, reason or BY_ELIMINATION


def _repeats(free: list[Field]) -> list[Use]:
    """Not a period's length, the rows' numbers or a refractive index."""
    for one in free:
        counts = [cell.strip("x× ") for cell in one.sample]
        if one.says(v.REPEATS) and not one.length and counts and all(re.fullmatch(r"[\d.,e+]+", c) for c in counts):
            is_index = one.words == {"n"} and (one.values % 1).any()
            if not (is_index or (len(one.values) == len(one.table) and (abs(np.diff(one.values)) == 1).all())):
                return [one.as_use("repeats", "it is named as a count of repetitions")]
    return []


def _roughness(free: list[Field], of_thickness: Unit) -> list[Use]:
    found = [one for one in free if one.is_numeric and one.says(v.ROUGHNESS | v.INTERFACE)]
    if not (found := [one for one in found if not (one.species or one.scale)]):
        return []
    one = only(found, "roughness", "your editor: keep one")
    is_logistic = bool(re.search(v.FOUR_TAU, one.text))
    if not (one.says(v.ROUGHNESS) or is_logistic):
        raise WigglewellError(
            f"{one.name!r} does not say how an interface's width is defined. Name it 'Roughness (nm)' if it is a "
            "Gaussian's standard deviation, or '4τ (nm)' if it is that. "
            "Else keep the interfaces abrupt with --interpolation steps"
        )
    unit = length_unit(one, None, of_thickness, "(--interpolation steps leaves it out)")
    return [one.as_use("four tau" if is_logistic else "roughness", "it is named so", "--interpolation steps", unit)]


def _is_label(one: Field) -> bool:
    if one.is_numeric:
        return one.says(v.NAMES | {"layer"}) and not one.column.is_axis and one.counts_rows
    return one.sample[0].lower() not in v.ANSWERS


def _refuse_several_profiles(axis: Axis, rest: list[Field]) -> None:
    if across := [one for one in rest if one.column.is_axis and one.is_numeric]:
        raise WigglewellError(
            f"Ge is a map, with {listed(across)} as a further dimension. Average over that, or keep one line"
        )
    position = axis.fields[0].numbers
    for one in rest if axis.role == "position" else ():
        if 2 <= len({*one.sample, *one.column.texts[:50]}) <= rows.MOST_KINDS and (
            not one.is_numeric or not one.stated_unit
        ):
            kinds, kind_of_row = np.unique(one.column.texts, return_inverse=True)
            series = [position[kind_of_row == kind] for kind in range(min(len(kinds), rows.MOST_KINDS))]
            shared = min(part.max() for part in series) - max(part.min() for part in series)
            is_one_profile = axis.fields[0].is_ordered and 2 * len(np.unique(position)) > len(position)
            if shared > 0.3 * np.ptp(position) and not is_one_profile:
                raise WigglewellError(
                    f"it seems to hold several profiles, with several rows for a position. The column {one.name!r} "
                    f"tells them apart, as {', '.join(kinds[:8])}. Keep the rows of one, in a copy of the file"
                )


def propose(table: Table, remarks: Remarks, reading: Reading, plain: bool = False) -> Layout:
    """With `plain`, a position that states no unit is in nm."""
    table = rows.only_germanium(rows.only_one_wafer(table, reading.wafer, remarks), remarks)
    axis, content, reason = _main_columns(table, reading)
    if axis.role == "position":
        kept = rows.without_footer(table, axis.fields[0], remarks)
    else:
        if axis.role == "thickness" and (whole := rows.with_written_layers(axis.fields[0], content[0])) is not table:
            axis, content, reason = _main_columns(table := whole, reading)
        kept = rows.only_layers(table, axis.fields[-1], content[0], remarks)
    if kept is not table:
        axis, content, reason = _main_columns(table := kept, reading)

    first, fields = axis.fields[0], content[0].fields
    advice = "(--length-unit nm, angstrom, um or ml)"
    if not (reading.direction or first.says(v.HABIT["depth"] | v.HABIT["height"] | v.POSITIONS[0])):
        advice += ", nor whether it runs along growth or down from the surface (--direction height or depth)"
    length = length_unit(first, reading.length_unit, Unit("nm", 1.0, "arrays are in nm") if plain else None, advice)
    share = germanium.content_unit(content, reading, remarks)
    germanium.check_totals(content, share, remarks)
    remarks.notes.append(
        f"{'Position' if axis.role == 'position' else 'Thickness'} is {listed(axis.fields)}, in {length.name}, "
        f"and Ge is from {listed(content)} (--z-column, --length-unit, --ge-column)."
    )

    uses = [one.as_use(axis.role, axis.reason, "--z-column, --length-unit", length) for one in axis.fields]
    role = "Ge" if len(content) == 1 else "Ge isotope" if content[0].isotope else "Ge at an end"
    if role == "Ge at an end" and axis.role == "position":
        only(content, "Ge concentration", "--ge-column")
    uses += [one.as_use(role, reason, "--ge-column, --ge-unit", share) for one in content]
    if axis.beside:
        uses.append(axis.beside.as_use("order", "it is the position of each layer", "--direction"))
    uses += [one.as_use("label", "it repeats the thickness in monolayers") for one in axis.repeated]
    free = [one for one in fields if one not in (*axis.fields, *content, axis.beside, *axis.repeated)]
    if axis.role == "position":
        uses += germanium.error_uses(content)
    else:
        uses += _repeats(free) + ([] if reading.interpolation else _roughness(free, length))
    rest = the_rest(fields, uses, _is_label)
    _refuse_several_profiles(axis, [fields[use.column.index] for use in rest])
    layout = Layout(table, uses + rest)
    account_for(layout, reading, remarks)
    return layout
