"""Figures 3 and 6: one design in each row, in four columns."""

from collections.abc import Mapping

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from wigglewell.report.plots.looks import look
from wigglewell.report.plots.style import GE, GREY, PAGE, Z, around_well, letter, name_model, new_figure
from wigglewell.storage.runs import range_of


def profile(ax: Axes, design: xr.Dataset, colour: str) -> None:
    design = around_well(design)
    if "base_ge_fraction" in design:
        ax.plot(design.z, 100 * design.base_ge_fraction, "--", color=GREY, lw=0.7)
    if "recipe_ge_fraction" in design:
        ax.plot(design.z, 100 * design.recipe_ge_fraction, color="k", lw=0.5)
    ax.plot(design.z, 100 * design.ge_fraction, color=colour)
    if "point_z" in design:
        near = design.isel(file_point=abs(design.point_z) < design.z.max())
        ax.plot(near.point_z, 100 * near.point_ge_fraction, ".", color="k", ms=1)
    ax.fill_between(design.z, 100 * design.ge_fraction, color=colour, alpha=0.15, lw=0)
    if "run_ge_fraction" in design:
        ax.fill_between(design.z, *100 * range_of(design.run_ge_fraction.values), color="k", alpha=0.3, lw=0)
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
    ax.set_title(f"ν = {design.nu_ueV.item():.0f}, σ = {design.sigma_ueV.item():.1f} µeV", fontsize=7, loc="right")


def as_read(ax: Axes, design: xr.Dataset, colour: str) -> None:
    """The whole stack, the way up that it was taken."""
    z, half = design.point_z, design.well_width_nm.item() / 2
    ax.plot(design.z, 100 * design.ge_fraction, color=colour, lw=2.5, alpha=0.6, label="as solved")
    ax.plot(z, 100 * design.point_ge_fraction, ".-", color="k", ms=1.5, lw=0.2, label="the file's points")
    ax.axvspan(-half, half, ymax=0.8, color=colour, alpha=0.1, lw=0, label="well")
    low, high = max(z.min().item(), -half - 60), min(z.max().item(), half + 60)
    if "cap_z" in design:
        ax.axvspan(design.cap_z.item(), z.max().item(), ymax=0.8, color="0.8", lw=0, label="cap")
    ax.set(xlabel=Z, ylabel=GE, xlim=(low - 0.5, high + 0.5), ylim=(None, 1.35 * ax.dataLim.y1))
    ax.text(0.005, 0.97, "← substrate", transform=ax.transAxes, va="top")
    ax.text(0.995, 0.97, "gates →", transform=ax.transAxes, va="top", ha="right")
    ax.legend(loc="upper center", ncols=4, borderaxespad=0)


PANELS = {
    "profile": (profile, Z),
    "state": (state, Z),
    "spectrum": (spectrum, "$k$ (1/nm)"),
    "coupling": (coupling, "Re Δ (µeV)"),
}
COLUMN = 3.4  # inches


def draw_panel(designs: Mapping[str, xr.Dataset], panel: str, ax: Axes | None = None) -> Figure:
    """The design with the largest splitting comes last, so that it sets the limits."""
    ax = ax or new_figure(COLUMN, 2.4).subplots()
    drawing, label = PANELS[panel]
    for name in sorted(designs, key=lambda name: (designs[name].nu_ueV + 2 * designs[name].sigma_ueV).item()):
        drawing(ax, designs[name], look(name, designs).colour)
    ax.set_xlabel(label)
    if len(designs) > 1:
        ax.set_title("", loc="right")
        lines = [Line2D([], [], color=look(name, designs).colour, label=look(name).label) for name in designs]
        ax.legend(handles=lines, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    figure = ax.get_figure(root=True)
    assert figure
    return figure


def draw(designs: Mapping[str, xr.Dataset]) -> Figure:
    """A profile from a user's file gets a second row above, with the file's own points."""
    rows = len(designs) + sum("point_z" in design for design in designs.values())
    figure = new_figure(PAGE, 0.5 + 1.4 * rows)
    grid, row, firsts = figure.add_gridspec(rows, 4, width_ratios=(1.2, 1.2, 1.2, 1)), 0, []
    for name, design in designs.items():
        if read := "point_z" in design:
            as_read(wide := figure.add_subplot(grid[row, :]), design, look(name, designs).colour)
        axes = [figure.add_subplot(grid[row + read, column]) for column in range(4)]
        for ax, (panel, _) in zip(axes, PANELS.values(), strict=True):
            panel(ax, design, look(name, designs).colour)
        firsts.append(wide if read else axes[0])
        row += 1 + read
    for ax, (_, label) in zip(axes, PANELS.values(), strict=True):
        ax.set_xlabel(label)
    models = {name: design.attrs.get("model", "local") for name, design in designs.items()}
    if len(set(models.values())) == 1:
        letter(firsts, [look(name).label for name in designs])
        name_model(figure, next(iter(models.values())))
    else:
        letter(firsts, [f"{look(name).label}, {model} model" for name, model in models.items()])
    return figure
