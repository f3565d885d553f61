"""Several wafers side by side: their stacks, their distributions, and their guarantees against the shear."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wigglewell.physics.models import without_sampling
from wigglewell.report.plots.looks import OWN_COLOURS, literal
from wigglewell.report.plots.style import GE, GREY, PAGE, Z, letter, new_figure

Curves = Mapping[str, Mapping[str, Sequence[float]]]  # by the wafers' names
COLOURS = ("#004488", "#EE7733", "#228833", "#AA3377", *OWN_COLOURS[:3], "#000000")
OF_A_WIDTH = {
    "guaranteed_ueV": ("guarantee", "splitting (µeV)"),
    "highest_field_mv_nm": ("holds its electron to", "field (mV/nm)"),
    "level_spread_meV": ("level spread", "spread (meV)"),
    "t2_star_us": ("dephasing", "T2* (µs)"),
}
IN_A_ROW = 5
LEGEND_WIDTH = 110  # characters


def _style(number: int) -> dict[str, Any]:
    return {"color": COLOURS[number % len(COLOURS)], "ls": ("-", "--", ":")[number // len(COLOURS) % 3]}


def _short(name: str, most: int = 28) -> str:
    return literal(name if len(name) <= most else f"…{name[1 - most :]}")


def stacks(wafers: Curves) -> Figure:
    """Growth runs upwards."""
    rows, columns = math.ceil(len(wafers) / IN_A_ROW), min(len(wafers), IN_A_ROW)
    figure = new_figure(min(PAGE, 1 + 2.2 * max(columns, 1.6)), 3.0 * rows)
    axes = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    richest = 100 * max(max(curves["recipe"]) for curves in wafers.values())
    reach = max(max(curves["z_nm"]) for curves in wafers.values())
    for number, (name, curves) in enumerate(wafers.items()):
        ax, z = axes.flat[number], [-reach, *curves["z_nm"], reach]
        recipe, crystal, density = (np.pad(curves[key], 1, "edge") for key in ("recipe", "crystal", "density"))
        ax.fill_betweenx(z, 100 * recipe, color="0.85", lw=0, label="layers as ordered")
        ax.plot(100 * crystal, z, color=_style(number)["color"], label="crystal as grown")
        ax.plot(richest * density / density.max(), z, color="k", ls=":", lw=0.9, label="electron's density")
        ax.set(title=_short(name, 22), xlabel=GE, xlim=(0, 1.05 * richest), ylim=(-reach, reach))
    for ax in axes.flat[len(wafers) :]:
        ax.set_visible(False)
    for ax in axes[:, 0]:
        ax.set_ylabel(f"height {Z}")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _needs(ax: Axes, records: Sequence[Mapping[str, Any]], is_upright: bool) -> None:
    for need in dict.fromkeys(record["threshold_ueV"] for record in records):
        (ax.axvline if is_upright else ax.axhline)(need, color=GREY, lw=1, ls="--", label=f"need, {need:.4g} µeV")


def _model_of_the_guarantee(record: Mapping[str, Any]) -> str:
    """A model that has none builds on one that has."""
    return record["model"] if record["guaranteed_ueV"] is not None else without_sampling(record["model"])


def splittings(wafers: Curves, records: Sequence[Mapping[str, Any]]) -> Figure:
    """`records` are the wafers' evaluations as JSON, in the same order."""
    figure = new_figure(PAGE, 3.1)
    spread, sheared = figure.subplots(1, 2)
    for number, ((name, curves), record) in enumerate(zip(wafers.items(), records, strict=True)):
        energies, label = curves["energy_ueV"], f"{_short(name)} ({record['model']})"
        spread.plot(energies, 1e4 * np.gradient(curves["chance_below"], energies), label=label, **_style(number))
        sheared.plot(100 * np.array(curves["shear"]), curves["guaranteed_ueV"], **_style(number))
        error = record.get("sampling_errors", {}).get("guaranteed_ueV")
        sheared.errorbar(
            100 * record["shear"], curves["own_guarantee_ueV"], error, fmt="o", ms=4, color=_style(number)["color"]
        )
    _needs(spread, records, is_upright=True)
    _needs(sheared, records, is_upright=False)
    orbital = 1e3 * min(record["orbital_energy_mev"] for record in records)
    if sheared.get_ylim()[1] > orbital / 2:  # the mean is about twice the guarantee
        marked = [*(one["own_guarantee_ueV"][0] for one in wafers.values()), *(one["threshold_ueV"] for one in records)]
        sheared.set_ylim(top=max(orbital / 2, 1.25 * max(marked)))
    spread.set(xlabel="valley splitting (µeV)", ylabel="dots (% per 100 µeV)", xlim=(0, None), ylim=(0, None))
    sheared.set(xlabel="shear (%)", ylabel="guaranteed splitting (µeV)", ylim=(0, None), xmargin=0)
    others = {_model_of_the_guarantee(one) for one in records} - {one["model"] for one in records}
    letter([spread, sheared], ["all dots, as planned", " ".join(["the", *others, "guarantee against the shear"])])
    handles, labels = spread.get_legend_handles_labels()
    columns = min(len(labels), LEGEND_WIDTH // (max(map(len, labels)) + 8))
    figure.legend(handles, labels, loc="outside lower center", ncols=columns)
    figure.set_figheight(2.95 + 0.15 * math.ceil(len(labels) / columns))
    return figure


def widths(rows: Sequence[Mapping[str, float]], needed_ueV: float) -> Figure:
    """A plain well's guarantee and its prices, with a row for each width."""
    figure = new_figure(PAGE, 2.3)
    axes = figure.subplots(1, len(OF_A_WIDTH), sharex=True)
    for ax, (key, (_, label)) in zip(axes, OF_A_WIDTH.items(), strict=True):
        ax.plot([row["width_ml"] for row in rows], [row[key] for row in rows], "o-", ms=3, color=COLOURS[0])
        ax.set(xlabel="width (monolayers)", ylabel=label)
    axes[0].axhline(needed_ueV, color=GREY, lw=1, ls="--")
    axes[1].axhline(max(row["worst_field_mv_nm"] for row in rows), color=GREY, lw=1, ls="--")
    for ax in axes:
        ax.set_ylim(bottom=0)
    letter(list(axes), [title for title, _ in OF_A_WIDTH.values()])
    return figure
