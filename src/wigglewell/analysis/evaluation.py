"""What a given profile will give. The command line waits for this module, so it does not import xarray."""

from dataclasses import dataclass, field
from typing import Any

from wigglewell.physics.bands import BandSource
from wigglewell.physics.coupling import LocalModel
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.models import make_model
from wigglewell.physics.rice import Splitting, Statistics, zeeman_ueV
from wigglewell.physics.well import Profile
from wigglewell.reading.noise import denoise
from wigglewell.reading.resample import Measured


@dataclass(frozen=True)
class Evaluation(Splitting):
    """A profile's splitting, with one standard error of ν from the data's noise, and what was assumed to get it."""

    nu_uncertainty_ueV: float
    model: str
    device: Device
    assumptions: list[str]
    warnings: list[str]
    profile: Profile = field(repr=False)

    def to_dict(self, statistics: Statistics = Statistics()) -> dict[str, Any]:
        """Plain numbers and text, as `wigglewell evaluate --json` prints them."""
        names = ("nu_ueV", "nu_uncertainty_ueV", "sigma_ueV", "mean_ueV", "std_ueV", "zeta", "q")
        zeeman = zeeman_ueV(statistics.magnetic_field_t)
        return {name: float(getattr(self, name)) for name in names} | {
            "quantiles_ueV": {f"{p:g}": float(self.quantile_ueV(p)) for p in statistics.probabilities},
            "magnetic_field_t": statistics.magnetic_field_t,
            "zeeman_ueV": zeeman,
            "chance_below_zeeman": float(self.chance_below(zeeman)),
            "model": self.model,
            "field_mv_nm": self.device.field_mv_nm,
            "orbital_energy_mev": self.device.orbital_energy_mev,
            "strain": self.device.strain.tensor.tolist(),
            "assumptions": self.assumptions,
            "warnings": self.warnings,
        }


def evaluate_profile(measured: Measured, device: Device, model: str, bands: BandSource = compute_bands) -> Evaluation:
    """Noise is judged, and carried to ν, in the local model, which has the derivatives."""
    valley, profile, notes, uncertainty = bands(device.strain), measured.profile, list(measured.assumptions), 0.0
    if measured.noise is not None:
        profile, uncertainty, note = denoise(profile, measured.noise, LocalModel(profile.grid, valley, device))
        notes.append(note)
    if measured.device not in (None, device):
        notes.append("The design was made for another field, dot or strain than the one used here.")
    nu, sigma = make_model(model, profile.grid, valley, device).solve(profile.ge).nu_sigma
    return Evaluation(nu, sigma, uncertainty, model, device, notes, measured.warnings, profile)
