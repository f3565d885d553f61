"""What a given profile will give. The command line waits for this module, so it does not import xarray."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any

from wigglewell.answers.predictions import Guarantees, Prediction, predict
from wigglewell.answers.real_atoms import RealAtoms
from wigglewell.errors import NoBoundStateError, WigglewellError
from wigglewell.physics.bands import BandSource
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.growth import Growth
from wigglewell.physics.mobility import UNTESTED
from wigglewell.physics.models import (
    DEFAULT_MODEL,
    MODELS,
    REAL_ATOMS,
    find_model,
    make_differentiable,
    without_sampling,
)
from wigglewell.physics.models.columns import in_model, own_observables
from wigglewell.physics.real_atoms.check import Cells
from wigglewell.physics.rice import Splitting, Statistics, zeeman_ueV
from wigglewell.physics.scenarios import Guarantee, Tolerances
from wigglewell.physics.strain import Strain
from wigglewell.physics.well import Profile
from wigglewell.reading.options import Remarks
from wigglewell.reading.profiles.noise import denoise
from wigglewell.reading.profiles.resample import Measured, Points
from wigglewell.storage.record import Record
from wigglewell.tables.evaluation import page

MUCH_OF_NU = 0.25  # the default shear matters if ν changes by this share without it
DIRECTION_MATTERS = 0.05  # of the mean
MOMENTS = ("nu_ueV", "sigma_ueV", "mean_ueV", "std_ueV", "zeta", "q")
OF_EACH_MODEL = (
    *MOMENTS,
    *("nu_uncertainty_ueV", "sigma_uncertainty_ueV", "quantiles_ueV", "chance_below_zeeman"),
    *("guaranteed_ueV", "limiting_scenario", "mean_without_shear_ueV", "nu_at_step_ueV", "guaranteed_at_step_ueV"),
    "mobility_limit_cm2_Vs",
)
CONDITIONS = (
    *("magnetic_field_t", "zeeman_ueV", "guaranteed_quantile", "scenarios", "model", "models"),
    *("field_mv_nm", "orbital_energy_mev", "strain", "mobility_limit_note"),
)
OF_THE_CELLS = ("sampling_errors", "cells", "cell_side", "seed", "precision")


def _numbers(prediction: Prediction, statistics: Statistics, unsheared: bool) -> dict[str, Any]:
    """One model's part of the record, under the keys in `OF_EACH_MODEL`, with None for what it refuses."""
    numbers: dict[str, Any] = dict.fromkeys(OF_EACH_MODEL)
    if solution := prediction.attempt("solution"):
        law = solution.splitting
        numbers |= {name: float(getattr(law, name)) for name in MOMENTS}
        numbers["quantiles_ueV"] = {f"{p:g}": float(law.quantile_ueV(p)) for p in statistics.probabilities}
        numbers["chance_below_zeeman"] = float(law.chance_below(zeeman_ueV(statistics.magnetic_field_t)))
        numbers["mobility_limit_cm2_Vs"] = prediction.solver.mobility_limit_cm2_Vs(law.sigma_ueV)
    if found := prediction.attempt("guarantee"):
        numbers["guaranteed_ueV"], numbers["limiting_scenario"] = found.splitting_ueV, found.scenario
    if unsheared and (plain := prediction.attempt("without_shear")):
        numbers["mean_without_shear_ueV"] = float(plain.splitting.mean_ueV)
    if errors := prediction.attempt("uncertainties"):
        numbers["nu_uncertainty_ueV"], numbers["sigma_uncertainty_ueV"] = errors
    return numbers | prediction.step_values()


@dataclass(frozen=True)
class Evaluation(Splitting):
    """A profile's splitting in one `model`, and what was assumed to get it.

    `nu_uncertainty_ueV` is one standard error from the data's noise, and from any sampling of real atoms.
    `guaranteed` has an entry for each model, and `in_model` gives any model's solution. Both are solved when they
    are read. `profile` is the crystal's, and `recipe` is that before any growth response.
    `layout` says what each column of the source was taken for, and why.

    Every key of `to_dict` is also an attribute, such as `next_state_meV` or `sigma_atomistic_ueV`. Reading one solves
    only its own model.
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
    layout: Sequence[dict[str, Any]] = field(default=(), repr=False)

    @property
    def record(self) -> Record:
        return Record(
            self.profile, None if self.is_grown else self.recipe, self.growth, self.device, without_sampling(self.model)
        )

    @cached_property
    def predictions(self) -> Mapping[str, Prediction]:
        if isinstance(self.guaranteed, Guarantees):
            return self.guaranteed.predictions
        return predict(self.profile, self.device, self.tolerances, compute_bands)

    @property
    def guaranteed_ueV(self) -> float:
        """The guaranteed splitting in the chosen model."""
        return self.guaranteed[self.model].splitting_ueV

    def _repr_html_(self) -> str:
        return page(self.to_dict())

    def in_model(self, model: str) -> Any:
        """A model's solution: its `splitting`, and its observables by name, such as `next_state_meV`."""
        if model not in self.predictions:
            find_model(without_sampling(model))
            raise WigglewellError(f"the model {model} runs only when it is asked for: evaluate with model={model!r}")
        return self.predictions[model].solution

    @property
    def rests_on_default_shear(self) -> bool:
        """Whether the shear has its default value, and carries much of ν."""
        if self.device.strain.xy != Strain.xy:
            return False
        found = self.predictions[without_sampling(self.model)]
        return bool(abs(found.without_shear.nu_ueV - found.solution.nu_ueV) > MUCH_OF_NU * found.solution.nu_ueV)

    @property
    def mobility_limit_cm2_Vs(self) -> float:
        """The most that a Hall bar's mobility can be, by our own derivation, which no measurement has tested."""
        return self.predictions[self.model].solver.mobility_limit_cm2_Vs(self.sigma_ueV)

    @property
    def real_atoms(self) -> RealAtoms | None:
        found = self.predictions.get(REAL_ATOMS)
        return found if isinstance(found, RealAtoms) else None

    @property
    def nu_sampling_error_ueV(self) -> float:
        """One standard error from the finite number of cells of real atoms. It is 0 in any other model."""
        return self.real_atoms.estimate.nu_error_ueV if self.real_atoms else 0.0

    @property
    def sigma_sampling_error_ueV(self) -> float:
        """That error for σ."""
        return self.real_atoms.estimate.sigma_error_ueV if self.real_atoms else 0.0

    @property
    def guaranteed_sampling_error_ueV(self) -> float:
        """That error for the guarantee."""
        return self.real_atoms.limit.error_ueV if self.real_atoms else 0.0

    def _of_the_cells(self, statistics: Statistics) -> dict[str, Any]:
        if not (found := self.real_atoms):
            return {}
        errors = found.sampling_errors(statistics)
        values = errors, len(found.check.draws), found.cells.side, found.cells.seed, found.cells.precision
        flat = {f"{name}_sampling_error_ueV": errors[f"{name}_ueV"] for name in ("nu", "sigma", "guaranteed")}
        return flat | dict(zip(OF_THE_CELLS, values, strict=True))

    def _conditions(self, statistics: Statistics) -> dict[str, Any]:
        return {
            "magnetic_field_t": statistics.magnetic_field_t,
            "zeeman_ueV": zeeman_ueV(statistics.magnetic_field_t),
            "guaranteed_quantile": self.tolerances.quantile,
            "scenarios": list(map(str, self.tolerances.corners(self.device, without_sampling(self.model)))),
            "model": self.model,
            "models": list(self.predictions),
            "field_mv_nm": self.device.field_mv_nm,
            "orbital_energy_mev": self.device.orbital_energy_mev,
            "strain": self.device.strain.tensor.tolist(),
            "mobility_limit_note": UNTESTED,
        }

    def __getattr__(self, name: str) -> Any:
        """Python asks for those keys of `to_dict` that are no fields or properties."""
        if name in CONDITIONS and name != "model":
            return self._conditions(Statistics())[name]
        if owners := [model for model in MODELS if name in own_observables(model)]:
            return self.predictions[self.model if self.model in owners else owners[-1]].own_values()[name]
        is_sampled = vars(self).get("model") == REAL_ATOMS
        if is_sampled and name in OF_THE_CELLS:
            return self._of_the_cells(Statistics())[name]
        for key, model in product(OF_EACH_MODEL, [*MODELS, REAL_ATOMS] if is_sampled else MODELS):
            if name == in_model(key, model) or (name == key and model == vars(self).get("model")):
                return _numbers(self.predictions[model], Statistics(), self.rests_on_default_shear)[key]
        raise AttributeError(f"an evaluation has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        of_models = [in_model(key, model) for key, model in product(OF_EACH_MODEL, self.predictions)]
        of_models += OF_THE_CELLS if self.real_atoms else ()
        own = [name for model in MODELS for name in own_observables(model)]
        return sorted({*super().__dir__(), *CONDITIONS, *OF_EACH_MODEL, *of_models, *own})

    def to_dict(self, statistics: Statistics = Statistics(), shear_known: bool = False) -> dict[str, Any]:
        """Plain numbers and text, as `wigglewell evaluate --json` prints them. It solves every model."""
        unsheared = not shear_known and self.rests_on_default_shear
        numbers = {name: _numbers(found, statistics, unsheared) for name, found in self.predictions.items()}
        record = dict(numbers[self.model])
        for model, row in numbers.items():
            record |= {in_model(key, model): value for key, value in row.items()}
        for found in (*self.predictions.values(), self.predictions[self.model]):  # the chosen model has the last word
            record |= found.own_values()
        record |= self._conditions(statistics) | self._of_the_cells(statistics)

        shear = f"The shear is {Strain.xy:g}, the paper's, and much of ν rests on it. Give yours (--shear)."
        doubts = [text for found in self.predictions.values() for text in found.doubts()]
        record["layout"] = list(self.layout)
        record["assumptions"] = [shear, *self.assumptions] if unsheared else self.assumptions
        record["warnings"] = list(dict.fromkeys(self.warnings + doubts))
        return record


def _remarks_on_the_device(stored: Record | None, device: Device, model: str) -> Remarks:
    """How the device differs from the one that a design was made for. If a default may be the cause, it warns."""
    if not (stored and stored.device):
        return Remarks()
    made, used, usual = stored.device.flat(), device.flat(), Device().flat()
    differing = [key for key in made | used if made.get(key) != used.get(key)]

    def listed(settings: dict[str, float]) -> str:
        return ", ".join(f"{key} = {settings[key]:g}" if key in settings else f"no {key}" for key in differing)

    other_model = f"It was made in the {stored.model} model. " if stored.model != model else ""
    if not differing:
        return Remarks(notes=[other_model.strip()] if other_model else [])
    text = (
        f"The design was made for {listed(made)}, but is evaluated with {listed(used)}. {other_model}"
        "To evaluate it as it was made, give --as-made."
    )
    is_by_default = any(used.get(key) == usual.get(key) for key in differing)
    return Remarks(warnings=[text]) if is_by_default else Remarks(notes=[text])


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
    cells: Cells = Cells(),
) -> Evaluation:
    """Which waves stand out from the noise is judged in the paper's model, so that all models see one profile."""
    find_model(without_sampling(model))
    recipe, notes, probes = measured.profile, list(measured.assumptions), []
    growth = measured.growth if growth is None else growth
    try:
        if measured.noise is not None:
            judge = make_differentiable(DEFAULT_MODEL, recipe.grid, bands(device.strain), device)
            recipe, errors, remarks = denoise(recipe, measured.noise, judge)
            notes += remarks
            probes = [growth.grow(Profile(recipe.grid, error)).ge for error in errors]
        profile = growth.grow(recipe)
        predictions = predict(profile, device, tolerances, bands, probes)
        if model == REAL_ATOMS:
            predictions[model] = RealAtoms(model, profile, device, tolerances, bands, probes, cells=cells)
        chosen = predictions[model]
        nu, sigma = chosen.solution.nu_sigma
        uncertainty, _ = chosen.uncertainties
    except NoBoundStateError as error:
        raise NoBoundStateError(f"{error}. It was read so: {' '.join(notes + measured.warnings)}") from None
    of_the_device = _remarks_on_the_device(measured.stored, device, without_sampling(model))
    notes += of_the_device.notes
    if growth:
        notes.append(
            f"This is a recipe, grown with {growth.interdiffusion_nm:g} nm of interdiffusion and "
            f"{growth.segregation_nm:g} nm of segregation (--interdiffusion-nm, --segregation-nm)."
        )
    warnings = (
        _upside_down(predictions[without_sampling(model)], recipe, growth, measured.doubt) if measured.doubt else []
    )
    return Evaluation(
        nu_ueV=nu,
        sigma_ueV=sigma,
        nu_uncertainty_ueV=uncertainty,
        guaranteed=Guarantees(predictions),
        model=model,
        device=device,
        tolerances=tolerances,
        assumptions=notes,
        warnings=warnings + of_the_device.warnings + measured.warnings + chosen.doubts(),
        profile=profile,
        recipe=recipe,
        points=measured.points,
        growth=growth,
        is_grown=measured.is_grown and not growth,
        layout=measured.layout,
    )
