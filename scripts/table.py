"""Gather a study's designs."""

from typing import TYPE_CHECKING

from wigglewell.analysis.summary import design_table
from wigglewell.pipeline.job import job
from wigglewell.storage.netcdf import load_named, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    save(design_table(load_named(snakemake.input.designs)), snakemake.output[0])
