"""What real atoms do to ν, σ and the guarantee, well by well."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from wigglewell.report.plots.looks import literal
from wigglewell.report.plots.style import GREY, PAGE, letter, new_figure

COLOUR = "#332288"
PANELS = {"nu": "deterministic ν", "sigma": "disorder σ", "guaranteed": "guaranteed"}
LEAST_UEV = 5.0  # the ratio of two smaller values says nothing


def draw(wells: xr.Dataset) -> Figure:
    count = wells.sizes["name"]
    figure = new_figure(PAGE, 1.0 + 0.24 * count)
    axes, rows = figure.subplots(1, len(PANELS), sharey=True), np.arange(count)
    for ax, name in zip(axes, PANELS, strict=True):
        averaged, real, error = (
            wells[f"{name}_{part}_ueV"].values for part in ("atomistic", "real_atoms", "sampling_error")
        )
        shown = (averaged > LEAST_UEV) & ((wells.kind != "chip").values | (name != "guaranteed"))
        ax.axvline(1, color="0.7", lw=0.8)
        ax.errorbar(
            (real / averaged)[shown], rows[shown], xerr=(error / averaged)[shown], fmt="o", ms=3.5, color=COLOUR
        )
        for row in rows[shown]:
            text = f"{averaged[row]:.0f} → {real[row]:.0f}"
            ax.text(1.02, row, text, transform=ax.get_yaxis_transform(), va="center", size=6.5, color=GREY)
        ax.set_xlabel("real / averaged")
    axes[0].set_yticks(rows, [literal(name) for name in wells.name.values])
    axes[0].set_ylim(count - 0.5, -0.5)
    letter(list(axes), [f"{title} (µeV)" for title in PANELS.values()])
    return figure
