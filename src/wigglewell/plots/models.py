"""Every design's ν under the local and the exact model."""

import xarray as xr
from matplotlib.figure import Figure

from wigglewell.plots.style import GREY, NU, PAGE, look, new_figure


def draw(table: xr.Dataset) -> Figure:
    names = table.design.values
    figure = new_figure(0.8 * PAGE, 0.9 + 0.25 * len(names))
    ax = figure.subplots()
    for row, name in enumerate(names):
        one, colour = table.sel(design=name), look(name).colour
        local, exact = one.nu_local_ueV.item(), one.nu_exact_ueV.item()
        ax.barh(row - 0.19, local, 0.34, color="white", edgecolor=colour, lw=0.8)
        ax.barh(row + 0.19, exact, 0.34, color=colour)
        change = f" ({exact / local - 1:+.0%})" if local > 1 else ""
        ax.text(max(local, exact), row, f"  {local:.0f} → {exact:.0f}{change}", va="center", fontsize=7)
    ax.set_yticks(range(len(names)), [look(name).label for name in names])
    ax.set(xlabel=NU, xlim=(0, 1.35 * ax.dataLim.x1), ylim=(len(names) - 0.5, -0.5))
    ax.set_title("open: the paper's local model; filled: the exact model", loc="left", color=GREY)
    return figure
