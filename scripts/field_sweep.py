"""Solve finished designs at each field."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.physics.device import Device
from wigglewell.request.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import load_named, save
from wigglewell.workflow.config.settings import FieldSweep
from wigglewell.workflow.studies.sweeps import field_sweep

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    sweep, device = parse(FieldSweep, snakemake.params.sweep), parse(Device, snakemake.params.device)
    bands = load_bands(snakemake.input.bands)(device.strain)
    designs = load_named(snakemake.input.designs, study=snakemake.wildcards.study)
    save(field_sweep(designs, sweep, device, snakemake.params.model, bands), snakemake.output[0])
