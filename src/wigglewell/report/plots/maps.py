"""A parameter map: ν, σ and the lowest stored quantile."""

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wigglewell.report.plots.style import GE, NU, PAGE, SIGMA, Z, letter, new_figure

MOST_PROFILES = 5


def _label(axis: xr.DataArray) -> str:
    units = axis.attrs["units"].replace("2pi/a0", "$2π/a_0$")
    return axis.attrs["long_name"] if units == "1" else f"{axis.attrs['long_name']} ({units})"


def _edges(centres: np.ndarray) -> np.ndarray:
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def _profiles(ax: Axes, view: xr.Dataset) -> None:
    """Draw a few of the best designs along the one axis."""
    (dim,), reach = view.cost.dims, view.well_width_nm.max().item() / 2 + 1
    shown = np.unique(np.linspace(0, view.sizes[dim] - 1, MOST_PROFILES).round().astype(int))
    for place, colour in zip(shown, mpl.colormaps["viridis"](np.linspace(0, 0.85, len(shown))), strict=True):
        one = view.isel({dim: place}).sel(z=slice(-reach, reach))
        ax.plot(one.z, 100 * one.ge_fraction, color=colour, lw=0.9, label=f"{one[dim].item():g}")
    ax.set(xlabel=Z, ylabel=GE)
    ax.legend(title=_label(view[dim]), loc="center left", bbox_to_anchor=(1, 0.5))


def draw(view: xr.Dataset) -> Figure:
    dims = view.point_status.dims
    view = view.sortby(list(dims))
    low = view.quantile_ueV.isel(probability=0)
    panels = {NU: view.nu_ueV, SIGMA: view.sigma_ueV, f"{100 * low.probability.item():g} % quantile (µeV)": low}
    shows_designs = "cost" in view and len(dims) == 1
    figure = new_figure(PAGE, 2.9 if len(dims) > 1 else 4.4 if shows_designs else 2.3)
    mosaic = figure.subplot_mosaic("abc;dee" if shows_designs else "abc", sharey=len(dims) > 1)
    axes = list(mosaic.values())
    if shows_designs:
        panels["cost"] = view.cost
        _profiles(mosaic["e"], view)
    for ax, (title, values) in zip(axes, panels.items(), strict=False):
        ax.set_xlabel(_label(view[dims[0]]))
        for axis, dim in zip((ax.xaxis, ax.yaxis), dims, strict=False):
            if view.sizes[dim] <= 5:
                axis.set_ticks(view[dim].values)
        if len(dims) == 1:
            ax.plot(view[dims[0]], values, "k.-" if values.size < 40 else "k-")
            ax.set_ylabel(title)
            continue
        colours = mpl.colormaps["viridis"].with_extremes(bad="0.8")
        mesh = ax.pcolorfast(*(_edges(view[dim].values) for dim in dims), values.values.T, cmap=colours)
        figure.colorbar(mesh, location="top", label=title, pad=0.03)
        axes[0].set_ylabel(_label(view[dims[1]]))
    notes = [f"{_label(axis)} = {axis.item():g}" for axis in view.coords.values() if not axis.dims]
    if view.nu_ueV.isnull().any():
        notes.append("grey, or a gap: no result (see point_status)")
    if notes:
        figure.suptitle("; ".join(notes), fontsize=7)
    letter(axes)
    return figure
