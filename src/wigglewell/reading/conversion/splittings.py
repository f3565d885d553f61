"""A list of splittings as a sample in µeV."""

import re

import numpy as np

from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import Array
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.conversion.quantities import exact, lengths_nm, refuse, scales
from wigglewell.reading.formats.units import ENERGIES
from wigglewell.reading.layout.roles import Layout
from wigglewell.reading.sample import Sample

PLAUSIBLE_UEV = 1, 10_000  # for the median
OUT_OF_REACH = (
    "is not a number. If the splitting was out of reach, write a bound such as <23 or >400, "
    "since the fit is biased without that dot"
)


def _errors(layout: Layout, rows: Array, values: Array, units_ueV: Array) -> Array:
    """Those of a column of their own, and NaN where it has none."""
    errors = np.full(len(rows), np.nan)
    for use in layout.of("error"):
        is_given = ~use.column.blank[rows]
        found = exact(layout.table, rows[is_given], use)
        if use.unit.measure == "relative":
            size = values[is_given] * scales(layout.table, rows[is_given], use, found, {"%": 0.01})
        else:
            own = scales(layout.table, rows[is_given], use, found, ENERGIES)
            size = np.where(np.isnan(own), units_ueV[is_given], own / layout.of("splitting")[0].unit.multiple)
        refuse(layout.table, rows[is_given], ~(found.values >= 0), use, "is negative, which no error is")
        errors[is_given] = found.values * size / use.unit.multiple
    return errors


def _sides(layout: Layout, rows: Array, in_cells: Array) -> Array:
    for use in layout.of("bound"):
        cells = [use.column.texts[row].lower() for row in rows]
        refuse(
            layout.table, rows, np.array([cell not in use.sides for cell in cells]), use, "is neither true nor false"
        )
        return np.where(in_cells, in_cells, [use.sides[cell] for cell in cells])
    return in_cells


def _positions(layout: Layout, rows: Array) -> Array | None:
    axes = [lengths_nm(layout.table, rows, use) for use in layout.of("position")]
    if axes and not np.ptp(axes, axis=1).max() > 1e-6:
        raise WigglewellError(
            "all values have one position. If they are of different dots, give --position-columns none"
        )
    return np.transpose(axes) if axes else None


def _zeros_as_bounds(values: Array, sides: Array, resolution: float | None, remarks: Remarks) -> tuple[Array, Array]:
    if not (zero := values == 0).any():
        return values, sides
    stated = values[(sides < 0) & ~zero]
    limit = resolution or (np.median(stated) if len(stated) else values[~zero].min())
    source = "as given" if resolution else "as the file's other bounds" if len(stated) else "the smallest other value"
    matters = not (resolution or len(stated)) and limit > np.median(values) / 4
    told = remarks.warnings if matters else remarks.notes
    told.append(f"A zero means below {limit:.4g} µeV, {source} (--resolution).")
    return np.where(zero, limit, values), np.where(zero, -1, sides)


def sample_of(layout: Layout, resolution_ueV: float | None, remarks: Remarks) -> Sample:
    table, (use,) = layout.table, layout.of("splitting")
    if len(rows := np.flatnonzero(~use.column.blank)) < 3:
        raise WigglewellError(
            f"the column {use.column.name!r} holds {len(rows)} value(s), and a fit needs at least three"
        )
    cells = [use.column.texts[row] for row in rows]
    is_text = np.array([not re.search(r"\d|^[#=]", cell) for cell in cells])
    refuse(table, rows, is_text, use, OUT_OF_REACH)
    found = table.entries(use.column, rows)
    refuse(table, rows, found.values < 0, use, "is negative. For one too small to resolve, write 0 or <23")
    refuse(table, rows, ~np.isfinite(found.values), use, "is too large")
    if not table.decimal and any(re.fullmatch(r"\d\d+", cell) for cell in cells):
        is_grouped = np.array([bool(re.fullmatch(r"[1-9]\d?,\d{3}", cell)) for cell in cells])
        refuse(table, rows, is_grouped, use, "has a comma that may group thousands or mark decimals: give --decimal")
    units_ueV = scales(table, rows, use, found, ENERGIES) / use.unit.multiple
    refuse(table, rows, np.isnan(units_ueV), use, "has no unit, unlike the other rows (--unit)")

    values, sides = found.values * units_ueV, _sides(layout, rows, found.sides)
    if len(np.unique(values[(sides == 0) & (values > 0)])) < 2 and not sides.all():
        raise WigglewellError(
            "a fit needs at least two different values that are no bounds or zeros, or else nothing but bounds"
        )
    errors = _errors(layout, rows, values, units_ueV)
    errors = np.where(np.isnan(errors), found.errors * units_ueV, errors)
    values, sides = _zeros_as_bounds(values, sides, resolution_ueV, remarks)
    if max(values.max(), errors.max()) > 1e9 or values.min() < 1e-9:
        raise WigglewellError(
            f"the values run from {values.min():g} to {values.max():g} µeV, which no chip has (--unit)"
        )
    if not PLAUSIBLE_UEV[0] <= np.median(values) <= PLAUSIBLE_UEV[1]:
        remarks.warnings.append(f"The median is {np.median(values):g} µeV, which is unlikely. Check the unit (--unit).")
    beside = [one.column for one in layout.of("label", "position", "error", "bound")]
    is_padded = not beside or all(column.blank[rows[-1] + 1 :].all() for column in beside)
    if blanks := (rows[-1] + 1 if is_padded and len(table.columns) > 1 else len(table)) - len(rows):
        remarks.warnings.append(f"{blanks} row(s) have no value. If those were too small or large, write bounds: <23.")
    return Sample(values, sides, errors, _positions(layout, rows))
