"""Find and judge the best recipe of one kind."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.recommending.candidates import best_of_kind
from wigglewell.recommending.stored import candidate_result, order_in
from wigglewell.storage.netcdf import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    order = order_in(snakemake.params.order)
    found = best_of_kind(snakemake.wildcards.kind, order, snakemake.threads, log.info)
    save(candidate_result(found, order), snakemake.output[0])
