"""Measured splittings: their distribution with the fit's band and each model's prediction, and a scan's landscape."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wigglewell.physics.rice import Splitting
from wigglewell.report.plots.looks import look
from wigglewell.report.plots.style import GREY, PAGE, letter, model_colour, new_figure

FIT = "#332288"
BOUNDS = {-1: ("upper bound", "<", "v"), 1: ("lower bound", ">", "^")}  # the markers point along either axis


def _energy_label(fit: xr.Dataset) -> str:
    return f"{'singlet-triplet' if fit.singlet_triplet else 'valley'} splitting (µeV)"


def _distribution(ax: Axes, fit: xr.Dataset) -> None:
    order = np.lexsort((fit.measured_side, fit.measured_ueV))
    values, sides = fit.measured_ueV.values[order], fit.measured_side.values[order]
    shares = np.arange(len(values) + 1) / len(values)
    ax.step(np.append(0, values), shares, where="post", color="k", lw=0.9, label=f"{len(values)} measured", zorder=3)
    for side, (name, marker, _) in BOUNDS.items():
        is_last = np.append(np.diff(values) + abs(np.diff(sides)) > 0, True)  # of equal bounds
        if (chosen := (sides == side) & is_last).any():
            ax.plot(values[chosen], shares[1:][chosen], marker, color="k", ms=3, label=name, zorder=3)
    (low, high), energies = fit.nu_interval_ueV.values, fit.energy_ueV.values
    label = f"fit: ν = {low:.0f} to {high:.0f} µeV, " + "σ = {:.0f} to {:.0f} µeV".format(
        *fit.sigma_interval_ueV.values
    )
    ax.plot(energies, fit.fitted_share, color=FIT, label=label)
    ax.fill_between(energies, *fit.fitted_share_interval.values, color=FIT, alpha=0.18, lw=0, label="its 90 % band")
    for i in range(fit.sizes.get("model", 0)):
        one = fit.isel(model=i)
        law, label = Splitting(one.predicted_nu_ueV.item(), one.predicted_sigma_ueV.item()), one.model.item()
        fine = np.union1d(energies, law.quantile_ueV(np.linspace(0.005, 0.995, 100)))
        verdict = one.get("verdict_in_words", one.verdict).item()  # a file of an earlier release has only the second
        ax.plot(fine, law.chance_below(fine), "--", color=model_colour(i), label=f"{label}: {verdict}")
    ax.axvline(fit.threshold_ueV.item(), color=GREY, lw=0.6, ls=":", label="threshold")
    ax.set(xlabel=_energy_label(fit), ylabel="share of dots below", xlim=(0, energies[-1]), ylim=(0, 1.02))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))


def _along(ax: Axes, fit: xr.Dataset, x: np.ndarray) -> None:
    values, sides, errors = fit.measured_ueV.values, fit.measured_side.values, fit.measured_error_ueV.values
    size, exact = 3 if len(x) < 300 else 1, sides == 0
    ax.axhspan(*fit.mean_interval_ueV.values, color=FIT, alpha=0.18, lw=0, label="the mean's 90 % interval")
    ax.errorbar(x[exact], values[exact], errors[exact] if errors.any() else None, fmt="k.", ms=size, elinewidth=0.3)
    for side, (_, _, marker) in BOUNDS.items():
        ax.plot(x[sides == side], values[sides == side], marker, color="#CC3311", ms=size + 1)
    ax.axhline(fit.threshold_ueV.item(), color=GREY, lw=0.6, ls=":")
    ax.set(xlabel="position (nm)", ylabel=_energy_label(fit), ylim=(0, None))
    ax.legend(loc="lower right", bbox_to_anchor=(1, 0.98))


def _landscape(ax: Axes, fit: xr.Dataset) -> None:
    positions = fit.position_nm.values.T
    if len(varied := positions[np.ptp(positions, axis=1) > 0]) == 1:
        return _along(ax, fit, varied[0])
    size = float(np.clip(2e4 / fit.sizes["dot"], 2, 40))
    points = ax.scatter(
        positions[0], positions[1], s=size, c=fit.measured_ueV, marker="s", lw=0, vmin=0, rasterized=True
    )
    ax.figure.colorbar(points, cax=ax.inset_axes((1.02, 0, 0.02, 1)), label=_energy_label(fit))
    ax.set(xlabel="first position (nm)", ylabel="second position (nm)")


def draw(fits: dict[str, xr.Dataset]) -> Figure:
    count = sum(1 + ("position_nm" in fit) for fit in fits.values())
    figure, titles = new_figure(PAGE, 2.5 * count), []
    panels = iter(rows := figure.subfigures(count, 1, squeeze=False)[:, 0])
    for name, fit in fits.items():
        _distribution(next(panels).subplots(), fit)
        titles.append(look(name).label)
        if "position_nm" in fit:
            _landscape(next(panels).subplots(), fit)
            length = f", with a dot's length of {fit.dot_length_nm.item():.3g} nm" if "dot_length_nm" in fit else ""
            titles.append(f"worth {fit.independent_dots.item():.3g} independent dots{length}")
    letter([row.axes[0] for row in rows], titles)
    return figure
