"""Join a map's batches into one file."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.request.validation import parse
from wigglewell.workflow.config.map_plan import Plan
from wigglewell.workflow.maps.join import join

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    join(parse(Plan, snakemake.params.plan), list(snakemake.input), snakemake.output[0])
