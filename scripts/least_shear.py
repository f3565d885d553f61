"""Find the recipe for one reactor that needs the least shear."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.design.problem import Problem
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.request.validation import parse
from wigglewell.storage.netcdf import load, save
from wigglewell.workflow.studies.reactors import least_shear

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    params, sheared, unsheared = snakemake.params, load(snakemake.input.sheared), load(snakemake.input.unsheared)
    problem, tolerances = parse(Problem, params.problem), parse(Tolerances, params.tolerances)
    save(least_shear(problem, sheared, unsheared, tolerances, params.target_ueV), snakemake.output[0])
