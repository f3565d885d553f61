"""Turn all of one wafer's rough landscapes into its distribution."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.request.validation import parse
from wigglewell.storage.netcdf import load, save
from wigglewell.workflow.config.settings import Assessment, RoughStudy
from wigglewell.workflow.studies.rough import BATCH, joined

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    settings, how = parse(RoughStudy, snakemake.params.settings), parse(Assessment, snakemake.params.assessment)
    case = snakemake.wildcards.wafer, snakemake.input.wafer, settings, how
    save(joined(*case, [load(path, BATCH) for path in snakemake.input.batches]), snakemake.output[0])
