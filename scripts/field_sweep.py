"""Solve finished designs at each field."""

from typing import TYPE_CHECKING

from wigglewell.analysis.settings import FieldSweep
from wigglewell.analysis.sweeps import field_sweep
from wigglewell.physics.device import Device
from wigglewell.pipeline.job import job
from wigglewell.pipeline.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import load_named, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    sweep, device = parse(FieldSweep, snakemake.params.sweep), parse(Device, snakemake.params.device)
    bands = load_bands(snakemake.input.bands)(device.strain)
    save(
        field_sweep(load_named(snakemake.input.designs), sweep, device, snakemake.params.model, bands),
        snakemake.output[0],
    )
