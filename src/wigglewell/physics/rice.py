"""The Rice distribution of the valley splitting E_VS = 2|Δ|."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from wigglewell.parameters import Parameters, option
from wigglewell.physics.constants import BOHR_MAGNETON_UEV_T

SERIES_MOMENTS = 50.0  # ν/σ beyond which the moments' series in σ/ν is more accurate than the Bessel form
# Times ν + 3σ. For two unlike wells near their crossing (benchmarks/rice_law.py), the law's mean holds to 1 % from 1.6
# upwards. It is off by 4 % at 0.8, and by 10 % at 0.2, where 4 % of dots fall below the 1 % quantile.
RICE_ROOM = 2.0
SERIES_TAILS = 300.0  # the same for quantiles and chances


@dataclass(frozen=True)
class Statistics(Parameters):
    """What to report of the distribution of the splitting."""

    quantiles: tuple[float, ...] = option(
        (0.01, 0.5), "The quantiles to report besides the quartiles.", between=(1e-12, 1 - 1e-12), flag=None
    )
    magnetic_field_t: float = option(
        1.0,
        "The magnetic field, which sets the Zeeman energy.",
        unit="T",
        between=(0, 100),
        flag="--magnetic-field",
        label="Magnetic field",
    )
    threshold_ueV: float | None = option(
        None,
        "The splitting that your qubits need. The default is the Zeeman energy.",
        unit="µeV",
        between=(0, 1e5),
        flag="--threshold",
        label="Splitting that a qubit needs",
    )
    magnetic_angle_deg: float = option(
        45.0,
        "The angle of the magnetic field to [100], in the plane. The qubits' frequencies spread most along [110].",
        unit="degrees",
        between=(-360, 360),
        flag="--magnetic-angle",
        label="Angle of the magnetic field",
    )

    @property
    def needed_ueV(self) -> float:
        return zeeman_ueV(self.magnetic_field_t) if self.threshold_ueV is None else self.threshold_ueV

    @property
    def probabilities(self) -> list[float]:
        return sorted({*self.quantiles, 0.25, 0.75})


def zeeman_ueV(magnetic_field_t: float) -> float:
    """g μ_B B with g = 2."""
    return 2 * BOHR_MAGNETON_UEV_T * magnetic_field_t


def _bessel_mean(t: Any) -> Any:
    """⟨E⟩/σ at t = ν/σ."""
    x = t * t / 4
    return np.sqrt(np.pi / 2) * ((1 + 2 * x) * special.i0e(x) + 2 * x * special.i1e(x))


@dataclass(frozen=True)
class Splitting:
    """The Rice law of a splitting, from its deterministic part ν and its disorder σ. Both may be arrays.

    In the paper's terms, ν = 2|Δ_det| and σ = √(2Γ).

    >>> round(float(Splitting(700.0, 58.6).quantile_ueV(0.01)))
    566
    """

    nu_ueV: Any
    sigma_ueV: Any

    @property
    def _ratio(self) -> Any:
        """ν/σ, kept finite at σ = 0."""
        return self.nu_ueV / (self.sigma_ueV + 1e-100)

    @property
    def gamma_ueV2(self) -> Any:
        """The variance Γ = σ²/2 of the coupling between the valleys."""
        return self.sigma_ueV**2 / 2

    @property
    def zeta(self) -> Any:
        """The paper's measure of reliability, ν/2σ."""
        return self._ratio / 2

    @property
    def q(self) -> Any:
        """The share ν/⟨E⟩ of the mean that is deterministic."""
        return self.nu_ueV / (self.mean_ueV + 1e-100)

    @property
    def mean_ueV(self) -> Any:
        """The mean splitting over all dots."""
        t = self._ratio
        u = np.maximum(t, SERIES_MOMENTS) ** -2.0
        series = self.nu_ueV * (1 + u / 2 + u**2 / 8 + 3 * u**3 / 16)
        return np.where(t > SERIES_MOMENTS, series, self.sigma_ueV * _bessel_mean(np.minimum(t, SERIES_MOMENTS)))[()]

    @property
    def variance_ueV2(self) -> Any:
        """The variance of the splitting from dot to dot."""
        t = self._ratio
        low, u = np.minimum(t, SERIES_MOMENTS), np.maximum(t, SERIES_MOMENTS) ** -2.0
        series = 1 - u / 2 - u**2 / 2 - 11 * u**3 / 8
        return self.sigma_ueV**2 * np.where(t > SERIES_MOMENTS, series, 2 + low**2 - _bessel_mean(low) ** 2)[()]

    @property
    def std_ueV(self) -> Any:
        """The standard deviation of the splitting from dot to dot."""
        return np.sqrt(self.variance_ueV2)

    def quantile_ueV(self, p: Any) -> Any:
        """The splitting that a share p of all dots falls below."""
        t = self._ratio
        if isinstance(t, float) and t <= SERIES_TAILS:  # an optimiser's many calls, without the overhead of arrays
            return self.sigma_ueV * np.sqrt(special.chndtrix(p, 2, t**2))
        far, normal = t > SERIES_TAILS, special.ndtri(p)
        u = 1 / np.maximum(t, SERIES_TAILS)
        series = self.nu_ueV + self.sigma_ueV * (normal + u / 2 - normal * u**2 / 4)
        return np.where(far, series, self.sigma_ueV * np.sqrt(special.chndtrix(p, 2, np.where(far, 0, t) ** 2)))[()]

    def density_at(self, energy_ueV: Any) -> Any:
        """The share of dots in each µeV around this energy."""
        scale = self.sigma_ueV + 1e-100
        t, u = self._ratio, energy_ueV / scale
        return u * np.exp(-((u - t) ** 2) / 2) * special.i0e(u * t) / scale

    def chance_below(self, energy_ueV: Any) -> Any:
        """The share of dots whose splitting is below this energy."""
        t, scale = self._ratio, self.sigma_ueV + 1e-100
        far = t > SERIES_TAILS
        u = 1 / np.maximum(t, SERIES_TAILS)
        series = special.ndtr(((energy_ueV - self.nu_ueV) / scale - u / 2) / (1 - u**2 / 4))
        exact = special.chndtr(np.minimum(energy_ueV / scale, 10 * SERIES_TAILS) ** 2, 2, np.where(far, 0, t) ** 2)
        return np.where(far, series, exact)[()]


@lru_cache(maxsize=16)
def _table_of_quantiles(p: float) -> tuple[Any, Any]:
    ratios = np.append(np.linspace(0, 12, 97), [16, 24, 40, 100, 1e3, 1e9])
    return ratios, Splitting(ratios, 1.0).quantile_ueV(p) - ratios


def tabulated_quantile_ueV(nu_ueV: Any, sigma_ueV: Any, p: float) -> Any:
    """It is quick, and exact enough to compare two laws."""
    sigma_ueV = np.maximum(sigma_ueV, 1e-9)
    return nu_ueV + sigma_ueV * np.interp(nu_ueV / sigma_ueV, *_table_of_quantiles(p))


class Factors(NamedTuple):
    """By which a better model changes ν and σ."""

    nu: float = 1.0
    sigma: float = 1.0

    def on(self, law: Splitting) -> Splitting:
        return Splitting(self.nu * law.nu_ueV, self.sigma * law.sigma_ueV)


def room_needed_meV(law: Splitting) -> Any:
    """How far above the valleys the well's next state must lie, for the Rice law to hold."""
    return RICE_ROOM * (law.nu_ueV + 3 * law.sigma_ueV) / 1e3
