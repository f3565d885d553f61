"""What a wafer must meet: the need, and each limit that the request has."""

from typing import NamedTuple

from wigglewell.request.request import HOLDING_TIME, NEED, Request

GUARANTEE, ORBITAL, HOLDING = "guaranteed_ueV", "orbital_energy_ueV", "holding_time_s"
MOBILITY, BETA, LEVEL_SPREAD = "mobility_cm2_Vs", "dresselhaus_ueV_nm", "level_spread_meV"
T2_STAR, SHUTTLE = "t2_star_us", "shuttle_excitation"


class Requirement(NamedTuple):
    key: str
    path: str  # of its limit in a request
    words: str  # with a place for a value
    is_least: bool
    limit: float = 0.0

    def ratio(self, value: float) -> float:
        """Return the factor by which a value misses the limit. It is at most 1 for one that keeps it."""
        return self.limit / max(value, 1e-300) if self.is_least else value / self.limit

    @property
    def asked(self) -> str:
        return f"{self.words.format(self.limit)} or {'more' if self.is_least else 'less'}"


# A qubit leaks to whichever state is nearest, so the need holds for both the other valley and the dot's next orbital.
OF_THE_NEED = (
    Requirement(GUARANTEE, NEED, "a guarantee of {:.0f} µeV", is_least=True),
    Requirement(ORBITAL, NEED, "an orbital state at {:.0f} µeV", is_least=True),
)
OF_THE_LIMITS = (
    Requirement(HOLDING, HOLDING_TIME, "a holding time of {:.3g} s", is_least=True),
    Requirement(T2_STAR, "limits.min_t2_star_us", "a T2* of {:.3g} µs", is_least=True),
    Requirement(MOBILITY, "limits.min_mobility_cm2_Vs", "a mobility limit of {:.0f} cm²/Vs", is_least=True),
    Requirement(BETA, "limits.max_dresselhaus_ueV_nm", "a β of {:.1f} µeV nm", is_least=False),
    Requirement(LEVEL_SPREAD, "limits.max_level_spread_meV", "a level spread of {:.2f} meV", is_least=False),
    Requirement(SHUTTLE, "shuttling.max_excitation", "a valley excitation of {:.2g} in the shuttle", is_least=False),
)


def requirements_of(request: Request) -> list[Requirement]:
    """The guarantee comes first."""
    need = [one._replace(limit=request.statistics.needed_ueV) for one in OF_THE_NEED]
    return need + [one._replace(limit=limit) for one in OF_THE_LIMITS if (limit := request.values.get(one.path))]
