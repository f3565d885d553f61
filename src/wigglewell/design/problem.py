"""What to optimise, and how."""

import math
from collections.abc import Callable, Iterable
from dataclasses import MISSING, dataclass, field, replace
from functools import partial
from typing import Any, NoReturn

from wigglewell.design.declarations import Objective, needs_of
from wigglewell.errors import WigglewellError
from wigglewell.guarantee.scenarios import Scenario, Tolerances
from wigglewell.parameters import Parameters, check_kinds, option, options_of, part
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import AVERAGED, DEFAULT_MODEL, REAL_ATOMS, find_model
from wigglewell.physics.well import NARROWEST_ML, Well
from wigglewell.request.limits import Limits
from wigglewell.request.request import Request

FEELS_THE_LATTICE_NM = 0.19  # with less blur, layers keep a part of the wave 2k0
LEANEST = 0.005  # the least that the richest layer may hold
SHARPEST = 0.02  # nm; with a shorter growth response, the optimiser's grid would not resolve a layer's edge


@dataclass(frozen=True)
class Stage(Parameters):
    """One run of L-BFGS within the paper's method."""

    beta: float = option(MISSING, "The penalty on a missed budget.", between=(0, 1e12))
    memory: int = option(20, "How many earlier steps L-BFGS remembers.", between=(1, 1000))
    iterations: int = option(100, "The most steps that it takes.", between=(1, 1e6))


@dataclass(frozen=True)
class Optimizer(Parameters):
    """How a design is sought."""

    method: str = option(
        "barrier",
        '"barrier" holds the limits exactly. "penalty" is the method of the paper, which stalls before it converges.',
        one_of=("barrier", "penalty"),
    )
    starts: int = option(4, "From how many seeded profiles the barrier method starts.", between=(1, 1000))
    seed: int = option(
        0, "The seed of the barrier method's starts, or of the penalty method's runs.", between=(0, 2**32)
    )
    iterations: int = option(
        400, "The most that one start of the barrier method may take.", between=(1, 1e6), flag=None
    )
    gradient: str = option(
        "adjoint",
        'The gradient of the penalty method is "adjoint", which is exact, or "frozen", which holds the state fixed.',
        one_of=("adjoint", "frozen"),
    )
    start: str = option(
        "uniform",
        'The penalty method starts from "uniform" Ge in the well, or from an "empty" well.',
        one_of=("uniform", "empty"),
        flag=None,
    )
    alpha: float = option(1e5, "Its penalty on a Ge fraction that is out of range.", between=(0, 1e12), flag=None)
    stages: tuple[Stage, ...] = option(
        (Stage(1e4), Stage(1e4), Stage(1e5, 100), Stage(1e6, 100)), "Its stages, in their order.", flag=None
    )
    runs: int = option(
        1,
        "How many slightly different runs the penalty method makes, of which it gives the most typical.",
        between=(1, 10_000),
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.stages:
            raise WigglewellError("stages is empty: give at least one")

    def with_runs_scaled(self, factor: float) -> "Optimizer":
        """With `factor` times as many runs after the first. The barrier method makes no ensemble."""
        further = math.ceil(factor * (self.runs - 1)) if self.method == "penalty" else 0
        return replace(self, runs=1 + further)


@dataclass(frozen=True)
class Surrogates(Parameters):
    """Limits that have derivatives, in place of those that have none. `design/prices.py` sets them."""

    least_depth_meV: float | None = None  # for the holding time
    most_sigma_ueV: float | None = None  # for T2*, since Ge under the electron sets both
    roughness_mobility_cm2_Vs: float | None = None  # which takes a part of the limit on the mobility


def _as_a_limit(key: str, default: Any = None) -> Any:
    return field(default=default, metadata={"option": options_of(Limits)[key]})


@dataclass(frozen=True)
class Problem(Parameters):
    """What to minimise, and within which limits.

    Range, budget, cutoff and slope limit the recipe, and the objective sees what `growth` makes of that.
    """

    objective: str = option(
        "reliable",
        'A built-in name such as "guaranteed", or `FILE.py:FUNCTION`. With a target, the default is "guaranteed".',
    )
    options: dict[str, float] = part(
        dict, "Keyword arguments for the objective.", flag="--option", typed_as="named numbers"
    )
    budget: float = option(0.05, "The mean Ge fraction in the well. With a shutter it is an upper limit.")
    cutoff: float = option(
        0.5, "The highest wave number of a smooth profile, in units of 2π/0.543 nm.", between=(0.005, 100)
    )
    well: Well = part(Well, "The width, the interfaces and the barriers' Ge.")
    device: Device = part(Device, "The field, the dot and the strain.")
    optimizer: Optimizer = part(Optimizer, "The method, its starts and its seed.")
    max_slope_per_nm: float | None = _as_a_limit("max_slope_per_nm")
    scenarios: tuple[Scenario, ...] = option((), "A list of cases, of which the worst counts.", flag=None)
    tolerances: Tolerances | None = option(
        None, 'A box of errors, in place of `scenarios`. The objective "guaranteed" has one by default.', flag=None
    )
    growth: Growth = part(
        Growth, "The reactor's response. The design is then a recipe, which is judged by the crystal that it gives."
    )
    model: str = option(
        DEFAULT_MODEL,
        'The model to optimise in: "local", as in the paper, or "atomistic". With a target, "real_atoms" will do too.',
    )
    also_in: tuple[str, ...] = option(
        (), "Further models. The design is held to the worst of them all.", typed_as="repeated"
    )
    layers: bool = option(
        False,
        "Give each monolayer its own Ge fraction, in place of a smooth profile. This needs a growth response.",
        label="Allow any Ge fraction in a layer",
    )
    shutter: bool = option(False, "Make layers that are either pure Si or the barriers' alloy.")
    thinnest_layer_ml: int = _as_a_limit("thinnest_layer_ml", 1)
    highest_ge: float | None = _as_a_limit("highest_ge")
    target_ueV: float | None = option(
        None,
        "Find the slabs with the least Ge that guarantee this splitting.",
        unit="µeV",
        between=(1, 1e5),
        flag="--target",
        label="Splitting to guarantee",
    )
    min_mobility_cm2_Vs: float | None = _as_a_limit("min_mobility_cm2_Vs")
    max_dresselhaus_ueV_nm: float | None = _as_a_limit("max_dresselhaus_ueV_nm")
    min_holding_time_s: float | None = _as_a_limit("min_holding_time_s")
    min_t2_star_us: float | None = _as_a_limit("min_t2_star_us")
    width_range_ml: tuple[float, float] | None = option(
        None,
        "The least and the largest width of the well, between which the best one is sought.",
        unit="monolayers",
        between=(NARROWEST_ML, 400),
        flag="--width-range",
    )
    heeds_warnings: bool = option(False, "Make limits of the model's warnings too.", flag=None)
    surrogates: Surrogates = part(Surrogates, "What stands in for the holding time, T2* and the roughness.")
    checked_in: str | None = option(
        None, 'A sampled model in which the target must hold. The model "real_atoms" sets it.', flag=None
    )

    def __post_init__(self) -> None:
        check_kinds(well=(self.well, Well), device=(self.device, Device), optimizer=(self.optimizer, Optimizer))
        check_kinds(tolerances=(self.tolerances, Tolerances | None), growth=(self.growth, Growth))
        super().__post_init__()
        self._between("budget", 0, 1 if self.target_ueV else self.well.barrier_ge)
        if self.target_ueV and self.model == REAL_ATOMS:
            object.__setattr__(self, "checked_in", self.model)
            object.__setattr__(self, "model", AVERAGED)
        if self.checked_in and (self.checked_in, self.model, bool(self.target_ueV)) != (REAL_ATOMS, AVERAGED, True):
            self._refuse(f"only {REAL_ATOMS} can check a design, with a target in the {AVERAGED} model")
        if self.max_slope_per_nm and min(self.well.lower_interface_nm, self.well.upper_interface_nm) < 0.1:
            self._refuse("{max_slope_per_nm} needs interfaces that are at least 0.1 nm wide")
        if self.scenarios and self.tolerances:
            raise WigglewellError("give scenarios or tolerances, not both")
        object.__setattr__(self, "also_in", (self.also_in,) if isinstance(self.also_in, str) else tuple(self.also_in))
        for name in self.models:
            find_model(name)
        object.__setattr__(self, "layers", bool(self.layers or self.shutter or self.target_ueV))
        self._check_layers()
        self._check_wishes()

    def _refuse(self, cause: str) -> NoReturn:
        """In `cause`, a key in braces stands for that option of the problem or of its growth response."""
        names = {key: kind.named(key) for kind in (Problem, Growth) for key in options_of(kind)}
        raise WigglewellError(cause.format_map(names))

    def _check_wishes(self) -> None:
        self._between("width_range_ml", 2 * self.thinnest_layer_ml, math.inf)
        if self.target_ueV and (self.objective != "guaranteed" or self.scenarios):
            self._refuse("{target_ueV} is a guarantee over the tolerances, so it needs the objective guaranteed")
        if self.target_ueV and (self.max_slope_per_nm or self.also_in):
            self._refuse(
                "{target_ueV} gives abrupt slabs in one model. For {max_slope_per_nm} or {also_in}, "
                "give the objective guaranteed and a {budget} in its place"
            )
        if self.max_dresselhaus_ueV_nm and AVERAGED not in self.models:
            self._refuse(f"only the {AVERAGED} model has β, so a limit on it needs that ({{model}} {AVERAGED})")
        if (ends := self.width_range_ml) is not None:
            if len(ends) != 2 or not math.ceil(ends[0]) <= ends[1]:
                self._refuse(f"{{width_range_ml}} = {list(ends)} must be the least width and then the largest")
            object.__setattr__(self, "width_range_ml", tuple(ends))
        if (self.target_ueV or ends) and self.optimizer.method == "penalty":
            self._refuse("{target_ueV} and {width_range_ml} need the method barrier, not penalty")

    def _check_layers(self) -> None:
        self._between("thinnest_layer_ml", 1, self.well.width_ml / 2)
        self._between("highest_ge", LEANEST if self.target_ueV else self.budget, 1)
        if self.thinnest_layer_ml % 1:
            self._refuse(f"{{thinnest_layer_ml}} = {self.thinnest_layer_ml:g} is not allowed: it must be whole")
        object.__setattr__(self, "thinnest_layer_ml", int(self.thinnest_layer_ml))
        is_thick = self.thinnest_layer_ml > 1
        if not self.layers:
            if is_thick or self.highest_ge is not None:
                self._refuse("{thinnest_layer_ml} and {highest_ge} need {layers}")
        elif max(self.growth.blur_nm, self.growth.segregation_nm) < SHARPEST:
            self._refuse(
                "layers need a growth response, which takes the cutoff's place: "
                f"give {{interdiffusion_nm}}, {{four_tau_nm}} or {{segregation_nm}}, of at least {SHARPEST:g}"
            )
        elif self.optimizer.method == "penalty":
            self._refuse("layers need the method barrier, not penalty")
        elif self.shutter and self.highest_ge not in (None, self.well.barrier_ge):
            self._refuse("{shutter} grows only the barriers' alloy, so it takes no {highest_ge}")
        elif self.max_slope_per_nm and (self.shutter or is_thick):
            self._refuse("{max_slope_per_nm} asks for ramps, which {shutter} and {thinnest_layer_ml} rule out")

    @property
    def models(self) -> list[str]:
        return list(dict.fromkeys([self.model, *self.also_in]))

    @property
    def heeds_layer_errors(self) -> bool:
        return bool(self.layers and self.tolerances and self.tolerances.has_layer_errors)

    @property
    def feels_the_lattice(self) -> bool:
        return self.layers and self.growth.blur_nm < FEELS_THE_LATTICE_NM

    def completed(self, objective: Objective, usual: Tolerances = Tolerances()) -> "Problem":
        """With what the objective declares, wherever the problem is silent. `usual` are the user's tolerances."""
        needs, scenarios, tolerances = needs_of(objective), self.scenarios, self.tolerances
        if not (scenarios or tolerances):
            scenarios, tolerances = needs.scenarios, usual if needs.robust and not needs.scenarios else None
        implied = {"quantile": (tolerances or usual).quantile} if needs.quantile else {}
        return replace(self, scenarios=scenarios, tolerances=tolerances, options=implied | self.options)

    def judged_with(self, usual: Tolerances = Tolerances()) -> Tolerances:
        """The tolerances of its guarantee: the problem's own or else the `usual`, at the objective's quantile."""
        tolerances = self.tolerances or usual
        return replace(tolerances, quantile=self.options.get("quantile", tolerances.quantile))

    def within(self, request: Request) -> Request:
        """Return the request by which its design is judged: its own conditions, and the rest from this one."""
        limits = {key: getattr(self, key) for key in options_of(Limits).keys() & options_of(Problem).keys()}
        need = replace(request.statistics, threshold_ueV=self.target_ueV) if self.target_ueV else request.statistics
        return replace(
            request,
            device=self.device,
            growth=self.growth,
            tolerances=self.judged_with(request.tolerances),
            statistics=need,
            limits=replace(request.limits, **limits),
            model=self.model,
        )

    def _in_each_model(self, scenarios: Callable[[str], Iterable[Scenario]]) -> list[Scenario]:
        return [
            scenario if scenario.model or model == self.model else replace(scenario, model=model)
            for model in self.models
            for scenario in scenarios(model)
        ]

    @property
    def cases(self) -> list[Scenario]:
        """The scenarios that the optimisation starts with."""
        if not self.tolerances:
            return self._in_each_model(lambda _: self.scenarios or [Scenario()])
        further = [scenario for scenario in self.tolerances.extra if scenario.model not in (None, *self.models)]
        tolerances = replace(self.tolerances, blur_tolerance=0.0, residual_ge=0.0)  # which only the verdict covers
        if tolerances.lattice_offset_ml is None:  # the optimiser adds the others that turn out to matter
            offsets = (0.0, 0.5, 1.0, 1.5) if self.shutter else (0.0, 0.5)  # its search exploits any that are left out
            tolerances = replace(tolerances, lattice_offset_ml=offsets if self.feels_the_lattice else ())
        return self._in_each_model(partial(tolerances.corners, self.device)) + further

    @property
    def inner_cases(self) -> list[Scenario]:
        return self._in_each_model(partial(self.tolerances.inner, self.device)) if self.tolerances else []
