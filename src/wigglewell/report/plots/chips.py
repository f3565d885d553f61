"""Measured means beside each model's range, and the Ge in the well that would reconcile the two."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from wigglewell.report.plots.looks import literal
from wigglewell.report.plots.style import GREY, PAGE, letter, model_colour, new_figure

STEP = 0.2  # between the bars of one chip, whose rows are 1 apart


def _row(chip: int, model: int, models: int) -> float:
    return chip + (model + 1 - models / 2) * STEP * 3 / models


def _measured(ax: Axes, chips: xr.Dataset, rows: np.ndarray) -> None:
    means, is_bound = chips.mean_ueV.values, chips.singlet_triplet.values > 0
    ax.hlines(rows, *chips.mean_interval_ueV.values.T, color="k", lw=0.8)
    ax.vlines(means, rows, rows + 3.5 * STEP, color="k", lw=0.5, ls=":")
    for chosen, marker, label in ((~is_bound, "o", "measured, with 90 % interval"), (is_bound, ">", "a lower bound")):
        if chosen.any():
            ax.plot(means[chosen], rows[chosen], marker, color="k", ms=4, label=label)


def _inferred(ax: Axes, row: float, low: float, high: float, colour: str) -> None:
    """A missing upper end is open."""
    if np.isnan(low):
        ax.text(
            0.99, row, "none would", color=GREY, va="center", ha="right", size=6, transform=ax.get_yaxis_transform()
        )
        return
    ax.plot([low, high], [row, row], color=colour, lw=4, solid_capstyle="projecting", clip_on=False)
    if np.isnan(high):
        ax.plot(low, row, ">", color=colour, clip_on=False)
    text = f"over {low:.2g}" if np.isnan(high) else f"{low:.2g} to {high:.2g}"
    ax.annotate(text, (np.fmax(low, high), row), (6, 0), textcoords="offset points", va="center", size=6)


def draw(chips: xr.Dataset) -> Figure:
    count, models = chips.sizes["chip"], chips.sizes["model"]
    figure = new_figure(PAGE, 1.0 + 0.65 * count)
    means, ge = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    _measured(means, chips, first := np.arange(count) - 1.5 * STEP)
    for j, model in enumerate(chips.model.values):
        one, rows = chips.sel(model=model), [_row(i, j, models) for i in range(count)]
        means.hlines(rows, *one.mean_range_ueV.values.T, color=model_colour(j), lw=4, label=model)
        for row, (low, high) in zip(rows, 100 * one.inferred_ge_in_well.values, strict=True):
            _inferred(ge, row, low, high, model_colour(j))
    ge.plot(100 * chips.ge_in_well, first, "s", color="k", mfc="w", ms=4, clip_on=False, label="Ge as published")
    stacks = zip(chips.chip.values, chips.well_width_nm.values, 100 * chips.ge_in_well.values, strict=True)
    means.set_yticks(range(count), [f"{literal(name)}\n{width:g} nm, {share:g} % Ge" for name, width, share in stacks])
    means.set(xscale="log", xlabel="mean splitting (µeV)", ylim=(count - 0.5, -0.5))
    means.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    ge.set(xlabel="uniform Ge in the well (%)", xlim=(0, 1.3 * ge.dataLim.x1 + 0.1))
    for ax in (means, ge):
        ax.hlines(np.arange(count - 1) + 0.5, 0, 1, color="0.9", lw=0.6, transform=ax.get_yaxis_transform())
    letter([means, ge], ["no shear, and nothing fitted", "inferred: Ge that would close the gap"])
    figure.legend(loc="outside lower center", ncols=6, columnspacing=1.2)
    return figure
