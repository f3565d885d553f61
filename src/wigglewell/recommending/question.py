"""What a search is asked: the request, the recipes that it may offer, and what it should make small."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from wigglewell.physics.constants import MONOLAYER
from wigglewell.recommending.order import thickest_si_nm, thinnest_ml
from wigglewell.recommending.recipes import Recipe
from wigglewell.request.request import BARRIER, SUBSTRATE, Request
from wigglewell.request.resolve import changed

BARRIERS = (0.3, 0.35, 0.4)
MARGIN = 1.3  # on the need. It is the most by which real atoms overrate the one chip with Ge in its well
WIDTHS_ML = (8, 120)  # of all layers together
THICKEST_SLAB_ML = 6  # half a period of the wiggle. A thicker one is a barrier, with a well of no use beyond it


def barriers_of(request: Request) -> tuple[float, ...]:
    """Return those to search, with the leanest first."""
    is_given = request.is_given(BARRIER) or request.is_given(SUBSTRATE) or request.device.strain.xx is not None
    return (request.well.barrier_ge,) if is_given else BARRIERS


@dataclass(frozen=True, eq=False)
class Question:
    """Among the recipes that clear the need by the `margin`, it asks for the least level spread, or the least Ge."""

    request: Request
    margin: float = MARGIN
    spares_ge: bool = False
    widths_ml: tuple[int, int] = WIDTHS_ML
    shutter: bool = False  # the slabs are of the barriers' alloy
    near: Recipe | None = None  # then it is a quick probe from this recipe too, for any that meets the need

    def between(self, barrier_ge: float) -> "Question":
        """With these barriers, on their own substrate unless the user has fixed either."""
        if len(barriers_of(self.request)) == 1:
            return self
        return replace(self, request=changed(self.request, {BARRIER: barrier_ge, SUBSTRATE: barrier_ge}))

    @property
    def for_the_most_margin(self) -> "Question":
        """A splitting above the dot's orbital energy adds nothing."""
        request = self.request
        return replace(
            self, margin=max(request.lowest_orbital_ueV / max(request.statistics.needed_ueV, 1), self.margin)
        )

    @cached_property
    def percents(self) -> tuple[float, float]:
        """The least and the most Ge of a slab."""
        barrier = round(100 * self.request.well.barrier_ge, 6)
        highest = math.floor(100 * (self.request.limits.highest_ge or barrier / 100) + 1e-6)
        return (barrier, barrier) if self.shutter else (1, highest)

    @cached_property
    def critical_ml(self) -> float:
        return thickest_si_nm(self.request) / MONOLAYER

    def fitted(self, recipe: Recipe) -> Recipe | None:
        """Return it within the widths, or None if it is not allowed. The layer far from the electron gives way."""
        (narrowest, widest), thinnest = self.widths_ml, thinnest_ml(self.request)
        if missing := min(max(recipe.width_ml, narrowest), widest) - recipe.width_ml:
            recipe = recipe.grown_by({0 if self.request.device.field_mv_nm >= 0 else 2 * recipe.slabs: missing})
        layers = recipe.monolayers
        is_allowed = (
            min(layers) >= thinnest
            and max(layers[::2]) <= self.critical_ml
            and max(layers[1::2], default=0) <= max(THICKEST_SLAB_ML, thinnest)
            and all(self.percents[0] <= percent <= self.percents[1] for percent in recipe.percents)
        )
        return recipe if is_allowed else None
