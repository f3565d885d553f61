"""What a finer growth buys: the best ν and ν/σ against the cutoff."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from wigglewell.physics.constants import K_UNIT
from wigglewell.report.plots.looks import look
from wigglewell.report.plots.style import GREY, NU, PAGE, letter, new_figure


def draw(sweep: xr.Dataset) -> Figure:
    figure = new_figure(PAGE, 2.5)
    axes = figure.subplots(1, 2)
    largest, reliable = sweep.sel(goal="max_deterministic"), sweep.sel(goal="reliable")
    curves = (largest.nu_ueV, reliable.nu_ueV / reliable.sigma_ueV)
    styles = look("a_max_deterministic"), look("b_reliable")
    resonance = 2 * sweep.k1.item() / K_UNIT
    for ax, curve, style, label in zip(axes, curves, styles, (NU, r"$\nu / \sigma$"), strict=True):
        ax.plot(sweep.cutoff, curve, marker=style.marker, color=style.colour)
        ax.axvline(resonance, color=GREY, lw=0.6, ls=":")
        ax.text(resonance, 0, " $2k_1$", color=GREY, va="bottom")
        ax.set(xlabel="cutoff $k_c$ ($2π/a_0$)", ylabel=label, xlim=(0, None), ylim=(0, 1.1 * np.max(curve.values)))
    letter(axes, [style.label for style in styles])
    return figure
