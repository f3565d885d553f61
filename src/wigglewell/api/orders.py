"""The calls that set wafers side by side, and that choose among them."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wigglewell.answers.evaluation import Evaluation
from wigglewell.answers.workers import Workers
from wigglewell.api.arguments import suggesting_keywords, titled_results
from wigglewell.api.questions import evaluate
from wigglewell.config import setup_arguments as setups
from wigglewell.config.setup import OwnLimits, Setup, read_setup
from wigglewell.errors import WigglewellError
from wigglewell.parameters import check_kinds, options_of, with_arguments_of
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL
from wigglewell.physics.monolayers import taking_nm
from wigglewell.physics.real_atoms.check import Cells
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.scenarios import Tolerances
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.surroundings import Surroundings
from wigglewell.physics.well import Well

if TYPE_CHECKING:
    from wigglewell.ordering.recommendation import Recommendation
    from wigglewell.papers.comparison import Comparison


@taking_nm("thinnest_layer_ml")
@suggesting_keywords
@setups.from_a_setup(setups.to_recommend)
@with_arguments_of(
    OwnLimits,
    threshold_ueV=options_of(Statistics)["threshold_ueV"].meaning,
    device="The field, the dot and the strain. The default substrate is that of the barriers.",
    growth="The reactor's response. The default is a blur of 0.3 nm.",
    tolerances="The errors that the guarantee covers. Those of each layer are 0.05 nm, unless you give another value.",
    model='"real_atoms", which is the default, or "atomistic", which skips the check with them.',
    barrier_ge="The barriers' Ge fraction. The default is the substrate's.",
    statistics="The magnetic field, and the threshold if you give none.",
    surroundings="The thick layers around the well, for the grower's sheets.",
    shuttling="A conveyor. Its `max_excitation` becomes part of the need.",
    seed=options_of(Cells)["seed"].meaning,
    precision=options_of(Cells)["precision"].meaning,
    cores=options_of(Workers)["cores"].meaning,
    output="A folder for the recipes and the report. It is checked before the search.",
    setup=setups.MEANING,
    **{key: declared.meaning for key, declared in options_of(Roughness).items()},
)
def recommend(
    threshold_ueV: float | None = None,
    *,
    device: Device = Device(),
    growth: Growth = Growth(),
    tolerances: Tolerances = Tolerances(),
    model: str | None = None,
    barrier_ge: float = Well.barrier_ge,
    min_mobility_cm2_Vs: float | None = None,
    max_dresselhaus_ueV_nm: float | None = None,
    max_level_spread_meV: float | None = None,
    thinnest_layer_ml: int | None = None,
    highest_ge: float | None = None,
    roughness_nm: float | None = None,
    roughness_length_nm: float = Roughness.roughness_length_nm,
    roughness_depth_nm: float = Roughness.roughness_depth_nm,
    statistics: Statistics = Statistics(),
    surroundings: Surroundings = Surroundings(),
    shuttling: Shuttling | None = None,
    seed: int = Cells.seed,
    precision: float = Cells.precision,
    cores: int | None = None,
    output: str | Path | None = None,
    setup: Any = None,
) -> "Recommendation":
    """Find about three recipes of different kinds that meet a need, and return a `Recommendation`."""
    from wigglewell.ordering.order import order_of
    from wigglewell.ordering.recommendation import check_folder, recommended

    check_kinds(device=(device, Device), growth=(growth, Growth), tolerances=(tolerances, Tolerances))
    check_kinds(statistics=(statistics, Statistics), surroundings=(surroundings, Surroundings))
    check_kinds(shuttling=(shuttling, Shuttling | None))
    usual = setup or Setup()
    limits = replace(
        usual.limits,
        min_mobility_cm2_Vs=min_mobility_cm2_Vs,
        max_dresselhaus_ueV_nm=max_dresselhaus_ueV_nm,
        max_level_spread_meV=max_level_spread_meV,
        thinnest_layer_ml=thinnest_layer_ml,
        highest_ge=highest_ge,
    )
    asked = replace(
        usual,
        device=device,
        growth=growth,
        tolerances=tolerances,
        statistics=statistics if threshold_ueV is None else replace(statistics, threshold_ueV=threshold_ueV),
        roughness=Roughness(roughness_nm, roughness_length_nm, roughness_depth_nm),
        well=Well(barrier_ge=barrier_ge),
        limits=limits,
        model=model,
        surroundings=surroundings,
        shuttling=shuttling,
    )
    order, workers = order_of(asked, Cells(seed=seed, precision=precision)), Workers(cores)
    if output is not None:
        check_folder(output)
    found = recommended(order, workers)
    if output is not None:
        found.save(output)
    return found


def compare(*wafers: Any, setup: Any = None, **titled: Any) -> "Comparison":
    """Set wafers side by side, and return a `Comparison`, which can write the report.

    A wafer is an evaluation, or whatever `evaluate` takes, which is then evaluated with the `setup`. Give each by
    position, or by a keyword that becomes its name. In place of the paper's model, each is shown in that of its
    verdict.
    """
    from wigglewell.papers.comparison import Comparison

    if not (by_name := titled_results(wafers, titled)):
        raise WigglewellError("compare needs at least one wafer")
    found = {name: one if isinstance(one, Evaluation) else evaluate(one, setup=setup) for name, one in by_name.items()}
    shown = {name: one.seen_in(one.trusted_model) if one.model == DEFAULT_MODEL else one for name, one in found.items()}
    return Comparison(shown, read_setup(setup) if setup else Setup())
