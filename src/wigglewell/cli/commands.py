"""Each command: from its options to a call of the API, and from the result to the terminal."""

import json
import re
import shlex
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wigglewell import api
from wigglewell.answers.evaluating import evaluate_profile
from wigglewell.answers.evaluation import Evaluation
from wigglewell.answers.workers import Workers
from wigglewell.cli.flags import destination
from wigglewell.cli.orders import export, recommend
from wigglewell.cli.outputs import check_outputs, free, mark_of, picture_beside
from wigglewell.cli.settings import build, device_of, given, model_of, setup_of, shuttling_of, tolerances_of
from wigglewell.cli.terminal import as_written
from wigglewell.config.setup import Setup, read_setup
from wigglewell.design.problem import Optimizer, Problem, usual_objective
from wigglewell.errors import WigglewellError, under
from wigglewell.parameters import options_of
from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.growth import Growth
from wigglewell.physics.models import BUILDS_ON, DEFAULT_MODEL, REAL_ATOMS
from wigglewell.physics.real_atoms.check import Cells
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.scenarios import Scenario, Tolerances
from wigglewell.physics.stressor.structure import SHAPES, Structure
from wigglewell.physics.surroundings import Surroundings
from wigglewell.physics.well import Well
from wigglewell.reading.options import OF_A_FORMAT, Measurements, Reading
from wigglewell.reading.profiles.resample import Measured
from wigglewell.reading.sources import read
from wigglewell.storage.export import recipe_table
from wigglewell.storage.record import read_record
from wigglewell.tables.comparison import comparison_text
from wigglewell.tables.evaluation import table
from wigglewell.tables.fit import fit_table
from wigglewell.tables.shear import shear_text
from wigglewell.workflow.snakemake_internals import flags_with_a_value

if TYPE_CHECKING:
    from wigglewell.papers.comparison import Comparison

MOST_ROWS = 30  # of a printed recipe with graded layers


def _warn(record: dict[str, Any]) -> None:
    for warning in record["warnings"]:
        print(f"warning: {record['file']}: {warning}", file=sys.stderr)


def _draw(results: dict[str, Any], path: str | Path, description: str | None = None) -> None:
    from wigglewell.plots.style import save_figure

    save_figure(api.plot(**results), path, description)


def _evaluator(arguments: Namespace, model: str | None = None) -> Callable[[str], Evaluation]:
    """All options are checked now, before any file is read."""
    reading, device, tolerances = build(Reading, arguments), device_of(arguments), tolerances_of(arguments)
    growth = build(Growth, arguments) if given(Growth, arguments) else None
    settings: dict[str, Any] = {
        "cells": build(Cells, arguments),
        "workers": build(Workers, arguments),
        "statistics": build(Statistics, arguments),
        "roughness": build(Roughness, arguments),
        "reactor": setup_of(arguments).growth,
        "shuttling": shuttling_of(arguments),
        "remarks_of_a_setup": setup_of(arguments).remarks_on(device),
    }

    def evaluated(file: str) -> Evaluation:
        measured = read(file, reading)
        with under(file):
            if not arguments.as_made:
                return evaluate_profile(measured, device, model or DEFAULT_MODEL, tolerances, growth, **settings)
            made = measured.as_made()
            own_device = device_of(arguments, made.device or device)
            own_tolerances = tolerances_of(arguments, made.tolerances or Tolerances())
            return evaluate_profile(measured, own_device, model or made.model, own_tolerances, growth, **settings)

    return evaluated


def _comparison(by_name: dict[str, Evaluation], setup: Setup, model: str | None) -> "Comparison":
    """In the model that was asked for, or else in that of each verdict."""
    from wigglewell.papers.comparison import Comparison

    return Comparison({name: one if model else one.seen_in(one.trusted_model) for name, one in by_name.items()}, setup)


def evaluate(arguments: Namespace) -> int:
    model = model_of(arguments) if arguments.model or setup_of(arguments).model else None
    evaluated = _evaluator(arguments, model)
    if model not in BUILDS_ON:
        used = {"seed"} if tolerances_of(arguments).has_layer_errors else set()
        for flag in (kind.named(key) for kind in (Cells, Workers) for key in given(kind, arguments) if key not in used):
            print(f"warning: {flag} has no effect without --model {' or '.join(BUILDS_ON)}", file=sys.stderr)
    if arguments.output and len(arguments.files) > 1:
        raise WigglewellError("--output stores the result of one file, so give only one")
    check_outputs(arguments.output, arguments.plot, arguments.files, arguments.report)
    setup = replace(setup_of(arguments), surroundings=build(Surroundings, arguments))
    found, records, status, is_brief = {}, [], 0, not (arguments.json or arguments.verbose)
    for file in dict.fromkeys(arguments.files):
        try:
            result = evaluated(file)
            records.append({"file": file} | result.to_dict(for_a_table=not arguments.json, in_brief=is_brief))
            found[file] = result
        except WigglewellError as error:
            print(f"error: {error}", file=sys.stderr)
            status = 2
    if not records:
        return status
    names = [Path(file).name for file in found]
    by_name = dict(zip(names, found.values(), strict=True)) if len(set(names)) == len(found) else found
    is_compared = len(found) > 1 and not arguments.json
    comparison = _comparison(by_name, setup, model) if is_compared or arguments.report else None
    try:
        if arguments.output:
            api.save(found[arguments.files[0]], arguments.output)
        if arguments.plot:
            _draw(by_name, arguments.plot)
        if comparison and arguments.report:
            comparison.save(arguments.report)
    finally:  # the answer is printed even if the disk has filled up meanwhile
        for record in records:
            _warn(record)
        if arguments.json:
            print(json.dumps(records if len(arguments.files) > 1 else records[0], indent=2))
        else:
            blocks = [comparison_text(comparison.to_dict(), as_written)] if comparison and is_compared else []
            if arguments.verbose or not is_compared:
                blocks += [table(record, as_written, arguments.verbose) for record in records]
            print("\n\n".join(blocks))
    return status


def _wafer(arguments: Namespace) -> Evaluation:
    """Here the flags of a file's format are those of the splittings, and the profile's have a prefix."""
    own = Namespace(**vars(arguments) | {name: getattr(arguments, f"profile_{name}") for name in OF_A_FORMAT})
    try:
        return _evaluator(own)(arguments.profile)
    except WigglewellError as error:
        raise WigglewellError(re.sub(rf"--({'|'.join(OF_A_FORMAT)})\b", r"--profile-\1", str(error))) from None


def _has_flags_of_a_profile(arguments: Namespace, options: Measurements) -> bool:
    """Without a profile, the orbital energy serves only the limit from the mobility."""
    keys = options_of(Measurements).keys() - (set() if options.mobility_cm2_Vs else {"orbital_energy_mev"})
    used = {destination(Measurements.named(key)) for key in keys} | {
        "command",
        "file",
        "json",
        "plot",
        "output",
        "rest",
        "setup",
    }
    return any(value is not None for name, value in vars(arguments).items() if name not in used)


def fit(arguments: Namespace) -> int:
    options = build(Measurements, arguments)
    if (threshold := setup_of(arguments).statistics.threshold_ueV) is not None and arguments.threshold is None:
        options = replace(options, threshold_ueV=threshold)
    check_outputs(arguments.output, arguments.plot, (arguments.file, arguments.profile))
    if not arguments.profile and _has_flags_of_a_profile(arguments, options):
        print("warning: the options of a device or a profile have no effect without --profile", file=sys.stderr)
    found = api.fit(arguments.file, _wafer(arguments) if arguments.profile else None, **vars(options))
    record: dict[str, Any] = {"file": arguments.file} | found.to_dict()
    try:
        if arguments.output:
            api.save(found, arguments.output)
        if arguments.plot:
            _draw({Path(arguments.file).name: found}, arguments.plot)
    finally:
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
    if problem.width_range_ml and arguments.width_ml is not None:
        yield "--width-ml has no effect with --width-range"
    if problem.target_ueV and arguments.budget is not None:
        yield "with --target, --budget is only the first that is tried"
    if problem.target_ueV and problem.model == DEFAULT_MODEL:
        yield f"the {DEFAULT_MODEL} model's σ is too small for a real wafer, so give --model atomistic"
    if arguments.robust and arguments.fields:
        yield "--robust has no effect with --fields"
    if problem.layers and arguments.cutoff is not None:
        yield "--cutoff has no effect with layers, where the growth response takes its place"
    for key in setup_of(arguments).limits.beyond_a_design:
        yield f"the setup's {key} has no effect here, but `wigglewell recommend` honours it"
    if arguments.step and not problem.tolerances:
        yield "--step changes the printed guarantee but not the design, unless --robust is given"


def _problem(arguments: Namespace) -> Problem:
    setup = replace(setup_of(arguments), statistics=build(Statistics, arguments))
    own = given(Problem, arguments)
    has_its_own_aim = bool({"objective", "budget", "target_ueV"} & own.keys())
    values = setup.of_a_design(bool(arguments.layers or arguments.shutter), has_its_own_aim) | own
    parts: dict[str, Any] = {
        "objective": arguments.objective or usual_objective(values.get("target_ueV"), tolerances_of(arguments)),
        "device": device_of(arguments),
        "well": build(Well, arguments),
        "optimizer": build(Optimizer, arguments),
        "growth": build(Growth, arguments),
    }
    if arguments.fields:
        parts["scenarios"] = tuple(map(Scenario, arguments.fields))
    elif arguments.robust or tolerances_of(arguments).has_layer_errors:
        parts["tolerances"] = tolerances_of(arguments)
    return Problem(**values | parts)


def _print_design(design: Any, problem: Problem, name: str, arguments: Namespace) -> None:
    made, statistics = read_record(design), build(Statistics, arguments)
    assert made.recipe and made.tolerances
    found = evaluate_profile(
        Measured(made.recipe, [], growth=made.growth, is_grown=False),
        problem.device,
        made.model,
        made.tolerances,
        statistics=replace(statistics, threshold_ueV=problem.target_ueV or statistics.threshold_ueV),
        roughness=setup_of(arguments).roughness,
        remarks_of_a_setup=setup_of(arguments).remarks_on(problem.device),
    )
    record = {"file": name} | found.to_dict(for_a_table=True, in_brief=not arguments.verbose)
    _warn(record | {"warnings": dict.fromkeys([*design.warnings.splitlines(), *record["warnings"]])})
    print(table(record, as_written, arguments.verbose))
    if problem.layers:
        print(recipe_table(made.recipe, MOST_ROWS if not problem.shutter else None))
    if problem.target_ueV or problem.width_range_ml:
        width_ml = design.well_width_nm.item() / MONOLAYER
        print(f"It holds {100 * design.mean_ge_fraction.item():.2f} % of Ge, in a well of {width_ml:.0f} monolayers.")
    if problem.layers and (plain_mean := record["plain_mean_ge_fraction"]) is not None:
        print(f"The plain mean of its layers is {100 * plain_mean:.2f} % of Ge. A budget also counts soft edges.")
    if problem.target_ueV:
        verdict = "reaches" if design.reaches_target else "does not reach"
        if problem.checked_in:
            value, error = design.guaranteed_real_atoms_ueV.item(), design.guaranteed_real_atoms_error_ueV.item()
            print(f"With real atoms it guarantees {value:.0f} ± {error:.0f} µeV, so it {verdict} the target.")
        else:
            print(
                f"In the {problem.model} model, it {verdict} the target. Check it with `evaluate --model {REAL_ATOMS}`."
            )


def optimize(arguments: Namespace) -> int:
    from wigglewell.answers.designs import optimized_design
    from wigglewell.design.objectives import find_objective

    output = Path(arguments.output or free(Path("design.nc"), "--output"))
    wanted_picture = Path(arguments.plot or output.parent / f"{output.stem}.png")
    check_outputs(output, wanted_picture)
    picture = wanted_picture if arguments.plot else picture_beside(output)
    problem, tolerances = _problem(arguments), tolerances_of(arguments)
    objective = find_objective(problem.objective)
    problem = problem.completed(objective, tolerances)
    for text in _without_effect(arguments, problem):
        print(f"warning: {text}", file=sys.stderr)
    if picture != wanted_picture:
        print(f"warning: {wanted_picture} is another file, so the picture is {picture} (--plot)", file=sys.stderr)
    design = optimized_design(problem, objective=objective, usual=tolerances, warn=lambda _: None)
    try:
        api.save(design, output)
        _draw({output.stem: design}, picture, description=mark_of(design))
    finally:
        _print_design(design, problem, str(output), arguments)
    print(f"Wrote {output} ({design.status.item()}) and {picture}.")
    return 0


def shear(arguments: Namespace) -> int:
    check_outputs(None, arguments.plot)
    if not (arguments.shape or setup_of(arguments).structure):
        raise WigglewellError(f"shear needs a shape, which is one of {', '.join(SHAPES)}, or a setup with a structure")
    if arguments.needed is not None and arguments.height_nm is not None:
        print("warning: --height-nm has no effect with --needed", file=sys.stderr)
    structure = build(Structure, arguments, **{"shape": arguments.shape} if arguments.shape else {})
    found = api.shear(**vars(structure), needed=arguments.needed)
    try:
        if arguments.plot:
            _draw({"shear": found}, arguments.plot)
    finally:
        for warning in found.warnings:
            print(f"warning: {warning}", file=sys.stderr)
        print(json.dumps(found.to_dict(), indent=2) if arguments.json else shear_text(found.to_dict()))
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

    words, setup = list(arguments.rest), arguments.setup
    if setup:
        read_setup(setup)
    i = _folder_among(words)
    further = [*words[i + 1 :], *words[:i]]  # so that no target joins a flag's values
    if setup:
        further += [] if "--config" in further else ["--config"]
        further.insert(further.index("--config") + 1, f"setup={Path(setup).resolve()}")
    reproduce(words[i], arguments=further)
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


RUN = {command.__name__: command for command in (explore, recommend, evaluate, fit, optimize, shear, export, reproduce)}
