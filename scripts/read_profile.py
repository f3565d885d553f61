"""Read a user's profile into a design file."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.design.stored import evaluated_design
from wigglewell.physics.device import Device
from wigglewell.physics.models import DEFAULT_MODEL
from wigglewell.predict.evaluating import evaluate_profile
from wigglewell.reading.options import ProfileFile
from wigglewell.reading.sources import read_entry
from wigglewell.request.request import Request
from wigglewell.request.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    reading, device = parse(ProfileFile, snakemake.params.reading), parse(Device, snakemake.params.device)
    bands = load_bands(snakemake.input.bands)
    wafer = read_entry(snakemake.input.file, reading)
    found = evaluate_profile(wafer, Request(device, wafer.growth, model=DEFAULT_MODEL), bands)
    log.info(
        "It is taken as a grown crystal (recipe)." if found.is_grown else "It is taken as a recipe to grow (recipe)."
    )
    for note in found.assumptions:
        log.info(note)
    for note in found.warnings:
        log.warning(note)
    save(evaluated_design(found, {"reading": reading}), snakemake.output[0])
