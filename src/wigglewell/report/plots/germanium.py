"""The guaranteed splitting against the Ge that it takes, at several shears, beside its two costs."""

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from wigglewell.report.plots.style import PAGE, letter, name_model, new_figure

PANELS = {  # each with its title, its axis and the factor to that axis's unit
    "guaranteed_ueV": ("what it guarantees", "guaranteed splitting (µeV)", 1),
    "mobility_limit_cm2_Vs": ("mobility limit, untested", "mobility (1000 cm²/Vs)", 1e-3),
    "dresselhaus_ueV_nm": ("spin-orbit coupling", "β (µeV nm)", 1),
}


def draw(sweep: xr.Dataset) -> Figure:
    figure, shown = new_figure(PAGE, 3.1), [name for name in PANELS if name in sweep]
    axes = figure.subplots(1, len(shown), sharex=True)
    colours = mpl.colormaps["viridis"](np.linspace(0.8, 0, sweep.sizes["shear"]))
    for shear, colour in zip(sweep.shear.values, colours, strict=True):
        line = sweep.sel(shear=shear)
        for ax, name in zip(axes, shown, strict=True):
            values = PANELS[name][2] * line[name]
            ax.plot(100 * line.mean_ge_fraction, values, "o-", ms=3, color=colour, label=f"{100 * shear:g} % shear")
            if f"plain_{name}" in line:  # an earlier release stored none
                ax.axhline(PANELS[name][2] * line[f"plain_{name}"].item(), color=colour, ls="--", lw=0.9)
    if width := sweep.attrs.get("plain_width_ml"):
        axes[0].plot([], [], "k--", lw=0.9, label=f"plain well of {width:g} monolayers")
    doubted = (sweep.notes != "none").values
    ge, guaranteed = 100 * sweep.mean_ge_fraction.values[doubted], sweep.guaranteed_ueV.values[doubted]
    axes[0].plot(ge, guaranteed, "o", ms=7, mfc="none", mec="k", mew=0.6, label="a further state is too near")
    for ax, name in zip(axes, shown, strict=True):
        ax.set(xlabel="mean Ge in the well (%)", ylabel=PANELS[name][1], ylim=(0, None))
    letter(list(axes), [PANELS[name][0] for name in shown])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    name_model(figure, sweep.model)
    return figure
