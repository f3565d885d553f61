"""Join a map's batches into one file."""

from typing import TYPE_CHECKING

from wigglewell.maps.join import join
from wigglewell.maps.plan import Plan
from wigglewell.pipeline.job import job
from wigglewell.pipeline.validation import parse

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    join(parse(Plan, snakemake.params.plan), list(snakemake.input), snakemake.output[0])
