"""Figure 2: a profile as the plain well plus what the optimiser adds."""

from collections.abc import Mapping

import xarray as xr
from matplotlib.figure import Figure

from wigglewell.report.plots.looks import look
from wigglewell.report.plots.style import GE, PAGE, Z, around_well, letter, new_figure


def draw(designs: Mapping[str, xr.Dataset]) -> Figure:
    name, design = next(iter(designs.items()))
    design, colour = around_well(design), look(name).colour
    full = 100 * design.ge_fraction
    base = 100 * design.get("base_ge_fraction", 0 * full)
    figure = new_figure(PAGE, 2.1)
    axes = figure.subplots(1, 3, sharex=True, sharey=True)
    for ax, curve, shade in zip(axes, (base, full - base, full), ("k", colour, colour), strict=True):
        ax.plot(design.z, curve, color=shade)
        ax.fill_between(design.z, curve, color=shade, alpha=0.15, lw=0)
        ax.set_xlabel(Z)
    axes[2].plot(design.z, base, "k--", lw=0.8)
    axes[0].set_ylabel(GE)
    letter(axes, [r"plain well $X_\mathrm{QW}$", "modification $x$", r"profile $X = X_\mathrm{QW} + x$"])
    return figure
