"""The flags of each command. Most come from the parameter classes, with their help, their units and their defaults."""

import argparse
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from wigglewell.cli.flags import add_flags, numbers
from wigglewell.design.problem import Optimizer, Problem
from wigglewell.guarantee.real_atoms import Cells
from wigglewell.parameters import Option, options_of
from wigglewell.physics.models import AVERAGED, BUILDS_ON, DEFAULT_MODEL, MODELS, REAL_ATOMS
from wigglewell.physics.rice import Statistics
from wigglewell.physics.rough.heights import Roughness
from wigglewell.physics.shuttling import Shuttling
from wigglewell.physics.stressor.shear import NEEDED
from wigglewell.physics.stressor.structure import SHAPES, Structure
from wigglewell.physics.surroundings import Surroundings
from wigglewell.physics.well import Well
from wigglewell.predict.workers import Workers
from wigglewell.reading.options import OF_A_FORMAT, OF_THE_QUESTION, Measurements, Reading
from wigglewell.request.limits import Limits
from wigglewell.request.request import SECTIONS, SUBSTRATE
from wigglewell.request.resolve import DEFAULTS
from wigglewell.storage.export import LAYER_ML

Parser = argparse.ArgumentParser
FORMATS = "text, xlsx, JSON, NetCDF or HDF5, MATLAB, NumPy, Igor or EMSA"
FIGURE = "as .png, .pdf or .svg"
OF_LAYERS = ("layers", "shutter", "thinnest_layer_ml", "highest_ge")
OF_A_SEARCH = ("max_slope_per_nm", "thinnest_layer_ml", "highest_ge")
HELP_DEFAULTS = DEFAULTS | {SUBSTRATE: "the barriers'"}


def _all(kind: Any, but: Collection[str] = ()) -> list[Option]:
    return [declared for key, declared in options_of(kind).items() if key not in but]


def _some(kind: Any, keys: Collection[str]) -> list[Option]:
    return [options_of(kind)[key] for key in keys]


def _setup(parser: Parser) -> None:
    parser.add_argument(
        "--setup",
        action="append",
        metavar="FILE",
        help="Your device, reactor, tolerances, limits and need as YAML, or the word paper for the paper's conditions. "
        "A later one overrides it, and so does a flag.",
    )


def _force(parser: Parser) -> None:
    parser.add_argument("--force", action="store_true", help="Replace an output's file even if it is not ours.")


def _of_a_request(section: str, but: Collection[str] = ()) -> list[Option]:
    """Return a section's options, with the defaults that a request has."""
    options = {f"{section}.{key}": one for key, one in options_of(SECTIONS[section]).items() if key not in but}
    return [replace(one, default=HELP_DEFAULTS.get(path, one.default)) for path, one in options.items()]


def _limits(parser: Parser, but: Collection[str] = OF_A_SEARCH) -> None:
    add_flags(parser.add_argument_group("limits, which are part of the need"), _of_a_request("limits", but))
    add_flags(parser.add_argument_group("nuclear spins"), _of_a_request("isotopes"))


def _verbose(parser: Parser) -> None:
    parser.add_argument("--verbose", action="store_true", help="Print every number and every assumption.")


def _device(parser: Parser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("device")
    add_flags(group, [*_of_a_request("device"), *_of_a_request("device.strain")])
    group.add_argument(
        "--strain", type=numbers(4), metavar="XX,YY,ZZ,XY", help="The whole strain, as fractions and not in percent."
    )
    return group


def _reactor(parser: Parser) -> None:
    title = "growth response, from the recipe to the crystal (the default is for a table of layers)"
    add_flags(parser.add_argument_group(title), _of_a_request("growth"))
    add_flags(parser.add_argument_group("tolerances, for a guarantee or a verdict"), _of_a_request("tolerances"))


def _surroundings(parser: Parser) -> None:
    add_flags(parser.add_argument_group("the thick layers, for a grower's sheet"), _all(Surroundings))


def _profile(parser: Parser, prefix: str = "") -> None:
    _device(parser).add_argument(
        "--as-made",
        action="store_true",
        default=None,
        help="It changes nothing: a file of ours always brings its own conditions.",
    )
    _reactor(parser)
    group = parser.add_argument_group("reading the profile (defaults: from the file)")
    add_flags(group, _all(Reading, but=OF_A_FORMAT))
    add_flags(group, _some(Reading, OF_A_FORMAT), prefix)


def evaluate(parser: Parser) -> None:
    add, models = parser.add_argument, ", ".join([*MODELS, *BUILDS_ON])
    add("files", nargs="+", metavar="FILE", help=f"A table of points or layers: {FORMATS}.")
    add(
        "--model",
        metavar="NAME",
        help=f"The model of the verdict and the table: {models}. [default {AVERAGED}, or that of a file of ours]",
    )
    _setup(parser)
    _force(parser)
    _verbose(parser)
    add_flags(parser, _all(Statistics))
    add("--json", action="store_true", help="Print one object for one file, and a list for several.")
    add("--plot", metavar="OUT", help=f"Draw the file's points and the profile as it was read, {FIGURE}.")
    add("-o", "--output", metavar="OUT", help="Store the result of one file as NetCDF.")
    add("--report", metavar="OUT", help="Write one HTML page that compares the wafers, with a sheet for each recipe.")
    sampled = parser.add_argument_group(f"with a model that samples for minutes: {', '.join(BUILDS_ON)}")
    add_flags(sampled, [*_all(Cells), *_all(Workers)])
    add_flags(parser.add_argument_group("rough interfaces"), _all(Roughness))
    add_flags(parser.add_argument_group("a shuttle, which any of these flags asks for"), _all(Shuttling))
    _limits(parser)
    _surroundings(parser)
    _profile(parser)


def recommend(parser: Parser) -> None:
    add = parser.add_argument
    _setup(parser)
    _force(parser)
    add_flags(parser, _all(Statistics))
    add("--model", metavar="NAME", help=f"{AVERAGED} skips the final check. [default {REAL_ATOMS}]")
    add("-o", "--output", metavar="FOLDER", help="For the recipes and the report. [default order]")
    add("--json", action="store_true", help="Print one object.")
    _limits(parser, but=["max_slope_per_nm"])
    add_flags(_device(parser), _some(Well, ["barrier_ge"]))
    _reactor(parser)
    add_flags(parser.add_argument_group("rough interfaces"), _all(Roughness))
    add_flags(parser.add_argument_group("a shuttle, which any of these flags asks for"), _all(Shuttling))
    _surroundings(parser)
    add_flags(parser.add_argument_group("sampling"), [*_all(Cells), *_all(Workers)])


def fit(parser: Parser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help=f"A list of splittings, with any errors and positions: {FORMATS}.")
    _setup(parser)
    _force(parser)
    add_flags(parser, _some(Measurements, OF_THE_QUESTION))
    add("--profile", metavar="WAFER", help="Set each model's prediction for this Ge profile beside the data.")
    add("--json", action="store_true", help="Print one object.")
    add("-v", "--verbose", action="store_true", help="Also print how each column was read.")
    add("--plot", metavar="OUT", help=f"Draw the data, the fit and the predictions, {FIGURE}.")
    add("-o", "--output", metavar="OUT", help="Store the data and the fit as NetCDF.")
    group = parser.add_argument_group("reading the splittings (defaults: from the file)")
    add_flags(group, _all(Measurements, but=(*OF_THE_QUESTION, "orbital_energy_mev")))  # the device has that flag
    _profile(parser, "profile-")


def optimize(parser: Parser) -> None:
    add = parser.add_argument
    _setup(parser)
    _force(parser)
    _verbose(parser)
    add_flags(parser, [*_all(Problem, but=(*OF_LAYERS, *options_of(Limits), "model")), *_all(Statistics)])
    add(
        "--model",
        metavar="NAME",
        help=f"{AVERAGED} or {DEFAULT_MODEL}, or with a target {REAL_ATOMS}. [default {AVERAGED}]",
    )
    _limits(parser, but=(*OF_LAYERS, "max_level_spread_meV"))
    _surroundings(parser)
    add("--robust", action="store_true", help="Take the worst case over the tolerances, as guaranteed always does.")
    add("--fields", type=numbers(2), metavar="LOW,HIGH", help="The two fields of an objective such as switchable.")
    add("-o", "--output", metavar="OUT", help="The NetCDF file. [default design.nc, if that is free]")
    add("--plot", metavar="OUT", help=f"The figure, {FIGURE}. [default beside the output, under a name that is free]")
    _device(parser)
    _reactor(parser)
    add_flags(parser.add_argument_group("layers, instead of a smooth curve"), _some(Problem, OF_LAYERS))
    add_flags(parser.add_argument_group("well"), _all(Well))
    add_flags(parser.add_argument_group("optimiser"), _all(Optimizer))


def export(parser: Parser) -> None:
    add = parser.add_argument
    add("design", metavar="DESIGN", help="A NetCDF file of ours, or a table of layers.")
    add("--csv", metavar="OUT", help="The profile, point by point.")
    add("--recipe", metavar="OUT", help="Layers in growth order. [with neither: NAME.csv and NAME_recipe.csv, if free]")
    add(
        "--sheet",
        nargs="?",
        const="",
        metavar="OUT",
        help="The grower's sheet: a page (.html), text (.txt) or its table (.csv). [default NAME_sheet.html, if free]",
    )
    add_flags(parser, [LAYER_ML, *_all(Statistics)])
    add_flags(parser.add_argument_group("rough interfaces"), _all(Roughness))
    _limits(parser)
    _surroundings(parser)
    _device(parser)
    _reactor(parser)
    add_flags(parser.add_argument_group("reading the design"), _all(Reading, but=OF_A_FORMAT))
    add(
        "--model",
        metavar="NAME",
        help=f"The model of the numbers: {', '.join(MODELS)}. [default the design's, or else {AVERAGED}]",
    )
    _setup(parser)
    _force(parser)


def shear(parser: Parser) -> None:
    add = parser.add_argument
    add("shape", nargs="?", choices=SHAPES, help=options_of(Structure)["shape"].meaning)
    _setup(parser)
    _force(parser)
    add_flags(parser, [*_all(Structure), NEEDED])
    add("--json", action="store_true", help="Print one object.")
    add("--plot", metavar="OUT", help=f"Draw the section and the shear along the well, {FIGURE}.")


def reproduce(parser: Parser) -> None:
    """Only Snakemake knows which of the other words are values, so the command picks the folder out of them."""
    parser.usage = "wigglewell reproduce DIR [--cores N] [ARGUMENT ...]"
    _setup(parser)
    parser.epilog = (
        "Further arguments go to Snakemake, such as a study's name, --dry-run or --cores, which is 8 by default."
    )


def explore(parser: Parser) -> None:
    add = parser.add_argument
    add("--port", type=int, default=0, metavar="N", help="On this machine's loopback address. [default any free one]")
    add("--no-browser", action="store_true", help="Only print the page's address.")
