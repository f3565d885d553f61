"""Two studies side by side: profiles, (ν, σ), and each method's objective against time."""

import xarray as xr
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wigglewell.report.plots.comparison import plane, points
from wigglewell.report.plots.looks import look
from wigglewell.report.plots.style import GE, GREY, PAGE, Z, around_well, letter, new_figure

METHODS = {"frozen": (GREY, "--"), "adjoint": ("#0072B2", "-."), "barrier": ("k", "-")}


def draw(versus: xr.Dataset) -> Figure:
    names, (before, after) = list(versus.design.values), versus.study.values
    old, new = around_well(versus.sel(study=before), 1.5), around_well(versus.sel(study=after), 1.5)
    figure = new_figure(PAGE, 5.6)
    top, middle, bottom = figure.subfigures(3, 1, height_ratios=(1, 1.25, 1.15), squeeze=False)[:, 0]
    profiles = top.subplots(1, len(names), sharey=True, squeeze=False)[0]
    shifts = middle.subplots()
    races = bottom.subplots(1, len(names), sharey=True, squeeze=False)[0]
    for name, profile, race in zip(names, profiles, races, strict=True):
        was, now, colour = old.sel(design=name), new.sel(design=name), look(name, names).colour
        profile.fill_between(was.z, 100 * was.ge_fraction, color="0.85", lw=0)
        profile.plot(now.z, 100 * now.ge_fraction, color=colour)
        profile.set_xlabel(Z)
        ends = [(one.nu_ueV.item(), one.sigma_ueV.item()) for one in (now, was)]
        shifts.annotate("", *ends, arrowprops={"arrowstyle": "->", "color": colour, "shrinkA": 4, "shrinkB": 4})
        for method, (shade, dashes) in METHODS.items():
            run = now.sel(optimizer=method)
            relative = run.history_objective / now.history_objective.sel(optimizer="barrier")[-1]
            race.semilogx(run.history_seconds[1:], relative[1:], color=shade, ls=dashes, label=method, lw=1)
            race.plot(run.history_seconds[-1], relative[-1], "o", color=shade, ms=3)
        race.set(xlabel="processor time (s)", ylim=(0.8, 3.2))
    points(shifts, old, filled=False)
    points(shifts, new)
    plane(shifts)
    shifts.add_line(
        Line2D([], [], color=GREY, marker="o", mfc="white", ls="", label=f"open, and grey in the profiles: {before}")
    )
    shifts.add_line(Line2D([], [], color=GREY, marker="o", ls="", label=f"filled, and coloured lines: {after}"))
    shifts.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    profiles[0].set_ylabel(GE)
    races[0].set_ylabel("cost over the barrier's last")
    bottom.legend(*races[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    labels = [look(name).label for name in names]
    letter([*profiles, shifts, *races], [*labels, "", *labels])
    return figure
