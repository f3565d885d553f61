"""The layout of a profile, whose rows are points or layers."""

import re

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.reading.formats.table import Table
from wigglewell.reading.layout import germanium, rows
from wigglewell.reading.layout import vocabulary as v
from wigglewell.reading.layout.axis import Axis, find_axis, has_length, length_unit
from wigglewell.reading.layout.evidence import Field, fields_of, listed, named, only, the_rest
from wigglewell.reading.layout.roles import Layout, Missing, Unit, Use
from wigglewell.reading.options import Reading, Remarks

BY_ELIMINATION = "it is the one column that is left"


def _surely_position(fields: list[Field], reading: Reading) -> list[Field]:
    """A column 'x' is the position, unless another column is. Then it is the x of Si(1−x)Ge(x)."""
    if reading.z_column is not None:
        return named(fields, reading.z_column, "--z-column")
    bare_axes = [one for one in fields if len(one.words) == 1 and one.says(v.POSITIONS[0] | {"x"})]
    if len(bare_axes) > 1 or any(one.is_length for one in fields):
        return []
    return [one for one in bare_axes if one.words == {"x"}]


def _of_two(first: Field, second: Field, axis: Axis | None, content: list[Field]) -> tuple[Axis | None, list[Field]]:
    """A column that names nothing is what the other one is not. If neither does, the first is the position."""
    if not axis and not first.names_something and content != [first]:
        axis = Axis([first], "position", BY_ELIMINATION if content else "it is the first of two")
    elif not axis and not second.names_something and content == [first]:
        axis = Axis([second], "position", BY_ELIMINATION)
    if axis and not content:
        position, other = (first, second) if axis.fields[0] is first else (second, first)
        if not other.names_something and (other.name.startswith("column ") or not position.names_something):
            content = [other]
    return axis, content


def _main_columns(table: Table, reading: Reading) -> tuple[Axis, list[Field], str]:
    """The axis, the Ge content, and the reason for the latter."""
    fields = fields_of(table)
    if len(filled := [one for one in fields if one.sample]) < 2:
        raise Missing("it holds only one list of numbers: a profile needs positions and Ge contents (--delimiter)")
    if len(table) < 3:
        raise Missing("it holds fewer than three rows of a position and a Ge concentration (--delimiter)")
    content, reason = germanium.find_content(fields, _surely_position(fields, reading), reading)
    axis = find_axis(fields, content, reading)
    if len(filled) == 2:
        axis, content = _of_two(filled[0], filled[1], axis, content)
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
    if not one.says(v.ROUGHNESS):
        raise WigglewellError(
            f"{one.name!r} does not say how an interface's width is defined. Name it 'Roughness (nm)' if it is a "
            "Gaussian's standard deviation, or keep the interfaces abrupt with --interpolation steps"
        )
    unit = length_unit(one, None, of_thickness, "(--interpolation steps leaves it out)")
    return [one.as_use("roughness", "it is named so", "--interpolation steps", unit)]


def _is_label(one: Field) -> bool:
    if one.is_numeric:
        return one.says(v.NAMES | {"layer"}) and not one.column.is_axis and one.counts_rows
    return one.sample[0].lower() not in v.ANSWERS


def _check_the_unused(axis: Axis, unused: list[Field], reading: Reading, remarks: Remarks) -> None:
    if across := [one for one in unused if one.column.is_axis]:
        raise WigglewellError(
            f"Ge is a map, with {listed(across)} as a further dimension. Average over that, or keep one line"
        )
    varying = [one for one in unused if len(set(one.sample)) > 1]
    doubtful = [one for one in varying if set(map(str.lower, one.sample)) <= v.ANSWERS.keys()]
    if axis.role != "position" and not reading.interpolation:
        doubtful += [one for one in unused if one.is_numeric and one.is_length]
    elif 3 * len(np.unique(axis.fields[0].values)) <= len(axis.fields[0].values):  # a map, written row by row
        doubtful += [one for one in varying if has_length(one) and not one.is_ordered]
    if doubtful:
        remarks.warnings.append(f"These columns are left out, and could change what the rows mean: {listed(doubtful)}.")
    if others := [one for one in unused if one.is_numeric and one not in doubtful]:
        remarks.notes.append(f"These columns are left out: {listed(others)}.")


def propose(table: Table, remarks: Remarks, reading: Reading, plain: bool = False) -> Layout:
    """With `plain`, a position that states no unit is in nm."""
    table = rows.only_germanium(table, remarks)
    axis, content, reason = _main_columns(table, reading)
    if axis.role == "position":
        kept = rows.without_footer(table, axis.fields[0], remarks)
    else:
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
    free = [one for one in fields if one not in (*axis.fields, *content, axis.beside)]
    if axis.role == "position":
        uses += germanium.error_uses(content)
    else:
        uses += _repeats(free) + ([] if reading.interpolation else _roughness(free, length))
    rest = the_rest(fields, uses, _is_label)
    _check_the_unused(axis, [fields[use.column.index] for use in rest if use.role == "unused"], reading, remarks)
    return Layout(table, uses + rest)
