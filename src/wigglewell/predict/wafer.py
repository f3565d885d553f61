"""A wafer as a user's file or arrays give it, with what the reader has to say of it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from wigglewell.physics.constants import Array
from wigglewell.physics.growth import Growth
from wigglewell.physics.stack import Stack
from wigglewell.physics.well import Profile
from wigglewell.predict.noise import Noise
from wigglewell.request.record import Record
from wigglewell.request.request import BLUR, FILE, stated_in
from wigglewell.request.resolve import Source, Subject

CLEAR_OF_THE_WELL_NM = 3.0  # beyond the lower interface, where the alloy has the substrate's lattice


@dataclass
class Remarks:
    """What the reader tells the user: each thing that it assumed, and each guess that could matter."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    layout: list[dict[str, Any]] = field(default_factory=list)  # what each column was taken for


class Points(NamedTuple):
    """The file's own points on the profile's axis, for a figure. `cap_nm` is where a cap begins, if there is one."""

    z: Array
    ge: Array
    cap_nm: float | None


class OwnLayer(NamedTuple):
    """A row of a user's table, with its Ge fraction at its bottom and its top. A substrate may have no thickness."""

    name: str
    thickness_nm: float | None
    ge: tuple[float, float]
    middle_nm: float  # on the profile's axis


class Doubt(NamedTuple):
    """Why a profile could be upside down. It is open, unless the custom of the file's instrument decides."""

    reason: str
    is_open: bool = True


@dataclass(frozen=True, eq=False)
class Measured:
    """A profile as it was read. `noise` is None for clean data. `doubt` is why it could be upside down."""

    profile: Profile
    assumptions: list[str]
    warnings: list[str] = field(default_factory=list)
    noise: Noise | None = None
    growth: Growth = field(default_factory=Growth)  # the response that a recipe of ours was made for
    doubt: Doubt | None = None
    points: Points | None = None
    is_grown: bool = True  # a crystal, and not a recipe
    stored: Record | None = None  # if it is from a file of ours
    layout: Sequence[dict[str, Any]] = ()  # what each column was taken for
    layers: Sequence[OwnLayer] = ()  # in growth order. A recipe of ours has none, as its barriers are stand-ins

    @property
    def spacer_nm(self) -> float | None:
        """The thickness of the upper barrier, if the wafer ends in a cap."""
        cap_nm = self.points.cap_nm if self.points else None
        return None if cap_nm is None else cap_nm - self.profile.grid.half_width

    @property
    def barrier_ge(self) -> float:
        z, edge = self.profile.grid.z, -self.profile.grid.half_width
        ge = np.median(self.profile.ge[z <= max(edge - CLEAR_OF_THE_WELL_NM, z[0])])
        return round(float(np.clip(ge, 0, 1)), 2 if self.is_grown else 3)

    @cached_property
    def subject(self) -> Subject:
        own = dict(stated_in({"growth": self.growth}))
        if (made := self.stored) and made.device:
            own = {BLUR: 0.0} | own | dict(stated_in({"device": made.device, "tolerances": made.tolerances}))
            own["model"] = made.model
        is_grown = self.is_grown and not self.growth
        return Subject(
            Source(FILE, own), not is_grown and Stack.of(self.profile) is not None, is_grown, self.barrier_ge
        )
