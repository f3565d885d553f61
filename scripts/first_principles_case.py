"""Run one superlattice through ABINIT."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.physics.first_principles.superlattices import CASES
from wigglewell.storage.netcdf import save
from wigglewell.workflow.studies.first_principles import in_lda

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    save(in_lda(CASES[snakemake.wildcards.case]), snakemake.output[0])
