"""Write a study's table as CSV."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.storage.atomic import write_text
from wigglewell.storage.netcdf import load
from wigglewell.workflow.studies.summary import summary_csv

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    write_text(snakemake.output[0], summary_csv(load(snakemake.input[0], "design table"), snakemake.params.labels))
