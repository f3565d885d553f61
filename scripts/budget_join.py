"""Join the batches of a budget sweep."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.storage.netcdf import load, save
from wigglewell.workflow.studies.series import joined_budget_sweep

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    save(joined_budget_sweep([load(path, "budget sweep") for path in snakemake.input]), snakemake.output[0])
