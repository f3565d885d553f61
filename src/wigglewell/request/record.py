"""What defines a design, and what a file of ours says of its own conditions."""

from dataclasses import dataclass

from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL
from wigglewell.physics.well import Profile


@dataclass(frozen=True, eq=False)
class Record:
    """`growth` turns the `recipe` into the `crystal`. It was made for a `device`, in a `model`.

    Its guarantee was judged with the `tolerances`, and `status` says how the design ended.

    A wafer that is grown already has no recipe. Nor has a point of a map of format 1 that had a growth response.
    """

    crystal: Profile
    recipe: Profile | None
    growth: Growth
    device: Device | None
    model: str = DEFAULT_MODEL
    tolerances: Tolerances | None = None
    status: str | None = None
    misses: str = ""  # sentences on the limits that make it infeasible

    @property
    def lost_its_recipe(self) -> bool:
        return self.recipe is None and bool(self.growth)

    def grown_in(self, reactor: Growth) -> Profile:
        """The crystal that another reactor makes of the recipe. What is grown already stays as it is."""
        return reactor.grow(self.recipe) if self.recipe else self.crystal
