"""The Pareto front of ν against σ on the comparison map, and some of its profiles."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from wigglewell.report.plots.comparison import plane, points
from wigglewell.report.plots.style import GE, PAGE, Z, around_well, letter, new_figure


def draw(table: xr.Dataset, front: xr.Dataset) -> Figure:
    figure = new_figure(PAGE, 4.8)
    top, bottom = figure.subfigures(2, 1, height_ratios=(2, 1), squeeze=False)[:, 0]
    ax = top.subplots()
    ax.plot(front.nu_ueV, front.sigma_ueV, "k.-", lw=0.8, label="Pareto front, with its points")
    for point, nu, sigma in zip(front.point.values, front.nu_ueV.values, front.sigma_ueV.values, strict=True):
        ax.annotate(str(point), (nu, sigma), xytext=(5, -7), textcoords="offset points", fontsize=6)
    points(ax, table)
    plane(ax)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    shown = np.unique(np.linspace(0, front.sizes["point"] - 1, 5).round().astype(int))
    profiles = bottom.subplots(1, len(shown), sharey=True)
    for profile, point in zip(profiles, shown, strict=True):
        one = around_well(front.isel(point=point), 1.5)
        profile.plot(one.z, 100 * one.ge_fraction, color="k", lw=1)
        profile.set_xlabel(Z)
    profiles[0].set_ylabel(GE)
    letter([ax, *profiles], ["", *(f"point {point}" for point in shown)])
    return figure
