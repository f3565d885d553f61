"""How each design degrades with field, Ge calibration, growth rate and blur."""

import json

import xarray as xr
from matplotlib.figure import Figure

from wigglewell.report.plots.looks import look
from wigglewell.report.plots.style import FIELD, PAGE, letter, line, name_model, new_figure

AXES = {
    "field_mv_nm": FIELD,
    "ge_scale": "Ge calibration (factor)",
    "growth_rate": "growth rate (factor)",
    "blur_nm": "further Gaussian blur (nm)",
}


def draw(data: xr.Dataset) -> Figure:
    how, names = json.loads(data.attrs["parameters"])["assessment"], data.design.values
    figure = new_figure(PAGE, 5.4)
    name_model(figure, how["model"])
    top, bottom = figure.subfigures(2, 1, squeeze=False, height_ratios=(1.15, 1))[:, 0]
    axes, bars = top.subplots(1, 4, sharey=True), bottom.subplots()
    for ax, (key, label) in zip(axes, AXES.items(), strict=True):
        for name in names:
            ax.plot(data[key], data[f"by_{key}_ueV"].sel(design=name), **line(name, names))
        ax.set_xlabel(label)
    axes[0].set(ylabel=f"{100 * how['tolerances']['quantile']:g} % quantile of the splitting (µeV)", ylim=(0, None))
    top.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, handlelength=3)
    for row, name in enumerate(names):
        one, colour = data.sel(design=name), look(name, names).colour
        for shift, key, face in ((-0.2, "guaranteed_ueV", "white"), (0.2, "guaranteed_after_growth_ueV", colour)):
            bar = bars.barh(row + shift, one[key].item(), 0.36, color=face, edgecolor=colour, lw=0.8)
            bars.bar_label(bar, fmt="%.0f", padding=2, fontsize=6)
    bars.set_yticks(range(len(names)), [look(name).label for name in names])
    bars.set(xlabel="guaranteed splitting (µeV)", ylim=(len(names) - 0.5, -0.5))
    growth = "{interdiffusion_nm:g} nm interdiffusion and {segregation_nm:g} nm segregation".format(**how["growth"])
    letter([*axes, bars], [""] * 4 + [f"open: as designed; filled: its recipe after {growth}"])
    return figure
