"""Solve some of one wafer's rough landscapes."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.request.validation import parse
from wigglewell.storage.netcdf import save
from wigglewell.workflow.config.settings import Assessment, RoughStudy
from wigglewell.workflow.studies.rough import batch_of_landscapes

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    settings, how = parse(RoughStudy, snakemake.params.settings), parse(Assessment, snakemake.params.assessment)
    case = snakemake.wildcards.wafer, snakemake.input.wafer, settings, how
    save(batch_of_landscapes(*case, int(snakemake.wildcards.batch)), snakemake.output[0])
