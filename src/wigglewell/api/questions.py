"""The calls that answer a question about a wafer, a chip, a design or a structure."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from os import PathLike
from typing import TYPE_CHECKING, Any

from wigglewell.api.arguments import read_source, sources_of, suggesting_keywords
from wigglewell.design.asking import problem_of
from wigglewell.design.declarations import Objective
from wigglewell.design.objectives import find_objective
from wigglewell.design.problem import Optimizer, Problem
from wigglewell.errors import WigglewellError, under
from wigglewell.fitting.bounds import Bounds
from wigglewell.fitting.fit import Fit, fit_sample
from wigglewell.guarantee.real_atoms import Cells
from wigglewell.guarantee.scenarios import Scenario, Tolerances
from wigglewell.parameters import check_kinds, explaining_flags, options_of, with_arguments_of
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.monolayers import taking_nm
from wigglewell.physics.nuclei import Isotopes
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.stressor.shear import NEEDED, Shear, shear_of, with_needed_height
from wigglewell.physics.stressor.structure import Structure
from wigglewell.physics.surroundings import Surroundings
from wigglewell.physics.well import Well
from wigglewell.predict.evaluating import evaluate_under
from wigglewell.predict.evaluation import Evaluation
from wigglewell.predict.sampled import Resources
from wigglewell.predict.wafer import Remarks
from wigglewell.predict.workers import Workers
from wigglewell.reading.options import Measurements, Reading
from wigglewell.reading.splittings import read_splittings
from wigglewell.request.limits import Limits
from wigglewell.request.request import DOT, NEED, SHEAR, Request, nested
from wigglewell.request.resolve import Source, merged, resolve
from wigglewell.request.setup import MEANING

if TYPE_CHECKING:
    import xarray as xr


def in_section(section: str, **values: Any) -> dict[str, Any]:
    return {f"{section}.{key}": value for key, value in values.items()}


@suggesting_keywords
@with_arguments_of(
    Cells,
    setup=MEANING,
    source="A file's path, a design, a `Well`, a table, or a pair of arrays (z in nm along growth, Ge fraction).",
    device="The field, the dot and the strain. By default there is no shear, and the substrate is like the barriers.",
    model='"atomistic" (the default), "local" (the paper\'s), "exact", "real_atoms" or "rough". The last two sample, '
    "which is slow. Real atoms sample further when their guarantee or the warnings are read.",
    as_made="It changes nothing, since a file of ours always brings its own device, reactor, tolerances and model.",
    reading="Overrides for what is assumed about the source.",
    tolerances="The errors that the guarantee covers. A table of layers also has errors of 0.05 nm in each, and the "
    "blur and the shear may be off by 25 and 20 %, unless you give other values.",
    growth="A reactor's response, which makes the profile a recipe. A table of layers has 0.3 nm of blur by default.",
    statistics="The quantiles to report, the magnetic field, and the threshold that you need.",
    shuttling="A conveyor, for the errors that the valleys cause in it.",
    limits="What the wafer must keep besides the need. By default it must hold its electron for a day.",
    isotopes="The shares of the nuclei that have a spin.",
    surroundings="The thick layers that the source lacks.",
    cell_side=options_of(Cells)["side"].meaning,
    cores=options_of(Workers)["cores"].meaning,
    **{key: declared.meaning for key, declared in options_of(Roughness).items()},
)
def evaluate(
    source: Any,
    device: Device = Device(),
    *,
    model: str | None = None,
    as_made: bool = False,
    reading: Reading = Reading(),
    tolerances: Tolerances | None = None,
    growth: Growth | None = None,
    statistics: Statistics = Statistics(),
    cell_side: int | None = None,
    seed: int | None = None,
    precision: float | None = None,
    cores: int | None = None,
    roughness_nm: float | None = None,
    roughness_length_nm: float | None = None,
    roughness_depth_nm: float | None = None,
    setup: Any = None,
    shuttling: Shuttling | None = None,
    limits: Limits | None = None,
    isotopes: Isotopes | None = None,
    surroundings: Surroundings | None = None,
) -> Evaluation:
    """Predict the valley splitting of a Ge profile, and return an `Evaluation`.

    Only the keys that you give count. They stand over the setup's, and those over the ones that the file records.
    """
    check_kinds(reading=(reading, Reading))
    values = {"model": model} | in_section("sampling", side=cell_side, seed=seed, precision=precision)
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
        tolerances=tolerances,
        growth=growth,
        statistics=statistics,
        shuttling=shuttling,
        limits=limits,
        isotopes=isotopes,
        surroundings=surroundings,
    )
    resolve(sources)  # a bad option is refused before the file is read
    resources, measured = Resources(Workers(cores)), read_source(source, reading)
    with under(str(source) if isinstance(source, str | PathLike) else "the profile"):
        return evaluate_under(measured, sources, resources)


@suggesting_keywords
@with_arguments_of(
    Measurements,
    setup=MEANING,
    source="A file's path, a list in µeV, a table, or a pair (positions in nm, values).",
    profile="The wafer, to test the models: an evaluation with its device, or whatever `evaluate` takes.",
    threshold_ueV="The splitting that a qubit needs. The default is the setup's need, or else 100 µeV.",
)
def fit(
    source: Any,
    profile: Any = None,
    *,
    threshold_ueV: float | None = None,
    qubits: int = Measurements.qubits,
    singlet_triplet: bool = False,
    resolution_ueV: float | None = None,
    mobility_cm2_Vs: float | None = None,
    orbital_energy_mev: float | None = None,
    unit: str | None = None,
    column: str | int | None = None,
    error_column: str | int | None = None,
    bound_column: str | int | None = None,
    position_columns: tuple[str | int, ...] | None = None,
    position_unit: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    pool: tuple[str | int, ...] | None = None,
    setup: Any = None,
    wafer: str | None = None,
) -> Fit | Bounds:
    """Fit the Rice law to measured splittings, and return a `Fit`. Whatever is None is taken from the source.

    A list of nothing but bounds gives `Bounds`.
    """
    sources = sources_of(setup, {NEED: threshold_ueV, DOT: orbital_energy_mev})
    request = resolve(sources)
    has_a_need = request.is_given(NEED) or request.is_given("statistics.magnetic_field_t")
    options = Measurements(
        threshold_ueV=request.statistics.needed_ueV if has_a_need else Measurements.threshold_ueV,
        qubits=qubits,
        singlet_triplet=singlet_triplet,
        resolution_ueV=resolution_ueV,
        mobility_cm2_Vs=mobility_cm2_Vs,
        orbital_energy_mev=orbital_energy_mev if profile is not None else request.values.get(DOT),
        unit=unit,
        column=column,
        error_column=error_column,
        bound_column=bound_column,
        position_columns=position_columns,
        position_unit=position_unit,
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        pool=pool,
        wafer=wafer,
    )
    remarks = Remarks()
    with explaining_flags(Measurements, "Python"):
        sample, options = read_splittings(source, options, remarks)
    if not sample.exact.any():
        remarks.warnings += ["Bounds alone test no model, so the profile is not used."] * (profile is not None)
        return Bounds.of(sample, options, remarks)
    if not isinstance(profile, Evaluation | None):
        profile = evaluate(profile, setup=sources)
    return fit_sample(sample, options, remarks, profile)


def designed(problem: Problem, request: Request, objective: Objective | None = None, **options: Any) -> "xr.Dataset":
    """Return the design, with a warning of what a shear would add if none was given."""
    from wigglewell.design.stored import optimized_design
    from wigglewell.recommending.enough import what_a_shear_adds
    from wigglewell.recommending.order import order_of
    from wigglewell.recommending.target import target_design

    if problem.target_ueV:
        design = target_design(problem, request, **options)
    else:
        design = optimized_design(problem, objective=objective, request=request, **options)
    if not (request.is_given(SHEAR) or request.device.strain.xy):
        given = {path: value for path, value in request.values.items() if request.is_given(path) and path != "model"}
        with suppress(WigglewellError):  # no plain well can be ordered for this device or reactor
            sentence = what_a_shear_adds(order_of([Source("the request", given)]))
            design.attrs["warnings"] = f"{design.warnings}\n{sentence}".strip()
    return design


@taking_nm("width_range_ml", "thinnest_layer_ml")
@suggesting_keywords
@with_arguments_of(
    Problem,
    setup=MEANING,
    objective=f"{options_of(Problem)['objective'].meaning} A function of a `Splitting` will do too.",
    model='"atomistic" (the default) or "local" (the paper\'s). With a target, "real_atoms" will do too.',
    budget=f"{options_of(Problem)['budget'].meaning} The default is {Problem.budget:g}.",
    device="The field, the dot and the strain. There is no shear unless you give one.",
    min_holding_time_s=f"{options_of(Problem)['min_holding_time_s'].meaning} The default is a day.",
)
def optimize(
    objective: str | Objective | None = None,
    *,
    target_ueV: float | None = None,
    min_mobility_cm2_Vs: float | None = None,
    max_dresselhaus_ueV_nm: float | None = None,
    min_holding_time_s: float | None = None,
    min_t2_star_us: float | None = None,
    width_range_ml: tuple[float, float] | None = None,
    options: Mapping[str, float] | None = None,
    model: str | None = None,
    also_in: str | Sequence[str] = (),
    budget: float | None = None,
    cutoff: float = Problem.cutoff,
    max_slope_per_nm: float | None = None,
    well: Well = Well(),
    device: Device = Device(),
    scenarios: Sequence[Scenario] = (),
    tolerances: Tolerances | None = None,
    growth: Growth = Growth(),
    layers: bool = False,
    shutter: bool = False,
    thinnest_layer_ml: int | None = None,
    highest_ge: float | None = None,
    optimizer: Optimizer = Optimizer(),
    setup: Any = None,
) -> "xr.Dataset":
    """Find the Ge profile that minimises an objective. `evaluate`, `export`, `plot` and `save` take the design.

    With a target, the design is a recipe of slabs, and its `reaches_target` says whether one was found. The attribute
    `warnings` has one warning on each line.
    """
    if not (objective is None or isinstance(objective, str) or callable(objective)):
        raise WigglewellError(f"objective = {objective!r} is not allowed: it must be a name or a function")
    limits = in_section(
        "limits",
        min_mobility_cm2_Vs=min_mobility_cm2_Vs,
        max_dresselhaus_ueV_nm=max_dresselhaus_ueV_nm,
        min_holding_time_s=min_holding_time_s,
        min_t2_star_us=min_t2_star_us,
        max_slope_per_nm=max_slope_per_nm,
        thinnest_layer_ml=thinnest_layer_ml,
        highest_ge=highest_ge,
    )
    sources = sources_of(
        setup, {"model": model} | limits, device=device, tolerances=tolerances, growth=growth, well=well
    )
    function = objective if callable(objective) else None
    aims = {
        "objective": getattr(function, "__name__", "own") if function else objective,
        "budget": budget,
        "target_ueV": target_ueV,
    }
    problem, request = problem_of(
        sources,
        robust=tolerances is not None,
        **{key: value for key, value in aims.items() if value is not None},
        options=dict(options or {}),
        also_in=(also_in,) if isinstance(also_in, str) else tuple(also_in),
        cutoff=cutoff,
        scenarios=tuple(scenarios or ()),
        layers=layers,
        shutter=shutter,
        optimizer=optimizer,
        width_range_ml=width_range_ml,
    )
    return designed(
        problem.completed(function or find_objective(problem.objective), request.tolerances), request, function
    )


@suggesting_keywords
@with_arguments_of(Structure, needed=NEEDED.meaning, setup=MEANING)
def shear(
    shape: str | None = None,
    *,
    width_nm: float | None = None,
    height_nm: float | None = None,
    stress_gpa: float | None = None,
    depth_nm: float | None = None,
    material: str | None = None,
    young_gpa: float | None = None,
    poisson: float | None = None,
    needed: float | None = None,
    setup: Any = None,
) -> Shear:
    """Solve the elasticity of a long structure along [1-10], and return the `Shear` that it gives to the well."""
    given = in_section(
        "structure",
        shape=shape,
        width_nm=width_nm,
        height_nm=height_nm,
        stress_gpa=stress_gpa,
        depth_nm=depth_nm,
        material=material,
        young_gpa=young_gpa,
        poisson=poisson,
    )
    values, _ = merged(sources_of(setup, given))
    structure = Structure(**nested(values).get("structure", {}))
    NEEDED.check(needed := needed and abs(needed))
    return (shear_of(structure) if needed is None else with_needed_height(structure, needed)).checked()
