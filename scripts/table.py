"""Evaluate a study's designs under both models."""

from typing import TYPE_CHECKING

from wigglewell.analysis.summary import design_table
from wigglewell.physics.device import Device
from wigglewell.pipeline.job import job
from wigglewell.pipeline.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import load_named, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    designs, device = load_named(snakemake.input.designs), parse(Device, snakemake.params.device)
    save(design_table(designs, device, snakemake.params.model, load_bands(snakemake.input.bands)), snakemake.output[0])
