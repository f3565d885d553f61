"""Degrade some designs one error at a time, and sample their shuttling channels."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.request.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import load, save
from wigglewell.workflow.config.settings import Assessment
from wigglewell.workflow.studies.robustness import robustness

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    designs = {
        name: load(path, "design") for name, path in zip(snakemake.params.names, snakemake.input.designs, strict=True)
    }
    how = parse(Assessment, snakemake.params.assessment)
    save(robustness(designs, how, load_bands(snakemake.input.bands)), snakemake.output[0])
