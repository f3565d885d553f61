"""The splitting along a shuttling channel."""

import json

import xarray as xr
from matplotlib.figure import Figure

from wigglewell.report.plots.looks import look
from wigglewell.report.plots.style import GREY, PAGE, letter, line, name_model, new_figure


def draw(data: xr.Dataset) -> Figure:
    how = json.loads(data.attrs["parameters"])["assessment"]
    shuttling, figure = how["shuttling"], new_figure(PAGE, 5.0)
    name_model(figure, how["model"], "as planned")
    axes = figure.subplot_mosaic("aa;bc")
    landscape, clear, spots = axes.values()
    names = data.design.values
    for name in names:
        one = data.sel(design=name)
        clear.plot(one.threshold_ueV, one.shuttle_clear_chance, **line(name, data.design.values))
        clear.plot(
            one.sampled_threshold_ueV, one.sampled_chance, "o", color=look(name, data.design.values).colour, ms=3
        )
        spots.semilogy(one.threshold_ueV, one.shuttle_spots.clip(1e-30), **line(name, data.design.values))
    by_mean = names[data.landscape_ueV.mean("x").values.argsort()]
    for name in dict.fromkeys(by_mean[[0, len(names) // 2, -1]]):
        landscape.plot(data.x, data.landscape_ueV.sel(design=name), **line(name, data.design.values))
    landscape.axhline(shuttling["threshold_ueV"], color=GREY, lw=0.6, ls=":")
    landscape.set(xlabel="position $x$ along the channel (nm)", ylabel="splitting (µeV)", ylim=(0, None), xmargin=0)
    for ax in (clear, spots):
        ax.axvline(shuttling["threshold_ueV"], color=GREY, lw=0.6, ls=":")
        ax.set(xlabel="threshold (µeV)", xmargin=0)
    clear.set_ylabel(f"chance of no spot in {shuttling['length_um']:g} µm")
    spots.set(ylabel=f"expected spots in {shuttling['length_um']:g} µm", ylim=(1e-12, 1e4))
    figure.legend(*clear.get_legend_handles_labels(), loc="outside lower center", ncols=3, handlelength=3)
    titles = [
        "one draw of the disorder in three designs; dotted: the threshold",
        "lines: formula; dots: sampled channels",
    ]
    letter(axes.values(), titles)
    return figure
