"""Set two studies side by side, and race the methods."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.design.problem import Problem
from wigglewell.request.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import load_named, save
from wigglewell.workflow.studies.versus import versus

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    ours, theirs = load_named(snakemake.input.ours), load_named(snakemake.input.theirs)
    problems = {name: parse(Problem, design.attrs["parameters"]) for name, design in ours.items()}
    studies = {snakemake.params.other: theirs, snakemake.wildcards.study: ours}
    save(versus(studies, problems, load_bands(snakemake.input.bands)), snakemake.output[0])
