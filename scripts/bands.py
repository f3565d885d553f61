"""Compute the band structure of one strain."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.physics.epm import compute_bands
from wigglewell.physics.strain import Strain
from wigglewell.request.validation import parse
from wigglewell.storage.bands import bands_dataset
from wigglewell.storage.netcdf import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    bands = compute_bands(parse(Strain, snakemake.params.strain))
    save(bands_dataset(bands), snakemake.output[0])
