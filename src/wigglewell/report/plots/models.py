"""Every design's ν, σ and guaranteed splitting, in each model that its table holds."""

import re

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from wigglewell.report.plots.looks import look
from wigglewell.report.plots.style import NU, PAGE, SIGMA, letter, model_colour, new_figure

PANELS = {"nu": NU, "sigma": SIGMA, "guaranteed": "guaranteed splitting (µeV)"}


def draw(table: xr.Dataset) -> Figure:
    names = table.design.values
    models = [found[1] for key in table.data_vars if (found := re.fullmatch(r"sigma_(\w+)_ueV", str(key)))]
    figure = new_figure(PAGE, 1.0 + (0.06 + 0.1 * len(models)) * len(names))
    axes, height = figure.subplots(1, len(PANELS), sharey=True), 0.84 / len(models)
    for ax, (key, label) in zip(axes, PANELS.items(), strict=True):
        for i, model in enumerate(models):
            rows, values = np.arange(len(names)) + height * (i + 0.5) - 0.42, table[f"{key}_{model}_ueV"].values
            bars = ax.barh(rows, np.nan_to_num(values), 0.9 * height, color=model_colour(i), label=model)
            ax.bar_label(bars, ["no answer" if np.isnan(v) else f"{v:.0f}" for v in values], padding=2, fontsize=6)
        ax.set(xlabel=label, xlim=(0, 1.17 * ax.dataLim.x1 + 1))
    axes[0].set_yticks(range(len(names)), [look(name).label for name in names])
    axes[0].set_ylim(len(names) - 0.5, -0.5)
    letter(axes)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=len(models))
    return figure
