"""What a given profile will give. The command line waits for this module, so it does not import xarray."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from wigglewell.answers.cautions import cautions
from wigglewell.answers.judgement import judgement, opening
from wigglewell.answers.predictions import Guarantees, Prediction, predict
from wigglewell.answers.remarks import completing
from wigglewell.errors import WigglewellError
from wigglewell.parameters import Assumed
from wigglewell.physics.device import Device
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.growth import Growth
from wigglewell.physics.mobility import UNTESTED
from wigglewell.physics.models import (
    AVERAGED,
    REAL_ATOMS,
    ROUGH,
    find_model,
    without_sampling,
)
from wigglewell.physics.rice import Splitting, Statistics, zeeman_ueV
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.scenarios import Guarantee, Tolerances
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.well import Profile
from wigglewell.quantities import views
from wigglewell.quantities.predictor import Predictor
from wigglewell.reading.options import Remarks
from wigglewell.reading.profiles.resample import Measured, Points
from wigglewell.storage.record import Record
from wigglewell.tables.evaluation import page

MUCH_OF_NU = 0.25  # the default shear matters if ν changes by this share without it
SLOW_PARTS = ("shear_for",)  # which give no warning, and which no table shows


@completing("assumptions", "warnings")
@dataclass(frozen=True)
class Evaluation(Splitting):
    """A profile's splitting in one `model`, with its conditions and its doubts.

    Every key of `to_dict` is also an attribute, such as `next_state_meV` or `sigma_atomistic_ueV`. Reading one solves
    only what it needs. `warnings` covers every number of every model, so reading it solves them all.

    `guaranteed` has an entry for each model, and `in_model` gives any model's solution. `profile` is the crystal's, and
    `recipe` is that before any growth response. `layout` says what each column of the source was taken for, and why.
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
    statistics: Statistics = Statistics()
    source: Measured | None = field(default=None, repr=False, compare=False)
    roughness: Roughness = Roughness()
    shuttling: Shuttling | None = None
    advises: bool = field(default=True, repr=False)  # whether a verdict seeks the shear that would be enough

    @property
    def record(self) -> Record:
        stored = self.source and self.source.stored
        return Record(
            crystal=self.profile,
            recipe=None if self.is_grown else self.recipe,
            growth=self.growth,
            device=self.device,
            model=without_sampling(self.model),
            tolerances=self.tolerances,
            status=stored.status if stored and stored.status else "measured",
            misses=stored.misses if stored else "",
        )

    @cached_property
    def predictions(self) -> Mapping[str, Predictor]:
        if isinstance(self.guaranteed, Guarantees):
            return self.guaranteed.predictions
        return predict(
            self.profile, self.device, self.tolerances, compute_bands, (), self.statistics, self.recipe, self.growth
        )

    @property
    def chosen(self) -> Predictor:
        return self.predictions[self.model]

    @property
    def real_atoms(self) -> Any:
        """The predictor of real atoms, if that is the model."""
        return self.predictions.get(REAL_ATOMS)

    @property
    def guaranteed_ueV(self) -> Any:
        """It is None in the model "rough", which is solved as planned."""
        return None if self.model == ROUGH else self.guaranteed[self.model].splitting_ueV

    # The chosen model's distribution need not be Rice's.

    @property
    def _law(self) -> Splitting:
        is_sampled = isinstance(self.guaranteed, Guarantees) and self.model == ROUGH
        return self.chosen.part("law") if is_sampled else Splitting(self.nu_ueV, self.sigma_ueV)

    @property
    def q(self) -> Any:
        """The share of the mean that is deterministic."""
        return self._law.q

    @property
    def mean_ueV(self) -> Any:
        """The mean splitting over all dots."""
        return self._law.mean_ueV

    @property
    def variance_ueV2(self) -> Any:
        """The variance of the splitting from dot to dot."""
        return self._law.variance_ueV2

    def quantile_ueV(self, p: Any) -> Any:
        """The splitting that a share p of all dots falls below."""
        return self._law.quantile_ueV(p)

    def chance_below(self, energy_ueV: Any) -> Any:
        """The share of dots whose splitting is below this energy."""
        return self._law.chance_below(energy_ueV)

    def _repr_html_(self) -> str:
        return page(self.to_dict(for_a_table=True))

    def in_model(self, model: str) -> Any:
        """A model's `Solution`, which has its `splitting` and its observables, such as `next_state_meV`."""
        if model not in self.predictions:
            find_model(without_sampling(model))
            raise WigglewellError(f"the model {model} runs only when it is asked for: evaluate with model={model!r}")
        return self.predictions[model].part("solution")

    def seen_in(self, model: str) -> "Evaluation":
        """The same, with this one of its models for the keys that name none. Nothing is solved twice."""
        chosen, said = self.predictions[model], self.of_the_source
        law, (uncertainty, _) = chosen.part("law"), chosen.part("uncertainties")
        return replace(
            self,
            nu_ueV=law.nu_ueV,
            sigma_ueV=law.sigma_ueV,
            nu_uncertainty_ueV=uncertainty,
            model=model,
            assumptions=said.notes,
            warnings=said.warnings,
        )

    @property
    def rests_on_default_shear(self) -> bool:
        """Whether no shear was given, and the one that is assumed carries much of ν."""
        if not isinstance(self.device.strain.xy, Assumed):
            return False
        solved = self.predictions[without_sampling(self.model)]
        nu, unsheared = solved.part("law").nu_ueV, solved.attempt("without_shear")
        return bool(unsheared and abs(unsheared.nu_ueV - nu) > MUCH_OF_NU * nu)

    # Numbers

    @property
    def entries(self) -> dict[str, views.Entry]:
        """What each key of a number stands for."""
        found = views.entries(self.chosen, self.predictions.values())
        return found | views.error_entries(self.chosen) if self.chosen.sampling else found

    def _read(self, entry: views.Entry, statistics: Statistics, shear_known: bool = False) -> Any:
        if "without_shear" in entry.quantity.needs and (shear_known or not self.rests_on_default_shear):
            return None
        return entry.read(statistics=statistics)

    def _numbers(
        self, statistics: Statistics, shear_known: bool = False, for_a_table: bool = False, in_brief: bool = False
    ) -> dict[str, Any]:
        entries = views.without(self.entries, SLOW_PARTS if for_a_table else ())
        entries = views.quick(entries) if in_brief else entries
        return {key: self._read(entry, statistics, shear_known) for key, entry in entries.items()}

    @property
    def _trusted(self) -> Prediction:
        """The solved model to trust for a real wafer, or the chosen one if that refuses the case."""
        trusted = self.predictions[AVERAGED if AVERAGED in self.guaranteed else without_sampling(self.model)]
        assert isinstance(trusted, Prediction)
        return trusted

    @property
    def trusted_model(self) -> str:
        """The model of the verdict."""
        return (self.real_atoms or self._trusted).model

    def _verdict(self, statistics: Statistics) -> str:
        trusted = self.predictions[self.trusted_model]
        if not trusted.attempt("guarantee"):
            return "No model gives a guarantee for this wafer, as the warnings say."
        return " ".join(judgement(trusted, self._trusted, statistics, self.advises))

    @property
    def verdict(self) -> str:
        """Whether the wafer meets the threshold and why not, in the model to trust for a real wafer."""
        return self._verdict(self.statistics)

    @property
    def verdict_so_far(self) -> str:
        """The verdict without its cause, its remedy and its doubts, which take longer."""
        trusted = self.predictions[self.trusted_model]
        return (
            " ".join(opening(trusted, self._trusted, self.statistics)) if trusted.attempt("guarantee") else self.verdict
        )

    # Conditions

    def _conditions(self, statistics: Statistics) -> dict[str, Any]:
        return {
            "magnetic_field_t": statistics.magnetic_field_t,
            "magnetic_angle_deg": statistics.magnetic_angle_deg,
            "zeeman_ueV": zeeman_ueV(statistics.magnetic_field_t),
            "threshold_ueV": statistics.needed_ueV,
            "guaranteed_quantile": self.tolerances.quantile,
            "scenarios": list(map(str, self.tolerances.corners(self.device, without_sampling(self.model)))),
            "model": self.model,
            "models": list(self.predictions),
            **self.device.flat(),
            "strain": self.device.strain.tensor.tolist(),
            **asdict(self.growth),
            **asdict(self.roughness),
            "layer_error_nm": self.tolerances.layer_error_nm,
            "layer_error": self.tolerances.layer_error,
            "shuttle_um": self.shuttling and self.shuttling.length_um,
            "speed_m_s": self.shuttling and self.shuttling.speed_m_s,
            "max_excitation": self.shuttling and self.shuttling.max_excitation,
            "mobility_limit_note": UNTESTED,
        }

    def _of_the_sampling(self, statistics: Statistics) -> dict[str, Any]:
        """These keys describe all the sampling that the numbers take, so they do it first."""
        if not self.chosen.sampling:
            return {}
        errors = {
            one.key: self.chosen.sampling_error(one, statistics=statistics)
            for one in self.chosen.quantities
            if "shear_for" not in one.needs
        }
        errors = {key: error for key, error in errors.items() if error is not None}
        return {"sampling_errors": errors, "sampling_note": self.chosen.note} | self.chosen.sampling

    # Assumptions and warnings

    @property
    def of_the_source(self) -> Remarks:
        """The assumptions and warnings about the input, which are the same in every model."""
        return Remarks(notes=vars(self)["assumptions"], warnings=vars(self)["warnings"])

    def _complete_assumptions(self, given: list[str]) -> list[str]:
        if not self.rests_on_default_shear:
            return given
        shear = self.device.strain.xy
        return [f"The shear is {shear:g}, the paper's, and much of ν rests on it. Give yours (--shear).", *given]

    def _complete_warnings(self, given: list[str]) -> list[str]:
        self._numbers(self.statistics, for_a_table=True, in_brief=True)  # a model's refusal shows only once it is asked
        doubts = [text for predictor in self.predictions.values() for text in predictor.doubts()]
        return [*given, *self.cautions, *doubts]

    @cached_property
    def cautions(self) -> list[str]:
        """Those of `warnings` that say where the guarantee flatters the wafer."""
        return cautions(self._trusted, is_recipe=not self.is_grown)

    @property
    def warnings_so_far(self) -> list[str]:
        """Those of `warnings` that concern the input, and the numbers of the chosen model that have been read."""
        return list(dict.fromkeys(self.of_the_source.warnings + self.chosen.doubts()))

    # The flat view

    def __getattr__(self, name: str) -> Any:
        """Python asks for those keys of `to_dict` that are no fields or properties."""
        if not name.startswith("_") and not hasattr(type(self), name) and "guaranteed" in vars(self):
            if entry := self.entries.get(name):
                return self._read(entry, self.statistics)
            if name in views.error_entries(self.chosen):
                return 0.0  # nothing is sampled
            if name in (conditions := self._conditions(self.statistics)):
                return conditions[name]
            if name in self._keys_of_the_sampling:
                return self._of_the_sampling(self.statistics)[name]
        raise AttributeError(f"an evaluation has no attribute {name!r}")

    @property
    def _keys_of_the_sampling(self) -> list[str]:
        return ["sampling_errors", "sampling_note", *self.chosen.sampling] if self.chosen.sampling else []

    def __dir__(self) -> list[str]:
        keys = [*self.entries, *self._conditions(self.statistics), *self._keys_of_the_sampling]
        return sorted({*super().__dir__(), *keys})

    def to_dict(
        self,
        statistics: Statistics | None = None,
        shear_known: bool = False,
        *,
        for_a_table: bool = False,
        in_brief: bool = False,
    ) -> dict[str, Any]:
        """Plain numbers and text, as `wigglewell evaluate --json` prints them. It solves every model.

        With `for_a_table`, it leaves out each model's least shear, which takes longest. With `in_brief`, it
        leaves out the g-factor too.
        """
        statistics = statistics or self.statistics
        numbers = self._numbers(statistics, shear_known, for_a_table, in_brief)
        record = (
            {"verdict": self._verdict(statistics), "trusted_model": self.trusted_model}
            | numbers
            | self._conditions(statistics)
        )
        return record | {
            **self._of_the_sampling(statistics),
            "layout": list(self.layout),
            "assumptions": list(self.of_the_source.notes) if shear_known else self.assumptions,
            "warnings": self.warnings,
        }
