"""What a given profile will give. The command line waits for this module, so it does not import xarray."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.mobility import UNTESTED
from wigglewell.physics.models import REAL_ATOMS, ROUGH, find_model, without_sampling
from wigglewell.physics.rice import Splitting, Statistics, zeeman_ueV
from wigglewell.physics.well import Profile
from wigglewell.predict import judgement, views
from wigglewell.predict.advice import Change
from wigglewell.predict.cautions import cautions
from wigglewell.predict.predictions import Guarantees, Prediction
from wigglewell.predict.predictor import Predictor
from wigglewell.predict.remarks import completing
from wigglewell.predict.verdict import Verdict
from wigglewell.predict.wafer import Measured, Points, Remarks
from wigglewell.request.record import Record
from wigglewell.request.request import Request

OF_THE_TOLERANCES = ("layer_error_nm", "layer_error", "blur_tolerance", "shear_tolerance", "residual_ge")
SLOW_PARTS = ("shear_for",)  # which give no warning, and which no table shows


@completing("warnings")
@dataclass(frozen=True)
class Evaluation(Splitting):
    """A profile's splitting in one `model`, with its conditions and its doubts.

    Every key of `to_dict` is also an attribute, such as `next_state_meV` or `sigma_atomistic_ueV`. Reading one solves
    only what it needs. `warnings` covers every number of the chosen model. `request` holds all that was asked.

    `guaranteed` has an entry for each model, and `in_model` gives any model's solution. `profile` is the crystal's, and
    `recipe` is that before any growth response. `layout` says what each column of the source was taken for, and why.
    """

    nu_uncertainty_ueV: float
    guaranteed: Guarantees
    model: str
    request: Request = field(repr=False)
    assumptions: list[str]
    warnings: list[str]
    profile: Profile = field(repr=False)
    recipe: Profile = field(repr=False)
    source: Measured = field(repr=False, compare=False)
    advises: bool = field(default=True, repr=False)  # whether a verdict seeks what would be enough

    @property
    def device(self) -> Device:
        return self.request.device

    @property
    def tolerances(self) -> Tolerances:
        return self.request.tolerances

    @property
    def growth(self) -> Growth:
        return self.request.growth

    @property
    def statistics(self) -> Statistics:
        return self.request.statistics

    @property
    def is_grown(self) -> bool:
        return self.source.is_grown and not self.growth

    @property
    def points(self) -> Points | None:
        return self.source.points

    @property
    def layout(self) -> Sequence[dict[str, Any]]:
        return self.source.layout

    @property
    def record(self) -> Record:
        stored = self.source.stored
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

    @property
    def predictions(self) -> Mapping[str, Predictor]:
        return self.guaranteed.predictions

    @property
    def solved(self) -> Prediction:
        prediction = self.predictions[without_sampling(self.model)]
        assert isinstance(prediction, Prediction)
        return prediction

    @property
    def shown_models(self) -> list[str]:
        return list(dict.fromkeys([self.solved.model, self.model]))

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
        return self.chosen.part("law")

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
        from wigglewell.report.evaluation import page

        return page(self.to_dict(for_a_table=True, models=self.shown_models))

    def in_model(self, model: str) -> Any:
        """A model's `Solution`, which has its `splitting` and its observables, such as `next_state_meV`."""
        if model not in self.predictions:
            find_model(without_sampling(model))
            raise WigglewellError(f"the model {model} runs only when it is asked for: evaluate with model={model!r}")
        return self.predictions[model].part("solution")

    def seen_in(self, model: str) -> "Evaluation":
        """The same, with this one of its models for the keys that name none. Nothing is solved twice."""
        return self._with(self.guaranteed, model)

    def _with(self, guaranteed: Guarantees, model: str) -> "Evaluation":
        chosen = guaranteed.predictions[model]
        law, (uncertainty, _) = chosen.part("law"), chosen.part("uncertainties")
        return replace(
            self,
            nu_ueV=law.nu_ueV,
            sigma_ueV=law.sigma_ueV,
            nu_uncertainty_ueV=uncertainty,
            guaranteed=guaranteed,
            model=model,
            request=replace(chosen.request, model=model),
            warnings=self.of_the_source.warnings,
        )

    # Numbers

    @property
    def entries(self) -> dict[str, views.Entry]:
        """What each key of a number stands for."""
        found = views.entries(self.chosen, self.predictions.values())
        return found | views.error_entries(self.chosen) if self.chosen.sampling else found

    def _numbers(self, models: Sequence[str], for_a_table: bool = False, in_brief: bool = False) -> dict[str, Any]:
        entries = {key: entry for key, entry in self.entries.items() if entry.predictor.model in models}
        entries = views.without(entries, SLOW_PARTS if for_a_table else ())
        return {key: entry.read() for key, entry in (views.quick(entries) if in_brief else entries).items()}

    # The verdict

    @property
    def trusted_model(self) -> str:
        """The model of the verdict, which is the chosen one."""
        return self.model

    @property
    def judged(self) -> Verdict | None:
        return self.chosen.attempt("verdict")

    @property
    def requirements(self) -> list[dict[str, Any]]:
        """Each requirement with its `key`, `value` and `limit`, and a `status` of "met", "missed" or "not judged"."""
        verdict = self.judged or Verdict.on(self.request, lambda _: None)
        return [finding.to_dict() for finding in verdict.findings]

    @cached_property
    def _remedy(self) -> Change | None:
        return judgement.remedy(self.chosen, self.solved) if self.advises and self.judged else None

    @property
    def advice(self) -> list[dict[str, str]]:
        """The `change` with which this wafer would meet every requirement, and its `flags`, if one was found."""
        return [self._remedy.to_dict()] if self._remedy else []

    @property
    def verdict(self) -> str:
        """Whether the wafer meets the need and your limits, why not, and what would be enough."""
        sentences = [*judgement.opening(self.chosen, self.solved), *judgement.reasons(self.chosen, self.solved)]
        if self.advises and self.judged and self.judged.missed:
            sentences.append(judgement.advised(self._remedy))
        return " ".join(sentences)

    @property
    def verdict_so_far(self) -> str:
        """The verdict without its cause and its remedy, which take longer."""
        return " ".join(judgement.opening(self.chosen, self.solved))

    # Conditions

    def _conditions(self) -> dict[str, Any]:
        request, tolerances, shuttling = self.request, self.tolerances, self.request.shuttling
        return {
            "magnetic_field_t": self.statistics.magnetic_field_t,
            "magnetic_angle_deg": self.statistics.magnetic_angle_deg,
            "zeeman_ueV": zeeman_ueV(self.statistics.magnetic_field_t),
            "threshold_ueV": self.statistics.needed_ueV,
            "guaranteed_quantile": tolerances.quantile,
            "scenarios": list(map(str, tolerances.corners(self.device, self.solved.model))),
            "model": self.model,
            "models": list(self.predictions),
            **self.device.flat(),
            "strain": self.device.strain.tensor.tolist(),
            **asdict(self.growth),
            **asdict(request.roughness),
            **asdict(request.isotopes),
            **{key: getattr(tolerances, key) for key in OF_THE_TOLERANCES},
            "shuttle_um": shuttling and shuttling.length_um,
            "speed_m_s": shuttling and shuttling.speed_m_s,
            "max_excitation": shuttling and shuttling.max_excitation,
            "mobility_limit_note": UNTESTED,
        }

    def _of_the_sampling(self) -> dict[str, Any]:
        """These keys describe all the sampling that the numbers take, so they do it first."""
        if not self.chosen.sampling:
            return {}
        quantities = (one for one in self.chosen.quantities if "shear_for" not in one.needs)
        errors = {one.key: error for one in quantities if (error := self.chosen.sampling_error(one)) is not None}
        return {"sampling_errors": errors, "sampling_note": self.chosen.note} | self.chosen.sampling

    # Assumptions and warnings

    @property
    def of_the_source(self) -> Remarks:
        """The assumptions and warnings about the input, which are the same in every model."""
        return Remarks(notes=self.assumptions, warnings=vars(self)["warnings"])

    def _complete_warnings(self, given: list[str]) -> list[str]:
        self._numbers(self.shown_models, for_a_table=True, in_brief=True)  # a refusal shows only once it is asked
        doubts = [text for model in self.shown_models for text in self.predictions[model].doubts()]
        return [*given, *self.cautions, *doubts]

    @property
    def warnings_of_other_models(self) -> list[str]:
        """Why a number of another model is missing or in doubt. It solves them all."""
        others = [model for model in self.predictions if model not in self.shown_models]
        self._numbers(others, for_a_table=True, in_brief=True)
        return [text for model in others for text in self.predictions[model].doubts()]

    @cached_property
    def cautions(self) -> list[str]:
        """Those of `warnings` that say where the guarantee flatters the wafer."""
        return cautions(self.solved, is_recipe=not self.is_grown)

    @property
    def warnings_so_far(self) -> list[str]:
        """Those of `warnings` that concern the input, and the numbers of the chosen model that have been read."""
        return list(dict.fromkeys(self.of_the_source.warnings + self.chosen.doubts()))

    # The flat view

    def __getattr__(self, name: str) -> Any:
        """Python asks for those keys of `to_dict` that are no fields or properties."""
        if not name.startswith("_") and not hasattr(type(self), name) and "guaranteed" in vars(self):
            if entry := self.entries.get(name):
                return entry.read()
            if name in views.error_entries(self.chosen):
                return 0.0  # nothing is sampled
            if name in (conditions := self._conditions()):
                return conditions[name]
            if name in self._keys_of_the_sampling:
                return self._of_the_sampling()[name]
        raise AttributeError(f"an evaluation has no attribute {name!r}")

    @property
    def _keys_of_the_sampling(self) -> list[str]:
        return ["sampling_errors", "sampling_note", *self.chosen.sampling] if self.chosen.sampling else []

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.entries, *self._conditions(), *self._keys_of_the_sampling})

    def to_dict(
        self,
        statistics: Statistics | None = None,
        *,
        for_a_table: bool = False,
        in_brief: bool = False,
        models: Sequence[str] | None = None,
    ) -> dict[str, Any]:
        """Plain numbers and text, as `wigglewell evaluate --json` prints them. It solves all models, or these `models`.

        With `for_a_table`, it leaves out each model's least shear, which takes longest. With `in_brief`, it
        leaves out the g-factor too.
        """
        if statistics:
            request = replace(self.request, statistics=statistics)
            others = Guarantees({model: one.under(request) for model, one in self.predictions.items()})
            return self._with(others, self.model).to_dict(for_a_table=for_a_table, in_brief=in_brief, models=models)
        models = list(models or self.predictions)
        numbers = self._numbers(models, for_a_table, in_brief)
        judged = {key: getattr(self, key) for key in ("verdict", "requirements", "advice", "trusted_model")}
        if models != self.shown_models:
            judged["warnings_of_other_models"] = self.warnings_of_other_models
        return (judged | numbers | self._conditions() | self._of_the_sampling()) | {
            "models": models,
            "layout": list(self.layout),
            "assumptions": self.assumptions,
            "warnings": self.warnings,
        }
