"""The calls that set wafers side by side, and that choose among them."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from wigglewell.api.arguments import files_among, sources_of, suggesting_keywords, titled_results
from wigglewell.api.questions import evaluate, in_section
from wigglewell.errors import WigglewellError
from wigglewell.guarantee.real_atoms import Cells
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.parameters import options_of, with_arguments_of
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.monolayers import taking_nm
from wigglewell.physics.nuclei import Isotopes
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.surroundings import Surroundings
from wigglewell.predict.evaluation import Evaluation
from wigglewell.predict.workers import Workers
from wigglewell.request.limits import Limits
from wigglewell.request.request import BARRIER, NEED
from wigglewell.request.setup import MEANING

if TYPE_CHECKING:
    from wigglewell.recommending.recommendation import Recommendation
    from wigglewell.report.comparison import Comparison


@taking_nm("thinnest_layer_ml")
@suggesting_keywords
@with_arguments_of(
    Limits,
    threshold_ueV=options_of(Statistics)["threshold_ueV"].meaning,
    device="The field, the dot and the strain. By default there is no shear, and the substrate is like the barriers.",
    growth="The reactor's response. The default is a blur of 0.3 nm.",
    tolerances="The errors that the guarantee covers. Those of each layer are 0.05 nm, unless you give another value.",
    model='"real_atoms", which is the default, or "atomistic", which skips the check with them.',
    barrier_ge="The barriers' Ge fraction. By default it searches 0.3, 0.35 and 0.4, each on its own substrate.",
    statistics="The magnetic field, and the threshold if you give none.",
    surroundings="The thick layers around the well, for the grower's sheets.",
    shuttling="A conveyor. Its `max_excitation` becomes part of the need.",
    seed=options_of(Cells)["seed"].meaning,
    precision=options_of(Cells)["precision"].meaning,
    cores=options_of(Workers)["cores"].meaning,
    output="A folder for the recipes and the report. It is checked before the search.",
    setup=MEANING,
    isotopes="The shares of the nuclei that have a spin.",
    force="Replace an order that the folder holds already.",
    **{key: declared.meaning for key, declared in options_of(Roughness).items()},
)
def recommend(
    threshold_ueV: float | None = None,
    *,
    device: Device = Device(),
    growth: Growth = Growth(),
    tolerances: Tolerances = Tolerances(),
    model: str | None = None,
    barrier_ge: float | None = None,
    min_mobility_cm2_Vs: float | None = None,
    max_dresselhaus_ueV_nm: float | None = None,
    max_level_spread_meV: float | None = None,
    min_holding_time_s: float | None = None,
    min_t2_star_us: float | None = None,
    thinnest_layer_ml: int | None = None,
    highest_ge: float | None = None,
    roughness_nm: float | None = None,
    roughness_length_nm: float | None = None,
    roughness_depth_nm: float | None = None,
    statistics: Statistics = Statistics(),
    surroundings: Surroundings = Surroundings(),
    shuttling: Shuttling | None = None,
    seed: int | None = None,
    precision: float | None = None,
    cores: int | None = None,
    output: str | Path | None = None,
    setup: Any = None,
    isotopes: Isotopes | None = None,
    force: bool = False,
) -> "Recommendation":
    """Find a few recipes that meet a need, and return a `Recommendation`."""
    from wigglewell.recommending.order import order_of
    from wigglewell.recommending.recommendation import claimed
    from wigglewell.recommending.short_list import recommended

    values = {NEED: threshold_ueV, "model": model, BARRIER: barrier_ge} | in_section(
        "sampling", seed=seed, precision=precision
    )
    values |= in_section(
        "limits",
        min_mobility_cm2_Vs=min_mobility_cm2_Vs,
        max_dresselhaus_ueV_nm=max_dresselhaus_ueV_nm,
        max_level_spread_meV=max_level_spread_meV,
        min_holding_time_s=min_holding_time_s,
        min_t2_star_us=min_t2_star_us,
        thinnest_layer_ml=thinnest_layer_ml,
        highest_ge=highest_ge,
    )
    values |= in_section(
        "roughness",
        roughness_nm=roughness_nm,
        roughness_length_nm=roughness_length_nm,
        roughness_depth_nm=roughness_depth_nm,
    )
    sources = sources_of(
        setup,
        values,
        device=device,
        growth=growth,
        tolerances=tolerances,
        statistics=statistics,
        surroundings=surroundings,
        shuttling=shuttling,
        isotopes=isotopes,
    )
    request, workers = order_of(sources), Workers(cores)
    if output is None:
        return recommended(request, workers)
    with claimed(output, force, files_among(sources)):
        short_list = recommended(request, workers)
        short_list.write(output)
    return short_list


def compare(*wafers: Any, setup: Any = None, **titled: Any) -> "Comparison":
    """Set wafers side by side, and return a `Comparison`, which can write the report.

    A wafer is an evaluation, or whatever `evaluate` takes, which is then evaluated with the `setup`. Give each by
    position, or by a keyword that becomes its name.
    """
    from wigglewell.report.comparison import Comparison

    if not (by_name := titled_results(wafers, titled)):
        raise WigglewellError("compare needs at least one wafer")
    return Comparison(
        {name: one if isinstance(one, Evaluation) else evaluate(one, setup=setup) for name, one in by_name.items()}
    )
