"""Draw the manual's own pictures, and photograph the page: `make pictures`."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

import wigglewell as ww
from wigglewell.explore.sources import EXAMPLES
from wigglewell.recommending.order import order_of
from wigglewell.recommending.question import Question
from wigglewell.recommending.widths import against_the_width
from wigglewell.report.plots import wafers
from wigglewell.report.plots.style import GREY, PAGE, letter, name_model, new_figure, save_figure
from wigglewell.request.request import NEED, SHEAR
from wigglewell.request.resolve import Source

DOCS = Path(__file__).parent
WELLS = {
    "plain Si": ("plain_well.csv", "#555555"),
    "3 % of Ge, spread evenly": ("alloy_well.csv", "#009E73"),
    "slabs of SiGe": ("slabs.csv", "#0072B2"),
}
ZEEMAN_UEV = 116


def well(ax: Axes, found: ww.Evaluation, colour: str) -> None:
    z, density = found.profile.grid.z, found.in_model(found.model).density
    ax.fill_between(z, 22 * density / density.max(), color="#E69F00", alpha=0.45, lw=0, label="electron")
    ax.plot(z, 100 * found.profile.ge, color=colour)
    ax.set(xlim=(-8, 8), ylim=(0, 32), xlabel="height along growth (nm)")


def distribution(ax: Axes, found: ww.Evaluation, colour: str) -> None:
    edges = np.linspace(0, 2600, 800)
    share = np.diff(found.chance_below(edges))
    ax.axvspan(0, ZEEMAN_UEV, color="#CC3311", alpha=0.15, lw=0, label="below the Zeeman energy at 1 T")
    ax.fill_between(edges[1:], share / share.max(), color=colour, alpha=0.6, lw=0)
    ax.axvline(found.guaranteed_ueV, ymax=0.7, color="#D55E00", label="guaranteed")
    numbers = f"ν = {found.nu_ueV:.0f} µeV, σ = {found.sigma_ueV:.0f} µeV\nguaranteed: {found.guaranteed_ueV:.0f} µeV"
    ax.text(1, 1, numbers, transform=ax.transAxes, ha="right", va="top", color=GREY, fontsize=7)
    ax.set(xlim=(0, edges[-1]), ylim=(0, 1.4), yticks=[], xlabel="valley splitting (µeV)")


def concepts() -> None:
    figure = new_figure(PAGE, 3.7)
    axes = figure.subplots(2, len(WELLS))
    for (above, below), (file, colour) in zip(axes.T, WELLS.values(), strict=True):
        found = ww.evaluate(EXAMPLES / file, model="atomistic", setup="paper")
        well(above, found, colour)
        distribution(below, found, colour)
    axes[0, 0].set_ylabel("Ge (%)")
    axes[1, 0].set_ylabel("how many dots")
    letter(axes[0], WELLS)
    handles = [handle for ax in axes[:, 0] for handle in ax.get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    name_model(figure, "atomistic")
    save_figure(figure, DOCS / "concepts.png")


def widths() -> None:
    request = order_of([Source("the README", {SHEAR: 0.001, NEED: 1000})])
    save_figure(wafers.widths(against_the_width(Question(request), 0.4), 1000), DOCS / "widths.png")


def page() -> None:
    sys.path.insert(0, str(DOCS.parent / "tests"))
    from serving import chromium, served
    from visitor import Visitor

    with served() as (_, address), chromium() as browser:
        tab = browser.new_page(viewport={"width": 1280, "height": 790})
        Visitor(tab, address, DOCS)
        tab.wait_for_timeout(1500)
        tab.screenshot(path=DOCS / "page.png")


if __name__ == "__main__":
    concepts()
    widths()
    page()
