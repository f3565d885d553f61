"""Trace the Pareto front of ν against σ."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.design.problem import Problem
from wigglewell.request.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import save
from wigglewell.workflow.studies.series import pareto_front

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    problem = parse(Problem, snakemake.params.problem)
    save(pareto_front(problem, snakemake.params.points, load_bands(snakemake.input.bands)), snakemake.output[0])
