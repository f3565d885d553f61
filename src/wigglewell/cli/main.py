"""The command line's options. A flag's `dest` is the field of the parameter object that it sets."""

import argparse
import atexit
import gc
import logging
import os
import re
import sys
from collections.abc import Callable, Sequence
from importlib import import_module

from wigglewell.cli import terminal
from wigglewell.errors import WigglewellError
from wigglewell.reading.options import DIRECTIONS, GE_UNITS, INTERPOLATIONS, LENGTH_UNITS
from wigglewell.version import __version__

Parser = argparse.ArgumentParser
FORMATS = "text, xlsx, JSON, NetCDF or HDF5, MATLAB, NumPy, Igor or EMSA"
MODEL_HELP = "local (the paper's), exact, atomistic or real_atoms [local]"  # the registry would import NumPy here


def _numbers(count: int) -> Callable[[str], tuple[float, ...]]:
    def parse(text: str) -> tuple[float, ...]:
        try:
            values = tuple(map(float, text.split(",")))
        except ValueError:
            values = ()
        if len(values) != count:
            raise argparse.ArgumentTypeError(f"{text!r} is not {count} numbers with commas between them")
        return values

    return parse


def _option(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    return name, float(value)


def _device(parser: Parser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("device (defaults: the paper's)")
    add = group.add_argument
    add("--field", dest="field_mv_nm", type=float, metavar="MV_NM", help="positive pulls towards the gates [5]")
    add("--orbital-energy", dest="orbital_energy_mev", type=float, metavar="MEV", help="of the circular dot [3]")
    add("--shear", type=float, metavar="XY", help="the strain that a wiggle needs, as a fraction [0.001]")
    add("--strain", type=_numbers(4), metavar="XX,YY,ZZ,XY", help="as fractions [Si on 30 %% Ge]")
    return group


def _reactor(parser: Parser) -> None:
    add = parser.add_argument_group("growth response, from the recipe to the crystal").add_argument
    add("--interdiffusion-nm", type=float, metavar="NM", help="standard deviation of a Gaussian blur [0]")
    add("--segregation-nm", type=float, metavar="NM", help="decay length of Ge's tail along growth [0]")
    add = parser.add_argument_group("tolerances, for a guarantee or a verdict").add_argument
    add("--quantile", type=float, metavar="P", help="share of dots that may fall below it [0.01]")
    add("--field-range", type=_numbers(2), metavar="LOW,HIGH", help="mV/nm [2 either side of the field]")
    add("--ge-tolerance", type=float, metavar="SHARE", help="error of the Ge calibration, either way [0.05]")
    add("--rate-tolerance", type=float, metavar="SHARE", help="error of the growth rate, either way [0.03]")
    add("--shear-range", type=_numbers(2), metavar="LOW,HIGH", help="[fixed]")
    add("--orbital-range", type=_numbers(2), metavar="LOW,HIGH", help="meV [fixed]")
    add("--step", action="store_true", help="also take each scenario with a monolayer step through the dot's centre")


def _format(group: argparse._ArgumentGroup, prefix: str = "") -> None:
    add = group.add_argument
    add(f"--{prefix}encoding", metavar="NAME")
    add(f"--{prefix}delimiter", metavar="SIGN", help="',', ';', '|', tab or space")
    add(f"--{prefix}decimal", metavar="SIGN", help="'.' or ','")
    add(f"--{prefix}sheet", metavar="NAME", help="of a workbook, or one of a file's several tables")


def _profile(parser: Parser, prefix: str = "") -> None:
    add = _device(parser).add_argument
    add("--as-made", action="store_true", default=None, help="a stored design's own device and model are the defaults")
    _reactor(parser)
    add = (group := parser.add_argument_group("reading the profile (defaults: from the file)")).add_argument
    add("--z-column", metavar="NAME", help="header, or number from 1")
    add("--ge-column", metavar="NAME", help="header, or number from 1")
    add("--length-unit", choices=LENGTH_UNITS, help="a0 is the lattice constant")
    add("--ge-unit", choices=GE_UNITS, help="fraction and percent are of atoms, and ratio is Ge/Si")
    add("--direction", choices=DIRECTIONS, help="height runs along growth, and depth down from the surface")
    add("--well", type=int, metavar="N", help="which of several wells, from 1")
    add("--centre-nm", type=float, metavar="NM", help="where z = 0 is on the file's axis")
    add("--interpolation", choices=INTERPOLATIONS)
    add("--noise", type=float, metavar="FRACTION", help="each point's standard deviation; 0 for exact data")
    _format(group, prefix)
    add("--select", type=int, metavar="N", help="which profile of a sweep or a Pareto front, from 0")


def _evaluate(parser: Parser) -> None:
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help=f"a table of points or layers: {FORMATS}")
    add("--model", metavar="NAME", help=f"of the plot, and of the JSON keys that name none: {MODEL_HELP}")
    add("--magnetic-field", dest="magnetic_field_t", type=float, metavar="T", help="sets the Zeeman energy [1]")
    add("--json", action="store_true", help="print one object for one file, and a list for several")
    add("--plot", metavar="OUT", help="draw the file's points and the profile as it was read, as .png, .pdf or .svg")
    add("-o", "--output", metavar="OUT", help="store the result of one file as NetCDF")
    add = parser.add_argument_group("with --model real_atoms, which takes a few minutes on all cores").add_argument
    add("--cell-side", type=int, metavar="N", help="atoms along each side of a cell's plane, from 3 to 8 [4]")
    add("--seed", type=int, metavar="N", help="of the random atoms [0]")
    add(
        "--precision",
        type=float,
        metavar="SHARE",
        help="standard error of nu and sigma; the guarantee's is 2.5 times that [0.02]",
    )
    _profile(parser)


def _columns(text: str) -> tuple[str, ...]:
    return () if text == "none" else tuple(text.split(","))


def _fit(parser: Parser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help=f"a list of splittings, with any errors and positions: {FORMATS}")
    add("--threshold", dest="threshold_ueV", type=float, metavar="UEV", help="that a qubit needs [100]")
    add("--qubits", type=int, metavar="N", help="that must all lie above it [10]")
    add("--singlet-triplet", action="store_true", help="the values only bound the valley splitting from below")
    add(
        "--mobility",
        dest="mobility_cm2_Vs",
        type=float,
        metavar="CM2_VS",
        help="the Hall mobility, for an untested limit on sigma",
    )
    add("--profile", metavar="WAFER", help="set each model's prediction for this Ge profile beside the data")
    add("--json", action="store_true", help="print one object")
    add("--plot", metavar="OUT", help="draw the data, the fit and the predictions, as .png, .pdf or .svg")
    add("-o", "--output", metavar="OUT", help="store the data and the fit as NetCDF")
    add = (group := parser.add_argument_group("reading the splittings (defaults: from the file)")).add_argument
    add("--column", metavar="NAME", help="header, or number from 1")
    add("--unit", metavar="UNIT", help="ueV, meV, eV, MHz or GHz; or T or mT, for a magnetic field at g = 2")
    add("--error-column", metavar="NAME", help="of standard errors, or none")
    add("--bound-column", metavar="NAME", help="true where the value is only an upper bound, or none")
    add("--position-columns", type=_columns, metavar="X[,Y]", help="or none, for dots that lie far apart")
    add("--position-unit", metavar="UNIT", help="nm, um, mm or m")
    add("--resolution", dest="resolution_ueV", type=float, metavar="UEV", help="below which a zero lies")
    _format(group)
    _profile(parser, "profile-")


def _optimize(parser: Parser) -> None:
    add = parser.add_argument
    add("--objective", metavar="NAME", help="a built-in one, or FILE.py:FUNCTION [reliable; with a target, guaranteed]")
    add("--target", dest="target_ueV", type=float, metavar="UEV", help="find the least Ge that guarantees this")
    add("--min-mobility", dest="min_mobility_cm2_Vs", type=float, metavar="CM2_VS", help="on the untested limit")
    add("--max-beta", dest="max_dresselhaus_ueV_nm", type=float, metavar="UEV_NM", help="of the spin-orbit coupling")
    add("--option", dest="options", type=_option, action="append", metavar="NAME=VALUE", help="for the objective")
    add("--model", metavar="NAME", help="in which to optimise: local (the paper's) or atomistic [local]")
    add("--also-in", action="append", metavar="NAME", help="another model; the design is held to the worse")
    add("--budget", type=float, metavar="FRACTION", help="mean Ge in the well [0.05]")
    add("--cutoff", type=float, metavar="K", help="highest wave number, in 2 pi/a0 [0.5]")
    add("--max-slope", dest="max_slope_per_nm", type=float, metavar="PER_NM", help="of the Ge fraction [none]")
    add("--robust", action="store_true", help="take the worst case over the tolerances, as `guaranteed` always does")
    add("--fields", type=_numbers(2), metavar="LOW,HIGH", help="the two fields of an objective such as `switchable`")
    add("-o", "--output", metavar="OUT", help="NetCDF file [design.nc, if that is free]")
    add("--plot", metavar="OUT", help="[beside the output, as .png, under a name that is free]")
    _device(parser)
    _reactor(parser)
    add = parser.add_argument_group("layers, instead of a smooth curve; they need a growth response").add_argument
    add("--layers", action="store_true", help="give each monolayer its own Ge fraction")
    add("--shutter", action="store_true", help="only pure Si or the barriers' alloy, and at most the budget")
    add("--thinnest-layer-ml", type=int, metavar="ML", help="[1]")
    add("--highest-ge", type=float, metavar="FRACTION", help="of a layer [the barriers']")
    add = parser.add_argument_group("well").add_argument
    add("--width-ml", type=float, metavar="ML", help="[75]")
    add("--width-range", dest="width_range_ml", type=_numbers(2), metavar="LOW,HIGH", help="seek the best width, in ML")
    add("--lower-interface-nm", type=float, metavar="NM", help="[0.5]")
    add("--upper-interface-nm", type=float, metavar="NM", help="[0.5]")
    add("--barrier-ge", type=float, metavar="FRACTION", help="[0.3]")
    add = parser.add_argument_group("optimiser").add_argument
    add("--method", choices=("barrier", "penalty"), help="exact limits, or the paper's penalties [barrier]")
    add("--starts", type=int, metavar="N", help="of the barrier method [4]")
    add("--runs", type=int, metavar="N", help="of the penalty method, of which the most typical is kept [1]")
    add("--seed", type=int, metavar="N", help="of those starts or runs [0]")
    add("--gradient", choices=("adjoint", "frozen"), help="of the penalty method [adjoint]")


def _export(parser: Parser) -> None:
    add = parser.add_argument
    add("design", metavar="DESIGN", help="a NetCDF file of ours")
    add("--csv", metavar="OUT", help="the profile, point by point")
    add("--recipe", metavar="OUT", help="layers in growth order [with neither: NAME.csv and NAME_recipe.csv, if free]")
    add("--layer-ml", type=float, default=1.0, metavar="ML", help="thickness of a layer in monolayers [1]")
    add("--select", type=int, metavar="N", help="which profile of a sweep or a Pareto front, from 0")
    add("--model", metavar="NAME", help="of the printed numbers: local, exact or atomistic [the design's]")


def _reproduce(parser: Parser) -> None:
    """Only Snakemake knows which of the other words are values, so the command picks the folder out of them."""
    parser.usage = "wigglewell reproduce DIR [--cores N] [ARGUMENT ...]"
    parser.epilog = (
        "Further arguments go to Snakemake, such as a study's name, --dry-run or --cores, which is 8 by default."
    )


def _explore(parser: Parser) -> None:
    add = parser.add_argument
    add("--port", type=int, default=0, metavar="N", help="on this machine's loopback address [any free one]")
    add("--no-browser", action="store_true", help="only print the page's address")


COMMANDS = {
    "explore": (_explore, "open a local page that evaluates, designs and fits in your browser"),
    "evaluate": (_evaluate, "the valley splitting of measured or planned Ge profiles"),
    "fit": (_fit, "what the splittings that were measured on a chip say"),
    "optimize": (_optimize, "find the best Ge profile"),
    "export": (_export, "write a design as CSV and as a growth recipe"),
    "reproduce": (_reproduce, "lay the paper's workflow out in a folder, and run it"),
}


def _with_negatives_attached(words: Sequence[str]) -> list[str]:
    """argparse takes a value such as -2,2 or -1e-3 for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def main(argv: Sequence[str] | None = None) -> int:
    terminal.prepare()
    parser = Parser(prog="wigglewell", description="Valley splitting of Si/SiGe quantum wells.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (add_options, purpose) in COMMANDS.items():
        add_options(commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False))
    arguments, rest = parser.parse_known_args(_with_negatives_attached(sys.argv[1:] if argv is None else argv))
    if rest and arguments.command != "reproduce":
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    arguments.rest = [word for word in rest if word != "--"]
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")  # our matrices are too small for threads
    os.environ.pop("MPLBACKEND", None)  # figures only go to files, and a notebook's backend may not be installed
    atexit.register(gc.freeze)  # or Python spends a tenth of a second collecting what the libraries have loaded
    logging.basicConfig(format="%(message)s")
    logging.getLogger("wigglewell").setLevel(logging.INFO)
    try:
        status = import_module("wigglewell.cli.commands").RUN[arguments.command](arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # the reader has seen enough; Python would try again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except WigglewellError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
