"""What to optimise, and how."""

from dataclasses import dataclass, field, replace

from wigglewell.design.declarations import Objective, needs_of
from wigglewell.errors import WigglewellError
from wigglewell.parameters import Parameters, check_kinds
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.scenarios import Scenario, Tolerances
from wigglewell.physics.well import Well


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
    """`barrier` holds the limits exactly, and runs from several seeded `starts` for at most `iterations` each.

    `penalty` is the paper's method, and takes the other fields. Its `start` is x = x_Ge Ξ (`uniform`) or x = 0
    (`empty`), and `alpha` is its penalty on the range.
    """

    method: str = "barrier"
    starts: int = 4
    seed: int = 0
    iterations: int = 400
    gradient: str = "adjoint"
    start: str = "uniform"
    alpha: float = 1e5
    stages: tuple[Stage, ...] = (Stage(1e4), Stage(1e4), Stage(1e5, 100), Stage(1e6, 100))

    def __post_init__(self) -> None:
        self._one_of("method", ("barrier", "penalty"))
        self._between("starts", 1, 1000)
        self._between("seed", 0, 2**32)
        self._between("iterations", 1, 1e6)
        self._one_of("gradient", ("adjoint", "frozen"))
        self._one_of("start", ("uniform", "empty"))
        self._between("alpha", 0, 1e12)
        if not self.stages:
            raise WigglewellError("stages is empty: give at least one")


@dataclass(frozen=True)
class Problem(Parameters):
    """Minimise `objective` at a mean Ge fraction `budget`, with no wave number above `cutoff` (in 2π/a0).

    `options` are the objective's keyword arguments. It is taken over `scenarios`, or over the box of `tolerances`.
    Range, budget, cutoff and slope limit the recipe, and the objective sees what `growth` makes of that.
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

    def completed(self, objective: Objective, usual: Tolerances = Tolerances()) -> "Problem":
        """With what the objective declares, wherever the problem is silent. `usual` are the user's tolerances."""
        needs, scenarios, tolerances = needs_of(objective), self.scenarios, self.tolerances
        if not (scenarios or tolerances):
            scenarios, tolerances = needs.scenarios, usual if needs.robust and not needs.scenarios else None
        implied = {"quantile": (tolerances or usual).quantile} if needs.quantile else {}
        return replace(self, scenarios=scenarios, tolerances=tolerances, options=implied | self.options)

    @property
    def cases(self) -> list[Scenario]:
        """The scenarios that the optimisation starts with."""
        return self.tolerances.corners(self.device) if self.tolerances else list(self.scenarios or [Scenario()])
