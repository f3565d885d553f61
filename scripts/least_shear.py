"""Find the recipe for one reactor that needs the least shear."""

from typing import TYPE_CHECKING

from wigglewell.analysis.reactors import least_shear
from wigglewell.design.problem import Problem
from wigglewell.physics.scenarios import Tolerances
from wigglewell.pipeline.job import job
from wigglewell.pipeline.validation import parse
from wigglewell.storage.netcdf import load, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    params, sheared, unsheared = snakemake.params, load(snakemake.input.sheared), load(snakemake.input.unsheared)
    problem, tolerances = parse(Problem, params.problem), parse(Tolerances, params.tolerances)
    save(least_shear(problem, sheared, unsheared, tolerances, params.target_ueV), snakemake.output[0])
