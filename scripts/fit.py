"""Fit the splittings that were measured on a user's wafer, and hold each model's prediction against them."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.fitting.fit import fit_sample
from wigglewell.fitting.stored import fit_csv, fit_result
from wigglewell.physics.models import DEFAULT_MODEL
from wigglewell.predict.evaluating import evaluate_profile
from wigglewell.predict.wafer import Remarks
from wigglewell.reading.options import ProfileFile
from wigglewell.reading.sources import read_entry
from wigglewell.reading.splittings import read_splittings
from wigglewell.request.request import Request
from wigglewell.request.validation import parse
from wigglewell.storage.atomic import write_text
from wigglewell.storage.netcdf import save
from wigglewell.workflow.config.settings import Assessment

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    entry, settings = parse(ProfileFile, snakemake.params.entry), parse(Assessment, snakemake.params.assessment)
    assert entry.measurements
    measured = read_entry(snakemake.input.profile, entry)
    growth = None if measured.is_grown or measured.growth else settings.growth
    if growth:
        log.warning("The profile is a recipe, so the verdicts rest on the config's growth response (growth).")
    wafer = evaluate_profile(
        measured, Request(settings.device, growth or measured.growth, settings.tolerances, model=DEFAULT_MODEL)
    )
    found = fit_sample(*read_splittings(snakemake.input.splittings, entry.measurements, said := Remarks()), said, wafer)
    for note in found.assumptions:
        log.info(note)
    for note in found.warnings:
        log.warning(note)
    save(fit_result(found), snakemake.output[0])
    write_text(snakemake.output[1], fit_csv(found))
