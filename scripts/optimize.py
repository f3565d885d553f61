"""Optimise one design."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.design.problem import Problem
from wigglewell.design.stored import optimized_design
from wigglewell.request.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    problem = parse(Problem, snakemake.params.problem)
    save(optimized_design(problem, load_bands(snakemake.input.bands)), snakemake.output[0])
