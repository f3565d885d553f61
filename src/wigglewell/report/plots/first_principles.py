"""Each model's gap in each superlattice, beside that of LDA."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from wigglewell.physics.models import MODELS
from wigglewell.report.plots.style import PAGE, model_colour, new_figure

LEAST_MEV = 0.2  # a gap that symmetry forbids is left out
MARKERS = "s^o"


def draw(table: xr.Dataset) -> Figure:
    table = table.isel(superlattice=(table.lda_meV > LEAST_MEV).values)
    rows = np.arange(table.sizes["superlattice"])
    figure = new_figure(PAGE, 1.0 + 0.24 * len(rows))
    ax = figure.subplots()
    ax.plot(table.lda_meV, rows, "|", color="black", ms=13, mew=1.8, label="LDA")
    for i, model in enumerate(MODELS):
        ax.plot(table[f"{model}_meV"], rows + 0.12 * (i - 1), MARKERS[i % 3], ms=4, color=model_colour(i), label=model)
    names = zip(table.description.values, table.shear.values, table.cutoff_ha.values, strict=True)
    ax.set_yticks(rows, [f"{name}, shear {100 * shear:g} %, {cutoff:g} Ha" for name, shear, cutoff in names])
    ax.set(xscale="log", xlabel="gap between the valleys (meV)", ylim=(len(rows) - 0.5, -0.5))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.grid(axis="y", color="0.92")
    figure.legend(loc="outside upper right", ncols=len(MODELS) + 1)
    return figure
