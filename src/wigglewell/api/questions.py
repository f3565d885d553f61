"""The calls that answer a question about a wafer, a chip, a design or a structure."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any

from wigglewell.answers.evaluating import evaluate_profile
from wigglewell.answers.evaluation import Evaluation
from wigglewell.answers.fit import Fit, fit_sample
from wigglewell.answers.shear import NEEDED, Shear, shear_of, with_needed_height
from wigglewell.answers.workers import Workers
from wigglewell.api.arguments import read_source, suggesting_keywords
from wigglewell.config import setup_arguments as setups
from wigglewell.design.declarations import Objective
from wigglewell.design.problem import Optimizer, Problem, usual_objective
from wigglewell.errors import WigglewellError, under
from wigglewell.parameters import check_kinds, explaining_flags, options_of, with_arguments_of
from wigglewell.physics.device import Device
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL
from wigglewell.physics.monolayers import taking_nm
from wigglewell.physics.real_atoms.check import Cells
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.scenarios import Scenario, Tolerances
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.stressor.structure import Structure
from wigglewell.physics.well import Well
from wigglewell.reading.options import Measurements, Reading, Remarks
from wigglewell.reading.splittings import read_splittings

if TYPE_CHECKING:
    import xarray as xr


@suggesting_keywords
@setups.from_a_setup(setups.to_evaluate)
@with_arguments_of(
    Cells,
    setup=setups.MEANING,
    source="A file's path, a design, a `Well`, a table, or a pair of arrays (z in nm along growth, Ge fraction).",
    device="The field, the dot and the strain. The default is the paper's.",
    model='"local" (the default, as in the paper), "exact", "atomistic", "real_atoms" or "rough". The last two sample, '
    "which is slow. Real atoms sample further when their guarantee or the warnings are read.",
    as_made="Take a design or an exported file in the device that it was made for, and by default with its model and "
    "its tolerances.",
    reading="Overrides for what is assumed about the source.",
    tolerances="The errors of field and growth that the guaranteed splitting covers.",
    growth="A reactor's response, which makes the profile a recipe. Our own recipes and designs bring theirs.",
    statistics="The quantiles to report, the magnetic field, and the threshold that you need.",
    shuttling="A conveyor, for the errors that the valleys cause in it.",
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
    cell_side: int = Cells.side,
    seed: int = Cells.seed,
    precision: float = Cells.precision,
    cores: int | None = None,
    roughness_nm: float | None = None,
    roughness_length_nm: float = Roughness.roughness_length_nm,
    roughness_depth_nm: float = Roughness.roughness_depth_nm,
    setup: Any = None,
    shuttling: Shuttling | None = None,
) -> Evaluation:
    """Predict the valley splitting of a Ge profile, and return an `Evaluation`."""
    check_kinds(device=(device, Device), reading=(reading, Reading), tolerances=(tolerances, Tolerances | None))
    check_kinds(
        growth=(growth, Growth | None), statistics=(statistics, Statistics), shuttling=(shuttling, Shuttling | None)
    )
    cells, workers = Cells(cell_side, seed, precision), Workers(cores)
    roughness = Roughness(roughness_nm, roughness_length_nm, roughness_depth_nm)
    measured = read_source(source, reading)
    with under(str(source) if isinstance(source, str | PathLike) else "the profile"):
        if as_made:
            made = measured.as_made()
            if device != Device():
                raise WigglewellError("as_made takes the design's own device, so give no other")
            device, model, tolerances = made.device or device, model or made.model, tolerances or made.tolerances
        return evaluate_profile(
            measured,
            device,
            DEFAULT_MODEL if model is None else model,
            tolerances or Tolerances(),
            growth,
            cells=cells,
            workers=workers,
            statistics=statistics,
            roughness=roughness,
            shuttling=shuttling,
            reactor=setup and setup.growth,
            remarks_of_a_setup=setup.remarks_on(device) if setup else ([], []),
        )


@suggesting_keywords
@setups.from_a_setup(setups.to_fit)
@with_arguments_of(
    Measurements,
    setup=setups.MEANING,
    source="A file's path, a list in µeV, a table, or a pair (positions in nm, values).",
    profile="The wafer, to test the models: an evaluation with its device, or whatever `evaluate` takes.",
)
def fit(
    source: Any,
    profile: Any = None,
    *,
    threshold_ueV: float = Measurements.threshold_ueV,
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
) -> Fit:
    """Fit the Rice law to measured splittings, and return a `Fit`. Whatever is None is taken from the source."""
    options = Measurements(
        threshold_ueV=threshold_ueV,
        qubits=qubits,
        singlet_triplet=singlet_triplet,
        resolution_ueV=resolution_ueV,
        mobility_cm2_Vs=mobility_cm2_Vs,
        orbital_energy_mev=orbital_energy_mev,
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
    )
    remarks = Remarks()
    with explaining_flags(Measurements, "Python"):
        sample, options = read_splittings(source, options, remarks)
    if setup and not isinstance(profile, Evaluation | None):
        device = setup.device.changed({"orbital_energy_mev": orbital_energy_mev} if orbital_energy_mev else {})
        measured = read_source(profile, Reading())
        profile = evaluate_profile(measured, device, DEFAULT_MODEL, setup.tolerances, reactor=setup.growth)
    elif not isinstance(profile, Evaluation | None):
        profile = evaluate(profile, Device(orbital_energy_mev=orbital_energy_mev or Device.orbital_energy_mev))
    return fit_sample(sample, options, remarks, profile)


@taking_nm("width_range_ml", "thinnest_layer_ml")
@suggesting_keywords
@setups.from_a_setup(setups.to_optimize)
@with_arguments_of(
    Problem,
    setup=setups.MEANING,
    objective=f"{options_of(Problem)['objective'].meaning} A function of a `Splitting` will do too.",
)
def optimize(
    objective: str | Objective | None = None,
    *,
    target_ueV: float | None = None,
    min_mobility_cm2_Vs: float | None = None,
    max_dresselhaus_ueV_nm: float | None = None,
    width_range_ml: tuple[float, float] | None = None,
    options: Mapping[str, float] | None = None,
    model: str = DEFAULT_MODEL,
    also_in: str | Sequence[str] = (),
    budget: float = Problem.budget,
    cutoff: float = Problem.cutoff,
    max_slope_per_nm: float | None = None,
    well: Well = Well(),
    device: Device = Device(),
    scenarios: Sequence[Scenario] = (),
    tolerances: Tolerances | None = None,
    growth: Growth = Growth(),
    layers: bool = False,
    shutter: bool = False,
    thinnest_layer_ml: int = Problem.thinnest_layer_ml,
    highest_ge: float | None = None,
    optimizer: Optimizer = Optimizer(),
    setup: Any = None,
) -> "xr.Dataset":
    """Find the Ge profile that minimises an objective. `evaluate`, `export`, `plot` and `save` take the design.

    With a target, the design's `reaches_target` says whether any recipe was found. Its attribute `warnings` has one
    warning on each line.
    """
    from wigglewell.answers.designs import optimized_design

    if objective is None:
        objective = usual_objective(target_ueV, tolerances)
    if not (isinstance(objective, str) or callable(objective)):
        raise WigglewellError(f"objective = {objective!r} is not allowed: it must be a name or a function")
    problem = Problem(
        objective=objective if isinstance(objective, str) else getattr(objective, "__name__", "own"),
        options=dict(options or {}),
        model=model,
        also_in=(also_in,) if isinstance(also_in, str) else tuple(also_in),
        budget=budget,
        cutoff=cutoff,
        max_slope_per_nm=max_slope_per_nm,
        well=well,
        device=device,
        scenarios=tuple(scenarios or ()),
        tolerances=tolerances,
        growth=growth,
        layers=layers,
        shutter=shutter,
        thinnest_layer_ml=thinnest_layer_ml,
        highest_ge=highest_ge,
        optimizer=optimizer,
        target_ueV=target_ueV,
        min_mobility_cm2_Vs=min_mobility_cm2_Vs,
        max_dresselhaus_ueV_nm=max_dresselhaus_ueV_nm,
        width_range_ml=width_range_ml,
    )
    return optimized_design(problem, objective=None if isinstance(objective, str) else objective)


@suggesting_keywords
@setups.from_a_setup(setups.to_shear)
@with_arguments_of(Structure, needed=NEEDED.meaning, setup=setups.MEANING)
def shear(
    shape: str = Structure.shape,
    *,
    width_nm: float = Structure.width_nm,
    height_nm: float = Structure.height_nm,
    stress_gpa: float | None = None,
    depth_nm: float = Structure.depth_nm,
    material: str | None = None,
    young_gpa: float | None = None,
    poisson: float | None = None,
    needed: float | None = None,
    setup: Any = None,
) -> Shear:
    """Solve the elasticity of a long structure along [110], and return the `Shear` that it gives to the well."""
    structure = Structure(shape, width_nm, height_nm, stress_gpa, depth_nm, material, young_gpa, poisson)
    NEEDED.check(needed := needed and abs(needed))
    return shear_of(structure) if needed is None else with_needed_height(structure, needed)
