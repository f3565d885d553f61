"""A profile as CSV text: point by point, or as layers to grow."""

import math
from collections.abc import Iterable

import numpy as np

from wigglewell.parameters import Option
from wigglewell.physics.constants import MONOLAYER, RECIPE_DECIMALS, Array
from wigglewell.physics.growth import Growth
from wigglewell.physics.well import Profile
from wigglewell.storage.comments import reactor_lines

LAYER_ML = Option(
    "The thickness of each layer of a recipe.",
    unit="monolayers",
    between=(0.1, 20),
    flag="--layer-ml",
    key="layer_ml",
    default=1.0,
    kind=float,
)
BARRIERS = "# The first row and the last stand for thick barriers. `wigglewell export --sheet` gives the whole stack"


def mark_line(profile: Profile, bottom: float, top: float) -> str:
    """Where the well is, above the first row. Our reader takes the origin from this."""
    return f"# well_centre_nm={-bottom:.6f} well_width_nm={2 * profile.grid.half_width:.6f} span_nm={top - bottom:.6f}"


def profile_csv(profile: Profile, conditions: Iterable[str] = ()) -> str:
    """`conditions` are further comment lines."""
    z = profile.grid.z
    rows = (f"{height:.6f},{ge:.9f}" for height, ge in zip(z, profile.ge, strict=True))
    notes = ["# z is the height along growth", mark_line(profile, z[0], z[-1]), *conditions]
    return "\n".join([*notes, "z_nm,ge_fraction", *rows, ""])


def layers(profile: Profile, layer_ml: float) -> tuple[Array, Array]:
    """Edges and Ge fractions of layers that start at the well's lower interface. Equal neighbours are joined.

    A layer takes the profile's value at its middle: its average would damp a wiggle twice as much.
    """
    LAYER_ML.check(layer_ml)
    grid, thickness = profile.grid, layer_ml * MONOLAYER
    below, above = (math.floor((grid.z[-1] + sign * grid.half_width) / thickness) for sign in (-1, 1))
    edges = thickness * np.arange(-below, above + 1) - grid.half_width
    ge = np.interp(edges[:-1] + thickness / 2, grid.z, profile.ge).clip(0, 1).round(RECIPE_DECIMALS) + 0.0
    starts = np.flatnonzero(np.diff(ge, prepend=-1))
    return np.append(edges[starts], edges[-1]), ge[starts]


def recipe_csv(profile: Profile, layer_ml: float, growth: Growth, conditions: Iterable[str] = ()) -> str:
    """`conditions` are further comment lines."""
    edges, fractions = layers(profile, layer_ml)
    pairs = enumerate(zip(np.diff(edges), fractions, strict=True), 1)
    rows = (f"{number},{thickness:.7f},{ge:.{RECIPE_DECIMALS}f}" for number, (thickness, ge) in pairs)
    notes = ["# Layers in growth order: the first is nearest the substrate", mark_line(profile, edges[0], edges[-1])]
    notes += [BARRIERS, *reactor_lines(growth), *conditions]
    return "\n".join([*notes, "layer,thickness_nm,ge_fraction", *rows, ""])


FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_spreadsheet_text(cell: object) -> object:
    """A user's text that a spreadsheet would run gets an apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell
