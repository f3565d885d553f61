"""Figure 1: the valleys, the valley states and the random alloy."""

from collections.abc import Mapping
from itertools import combinations, permutations, product
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wigglewell.report.plots.style import GREY, PAGE, Z, around_well, letter, new_figure

LOW, HIGH = "#D55E00", "#0072B2"


def _zone(ax: Any, valley: float) -> None:
    """The fcc Brillouin zone, with its X points at distance 1."""
    corners = {tuple(np.multiply(signs, p)) for p in permutations((0, 0.5, 1)) for signs in product((1, -1), repeat=3)}
    for a, b in combinations(sorted(corners), 2):
        if np.isclose(np.linalg.norm(np.subtract(a, b)), 0.5**0.5):
            ax.plot(*zip(a, b, strict=True), color="0.6", lw=0.6)
    u, v = np.meshgrid(np.linspace(0, 2 * np.pi, 17), np.linspace(0, np.pi, 11))
    pocket = np.array([0.075 * np.cos(u) * np.sin(v), 0.075 * np.sin(u) * np.sin(v), valley + 0.16 * np.cos(v)])
    for axis, name in enumerate("xyz"):
        direction = np.eye(3)[axis]
        for sign in (1, -1):
            ax.plot_surface(*np.roll(sign * pocket, axis + 1, axis=0), color=LOW if name == "z" else HIGH, lw=0)
        ax.plot(*np.outer(direction, [-1, 1.35]), color="k", lw=0.5)
        ax.text(*(1.65 if name == "x" else 1.45) * direction, f"$k_{name}$", ha="center", va="center")
    ax.text(0, 0.05, 0.05, "Γ")
    ax.set(xlim=(-1, 1), ylim=(-1, 1), zlim=(-1, 1))
    ax.set_box_aspect((1, 1, 1), zoom=1.25)
    ax.view_init(16, 28)
    ax.set_axis_off()


def _alloy(ax: Axes, design: xr.Dataset) -> None:
    z, x = np.meshgrid(np.arange(design.z[0].item(), design.z[-1].item(), 0.27), np.arange(0, 3, 0.27))
    is_ge = np.random.default_rng(0).random(z.shape) < np.interp(z, design.z, design.ge_fraction)
    ax.scatter(z[~is_ge], x[~is_ge], s=2.5, color="0.8", lw=0)
    ax.scatter(z[is_ge], x[is_ge], s=5, color="k", lw=0)
    ax.set_axis_off()
    ax.set_title("random alloy: Si (grey) and Ge (black)", fontsize=7, pad=2)


def draw(designs: Mapping[str, xr.Dataset]) -> Figure:
    design = around_well(next(iter(designs.values())), 4)
    figure = new_figure(PAGE, 3.1)
    layout = figure.add_gridspec(1, 2, width_ratios=(2, 3), wspace=0.12)
    zone, well = figure.add_subplot(layout[0], projection="3d"), figure.add_subplot(layout[1])
    _zone(zone, design.k0.item() / (design.k0 + design.k1).item())
    well.plot(design.z, design.potential_meV, color="k")
    depth = np.ptp(design.potential_meV.values)
    levels = design.energy_meV.item() + depth * np.array([0, 0.3])
    for state, level, colour in zip(design.valley_state.values, levels, (LOW, "#E69F00"), strict=True):
        density = design.valley_density.sel(valley_state=state)
        well.fill_between(design.z, level, level + 0.25 * depth * density / density.max(), color=colour, lw=0.5)
        well.text(design.z[-1].item(), level + 0.02 * depth, f"{state} state", ha="right")
    at = -0.37 * design.well_width_nm.item()
    well.annotate("", (at, levels[0]), (at, levels[1]), arrowprops={"arrowstyle": "<->", "color": GREY, "lw": 0.8})
    well.text(at + 0.2, levels.mean() + 0.03 * depth, r"$E_\mathrm{VS}$ (not to scale)", color=GREY)
    top = design.potential_meV.max().item()
    well.set(
        xlabel=Z, ylabel="energy (meV)", xlim=design.z.values[[0, -1]], ylim=(top - 1.05 * depth, top + 0.4 * depth)
    )
    inset = well.inset_axes((0.0, 0.76, 1.0, 0.17), sharex=well)
    _alloy(inset, design)
    letter([zone, well])
    return figure
