"""A parameter map: ν, σ and the lowest stored quantile."""

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from wigglewell.report.plots.style import NU, PAGE, SIGMA, letter, new_figure


def _label(axis: xr.DataArray) -> str:
    units = axis.attrs["units"].replace("2pi/a0", "$2π/a_0$")
    return axis.attrs["long_name"] if units == "1" else f"{axis.attrs['long_name']} ({units})"


def _edges(centres: np.ndarray) -> np.ndarray:
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def draw(view: xr.Dataset) -> Figure:
    dims = view.point_status.dims
    view = view.sortby(list(dims))
    low = view.quantile_ueV.isel(probability=0)
    panels = {NU: view.nu_ueV, SIGMA: view.sigma_ueV, f"{100 * low.probability.item():g} % quantile (µeV)": low}
    figure = new_figure(PAGE, 2.9 if len(dims) > 1 else 2.3)
    axes = figure.subplots(1, 3, sharey=len(dims) > 1)
    for ax, (title, values) in zip(axes, panels.items(), strict=True):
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
