"""The frame of every script: its log, errors without a traceback, and the record of what made its outputs."""

import gc
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from wigglewell.errors import WigglewellError
from wigglewell.workflow.provenance import JobStep, Provenance

os.environ.pop("MPLBACKEND", None)  # figures only go to files, so a script imports this before matplotlib
gc.set_threshold(100_000)  # a job is short, and at the usual 700 a figure spends a fifth of its time on collecting


@contextmanager
def job(snakemake: Any) -> Iterator[logging.Logger]:
    """Everything goes to the rule's log. Warnings and errors also reach the terminal, under the output's name."""
    log = logging.getLogger("wigglewell")
    log.setLevel(logging.INFO)
    log.propagate = False
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    target = {"target": snakemake.output[0] if snakemake.output else snakemake.rule}
    terminal.setFormatter(logging.Formatter("%(levelname)s: %(target)s: %(message)s", defaults=target))
    log.addHandler(terminal)
    logging.raiseExceptions = False  # on a full disk, the log cannot take the error that says so
    try:
        for path in snakemake.log:
            log.addHandler(logging.FileHandler(path, "w", encoding="utf-8"))
        step, provenance = JobStep.of(snakemake), Provenance()
        sources = provenance.sources(step) if step.leaves_records else None  # first, as an input may change meanwhile
        yield log
        if sources:
            provenance.write_records(step.outputs, sources)
    except (WigglewellError, OSError) as error:
        log.error(error)
        sys.exit(2)
    gc.freeze()  # or Python would search the libraries' objects for cycles as it exits
