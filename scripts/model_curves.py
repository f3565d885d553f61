"""Solve uniform Ge and the wiggle well in every model."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.physics.device import Device
from wigglewell.physics.well import Well
from wigglewell.request.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import save
from wigglewell.workflow.studies.model_curves import model_curves

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    well, device = parse(Well, snakemake.params.well), parse(Device, snakemake.params.device)
    bands = load_bands(snakemake.input.bands)(device.strain)
    save(model_curves(well, device, snakemake.params.budget, bands), snakemake.output[0])
