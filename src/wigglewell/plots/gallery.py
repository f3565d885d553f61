"""Figures 3 and 6: one design in each row, in four columns."""

from collections.abc import Mapping

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from wigglewell.plots.style import GE, GREY, PAGE, Z, around_well, letter, look, new_figure


def profile(ax: Axes, design: xr.Dataset, colour: str) -> None:
    design = around_well(design)
    if "base_ge_fraction" in design:
        ax.plot(design.z, 100 * design.base_ge_fraction, "--", color=GREY, lw=0.7)
    if "recipe_ge_fraction" in design:
        ax.plot(design.z, 100 * design.recipe_ge_fraction, color="k", lw=0.5)
    ax.plot(design.z, 100 * design.ge_fraction, color=colour)
    ax.fill_between(design.z, 100 * design.ge_fraction, color=colour, alpha=0.15, lw=0)
    ax.set_ylabel(GE)


def state(ax: Axes, design: xr.Dataset, colour: str) -> None:
    design = around_well(design)
    ax.plot(design.z, design.potential_meV, color="k", lw=0.8)
    ax.fill_between(
        design.z, design.energy_meV, design.energy_meV + 250 * design.density, color=colour, alpha=0.6, lw=0
    )
    ax.set_ylabel("$U$ (meV), $ψ_0^2$")


def spectrum(ax: Axes, design: xr.Dataset, colour: str) -> None:
    ax.semilogy(design.k, design.psd, color=colour, lw=0.9)
    for name in ("k1", "k0"):
        ax.axvline(2 * design[name].item(), color=GREY, lw=0.6, ls=":")
        ax.text(2 * design[name].item(), 3e4, f" $2k_{name[1]}$", va="top", color=GREY, fontsize=7)
    ax.set(ylabel="PSD (meV²)", ylim=(1e-12, 1e5), xlim=(0, 24.5), yticks=[1e-10, 1e-5, 1])


def coupling(ax: Axes, design: xr.Dataset, colour: str) -> None:
    centre, spread = (design.delta_real_ueV.item(), design.delta_imag_ueV.item()), design.sigma_ueV.item() / 2
    reach = 1.15 * (design.nu_ueV.item() / 2 + 2 * spread)
    for rings, alpha in ((2, 0.3), (1, 0.8)):
        ax.add_patch(Circle(centre, rings * spread, color=colour, alpha=alpha, lw=0))
    ax.plot(*zip((0, 0), centre, strict=True), color="k", lw=0.6)
    ax.axhline(0, color="0.8", lw=0.5, zorder=0)
    ax.axvline(0, color="0.8", lw=0.5, zorder=0)
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", ylabel="Im Δ (µeV)")
    ax.set_title(f"ν = {design.nu_ueV.item():.0f}, σ = {design.sigma_ueV.item():.1f} µeV", fontsize=7)


def draw(designs: Mapping[str, xr.Dataset]) -> Figure:
    figure = new_figure(PAGE, 0.35 + 1.4 * len(designs))
    axes = figure.subplots(len(designs), 4, squeeze=False, width_ratios=(1.2, 1.2, 1.2, 1))
    for row, (name, design) in zip(axes, designs.items(), strict=True):
        for ax, panel in zip(row, (profile, state, spectrum, coupling), strict=True):
            panel(ax, design, look(name).colour)
    for ax, label in zip(axes[-1], (Z, Z, "$k$ (1/nm)", "Re Δ (µeV)"), strict=True):
        ax.set_xlabel(label)
    letter(axes[:, 0], [look(name).label for name in designs])
    return figure
