"""Each command: from its options to a call of the API, and from the result to the terminal."""

import json
import re
import shlex
import sys
from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from wigglewell import api
from wigglewell.api.arguments import files_among
from wigglewell.cli.designing import optimize
from wigglewell.cli.flags import destination
from wigglewell.cli.orders import export, recommend
from wigglewell.cli.printing import draw, warn
from wigglewell.cli.settings import build, given, sources_of
from wigglewell.cli.terminal import as_written
from wigglewell.errors import WigglewellError
from wigglewell.fitting.bounds import Bounds
from wigglewell.guarantee.real_atoms import Cells
from wigglewell.parameters import options_of
from wigglewell.physics.models import BUILDS_ON
from wigglewell.physics.stressor.structure import SHAPES, Structure
from wigglewell.predict.evaluation import Evaluation
from wigglewell.predict.workers import Workers
from wigglewell.reading.options import OF_A_FORMAT, Measurements, Reading
from wigglewell.report.evaluation import table
from wigglewell.report.fit import fit_table
from wigglewell.report.shear import shear_text
from wigglewell.report.side_by_side import comparison_text
from wigglewell.request.resolve import PAPER, Source, merged
from wigglewell.request.setup import read_setups
from wigglewell.storage.outputs import Output, check_outputs
from wigglewell.workflow.snakemake_internals import flags_with_a_value


def _warn_of_sampling(evaluation: Evaluation, arguments: Namespace) -> None:
    if evaluation.model not in BUILDS_ON:
        used = {"seed"} if evaluation.tolerances.has_layer_errors else set()
        unused = (kind.named(key) for kind in (Cells, Workers) for key in given(kind, arguments) if key not in used)
        warn(f"{flag} has no effect without --model {' or '.join(BUILDS_ON)}" for flag in unused)


def _record(evaluation: Evaluation, arguments: Namespace) -> dict[str, Any]:
    if arguments.json or arguments.verbose:
        return evaluation.to_dict(for_a_table=not arguments.json)
    return evaluation.to_dict(for_a_table=True, in_brief=True, models=evaluation.shown_models)


def evaluate(arguments: Namespace) -> int:
    sources, reading, workers = sources_of(arguments), build(Reading, arguments), build(Workers, arguments)
    if arguments.output and len(arguments.files) > 1:
        raise WigglewellError("--output stores the result of one file, so give only one")
    outputs = Output(arguments.output, "design"), Output(arguments.plot, "figure"), Output(arguments.report, "report")
    check_outputs(outputs, [*arguments.files, *files_among(sources)], arguments.force)
    evaluations, records, status = {}, [], 0
    for file in dict.fromkeys(arguments.files):
        try:
            evaluation = api.evaluate(file, reading=reading, setup=sources, cores=workers.cores)
            records.append({"file": file} | _record(evaluation, arguments))
            evaluations[file] = evaluation
        except WigglewellError as error:
            print(f"error: {error}", file=sys.stderr)
            status = 2
    if not records:
        return status
    _warn_of_sampling(next(iter(evaluations.values())), arguments)
    names = [Path(file).name for file in evaluations]
    by_name = dict(zip(names, evaluations.values(), strict=True)) if len(set(names)) == len(names) else evaluations
    is_compared = len(evaluations) > 1 and not arguments.json
    comparison = None
    if is_compared or arguments.report:
        from wigglewell.report.comparison import Comparison

        comparison = Comparison(by_name)
    try:
        if arguments.output:
            api.save(evaluations[arguments.files[0]], arguments.output)
        if arguments.plot:
            draw(by_name, arguments.plot)
        if comparison and arguments.report:
            comparison.save(arguments.report, arguments.force)
    finally:  # the answer is printed even if the disk has filled up meanwhile
        for record in records:
            warn(record["warnings"] + record.get("warnings_of_other_models", []), record["file"])
        if arguments.json:
            print(json.dumps(records if len(arguments.files) > 1 else records[0], indent=2))
        else:
            blocks = [comparison_text(comparison.to_dict(), as_written)] if comparison and is_compared else []
            if arguments.verbose or not is_compared:
                blocks += [table(record, as_written, arguments.verbose) for record in records]
            print("\n\n".join(blocks))
    return status


def _wafer(arguments: Namespace, sources: list[Source]) -> Evaluation:
    """Here the flags of a file's format are those of the splittings, and the profile's have a prefix."""
    own = Namespace(**vars(arguments) | {name: getattr(arguments, f"profile_{name}") for name in OF_A_FORMAT})
    try:
        return api.evaluate(arguments.profile, reading=build(Reading, own), setup=sources)
    except WigglewellError as error:
        raise WigglewellError(re.sub(rf"--({'|'.join(OF_A_FORMAT)})\b", r"--profile-\1", str(error))) from None


def _has_flags_of_a_profile(arguments: Namespace) -> bool:
    """Without a profile, the orbital energy serves only the limit from the mobility."""
    keys = options_of(Measurements).keys() - (set() if arguments.mobility else {"orbital_energy_mev"})
    used = {destination(Measurements.named(key)) for key in keys}
    used |= {"command", "file", "json", "plot", "output", "rest", "setup", "force", "verbose"}
    return any(value is not None for name, value in vars(arguments).items() if name not in used)


def fit(arguments: Namespace) -> int:
    sources = sources_of(arguments)
    build(Measurements, arguments)
    inputs = [arguments.file, arguments.profile, *files_among(sources)]
    check_outputs([Output(arguments.output, "fit"), Output(arguments.plot, "figure")], inputs, arguments.force)
    if not arguments.profile and _has_flags_of_a_profile(arguments):
        warn(["the options of a device or a profile have no effect without --profile"])
    wafer = _wafer(arguments, sources) if arguments.profile else None
    chip = api.fit(arguments.file, wafer, setup=sources, **given(Measurements, arguments))
    record: dict[str, Any] = {"file": arguments.file} | chip.to_dict()
    try:
        if isinstance(chip, Bounds):
            if arguments.output or arguments.plot:
                raise WigglewellError(f"{arguments.file}: there is no law to draw or to store. {chip.conclusion}")
            return 0
        if arguments.output:
            api.save(chip, arguments.output)
        if arguments.plot:
            draw({Path(arguments.file).name: chip}, arguments.plot)
    finally:
        warn(record["warnings"], arguments.file)
        print(json.dumps(record, indent=2) if arguments.json else fit_table(record, as_written, arguments.verbose))
    return 0


def shear(arguments: Namespace) -> int:
    setups = read_setups(arguments.setup)
    check_outputs([Output(arguments.plot, "figure")], files_among(setups), arguments.force)
    if not (arguments.shape or any(path.startswith("structure.") for path in merged(setups)[0])):
        raise WigglewellError(f"shear needs a shape, which is one of {', '.join(SHAPES)}, or a setup with a structure")
    if arguments.needed is not None and arguments.height_nm is not None:
        warn(["--height-nm has no effect with --needed"])
    keys = given(Structure, arguments) | {"shape": arguments.shape}
    result = api.shear(**keys, needed=arguments.needed, setup=setups)
    try:
        if arguments.plot:
            draw({"shear": result}, arguments.plot)
    finally:
        warn(result.warnings)
        print(json.dumps(result.to_dict(), indent=2) if arguments.json else shear_text(result.to_dict()))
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
    from wigglewell.workflow.workspace.reproduce import reproduce

    words, setups = list(arguments.rest), [one for one in read_setups(arguments.setup) if one is not PAPER]
    if len(setups) > 1:
        raise WigglewellError("the workflow takes one setup, over the paper's conditions")
    setup = setups[0].name if setups else None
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
