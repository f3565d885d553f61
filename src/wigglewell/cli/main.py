"""The command's start and its end. Only the chosen command gets its flags, since those import the physics."""

import argparse
import atexit
import gc
import logging
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module

from wigglewell.cli import terminal
from wigglewell.errors import WigglewellError
from wigglewell.parameters import worded
from wigglewell.version import __version__

COMMANDS = {
    "explore": "open a local page that evaluates, designs and fits in your browser",
    "recommend": "a short list of wafers that meet your need, with a report and a sheet for the grower",
    "evaluate": "the valley splitting of measured or planned Ge profiles",
    "fit": "what the splittings that were measured on a chip say",
    "optimize": "find the best Ge profile",
    "shear": "the shear that a stressed film or a ridge gives to the well",
    "export": "write a design as CSV and as a growth recipe",
    "reproduce": "lay the paper's workflow out in a folder, and run it",
}
BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 2, 130, 141


def _with_negatives_attached(words: Sequence[str]) -> list[str]:
    """argparse takes a value such as -2,2 or -1e-3 for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def parsed(words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="wigglewell", description="Valley splitting of Si/SiGe quantum wells.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose in COMMANDS.items():
        own = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name in words[:1]:
            getattr(import_module("wigglewell.cli.parsers"), name)(own)
    arguments, rest = parser.parse_known_args(_with_negatives_attached(words))
    if rest and arguments.command != "reproduce":
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    arguments.rest = [word for word in rest if word != "--"]
    return arguments


def _prepare_the_process() -> None:
    terminal.prepare()
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")  # our matrices are too small for threads
    os.environ.pop("MPLBACKEND", None)  # figures only go to files, and a notebook's backend may not be installed
    atexit.register(gc.freeze)  # or Python spends a tenth of a second collecting what the libraries have loaded
    logging.basicConfig(format="%(message)s")
    logging.getLogger("wigglewell").setLevel(logging.INFO)


def _is_an_interrupt(error: BaseException | None) -> bool:
    """Ctrl-C inside a compiled loop can arrive as the cause of a `SystemError`."""
    return error is not None and (
        isinstance(error, KeyboardInterrupt) or _is_an_interrupt(error.__cause__ or error.__context__)
    )


def main(argv: Sequence[str] | None = None) -> int:
    _prepare_the_process()
    try:
        arguments = parsed(list(sys.argv[1:] if argv is None else argv))
        with worded(import_module("wigglewell.cli.flags").as_flag):
            status = import_module("wigglewell.cli.commands").RUN[arguments.command](arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:  # the reader has seen enough; Python would try again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CLOSED_PIPE
    except (Exception, KeyboardInterrupt) as error:
        if _is_an_interrupt(error):
            return INTERRUPTED
        if not isinstance(error, WigglewellError):
            raise
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
