"""The named entries of a config: a design, a study with its parts, and a map."""

from dataclasses import dataclass, field

from wigglewell.design.problem import Optimizer
from wigglewell.errors import WigglewellError
from wigglewell.guarantee.scenarios import Scenario
from wigglewell.parameters import Parameters
from wigglewell.physics.models import REAL_ATOMS, find_model
from wigglewell.physics.shapes import Shape
from wigglewell.physics.well import NARROWEST_ML
from wigglewell.workflow.config.map_axes import MapAxis
from wigglewell.workflow.config.map_plan import Plan
from wigglewell.workflow.config.names import check_names
from wigglewell.workflow.config.settings import Chips, FieldSweep, RealAtomsStudy, RoughStudy

OF_A_SHAPE = ("well", "model", "wiggle_to_budget", "budget", "label")


@dataclass(frozen=True)
class Design(Parameters):
    """An `objective` to optimise, or a fixed `shape`. What it leaves out comes from the top of the config.

    `robust` takes the worst case over the config's tolerances. `through_growth` applies its growth response, as
    `layers` and `shutter` always do. `model` is the study's unless it is given. `runs_factor` scales the size of
    the optimiser's ensemble.
    """

    objective: str | None = None
    options: dict[str, float] = field(default_factory=dict)
    budget: float | None = None
    cutoff: float | None = None
    max_slope_per_nm: float | None = None
    robust: bool = False
    scenarios: tuple[Scenario, ...] = ()
    through_growth: bool = False
    shape: Shape | None = None
    wiggle_to_budget: bool = False
    well: dict[str, float] = field(default_factory=dict)
    model: str | None = None
    also_in: tuple[str, ...] = ()
    layers: bool = False
    shutter: bool = False
    thinnest_layer_ml: int | None = None
    highest_ge: float | None = None
    runs_factor: float | None = None
    target_ueV: float | None = None
    min_mobility_cm2_Vs: float | None = None
    max_dresselhaus_ueV_nm: float | None = None
    min_holding_time_s: float | None = None
    min_t2_star_us: float | None = None
    width_range_ml: tuple[float, float] | None = None
    label: str | None = None

    def __post_init__(self) -> None:
        self._between("runs_factor", 0.01, 100)
        if self.target_ueV and not (self.objective or self.shape):
            object.__setattr__(self, "objective", "guaranteed")
        if (self.objective is None) == (self.shape is None):
            raise WigglewellError("a design needs either an objective or a shape")
        if self.shape and {key for key, value in vars(self).items() if value} - {"shape", "options", *OF_A_SHAPE}:
            raise WigglewellError(f"a shape is fixed, so it takes only {', '.join(OF_A_SHAPE)}")
        if self.model is not None and not (self.target_ueV and self.model == REAL_ATOMS):
            find_model(self.model)

    def check_for_a_series(self) -> None:
        if self.target_ueV or self.width_range_ml:
            raise WigglewellError(
                "a sweep or a map sets the budget and the well itself, so it takes no target_ueV or width_range_ml"
            )

    @property
    def is_layered(self) -> bool:
        return bool(self.layers or self.shutter or self.target_ueV)

    @property
    def without_effect(self) -> list[str]:
        """The keys that are given, and that this kind of design does not use."""
        given = {"options": bool(self.options), "budget": self.budget is not None and not self.wiggle_to_budget}
        if self.objective:
            given = {"wiggle_to_budget": self.wiggle_to_budget, "cutoff": self.is_layered and self.cutoff is not None}
        return [key for key, is_given in given.items() if is_given]


@dataclass(frozen=True)
class BudgetSweep(Parameters):
    """`runs_factor` scales each budget's ensemble, unless `runs_factor_at` has another factor for that budget."""

    design: str
    budgets: tuple[float, ...]
    runs_factor: float = 1.0
    runs_factor_at: dict[float, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for factor in (self.runs_factor, *self.runs_factor_at.values()):
            if not 0.01 <= factor <= 100:
                raise WigglewellError(f"a runs_factor of {factor:g} is not allowed: it must be from 0.01 to 100")
        if not self.budgets or len(set(self.budgets)) < len(self.budgets):
            raise WigglewellError(f"budgets = {list(self.budgets)}: give at least one, and each once")


@dataclass(frozen=True)
class Versus(Parameters):
    """Another study to compare with, and the designs whose profiles and histories to show."""

    study: str
    designs: tuple[str, ...]


@dataclass(frozen=True)
class ReactorSweep(Parameters):
    """The best recipe at each Gaussian blur: with the device's shear, with none, and with the least that will do.

    That least shear guarantees `target_ueV`. The designs in `against` go through the same reactors.
    """

    blurs_nm: tuple[float, ...]
    optimize: Design = Design("guaranteed", layers=True)
    segregation_nm: float = 0.0
    target_ueV: float = 200.0
    against: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._between("blurs_nm", 0, 2)
        self._between("segregation_nm", 0, 2)
        self._between("target_ueV", 1, 1e5)
        self.optimize.check_for_a_series()
        if not self.blurs_nm:
            raise WigglewellError("blurs_nm is empty: give at least one")
        object.__setattr__(self, "blurs_nm", tuple(sorted(set(map(float, self.blurs_nm)))))


@dataclass(frozen=True)
class GeSweep(Parameters):
    """The best recipe for each of some `shears` and `budgets`, in one reactor, beside a plain well of pure Si."""

    shears: tuple[float, ...]
    budgets: tuple[float, ...]
    optimize: Design = Design("guaranteed", layers=True)
    interdiffusion_nm: float = 0.3
    segregation_nm: float = 0.0
    plain_width_ml: float = 13.0

    def __post_init__(self) -> None:
        self._between("plain_width_ml", NARROWEST_ML, 1000)
        self._between("shears", -0.05, 0.05)
        self._between("budgets", 0, 1)
        for key in ("shears", "budgets"):
            if not getattr(self, key):
                raise WigglewellError(f"{key} is empty: give at least one")
            object.__setattr__(self, key, tuple(sorted(set(map(float, getattr(self, key))))))
        self.optimize.check_for_a_series()


@dataclass(frozen=True)
class Study(Parameters):
    """Designs that one optimiser makes. `figures` maps each figure to the designs that it shows.

    With a `model`, they are made and compared in that. `when` says whether the default target has the study.
    """

    like: str | None = None
    optimizer: Optimizer = field(default_factory=Optimizer)
    designs: dict[str, Design] = field(default_factory=dict)
    budget_sweep: BudgetSweep | None = None
    field_sweep: FieldSweep | None = None
    cutoff_sweep: tuple[float, ...] = ()
    pareto: int | None = None
    versus: Versus | None = None
    robustness: tuple[str, ...] = ()
    claims: bool = False
    figures: dict[str, tuple[str, ...]] = field(default_factory=dict)
    model: str | None = None
    when: str = "always"
    reactor_sweep: ReactorSweep | None = None
    chips: Chips | None = None
    real_atoms: RealAtomsStudy | None = None
    ge_sweep: GeSweep | None = None
    rough: RoughStudy | None = None
    qubit: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._one_of("when", ("always", "possible", "asked"))
        if self.model is not None:
            find_model(self.model)
        check_names("designs", self.designs)
        self._between("pareto", 2, 1000)

    @property
    def is_empty(self) -> bool:
        """A user's rule may still add a design."""
        return not any(
            (self.designs, self.reactor_sweep, self.chips, self.real_atoms, self.ge_sweep, self.rough, self.qubit)
        )

    @property
    def borrowed(self) -> list[str]:
        """The designs of other studies that its figures list. They join its table."""
        return list(dict.fromkeys(name for shown in self.figures.values() for name in shown if "/" in name))


@dataclass(frozen=True)
class Map(Parameters):
    """A shape's splitting along some axes; or a stored `design`'s; or that of the best design at each point.

    `design` is `study/design`, or the path of a design's file.
    """

    axes: dict[str, MapAxis]
    fixed: dict[str, float] = field(default_factory=dict)
    design: str | None = None
    optimize: Design | None = None
    optimizer: Optimizer | None = None
    batch_seconds: float = Plan.batch_seconds
