"""One landscape of rough interfaces with its dots, beside the distribution of the lowest excitation."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wigglewell.physics.rice import Splitting
from wigglewell.report.plots.looks import look
from wigglewell.report.plots.style import GREY, PAGE, letter, new_figure

COLOUR = "#332288"


def _landscape(ax: Axes, data: xr.Dataset) -> None:
    level = data.landscape_level_meV
    reach = max(float(abs(level).max()), 1e-3)
    mesh = ax.pcolormesh(
        data.column_x, data.column_y, level.T, cmap="RdBu_r", vmin=-reach, vmax=reach, shading="gouraud"
    )
    ax.figure.colorbar(mesh, ax=ax, label="level of the well (meV)")
    ax.plot(0, 0, "+", color="black", ms=9, label="the gates' centre")
    ax.plot(*data.dot_centre_nm[0].values.T, "o", color="black", mfc="white", ms=2.5, mew=0.4, label="a dot, by alloy")
    ax.set(xlabel="$x$ (nm)", ylabel="$y$ (nm)", aspect="equal")
    ax.legend(loc="lower left", frameon=True, framealpha=0.7, edgecolor="none")


def _distribution(ax: Axes, data: xr.Dataset) -> None:
    values, flat = data.excitation_ueV.values.ravel(), Splitting(data.nu_ueV.item(), data.sigma_ueV.item())
    edges = np.linspace(0, 1.05 * max(values.max(), flat.quantile_ueV(0.999)), 61)
    ax.hist(values, edges.tolist(), density=True, color=COLOUR, alpha=0.65, label="dots solved in full")
    fine = np.linspace(0, edges[-1], 401)
    rice = np.diff(flat.chance_below(fine)) / np.diff(fine)
    ax.plot((fine[1:] + fine[:-1]) / 2, rice, color=GREY, label="Rice law, flat interfaces")
    ax.set(xlabel="lowest excitation (µeV)", ylabel="share of dots per µeV", xlim=(0, edges[-1]))
    ax.set_ylim(top=1.25 * ax.get_ylim()[1])
    ax.legend(loc="upper left")


def draw(wafers: Mapping[str, xr.Dataset]) -> Figure:
    figure = new_figure(PAGE, 2.7 * len(wafers))
    axes = figure.subplots(len(wafers), 2, squeeze=False)
    for (left, right), data in zip(axes, wafers.values(), strict=True):
        _landscape(left, data)
        _distribution(right, data)
    parts = ("one landscape", "all landscapes")
    letter(axes.ravel(), [f"{look(name).label}: {part}" for name in wafers for part in parts])
    return figure
