"""What to grow: the guaranteed splitting against a reactor's blur, its costs, and the recipes that give it."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from wigglewell.report.plots.style import GE, GREY, PAGE, Z, around_well, letter, line, name_model, new_figure

BLUR = "blur of the reactor (nm)"
CASES = {"sheared": ("#332288", "o"), "unsheared": ("#CC3311", "s")}
SHOWN = (("unsheared", 0.1), ("sheared", 0.15), ("sheared", 0.2), ("sheared", 0.3), ("sheared", 0.4))  # or the nearest


def _shear(case: xr.Dataset) -> str:
    shear = case.made_for_shear.values.flat[0]
    return f"{100 * shear:g} % shear" if shear else "no shear"


def _guarantees(ax: Axes, case: xr.Dataset) -> None:
    colour, marker = CASES[case.case.item()]
    ax.axhline(case.target_ueV.item(), color="0.85", lw=3, zorder=0)
    ax.semilogy(
        case.blur_nm,
        case.guaranteed_ueV,
        color=colour,
        marker=marker,
        ms=3,
        lw=1.6,
        label=f"best layers, {100 * case.mean_ge_fraction.median().item():.2g} % Ge",
    )
    ax.plot(case.blur_nm, case.guaranteed_at_step_ueV, color=colour, ls=":", label="the same, at a step")
    capped = case.guaranteed_ueV >= 1e3 * case.made_for_orbital_energy_mev
    rings: dict[str, Any] = {"ls": "", "marker": "o", "ms": 7, "mfc": "none", "mec": "k", "mew": 0.6}
    ax.plot(case.blur_nm[capped], case.guaranteed_ueV[capped], label="orbital state lower", **rings)
    for name in case.design.values:
        ax.plot(case.blur_nm, case.against_guaranteed_ueV.sel(design=name), lw=0.9, **line(name, case.design.values))
    ax.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    ax.set_xlabel(BLUR)


def _least_shear(ax: Axes, least: xr.Dataset) -> None:
    shear, reached = 100 * abs(least.made_for_shear), least.guaranteed_ueV >= least.target_ueV
    ax.plot(least.blur_nm, shear.where(reached), ".-", color=CASES["sheared"][0], clip_on=False)
    if not reached.all():
        ax.plot(least.blur_nm, shear.where(~reached), "^", color=GREY, label="more than this")
        ax.legend()
    ax.set(xlabel=BLUR, ylabel="shear (%)", ylim=(0, None))


def _recipe(ax: Axes, point: xr.Dataset) -> str:
    one = around_well(point, 1.6)
    ax.fill_between(one.z, 100 * one.recipe_ge_fraction, color="0.82", lw=0)
    ax.plot(one.z, 100 * one.ge_fraction, color=CASES[point.case.item()][0], lw=0.9)
    ax.set(ylabel=GE, xlim=(one.z[0], one.z[-1]), ylim=(0, None))
    title = f"{point.blur_nm.item():g} nm: {point.guaranteed_ueV.item():.0f} µeV"
    return title if point.case == "sheared" else f"{title}, no shear"


def draw(sweep: xr.Dataset) -> Figure:
    figure = new_figure(PAGE, 5.4)
    left, right = figure.subfigures(1, 2, width_ratios=(1.9, 1), squeeze=False)[0]
    (sheared, unsheared), (needed, spin) = left.subplots(2, 2, height_ratios=(1.9, 1))
    unsheared.sharey(sheared)
    for ax, (name, (colour, marker)) in zip((sheared, unsheared), CASES.items(), strict=True):
        _guarantees(ax, case := sweep.sel(case=name))
        if "dresselhaus_ueV_nm" in case:
            spin.plot(case.blur_nm, case.dresselhaus_ueV_nm, color=colour, marker=marker, ms=3, label=_shear(case))
    sheared.set_ylabel("guaranteed splitting (µeV)")
    left.legend(*sheared.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    _least_shear(needed, sweep.sel(case="least_shear"))
    spin.set(xlabel=BLUR, ylabel="β (µeV nm)", ylim=(0, None), visible=bool(spin.lines))
    if spin.lines:
        spin.legend(loc="center", bbox_to_anchor=(0.5, 0.33))

    blurs = sweep.blur_nm.values
    places = dict.fromkeys((case, blurs[np.argmin(abs(blurs - blur))]) for case, blur in SHOWN)
    axes = right.subplots(len(places), 1, sharex=True, squeeze=False)[:, 0]
    titles = [_recipe(ax, sweep.sel(case=case, blur_nm=blur)) for ax, (case, blur) in zip(axes, places, strict=True)]
    axes[-1].set_xlabel(Z)
    tops = [_shear(sweep.sel(case=name)) for name in CASES]
    costs = [f"shear needed for {sweep.target_ueV.item():g} µeV", "spin-orbit coupling"]
    letter([sheared, unsheared, needed, spin, *axes], [*tops, *costs, *titles])
    name_model(figure, sweep.model)
    return figure
