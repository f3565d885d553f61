"""What a given profile will give. The command line waits for this module, so it does not import xarray."""

from dataclasses import dataclass, field
from typing import Any

from wigglewell.physics.bands import BandSource
from wigglewell.physics.coupling import LocalModel
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import MODELS, make_model
from wigglewell.physics.rice import Splitting, Statistics, zeeman_ueV
from wigglewell.physics.scenarios import Guarantee, Tolerances, guarantee
from wigglewell.physics.well import Profile
from wigglewell.reading.noise import denoise
from wigglewell.reading.resample import Measured


@dataclass(frozen=True)
class Evaluation(Splitting):
    """A profile's splitting, and what was assumed to get it.

    `nu_uncertainty_ueV` is one standard error from the data's noise. `guaranteed` has an entry for each model.
    `profile` is the crystal's, and `recipe` is that before any growth response.
    """

    nu_uncertainty_ueV: float
    guaranteed: dict[str, Guarantee]
    model: str
    device: Device
    tolerances: Tolerances
    assumptions: list[str]
    warnings: list[str]
    profile: Profile = field(repr=False)
    recipe: Profile = field(repr=False)

    @property
    def guaranteed_ueV(self) -> float:
        return self.guaranteed[self.model].splitting_ueV

    def to_dict(self, statistics: Statistics = Statistics()) -> dict[str, Any]:
        """Plain numbers and text, as `wigglewell evaluate --json` prints them."""
        names = ("nu_ueV", "nu_uncertainty_ueV", "sigma_ueV", "mean_ueV", "std_ueV", "zeta", "q")
        zeeman = zeeman_ueV(statistics.magnetic_field_t)
        return {name: float(getattr(self, name)) for name in names} | {
            "quantiles_ueV": {f"{p:g}": float(self.quantile_ueV(p)) for p in statistics.probabilities},
            "magnetic_field_t": statistics.magnetic_field_t,
            "zeeman_ueV": zeeman,
            "chance_below_zeeman": float(self.chance_below(zeeman)),
            "guaranteed_ueV": self.guaranteed_ueV,
            **{f"guaranteed_{name}_ueV": found.splitting_ueV for name, found in self.guaranteed.items()},
            "limiting_scenario": self.guaranteed[self.model].scenario,
            **{f"limiting_scenario_{name}": found.scenario for name, found in self.guaranteed.items()},
            "guaranteed_quantile": self.tolerances.quantile,
            "scenarios": list(map(str, self.tolerances.corners(self.device))),
            "model": self.model,
            "field_mv_nm": self.device.field_mv_nm,
            "orbital_energy_mev": self.device.orbital_energy_mev,
            "strain": self.device.strain.tensor.tolist(),
            "assumptions": self.assumptions,
            "warnings": self.warnings,
        }


def evaluate_profile(
    measured: Measured,
    device: Device,
    model: str,
    tolerances: Tolerances = Tolerances(),
    growth: Growth | None = None,
    bands: BandSource = compute_bands,
) -> Evaluation:
    """Noise is judged, and carried to ν, in the local model, which has the derivatives."""
    valley, recipe, notes, uncertainty = bands(device.strain), measured.profile, list(measured.assumptions), 0.0
    if measured.noise is not None:
        recipe, uncertainty, note = denoise(recipe, measured.noise, LocalModel(recipe.grid, valley, device))
        notes.append(note)
    if measured.device not in (None, device):
        notes.append("The design was made for another field, dot or strain than the one used here.")
    growth = measured.growth if growth is None else growth
    if growth:
        notes.append(
            f"This is a recipe, grown with {growth.interdiffusion_nm:g} nm of interdiffusion and "
            f"{growth.segregation_nm:g} nm of segregation (--interdiffusion-nm, --segregation-nm)."
        )
    profile = growth.grow(recipe)
    nu, sigma = make_model(model, profile.grid, valley, device).solve(profile.ge).nu_sigma
    guaranteed = {name: guarantee(profile, device, tolerances, name, bands) for name in MODELS}
    return Evaluation(
        nu, sigma, uncertainty, guaranteed, model, device, tolerances, notes, measured.warnings, profile, recipe
    )
