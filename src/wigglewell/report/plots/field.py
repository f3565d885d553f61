"""Figure 5: designs against the electric field."""

import json

import matplotlib as mpl
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wigglewell.report.plots.looks import look
from wigglewell.report.plots.style import FIELD, GREY, OF_THE_RUNS, PAGE, Z, letter, line, new_figure
from wigglewell.storage.runs import range_of, runs_of


def _states(ax: Axes, design: xr.Dataset) -> None:
    """Potential and density at each stored field, one above the other."""
    occupied = design.z[design.density.max("snapshot_mv_nm") > 1e-4]
    design = design.sel(z=slice(occupied.min().item() - 1, occupied.max().item() + 1))
    count = design.sizes["snapshot_mv_nm"]
    for i in range(count):
        one, colour = design.isel(snapshot_mv_nm=i), mpl.colormaps["viridis"](0.9 * i / count)
        level = one.energy_meV + 150 * i
        ax.plot(one.z, one.potential_meV + 150 * i, color=colour, lw=0.8)
        ax.fill_between(one.z, level, level + 220 * one.density, color=colour, alpha=0.5, lw=0)
        ax.text(
            one.z[-1].item(),
            one.potential_meV[-1].item() + 150 * i,
            f" {one.snapshot_mv_nm.item():g}",
            va="center",
            fontsize=7,
        )
    ax.text(1, 1, "$F$ (mV/nm)", transform=ax.transAxes, ha="right", va="top", fontsize=7)
    ax.set(xlabel=Z, ylabel="$U$ (meV, in steps of 150), $ψ_0^2$")
    ax.margins(x=0.09)


def draw(sweep: xr.Dataset) -> Figure:
    names = list(sweep.design.values)
    figure = new_figure(PAGE, 5.4)
    (mean, slope), below = figure.subplots(2, 2)
    for name in names:
        one, style = sweep.sel(design=name), look(name, names)
        quartiles = one.quantile_ueV.sel(probability=[0.25, 0.75]).values.T
        mean.fill_between(one.field_mv_nm, *quartiles, color=style.colour, alpha=0.2, lw=0)
        mean.plot(one.field_mv_nm, one.mean_ueV, **line(name, names))
        slope.plot(one.field_mv_nm, one.sensitivity, color=style.colour)
        if len(runs := runs_of(one, "mean_ueV")) > 1:
            mean.plot(one.field_mv_nm, range_of(runs).T, "--", color=style.colour, lw=0.5)
    if "run" in sweep.dims:
        mean.plot([], [], "--", color=GREY, lw=0.5, label=f"mean, {OF_THE_RUNS}")
    for ax in (mean, slope):
        ax.axvline(json.loads(sweep.attrs["parameters"])["device"]["field_mv_nm"], color=GREY, lw=0.6, ls=":")
    mean.set(
        xlabel=FIELD, ylabel=r"$\langle E_\mathrm{VS} \rangle$ (µeV)", ylim=(0, 1.25 * sweep.mean_ueV.max().item())
    )
    slope.set(xlabel=FIELD, ylabel=r"$\partial \langle E_\mathrm{VS} \rangle / \partial F$ (µeV nm/mV)")
    mean.legend(loc="upper left")
    for ax, name in zip(below, names, strict=False):
        _states(ax, sweep.sel(design=name))
    below[1].set_visible(len(names) > 1)
    letter(
        [mean, slope, *below],
        ["mean and quartiles", "sensitivity; dotted: design field", *(look(n).label for n in names)],
    )
    return figure
