"""Hold every model against the table of measured chips."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.reading.chips import read_chips
from wigglewell.request.validation import parse
from wigglewell.storage.atomic import write_text
from wigglewell.storage.netcdf import save
from wigglewell.workflow.config.settings import Chips
from wigglewell.workflow.studies.chips import chips_csv, chips_result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    found = chips_result(read_chips(snakemake.input[0]), parse(Chips, snakemake.params.unknowns))
    save(found, snakemake.output[0])
    write_text(snakemake.output[1], chips_csv(found))
