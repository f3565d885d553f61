"""What to optimise, and how."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial

from wigglewell.design.declarations import Objective, needs_of
from wigglewell.errors import WigglewellError
from wigglewell.parameters import Parameters, check_kinds
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import AVERAGED, DEFAULT_MODEL, find_model
from wigglewell.physics.scenarios import Scenario, Tolerances
from wigglewell.physics.well import Well

FEELS_THE_LATTICE_NM = 0.19  # with less blur, layers keep a part of the wave 2k0
SHARPEST = 0.02  # nm; with a shorter growth response, the optimiser's grid would not resolve a layer's edge


@dataclass(frozen=True)
class Stage(Parameters):
    """One run of L-BFGS, with the budget's penalty β."""

    beta: float
    memory: int = 20
    iterations: int = 100

    def __post_init__(self) -> None:
        self._between("beta", 0, 1e12)
        self._between("memory", 1, 1000)
        self._between("iterations", 1, 1e6)


@dataclass(frozen=True)
class Optimizer(Parameters):
    """How a design is sought.

    Args:
        method: "barrier" holds the limits exactly. "penalty" is the paper's method, which stalls before it converges.
        starts: From how many seeded profiles the barrier method starts.
        seed: The seed of those starts, or of the penalty method's runs.
        iterations: The most that one start of the barrier method may take.
        gradient: The penalty method's is either "adjoint", which is exact, or "frozen", which holds the state fixed.
        start: The penalty method starts from "uniform" Ge in the well, or from an "empty" well.
        alpha: Its penalty on a Ge fraction that is out of range.
        stages: Its stages. Each has a penalty `beta` on the budget, a `memory` and a number of `iterations`.
        runs: How many slightly different runs it makes, of which it gives the most typical.
    """

    method: str = "barrier"
    starts: int = 4
    seed: int = 0
    iterations: int = 400
    gradient: str = "adjoint"
    start: str = "uniform"
    alpha: float = 1e5
    stages: tuple[Stage, ...] = (Stage(1e4), Stage(1e4), Stage(1e5, 100), Stage(1e6, 100))
    runs: int = 1

    def __post_init__(self) -> None:
        self._one_of("method", ("barrier", "penalty"))
        self._between("starts", 1, 1000)
        self._between("seed", 0, 2**32)
        self._between("iterations", 1, 1e6)
        self._one_of("gradient", ("adjoint", "frozen"))
        self._one_of("start", ("uniform", "empty"))
        self._between("alpha", 0, 1e12)
        self._between("runs", 1, 10_000)
        if not self.stages:
            raise WigglewellError("stages is empty: give at least one")

    def with_runs_scaled(self, factor: float) -> "Optimizer":
        """With `factor` times as many runs after the first. The barrier method makes no ensemble."""
        further = math.ceil(factor * (self.runs - 1)) if self.method == "penalty" else 0
        return replace(self, runs=1 + further)


@dataclass(frozen=True)
class Problem(Parameters):
    """Minimise `objective` at a mean Ge fraction `budget`, with no wave number above `cutoff` (in 2π/a0).

    `options` are the objective's keyword arguments. It is taken over `scenarios`, or over the box of `tolerances`.
    Range, budget, cutoff and slope limit the recipe, and the objective sees what `growth` makes of that.
    It does so in `model`, and the design is held to the worst of that and the models in `also_in`.

    With `layers`, the recipe is made of monolayers and has no cutoff. `shutter` allows them only pure Si or the
    barriers' alloy, with the budget as an upper limit.

    With `target_ueV`, the budget is only the first that is tried in the search for the least that guarantees it. The
    limits on the mobility and on β hold in every scenario. `heeds_warnings` makes limits of the model's warnings too.
    """

    objective: str = "reliable"
    options: dict[str, float] = field(default_factory=dict)
    budget: float = 0.05
    cutoff: float = 0.5
    well: Well = field(default_factory=Well)
    device: Device = field(default_factory=Device)
    optimizer: Optimizer = field(default_factory=Optimizer)
    max_slope_per_nm: float | None = None
    scenarios: tuple[Scenario, ...] = ()
    tolerances: Tolerances | None = None
    growth: Growth = field(default_factory=Growth)
    model: str = DEFAULT_MODEL
    also_in: tuple[str, ...] = ()
    layers: bool = False
    shutter: bool = False
    thinnest_layer_ml: int = 1
    highest_ge: float | None = None
    target_ueV: float | None = None
    min_mobility_cm2_Vs: float | None = None
    max_dresselhaus_ueV_nm: float | None = None
    width_range_ml: tuple[float, float] | None = None
    heeds_warnings: bool = False

    def __post_init__(self) -> None:
        check_kinds(well=(self.well, Well), device=(self.device, Device), optimizer=(self.optimizer, Optimizer))
        check_kinds(tolerances=(self.tolerances, Tolerances | None), growth=(self.growth, Growth))
        self._between("budget", 0, self.well.barrier_ge)
        self._between("cutoff", 0.005, 100)
        self._between("max_slope_per_nm", 0.01, 100)
        if self.max_slope_per_nm and min(self.well.lower_interface_nm, self.well.upper_interface_nm) < 0.1:
            raise WigglewellError("max_slope_per_nm needs interfaces that are at least 0.1 nm wide")
        if self.scenarios and self.tolerances:
            raise WigglewellError("give scenarios or tolerances, not both")
        object.__setattr__(self, "also_in", (self.also_in,) if isinstance(self.also_in, str) else tuple(self.also_in))
        for name in self.models:
            find_model(name)
        object.__setattr__(self, "layers", bool(self.layers or self.shutter))
        self._check_layers()
        self._check_wishes()

    def _check_wishes(self) -> None:
        self._between("target_ueV", 1, 1e5)
        self._between("min_mobility_cm2_Vs", 100, 1e9)
        self._between("max_dresselhaus_ueV_nm", 0.1, 1e5)
        self._between("width_range_ml", 2 * self.thinnest_layer_ml, 400)
        if self.target_ueV and (self.objective not in ("guaranteed", "low_spin_orbit") or self.scenarios):
            raise WigglewellError("target_ueV is a guarantee over the tolerances, so it needs the objective guaranteed")
        if self.max_dresselhaus_ueV_nm and AVERAGED not in self.models:
            raise WigglewellError(f"only the {AVERAGED} model has β, so a limit on it needs that (--model {AVERAGED})")
        if (ends := self.width_range_ml) is not None:
            if len(ends) != 2 or not math.ceil(ends[0]) <= ends[1]:
                raise WigglewellError(f"width_range_ml = {list(ends)} must be the least width and then the largest")
            object.__setattr__(self, "width_range_ml", tuple(ends))
        if (self.target_ueV or ends) and self.optimizer.method == "penalty":
            raise WigglewellError("target_ueV and width_range_ml need the method barrier, not penalty")

    def _check_layers(self) -> None:
        self._between("thinnest_layer_ml", 1, self.well.width_ml / 2)
        self._between("highest_ge", self.budget, 1)
        if self.thinnest_layer_ml % 1:
            raise WigglewellError(f"thinnest_layer_ml = {self.thinnest_layer_ml:g} is not allowed: it must be whole")
        object.__setattr__(self, "thinnest_layer_ml", int(self.thinnest_layer_ml))
        is_thick = self.thinnest_layer_ml > 1
        if not self.layers:
            if is_thick or self.highest_ge is not None:
                raise WigglewellError("thinnest_layer_ml and highest_ge need layers (--layers)")
        elif max(self.growth.interdiffusion_nm, self.growth.segregation_nm) < SHARPEST:
            raise WigglewellError(
                "layers need a growth response, which takes the cutoff's place: give interdiffusion_nm "
                f"(--interdiffusion-nm) or segregation_nm (--segregation-nm), of at least {SHARPEST:g}"
            )
        elif self.optimizer.method == "penalty":
            raise WigglewellError("layers need the method barrier, not penalty")
        elif self.shutter and self.highest_ge not in (None, self.well.barrier_ge):
            raise WigglewellError("shutter grows only the barriers' alloy, so it takes no highest_ge")
        elif self.max_slope_per_nm and (self.shutter or is_thick):
            raise WigglewellError("max_slope_per_nm asks for ramps, which shutter and thinnest_layer_ml rule out")

    @property
    def models(self) -> list[str]:
        return list(dict.fromkeys([self.model, *self.also_in]))

    def completed(self, objective: Objective, usual: Tolerances = Tolerances()) -> "Problem":
        """With what the objective declares, wherever the problem is silent. `usual` are the user's tolerances."""
        needs, scenarios, tolerances = needs_of(objective), self.scenarios, self.tolerances
        if not (scenarios or tolerances):
            scenarios, tolerances = needs.scenarios, usual if needs.robust and not needs.scenarios else None
        implied = {"quantile": (tolerances or usual).quantile} if needs.quantile else {}
        return replace(self, scenarios=scenarios, tolerances=tolerances, options=implied | self.options)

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
        tolerances = self.tolerances
        if tolerances.lattice_offset_ml is None:  # the optimiser adds the others that turn out to matter
            is_sharp = self.layers and self.growth.interdiffusion_nm < FEELS_THE_LATTICE_NM
            tolerances = replace(tolerances, lattice_offset_ml=(0.0, 0.5) if is_sharp else ())
        return self._in_each_model(partial(tolerances.corners, self.device)) + further

    @property
    def inner_cases(self) -> list[Scenario]:
        return self._in_each_model(partial(self.tolerances.inner, self.device)) if self.tolerances else []


def usual_objective(target_ueV: float | None) -> str:
    """Where the user names none."""
    return "guaranteed" if target_ueV else Problem.objective
