"""What a given profile will give. The command line waits for this module, so it does not import xarray."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from wigglewell.analysis.display import page
from wigglewell.analysis.predictions import Guarantees, Prediction, in_model, predict
from wigglewell.errors import NoBoundStateError
from wigglewell.physics.bands import BandSource
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL, find_model, make_differentiable
from wigglewell.physics.rice import Splitting, Statistics, zeeman_ueV
from wigglewell.physics.scenarios import Guarantee, Tolerances
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Profile
from wigglewell.reading.noise import denoise
from wigglewell.reading.resample import Measured, Points
from wigglewell.storage.record import Record

MUCH_OF_NU = 0.25  # the default shear matters if ν changes by this share without it
DIRECTION_MATTERS = 0.05  # of the mean
MOMENTS = ("nu_ueV", "sigma_ueV", "mean_ueV", "std_ueV", "zeta", "q")


def _numbers(prediction: Prediction, statistics: Statistics, unsheared: bool) -> dict[str, Any]:
    """One model's part of the record, with None for what it refuses."""
    solution, found = prediction.attempt("solution"), prediction.attempt("guarantee")
    law, plain = solution and solution.splitting, prediction.attempt("without_shear") if unsheared else None
    errors = prediction.attempt("uncertainties") or (None, None)
    return {name: law and float(getattr(law, name)) for name in MOMENTS} | {
        "nu_uncertainty_ueV": errors[0],
        "sigma_uncertainty_ueV": errors[1],
        "quantiles_ueV": law and {f"{p:g}": float(law.quantile_ueV(p)) for p in statistics.probabilities},
        "chance_below_zeeman": law and float(law.chance_below(zeeman_ueV(statistics.magnetic_field_t))),
        "guaranteed_ueV": found and found.splitting_ueV,
        "limiting_scenario": found and found.scenario,
        "mean_without_shear_ueV": plain and float(plain.splitting.mean_ueV),
        **prediction.step_values(),
    }


@dataclass(frozen=True)
class Evaluation(Splitting):
    """A profile's splitting in one `model`, and what was assumed to get it.

    `nu_uncertainty_ueV` is one standard error from the data's noise. `guaranteed` has an entry for each model, and
    `in_model` gives any model's solution. Both are solved when they are read. `profile` is the crystal's, and `recipe`
    is that before any growth response.
    """

    nu_uncertainty_ueV: float
    guaranteed: Mapping[str, Guarantee]
    model: str
    device: Device
    tolerances: Tolerances
    assumptions: list[str]
    warnings: list[str]
    profile: Profile = field(repr=False)
    recipe: Profile = field(repr=False)
    points: Points | None = field(default=None, repr=False)
    growth: Growth = field(default_factory=Growth)
    is_grown: bool = True

    @property
    def record(self) -> Record:
        return Record(self.profile, None if self.is_grown else self.recipe, self.growth, self.device, self.model)

    @cached_property
    def predictions(self) -> Mapping[str, Prediction]:
        if isinstance(self.guaranteed, Guarantees):
            return self.guaranteed.predictions
        return predict(self.profile, self.device, self.tolerances, compute_bands)

    @property
    def guaranteed_ueV(self) -> float:
        return self.guaranteed[self.model].splitting_ueV

    def _repr_html_(self) -> str:
        return page(self.to_dict())

    def in_model(self, model: str) -> Any:
        """A model's solution: its `splitting`, and its observables by name, such as `next_state_meV`."""
        find_model(model)
        return self.predictions[model].solution

    @property
    def rests_on_default_shear(self) -> bool:
        """Whether the shear has its default value, and carries much of ν."""
        if self.device.strain.xy != Strain.xy:
            return False
        return bool(abs(self.predictions[self.model].without_shear.nu_ueV - self.nu_ueV) > MUCH_OF_NU * self.nu_ueV)

    def to_dict(self, statistics: Statistics = Statistics(), shear_known: bool = False) -> dict[str, Any]:
        """Plain numbers and text, as `wigglewell evaluate --json` prints them. It solves every model."""
        unsheared, chosen = not shear_known and self.rests_on_default_shear, self.predictions[self.model]
        numbers = {name: _numbers(found, statistics, unsheared) for name, found in self.predictions.items()}
        own = {
            key: value for found in (*self.predictions.values(), chosen) for key, value in found.own_values().items()
        }
        doubts = [text for found in self.predictions.values() for text in found.doubts()]
        shear = f"The shear is {Strain.xy:g}, the paper's, and much of ν rests on it. Give yours (--shear)."
        return (
            numbers[self.model]
            | {in_model(key, name): value for name, row in numbers.items() for key, value in row.items()}
            | own
            | {
                "magnetic_field_t": statistics.magnetic_field_t,
                "zeeman_ueV": zeeman_ueV(statistics.magnetic_field_t),
                "guaranteed_quantile": self.tolerances.quantile,
                "scenarios": list(map(str, self.tolerances.corners(self.device, self.model))),
                "model": self.model,
                "models": list(numbers),
                "field_mv_nm": self.device.field_mv_nm,
                "orbital_energy_mev": self.device.orbital_energy_mev,
                "strain": self.device.strain.tensor.tolist(),
                "assumptions": [shear, *self.assumptions] if unsheared else self.assumptions,
                "warnings": list(dict.fromkeys(self.warnings + doubts)),
            }
        )


def _upside_down(found: Prediction, recipe: Profile, growth: Growth, doubt: str) -> list[str]:
    """A warning, if the other direction changes the mean."""
    other = replace(found, profile=growth.grow(Profile(recipe.grid, recipe.ge[::-1]))).attempt("solution")
    if other and abs(other.splitting.mean_ueV / found.solution.splitting.mean_ueV - 1) <= DIRECTION_MATTERS:
        return []
    result = "there is no bound state"
    if other:
        means = f"{other.splitting.mean_ueV:.0f} µeV and not {found.solution.splitting.mean_ueV:.0f}"
        result = f"the {found.model} model's mean is {means}, with ν = {other.nu_ueV:.0f}"
    return [f"{doubt}. The other way up, {result}. Settle it with --direction depth or height."]


def evaluate_profile(
    measured: Measured,
    device: Device,
    model: str,
    tolerances: Tolerances = Tolerances(),
    growth: Growth | None = None,
    bands: BandSource = compute_bands,
) -> Evaluation:
    """Which waves stand out from the noise is judged in the paper's model, so that all models see one profile."""
    find_model(model)
    valley, recipe, notes, probes = bands(device.strain), measured.profile, list(measured.assumptions), []
    growth = measured.growth if growth is None else growth
    try:
        if measured.noise is not None:
            judge = make_differentiable(DEFAULT_MODEL, recipe.grid, valley, device)
            recipe, errors, remarks = denoise(recipe, measured.noise, judge)
            notes += remarks
            probes = [growth.grow(Profile(recipe.grid, error)).ge for error in errors]
        profile = growth.grow(recipe)
        predictions = predict(profile, device, tolerances, bands, probes)
        chosen = predictions[model]
        (nu, sigma), uncertainty = chosen.solution.nu_sigma, chosen.uncertainties[0]
    except NoBoundStateError as error:
        raise NoBoundStateError(f"{error}. It was read so: {' '.join(notes + measured.warnings)}") from None
    if measured.stored and measured.stored.device not in (None, device):
        notes.append("The design was made for another field, dot or strain than the one used here.")
    if growth:
        notes.append(
            f"This is a recipe, grown with {growth.interdiffusion_nm:g} nm of interdiffusion and "
            f"{growth.segregation_nm:g} nm of segregation (--interdiffusion-nm, --segregation-nm)."
        )
    warnings = _upside_down(chosen, recipe, growth, measured.doubt) if measured.doubt else []
    warnings += measured.warnings + chosen.doubts()
    conditions = Guarantees(predictions), model, device, tolerances
    origin = recipe, measured.points, growth, measured.is_grown and not growth
    return Evaluation(nu, sigma, uncertainty, *conditions, notes, warnings, profile, *origin)
