"""A structure's section, above the shear along the well."""

import numpy as np
from matplotlib.figure import Figure

from wigglewell.physics.stressor.elasticity import Shears, section_of
from wigglewell.physics.stressor.structure import Structure
from wigglewell.report.plots.style import PAGE, letter, new_figure

WAFER, FILM, WELL = "0.82", "#DDCC77", "#332288"


def draw(one: Structure, found: Shears) -> Figure:
    section = section_of(one)
    figure = new_figure(0.75 * PAGE, 4.2)
    above, below = figure.subplots(2, 1, sharex=True, height_ratios=(1, 1.3))
    lowest = -1.6 * max(one.depth_nm, one.height_nm * (one.shape == "ridge"))
    highest = 1.15 * one.height_nm if one.shape != "ridge" else -0.15 * lowest
    x, z = np.meshgrid(one.width_nm * np.linspace(-1, 1, 801), np.linspace(lowest, highest, 401))
    for where, colour in ((section.solid, WAFER), (section.film, FILM)):
        above.contourf(x, z, where(x, z), levels=[0.5, 1.5], colors=colour)
    places, shears = (
        np.append(-found.x_nm[:0:-1], found.x_nm),
        np.append(found.shear[:0:-1], found.shear),
    )
    above.plot(places[[0, -1]], [-one.depth_nm] * 2, color=WELL)
    above.annotate("the well", (0, -one.depth_nm), (0, 2), textcoords="offset points", ha="center", color=WELL)
    above.set_ylabel("height (nm)")
    below.axvspan(-one.width_nm / 4, one.width_nm / 4, color="0.93", label="the middle half")
    below.axhline(0, color="0.6", lw=0.6)
    below.plot(places, 100 * shears, color=WELL)
    below.set(xlabel="distance across the lines (nm)", ylabel="shear (%)")
    below.legend()
    letter([above, below], [str(one), f"in the well, with {100 * found.shear[0]:.3g} % at the centre"])
    return figure
