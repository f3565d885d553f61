"""The commands that write what a grower gets."""

import json
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from wigglewell import api
from wigglewell.answers.workers import Workers
from wigglewell.cli.outputs import free
from wigglewell.cli.settings import build, device_of, setup_of, shuttling_of, tolerances_of
from wigglewell.cli.terminal import as_written
from wigglewell.config.setup import OwnLimits
from wigglewell.physics.growth import Growth
from wigglewell.physics.real_atoms.check import Cells
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.surroundings import Surroundings
from wigglewell.physics.well import Well
from wigglewell.reading.options import Reading
from wigglewell.storage.export import LAYER_ML


def recommend(arguments: Namespace) -> int:
    from wigglewell.ordering.order import order_of
    from wigglewell.ordering.recommendation import REPORT, check_folder, recommended

    asked = replace(
        setup_of(arguments),
        device=device_of(arguments),
        growth=build(Growth, arguments),
        tolerances=tolerances_of(arguments),
        statistics=build(Statistics, arguments),
        roughness=build(Roughness, arguments),
        well=build(Well, arguments),
        limits=build(OwnLimits, arguments),
        surroundings=build(Surroundings, arguments),
        shuttling=shuttling_of(arguments),
        model=arguments.model or setup_of(arguments).model,
    )
    order, workers = order_of(asked, build(Cells, arguments)), build(Workers, arguments)
    check_folder(folder := Path(arguments.output or "order"))
    found = recommended(order, workers)
    try:
        found.save(folder)
    finally:  # the answer is printed even if the disk has filled up meanwhile
        for warning in found.warnings:
            print(f"warning: {warning}", file=sys.stderr)
        print(json.dumps(found.to_dict(), indent=2) if arguments.json else found.text(as_written))
    print(
        f"Wrote the recipes to {folder}. Open {folder / REPORT} for the figures and the sheets.",
        file=sys.stderr if arguments.json else sys.stdout,
    )
    return 0


def export(arguments: Namespace) -> int:
    stem, paths = Path(arguments.design).stem, {kind: getattr(arguments, kind) for kind in ("csv", "recipe", "sheet")}
    if arguments.sheet == "":
        paths["sheet"] = free(Path(f"{stem}_sheet.html"), "--sheet OUT")
    if not any(paths.values()):
        paths = {"csv": free(Path(f"{stem}.csv"), "--csv"), "recipe": free(Path(f"{stem}_recipe.csv"), "--recipe")}
    setup = arguments.setup  # its path, since `build` puts what it holds in its place
    found = api.export(
        arguments.design,
        **paths,
        **{"model": arguments.model} if arguments.model else {},
        layer_ml=LAYER_ML.default if arguments.layer_ml is None else arguments.layer_ml,
        reading=build(Reading, arguments),
        setup=setup,
        statistics=build(Statistics, arguments),
        surroundings=build(Surroundings, arguments),
    )
    design, sheet = found["design"], found.pop("sheet", None)
    print(f"At {design.device.field_mv_nm:g} mV/nm, in the {design.model} model:")
    for kind, result in found.items():
        change = "" if kind == "design" else f" ({result.mean_ueV / design.mean_ueV - 1:+.1%})"
        numbers = f"ν = {result.nu_ueV:.1f}, σ = {result.sigma_ueV:.1f}, mean = {result.mean_ueV:.1f} µeV{change}"
        print(f"  {kind:6}  {numbers}  {paths.get(kind, arguments.design)}")
    if sheet:
        for warning in sheet.warnings:
            print(f"warning: {warning}", file=sys.stderr)
        print(f"Wrote the sheet {paths['sheet']}. {sheet.verdict}")
    return 0
