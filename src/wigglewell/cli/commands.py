"""Each command: from its options to a call of the API, and from the result to the terminal."""

import dataclasses
import json
import re
import shlex
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from wigglewell import api
from wigglewell.answers.evaluation import Evaluation
from wigglewell.cli.outputs import free, mark_of, picture_beside
from wigglewell.cli.settings import build, device_of, given, model_of, shear_known, tolerances_of
from wigglewell.cli.terminal import as_written
from wigglewell.design.problem import Optimizer, Problem, usual_objective
from wigglewell.errors import WigglewellError
from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import DEFAULT_MODEL, REAL_ATOMS
from wigglewell.physics.rice import Statistics
from wigglewell.physics.scenarios import Scenario
from wigglewell.physics.well import Well
from wigglewell.reading.options import Measurements, Reading
from wigglewell.storage.export import recipe_table
from wigglewell.tables.evaluation import table
from wigglewell.tables.fit import fit_table
from wigglewell.workflow.snakemake_internals import flags_with_a_value

MOST_ROWS = 30  # of a printed recipe with graded layers
OF_A_FORMAT = ("encoding", "delimiter", "decimal", "sheet")
FRAGILE = 0.5  # a design gets a warning if a step leaves less than this share of its guarantee


def _warn(record: dict[str, Any]) -> None:
    for warning in record["warnings"]:
        print(f"warning: {record['file']}: {warning}", file=sys.stderr)


def _cells(arguments: Namespace) -> dict[str, Any]:
    return {
        key: value for key in ("cell_side", "seed", "precision") if (value := getattr(arguments, key, None)) is not None
    }


def _evaluator(arguments: Namespace, model: str | None = None) -> Callable[[str], Evaluation]:
    growth = build(Growth, arguments) if given(Growth, arguments) else None
    reading, tolerances, device = build(Reading, arguments), tolerances_of(arguments), device_of(arguments)
    evaluated: Callable[..., Evaluation] = partial(
        api.evaluate, reading=reading, tolerances=tolerances, growth=growth, **_cells(arguments)
    )

    def as_made(file: str) -> Evaluation:
        made = evaluated(file, model=model, as_made=True)
        changed = device_of(arguments, made.device)
        return made if changed == made.device else evaluated(file, device=changed, model=made.model)

    return as_made if arguments.as_made else partial(evaluated, device=device, model=model)


def _refuse_an_input_as_output(arguments: Namespace, *inputs: str | None) -> None:
    if arguments.output and Path(arguments.output).resolve() in [Path(file).resolve() for file in inputs if file]:
        raise WigglewellError(f"{arguments.output}: --output must not be a file that is read")


def evaluate(arguments: Namespace) -> int:
    evaluated = _evaluator(arguments, model_of(arguments) if arguments.model else None)
    statistics = build(Statistics, arguments)
    if _cells(arguments) and arguments.model != REAL_ATOMS:
        print(
            f"warning: --cell-side, --seed and --precision have no effect without --model {REAL_ATOMS}", file=sys.stderr
        )
    if arguments.output and len(arguments.files) > 1:
        raise WigglewellError("--output stores the result of one file, so give only one")
    _refuse_an_input_as_output(arguments, *arguments.files)
    found, status = {}, 0
    for file in arguments.files:
        try:
            found[file] = evaluated(file)
        except WigglewellError as error:
            print(f"error: {error}", file=sys.stderr)
            status = 2
    if arguments.plot and found:
        from wigglewell.plots.style import save_figure

        names = {Path(file).name: result for file, result in found.items()}
        save_figure(api.plot(**names if len(names) == len(found) else found), arguments.plot)
    records = [{"file": file} | result.to_dict(statistics, shear_known(arguments)) for file, result in found.items()]
    for record in records:
        _warn(record)
    if arguments.output and found:
        api.save(found[arguments.files[0]], arguments.output)
    if records and arguments.json:
        print(json.dumps(records if len(arguments.files) > 1 else records[0], indent=2))
    elif records:
        print("\n\n".join(table(record, as_written) for record in records))
    return status


def _wafer(arguments: Namespace) -> Evaluation:
    """Here the flags of a file's format are those of the splittings, and the profile's have a prefix."""
    own = Namespace(**vars(arguments) | {name: getattr(arguments, f"profile_{name}") for name in OF_A_FORMAT})
    try:
        return _evaluator(own)(arguments.profile)
    except WigglewellError as error:
        raise WigglewellError(re.sub(rf"--({'|'.join(OF_A_FORMAT)})\b", r"--profile-\1", str(error))) from None


def fit(arguments: Namespace) -> int:
    _refuse_an_input_as_output(arguments, arguments.file, arguments.profile)
    options = given(Measurements, arguments)
    found = api.fit(arguments.file, _wafer(arguments) if arguments.profile else None, **options)
    record: dict[str, Any] = {"file": arguments.file} | found.to_dict()
    used = options if found.mobility_cm2_Vs else options.keys() - {"orbital_energy_mev"}
    others = vars(arguments).keys() - {*used, "command", "file", "json", "plot", "output", "rest"}
    if not found.wafer and any(getattr(arguments, name) is not None for name in others - {"step"}):
        record["warnings"].append("The options of a device or a profile have no effect without --profile.")
    if found.wafer and not shear_known(arguments) and found.wafer.rests_on_default_shear:
        record["warnings"].append(
            "The verdicts rest on the paper's shear of 0.1 %. Give yours (--shear), if you know it."
        )
    if arguments.plot:
        from wigglewell.plots.style import save_figure

        save_figure(api.plot(**{Path(arguments.file).name: found}), arguments.plot)
    if arguments.output:
        api.save(found, arguments.output)
    _warn(record)
    print(json.dumps(record, indent=2) if arguments.json else fit_table(record, as_written))
    return 0


def _without_effect(arguments: Namespace, problem: Problem) -> Iterator[str]:
    method = problem.optimizer.method
    unused = ["gradient", "runs"] if method == "barrier" else ["starts"]
    if method == "penalty" and problem.optimizer.runs == 1:
        unused.append("seed")
    for flag in unused:
        if getattr(arguments, flag) is not None:
            yield f"--{flag} has no effect with --method {method}"
    if arguments.width_range_ml and arguments.width_ml is not None:
        yield "--width-ml has no effect with --width-range"
    if problem.target_ueV and arguments.budget is not None:
        yield "with --target, --budget is only the first that is tried"
    if problem.target_ueV and problem.model == DEFAULT_MODEL:
        yield f"the {DEFAULT_MODEL} model's σ is too small for a real wafer, so give --model atomistic"
    if arguments.robust and arguments.fields:
        yield "--robust has no effect with --fields"
    if problem.layers and arguments.cutoff is not None:
        yield "--cutoff has no effect with layers, where the growth response takes its place"
    if arguments.step and not problem.tolerances:
        yield "--step changes the printed guarantee but not the design, unless --robust is given"


def optimize(arguments: Namespace) -> int:
    from wigglewell.answers.designs import optimized_design
    from wigglewell.design.objectives import find_objective
    from wigglewell.plots.style import check_figure_name, save_figure
    from wigglewell.storage.netcdf import save

    output = Path(arguments.output or free(Path("design.nc"), "--output"))
    wanted_picture = Path(arguments.plot or output.with_suffix(".png"))
    check_figure_name(wanted_picture)
    if wanted_picture.resolve() == output.resolve():
        raise WigglewellError(f"{output}: the output is NetCDF, so its name should end in .nc")
    device, tolerances = device_of(arguments), tolerances_of(arguments)
    parts: dict[str, Any] = {
        "device": device,
        "well": build(Well, arguments),
        "optimizer": build(Optimizer, arguments),
    }
    parts |= {"options": dict(arguments.options or ()), "growth": build(Growth, arguments)}
    if arguments.fields:
        parts["scenarios"] = tuple(map(Scenario, arguments.fields))
    elif arguments.robust:
        parts["tolerances"] = tolerances
    parts["objective"] = arguments.objective or usual_objective(arguments.target_ueV)
    objective = find_objective(parts["objective"])
    problem = build(Problem, arguments, **parts).completed(objective, tolerances)
    for text in _without_effect(arguments, problem):
        print(f"warning: {text}", file=sys.stderr)
    design = optimized_design(problem, objective=objective)
    picture = wanted_picture if arguments.plot else picture_beside(output)
    if picture != wanted_picture:
        print(f"warning: {wanted_picture} is another file, so the picture is {picture} (--plot)", file=sys.stderr)
    save(design, output)
    save_figure(api.plot(**{output.stem: design}), picture, description=mark_of(design))
    found = api.evaluate(design, device, model=problem.model, tolerances=tolerances)
    found = dataclasses.replace(found, assumptions=[], layout=())
    record: dict[str, Any] = {"file": str(output)} | found.to_dict(shear_known=shear_known(arguments))
    if (at_step := record["guaranteed_at_step_ueV"]) is not None and at_step < FRAGILE * record["guaranteed_ueV"]:
        record["warnings"].append(
            f"A monolayer step under the dot lowers the {problem.model} model's guarantee to {at_step:.0f} µeV. "
            "To design against that, give --step and --robust."
        )
    logged = design.notes.item()  # the optimiser has warned of these
    _warn(record | {"warnings": [text for text in record["warnings"] if text.split(": ", 1)[-1] not in logged]})
    print(table(record, as_written))
    if problem.layers:
        print(recipe_table(found.recipe, MOST_ROWS if not problem.shutter else None))
    if problem.target_ueV or problem.width_range_ml:
        width_ml = design.well_width_nm.item() / MONOLAYER
        print(f"It holds {100 * design.mean_ge_fraction.item():.2f} % of Ge, in a well of {width_ml:.0f} monolayers.")
    if problem.target_ueV:
        verdict = "reaches" if design.reaches_target else "does not reach"
        print(f"In the {problem.model} model, it {verdict} the target. Check it with `evaluate --model {REAL_ATOMS}`.")
    print(f"Wrote {output} ({design.status.item()}) and {picture}.")
    return 0


def export(arguments: Namespace) -> int:
    paths = {"csv": arguments.csv, "recipe": arguments.recipe}
    if not any(paths.values()):
        stem = Path(arguments.design).stem
        paths = {"csv": free(Path(f"{stem}.csv"), "--csv"), "recipe": free(Path(f"{stem}_recipe.csv"), "--recipe")}
    reading = build(Reading, arguments)
    found = api.export(arguments.design, **paths, layer_ml=arguments.layer_ml, model=arguments.model, reading=reading)
    design = found["design"]
    print(f"At {design.device.field_mv_nm:g} mV/nm, in the {design.model} model:")
    for kind, result in found.items():
        change = "" if kind == "design" else f" ({result.mean_ueV / design.mean_ueV - 1:+.1%})"
        numbers = f"ν = {result.nu_ueV:.1f}, σ = {result.sigma_ueV:.1f}, mean = {result.mean_ueV:.1f} µeV{change}"
        print(f"  {kind:6}  {numbers}  {paths.get(kind, arguments.design)}")
    return 0


def _folder_among(words: list[str]) -> int:
    """The first word that is no flag of Snakemake's, and no value of one."""
    with_value = flags_with_a_value()
    for i, (before, word) in enumerate(zip(["", *words], words, strict=False)):
        is_further_value = i > 0 and ("=" in word or Path(word).is_file())
        if not (word.startswith("-") or before in with_value or is_further_value):
            return i
    raise WigglewellError("reproduce needs a folder. Give it first: wigglewell reproduce DIR ...")


def reproduce(arguments: Namespace) -> int:
    from wigglewell.workspace.reproduce import reproduce

    words = arguments.rest
    i = _folder_among(words)
    reproduce(words[i], arguments=[*words[i + 1 :], *words[:i]])  # so that no target joins a flag's values
    return 0


def explore(arguments: Namespace) -> int:
    if not find_spec("panel"):
        raise WigglewellError(
            "the page needs Panel, which is an optional extra. In a clone of wigglewell, run `make explore`, "
            f"or install it into this environment with: {shlex.quote(sys.executable)} -m pip install '.[explore]'"
        )
    from wigglewell.explore.server import serve

    serve(arguments.port, opens_browser=not arguments.no_browser)
    return 0


RUN = {command.__name__: command for command in (explore, evaluate, fit, optimize, export, reproduce)}
