"""Optimise ν and ν/σ at each cutoff."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.design.problem import Problem
from wigglewell.request.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import save
from wigglewell.workflow.studies.series import cutoff_sweep

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    problem = parse(Problem, snakemake.params.problem)
    save(cutoff_sweep(problem, snakemake.params.cutoffs, load_bands(snakemake.input.bands)), snakemake.output[0])
