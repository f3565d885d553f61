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
    if problem.target_ueV:
        from wigglewell.predict.workers import Workers
        from wigglewell.recommending.target import target_design

        design = target_design(problem, workers=Workers(snakemake.threads))
    else:
        design = optimized_design(problem, load_bands(snakemake.input.bands))
    save(design, snakemake.output[0])
