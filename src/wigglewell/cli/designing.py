"""The command `optimize`."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from wigglewell import api
from wigglewell.api.arguments import files_among
from wigglewell.api.questions import designed
from wigglewell.cli.outputs import free, mark_of, picture_beside
from wigglewell.cli.printing import draw, warn
from wigglewell.cli.settings import build, given, sources_of
from wigglewell.cli.terminal import as_written
from wigglewell.design.asking import problem_of
from wigglewell.design.objectives import find_objective
from wigglewell.design.problem import Optimizer, Problem
from wigglewell.guarantee.scenarios import Scenario
from wigglewell.parameters import options_of
from wigglewell.physics.constants import MONOLAYER
from wigglewell.physics.models import DEFAULT_MODEL, REAL_ATOMS
from wigglewell.predict.evaluating import evaluate_profile
from wigglewell.predict.wafer import Measured
from wigglewell.report.evaluation import table
from wigglewell.report.table import layer_table
from wigglewell.request.limits import Limits
from wigglewell.request.request import Request
from wigglewell.storage.export import layers
from wigglewell.storage.outputs import Output, check_outputs
from wigglewell.storage.record import read_record

MOST_ROWS = 30  # of a printed recipe with graded layers


def _without_effect(arguments: Namespace, problem: Problem, request: Request) -> Iterator[str]:
    method = problem.optimizer.method
    unused = ["gradient", "runs"] if method == "barrier" else ["starts"]
    if problem.target_ueV:
        unused += ["starts", "seed"]
    if method == "penalty" and problem.optimizer.runs == 1:
        unused.append("seed")
    for flag in unused:
        if getattr(arguments, flag) is not None:
            yield f"--{flag} has no effect with {'--target' if problem.target_ueV else f'--method {method}'}"
    if problem.width_range_ml and arguments.width_ml is not None:
        yield "--width-ml has no effect with --width-range"
    if problem.target_ueV and arguments.budget is not None:
        yield "--budget has no effect with --target"
    if problem.target_ueV and problem.model == DEFAULT_MODEL:
        yield f"the {DEFAULT_MODEL} model's σ is too small for a real wafer, so give --model atomistic"
    if arguments.robust and arguments.fields:
        yield "--robust has no effect with --fields"
    if problem.layers and arguments.cutoff is not None:
        yield "--cutoff has no effect with layers, where the growth response takes its place"
    if request.limits.max_level_spread_meV and not problem.target_ueV:
        yield "the setup's max_level_spread_meV enters only the verdict here, but `wigglewell recommend` honours it"
    if arguments.step and not problem.tolerances:
        yield "--step changes the printed guarantee but not the design, unless --robust is given"


def _print_design(design: Any, problem: Problem, request: Request, name: str, verbose: bool) -> None:
    record = read_record(design)
    assert record.recipe and record.device
    recipe, problem = record.recipe, replace(problem, device=record.device)  # a search may have chosen the substrate
    evaluation = evaluate_profile(Measured(recipe, [], growth=problem.growth, is_grown=False), problem.within(request))
    models = None if verbose else evaluation.shown_models
    shown = {"file": name} | evaluation.to_dict(for_a_table=True, in_brief=not verbose, models=models)
    warn(dict.fromkeys([*design.warnings.splitlines(), *shown["warnings"]]), name)
    print(table(shown, as_written, verbose))
    if problem.layers:
        rows = layer_table(*layers(recipe, 1))
        if problem.shutter or len(rows.rows) <= MOST_ROWS + 1:
            print("\n".join(["  The recipe, from the substrate up:", *rows.lines()]))
        else:
            print(f"  The recipe has {len(rows.rows) - 1} layers, which `wigglewell export` writes.")
    if problem.target_ueV or problem.width_range_ml:
        width_ml = design.well_width_nm.item() / MONOLAYER
        print(f"It holds {100 * design.mean_ge_fraction.item():.2f} % of Ge, in a well of {width_ml:.0f} monolayers.")
    if problem.layers and not problem.target_ueV and (plain_mean := evaluation.plain_mean_ge_fraction) is not None:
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
    sources = sources_of(arguments, without=("structure.", "sampling."))
    output = Path(arguments.output or free(Path("design.nc"), "--output", arguments.force))
    keys = {key: value for key, value in given(Problem, arguments).items() if key not in (*options_of(Limits), "model")}
    if arguments.fields:
        keys["scenarios"] = tuple(map(Scenario, arguments.fields))
    problem, request = problem_of(
        sources, arguments.robust and not arguments.fields, optimizer=build(Optimizer, arguments), **keys
    )
    inputs = [*files_among(sources), problem.objective.rpartition(":")[0] or None]
    check_outputs([Output(output, "design"), Output(arguments.plot, "figure")], inputs, arguments.force)
    picture = Path(arguments.plot or picture_beside(output))
    check_outputs([Output(output, "design"), Output(picture, "figure")], inputs, force=True)

    objective = find_objective(problem.objective)
    problem = problem.completed(objective, request.tolerances)
    warn(_without_effect(arguments, problem, request))
    if not arguments.plot and picture.stem != output.stem:
        warn([f"{output.with_suffix('.png')} is another file, so the picture is {picture} (--plot)"])
    design = designed(problem, request, objective, warn=lambda _: None)
    try:
        api.save(design, output)
        draw({output.stem: design}, picture, description=mark_of(design))
    finally:
        _print_design(design, problem, request, str(output), arguments.verbose)
    print(f"Wrote {output} ({design.status.item()}) and {picture}.")
    return 0
