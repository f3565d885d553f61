"""Figure 7: every design in the plane of ν and σ."""

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wigglewell.report.plots.looks import is_built_in, look
from wigglewell.report.plots.style import GREY, NU, OF_THE_RUNS, PAGE, SIGMA, new_figure, spread_of_runs

HALF_DETERMINISTIC = 0.7014  # ν/σ at Q = 1/2, which is ζ = 0.3507


def points(ax: Axes, table: xr.Dataset, filled: bool = True) -> None:
    for name in table.design.values:
        one, style = table.sel(design=name), look(name, table.design.values)
        face, label = (style.colour, style.label) if filled else ("white", None)
        spread_of_runs(ax, one, style.colour)
        marker = {"marker": style.marker, "color": style.colour, "mfc": face, "ms": 5 if is_built_in(name) else 7}
        ax.plot(one.nu_ueV, one.sigma_ueV, ls="", label=label, clip_on=False, **marker)
    if "run" in table.dims:
        ax.plot([], [], "+", color=GREY, ms=9, label=OF_THE_RUNS)


def plane(ax: Axes) -> None:
    """Label the axes and mark where disorder dominates. Call it after the data is drawn."""
    right, top = 1.07 * ax.dataLim.x1, 1.12 * ax.dataLim.y1
    ax.fill_betweenx([0, top], 0, [0, HALF_DETERMINISTIC * top], color="0.92", lw=0, zorder=0)
    ax.plot(
        [0, HALF_DETERMINISTIC * top], [0, top], "--", color=GREY, lw=0.8, label="$Q = 1/2$; grey: disorder dominates"
    )
    ax.set(xlabel=NU, ylabel=SIGMA, xlim=(0, right), ylim=(0, top))


def draw(table: xr.Dataset) -> Figure:
    figure = new_figure(0.85 * PAGE, 3.2)
    ax = figure.subplots()
    points(ax, table)
    plane(ax)
    figure.legend(loc="outside right center")
    return figure
