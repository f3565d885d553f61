"""Check the paper's claims against a study."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.storage.atomic import write_text
from wigglewell.storage.netcdf import load, load_named
from wigglewell.workflow.studies.claims import claims_csv

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    files = snakemake.input
    tables = load(files.table), load(files.budgets), load(files.field)
    text = claims_csv(load(files.bands), load_named(files.designs), *tables, snakemake.params.field_mv_nm)
    write_text(snakemake.output[0], text)
