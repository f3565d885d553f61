"""Assess a study's designs."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.request.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import load_named, save
from wigglewell.workflow.config.settings import Assessment
from wigglewell.workflow.studies.summary import design_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    designs = load_named(snakemake.input.designs, study=snakemake.wildcards.study)
    how = parse(Assessment, snakemake.params.assessment)
    save(design_table(designs, how, load_bands(snakemake.input.bands)), snakemake.output[0])
