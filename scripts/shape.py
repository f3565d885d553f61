"""Solve one profile that a formula gives."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.design.stored import shaped_design
from wigglewell.physics.device import Device
from wigglewell.physics.shapes import Shape
from wigglewell.physics.well import Well
from wigglewell.request.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    params = snakemake.params
    shape, well, device = parse(Shape, params.shape), parse(Well, params.well), parse(Device, params.device)
    save(shaped_design(shape, well, device, load_bands(snakemake.input.bands), params.model), snakemake.output[0])
