"""The errors that the valleys cause in a shuttle, against its speed."""

import json

import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from wigglewell.report.plots.style import PAGE, letter, line, name_model, new_figure

PANELS = {  # each with its axis and its limits
    "shuttle_excitation": ("chance of the upper valley state", (1e-8, 1.5)),
    "shuttle_spin_flips": ("expected spin flips", (1e-10, 1e3)),
}


def draw(data: xr.Dataset) -> Figure:
    length_um = json.loads(data.attrs["parameters"])["assessment"]["shuttling"]["length_um"]
    figure = new_figure(PAGE, 3.4)
    axes = figure.subplots(1, len(PANELS), sharex=True)
    for ax, (key, (label, limits)) in zip(axes, PANELS.items(), strict=True):
        for name in data.design.values:
            ax.loglog(data.speed_m_s, data[key].sel(design=name).clip(1e-30), **line(name, data.design.values))
        ax.set(xlabel="speed (m/s)", ylabel=label, ylim=limits, xmargin=0)
        ax.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    letter(axes, [f"valley excitation in {length_um:g} µm", "at the hot spots"])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, handlelength=3)
    name_model(figure, data.model, "in the worst scenario")
    return figure
