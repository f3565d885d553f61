"""What a laboratory asks for, completed with the defaults of a real wafer."""

from dataclasses import dataclass, field, replace

from wigglewell.answers.cautions import guesses_in
from wigglewell.config.setup import OwnLimits, Setup
from wigglewell.design.problem import LEANEST, SHARPEST
from wigglewell.errors import WigglewellError
from wigglewell.parameters import Assumed, Parameters, options_of
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import AVERAGED, REAL_ATOMS
from wigglewell.physics.real_atoms.check import Cells
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.runs import USUAL_ERROR_NM

USUAL_BLUR_NM, USUAL_ROUGHNESS_NM = 0.3, 0.18
THICKEST_THINNEST_ML = 100


@dataclass(frozen=True)
class Order(Parameters):
    """A setup that leaves nothing open, with what was assumed to make it so."""

    setup: Setup
    cells: Cells = field(default_factory=Cells)
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def has_real_atoms(self) -> bool:
        return self.setup.model == REAL_ATOMS

    @property
    def thinnest_ml(self) -> int:
        return int(self.setup.limits.thinnest_layer_ml or 1)

    @property
    def highest_ge(self) -> float:
        return self.setup.limits.highest_ge or self.setup.well.barrier_ge

    def changed(self, note: str = "", warning: str = "", **sections: object) -> "Order":
        assumptions, warnings = (*self.assumptions, note), (*self.warnings, warning)
        setup = replace(self.setup, **sections)  # type: ignore[arg-type]
        return Order(setup, self.cells, tuple(filter(None, assumptions)), tuple(filter(None, warnings)))


def _check(setup: Setup) -> None:
    limits, declared = setup.limits, options_of(OwnLimits)
    if setup.model not in (None, AVERAGED, REAL_ATOMS):
        raise WigglewellError(
            f"a real wafer is judged in the model {REAL_ATOMS}, or more quickly in {AVERAGED}, but not in {setup.model}"
        )
    declared["thinnest_layer_ml"].check_range(limits.thinnest_layer_ml, 1, THICKEST_THINNEST_ML)
    declared["highest_ge"].check_range(limits.highest_ge, 2 * LEANEST, 1)
    if (limits.thinnest_layer_ml or 0) % 1:
        raise WigglewellError(f"{OwnLimits.named('thinnest_layer_ml')} must be a whole number of monolayers")
    is_given = any(not isinstance(length, Assumed) for length in vars(setup.growth).values())
    if is_given and max(setup.growth.blur_nm, setup.growth.segregation_nm) < SHARPEST:
        raise WigglewellError(
            f"no reactor grows layers without blur: {Growth.named('interdiffusion_nm')} must be at least {SHARPEST:g}"
        )


def _with_a_reactor(order: Order) -> Order:
    tolerances = order.setup.tolerances
    if not order.setup.growth:
        guess = f"The reactor's blur of {USUAL_BLUR_NM:g} nm is only a guess. Give yours (--interdiffusion-nm)."
        order = order.changed(warning=guess, growth=Growth(USUAL_BLUR_NM))
    if isinstance(tolerances.layer_error_nm, Assumed) and not tolerances.layer_error:
        note = f"Each layer misses its thickness by {USUAL_ERROR_NM:g} nm, as a standard deviation (--layer-error-nm)."
        order = order.changed(note, tolerances=replace(tolerances, layer_error_nm=USUAL_ERROR_NM))
    return order


def _with_a_roughness(order: Order) -> Order:
    """The level spread is a cost that every candidate shows, so a plausible roughness stands in."""
    roughness = order.setup.roughness
    if roughness.roughness_nm is None:
        roughness = replace(roughness, roughness_nm=Assumed(USUAL_ROUGHNESS_NM))
    stated = Roughness(*(float(value) for value in vars(roughness).values()))
    return order.changed(warning="".join(guesses_in(roughness)), roughness=stated)


def _on_a_substrate(order: Order) -> Order:
    """The substrate and the barriers have one alloy, unless both are given."""
    device, well = order.setup.device, order.setup.well
    substrate, barrier = device.strain.substrate_ge, float(well.barrier_ge)
    if isinstance(substrate, Assumed):
        note = f"The substrate is that of the barriers, with {100 * barrier:g} % of Ge (--substrate-ge, --barrier-ge)."
        return order.changed(note, device=device.changed({"substrate_ge": barrier}))
    if isinstance(well.barrier_ge, Assumed):
        note = f"The barriers have the substrate's {100 * substrate:g} % of Ge (--barrier-ge)."
        return order.changed(note, well=replace(well, barrier_ge=substrate))
    if substrate == barrier:
        return order
    return order.changed(warning="The barriers differ from the substrate. They are strained, and thick ones may relax.")


def _in_a_device(order: Order) -> Order:
    device, statistics = order.setup.device, order.setup.statistics
    if isinstance(shear := device.strain.xy, Assumed):
        guess = f"The shear of {100 * shear:g} % is only the paper's, and a device must add it. Give yours (--shear)."
        order = order.changed(warning=guess, device=device.changed({"shear": float(shear)}))
    if isinstance(device.field_mv_nm, Assumed):
        order = order.changed(f"The field is the paper's {device.field_mv_nm:g} mV/nm (--field, --density).")
    if statistics.threshold_ueV is None:
        order = order.changed(f"The need is the Zeeman energy of {statistics.needed_ueV:.0f} µeV (--threshold).")
    return order


def order_of(setup: Setup, cells: Cells = Cells()) -> Order:
    _check(setup)
    notes, warnings = setup.remarks_on(setup.device)
    order = Order(setup, cells, tuple(notes), tuple(warnings))
    if setup.model is None:
        order = order.changed(
            f"Each recipe is checked with real atoms (--model {AVERAGED} skips that).", model=REAL_ATOMS
        )
    if setup.model == AVERAGED:
        order = order.changed(
            warning=f"Real atoms often guarantee a quarter less. Check with them (--model {REAL_ATOMS})."
        )
    if setup.limits.max_slope_per_nm:
        order = order.changed(warning="The limit on the slope has no effect, since these recipes have abrupt layers.")
    return _in_a_device(_on_a_substrate(_with_a_roughness(_with_a_reactor(order))))
