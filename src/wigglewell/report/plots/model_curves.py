"""Where the models differ most: disorder against Ge content, and the wiggle's resonance."""

import xarray as xr
from matplotlib.figure import Figure

from wigglewell.report.plots.style import NU, PAGE, SIGMA, letter, model_colour, new_figure


def draw(curves: xr.Dataset) -> Figure:
    figure = new_figure(PAGE, 2.7)
    left, right = figure.subplots(1, 2)
    for i, model in enumerate(curves.model.values):
        one = curves.sel(model=model)
        style = {"color": model_colour(i), "ls": "--" if i % 2 else "-"}  # two models can coincide
        left.plot(100 * one.uniform_ge, one.sigma_ueV, label=model, **style)
        if one.nu_ueV.count():
            peak = one.nu_ueV.idxmax().item()
            right.plot(one.wiggle_period_nm, one.nu_ueV, label=f"{model}, peak at {peak:.2f} nm", **style)
    left.set(xlabel="uniform Ge in the well (%)", ylabel=SIGMA, xlim=(0, None), ylim=(0, None))
    right.set(xlabel="period of the wiggle (nm)", ylabel=NU, ylim=(0, 1.3 * right.dataLim.y1))
    left.legend(loc="upper left")
    right.legend(loc="upper right")
    letter((left, right), ["uniform Ge", f"a wiggle of {100 * curves.wiggle_amplitude.item():.1f} % Ge"])
    return figure
