"""Figure 4: one design at several Ge budgets."""

import matplotlib as mpl
import xarray as xr
from matplotlib.figure import Figure

from wigglewell.report.plots.style import (
    GE,
    NU,
    OF_THE_RUNS,
    PAGE,
    SIGMA,
    Z,
    around_well,
    letter,
    new_figure,
    spread_of_runs,
)


def draw(sweep: xr.Dataset) -> Figure:
    figure = new_figure(PAGE, 2.8)
    profiles, plane = figure.subplots(1, 2, width_ratios=(1, 1))
    sweep = around_well(sweep.sortby("budget"))
    count = sweep.sizes["budget"]
    drawn = range(count) if count <= 5 else range(1, min(count, 10), 2)
    plane.plot(sweep.nu_ueV, sweep.sigma_ueV, color="0.8", lw=0.8)
    for i in range(count):
        one = sweep.isel(budget=i)
        colour, percent = mpl.colormaps["viridis"](0.95 * i / count), f"{100 * one.budget.item():g}"
        if i in drawn:
            profiles.plot(one.z, 100 * one.ge_fraction, color=colour, label=f"{percent} %", lw=1)
        spread_of_runs(plane, one, colour)
        point = one.nu_ueV.item(), one.sigma_ueV.item()
        plane.plot(*point, "o", ms=3.5, color=colour, mfc="white" if one.status == "infeasible" else colour)
        plane.annotate(percent, point, xytext=(3, -9), textcoords="offset points", fontsize=7)
    profiles.set(xlabel=Z, ylabel=GE, ylim=(None, 118 * sweep.ge_fraction.max().item()))
    profiles.legend(ncols=5, loc="upper center", handlelength=1.2, columnspacing=1.2, borderaxespad=0)
    plane.set(xlabel=NU, ylabel=SIGMA, ylim=(0, 1.15 * sweep.sigma_ueV.max().item()))
    plane.margins(x=0.08)
    bars = f"; bars: {OF_THE_RUNS}" if "run" in sweep.dims else ""
    letter([profiles, plane], ["profiles", f"labels: Ge budget (%){bars}"])
    return figure
