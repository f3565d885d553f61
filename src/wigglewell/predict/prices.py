"""What a wafer costs its qubit, besides anything that involves the valleys. These are the same in every model."""

from dataclasses import dataclass, replace
from functools import cached_property

from wigglewell.parameters import options_of
from wigglewell.physics import holding, nuclei
from wigglewell.physics.one_band import OneBand
from wigglewell.physics.rough import scattering
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.stack import Stack
from wigglewell.physics.well import Profile
from wigglewell.request.request import Request


@dataclass(eq=False)
class Prices:
    """Each is for the crystal as it is planned, and is solved when it is first read."""

    crystal: Profile
    request: Request
    stack: Stack | None = None
    own_spacer_nm: float | None = None

    def __post_init__(self) -> None:
        self._band = OneBand(self.crystal, self.request.device)
        self.spacer_nm = self.request.surroundings.spacer_nm if self.own_spacer_nm is None else self.own_spacer_nm

    @cached_property
    def _holding_times(self) -> dict[float, float]:
        device, tolerances = self.request.device, self.request.tolerances
        apart = [scenario.field_mv_nm for scenario in tolerances.extra if scenario.field_mv_nm is not None]
        fields = [device.field_mv_nm, *tolerances.fields_in(device), *apart]
        return {
            field: holding.holding_time_s(self._band, field, self.spacer_nm) for field in {min(fields), max(fields)}
        }

    @property
    def worst_field_mv_nm(self) -> float:
        return min(self._holding_times, key=self._holding_times.__getitem__)

    @property
    def holding_time_s(self) -> float:
        return self._holding_times[self.worst_field_mv_nm]

    @cached_property
    def highest_field_mv_nm(self) -> float:
        time_s = self.request.limits.min_holding_time_s or holding.A_DAY_S
        return holding.highest_field_mv_nm(self._band, time_s, self.spacer_nm)

    @cached_property
    def t2_star_us(self) -> float:
        return nuclei.t2_star_us(self._band, self.request.isotopes)

    @cached_property
    def roughness_mobility_cm2_Vs(self) -> float:
        """A long roughness that is only our guess would hardly scatter, so the measured short one stands in."""
        request = self.request
        given = {
            key: getattr(request.roughness, key)
            for key in options_of(Roughness)
            if request.is_given(f"roughness.{key}")
        }
        roughness = replace(scattering.MEASURED, **{key: value for key, value in given.items() if value is not None})
        return scattering.roughness_mobility_cm2_Vs(self._band, self.stack, request.growth, roughness)
