"""The commands that write what a grower gets."""

import json
import sys
from argparse import Namespace
from pathlib import Path

from wigglewell import api
from wigglewell.api.arguments import files_among
from wigglewell.cli.outputs import free
from wigglewell.cli.printing import warn
from wigglewell.cli.settings import build, sources_of
from wigglewell.cli.terminal import as_written
from wigglewell.predict.workers import Workers
from wigglewell.reading.options import Reading
from wigglewell.storage.export import LAYER_ML


def recommend(arguments: Namespace) -> int:
    from wigglewell.recommending.order import order_of
    from wigglewell.recommending.recommendation import REPORT, claimed
    from wigglewell.recommending.short_list import recommended

    sources, folder = sources_of(arguments), Path(arguments.output or "order")
    request, workers = order_of(sources), build(Workers, arguments)
    with claimed(folder, arguments.force, files_among(sources)):
        short_list = recommended(request, workers)
        try:
            short_list.write(folder)
        finally:  # the answer is printed even if the disk has filled up meanwhile
            warn(short_list.warnings)
            print(json.dumps(short_list.to_dict(), indent=2) if arguments.json else short_list.text(as_written))
    print(
        f"Wrote the recipes to {folder}. Open {folder / REPORT} for the figures and the sheets.",
        file=sys.stderr if arguments.json else sys.stdout,
    )
    return 0


def export(arguments: Namespace) -> int:
    stem, paths = Path(arguments.design).stem, {kind: getattr(arguments, kind) for kind in ("csv", "recipe", "sheet")}
    if arguments.sheet == "":
        paths["sheet"] = free(Path(f"{stem}_sheet.html"), "--sheet OUT", arguments.force)
    if not any(paths.values()):
        names = {"csv": f"{stem}.csv", "recipe": f"{stem}_recipe.csv"}
        paths = {kind: free(Path(name), f"--{kind}", arguments.force) for kind, name in names.items()}
    found = api.export(
        arguments.design,
        **paths,
        layer_ml=LAYER_ML.default if arguments.layer_ml is None else arguments.layer_ml,
        reading=build(Reading, Namespace(**vars(arguments) | {"sheet": None})),  # here --sheet is the grower's
        setup=sources_of(arguments),
        force=arguments.force,
    )
    design, sheet = found["design"], found.pop("sheet", None)
    print(f"At {design.device.field_mv_nm:g} mV/nm, in the {design.model} model:")
    for kind, result in found.items():
        change = "" if kind == "design" else f" ({result.mean_ueV / design.mean_ueV - 1:+.1%})"
        numbers = f"ν = {result.nu_ueV:.1f}, σ = {result.sigma_ueV:.1f}, mean = {result.mean_ueV:.1f} µeV{change}"
        print(f"  {kind:6}  {numbers}  {paths.get(kind, arguments.design)}")
    if sheet:
        warn(sheet.warnings)
        print(f"Wrote the sheet {paths['sheet']}. {sheet.verdict}")
    return 0
