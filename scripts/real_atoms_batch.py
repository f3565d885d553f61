"""Solve one batch of the cells that a check with real atoms needs next."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.request.validation import parse
from wigglewell.storage.netcdf import save
from wigglewell.workflow.config.settings import Assessment, RealAtomsStudy
from wigglewell.workflow.studies.real_atoms import batch_of_cells, wells_of

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    settings, how = parse(RealAtomsStudy, snakemake.params.settings), parse(Assessment, snakemake.params.assessment)
    wells = wells_of(settings, dict(snakemake.input.items()), how.device, how.tolerances)
    save(batch_of_cells(wells, settings, int(snakemake.wildcards.batch)), snakemake.output[0])
