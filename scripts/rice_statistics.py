"""Add the Rice statistics to a table of ν and σ."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.physics.rice import Statistics
from wigglewell.request.validation import parse
from wigglewell.storage.netcdf import load, save
from wigglewell.workflow.studies.statistics import with_statistics

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    statistics = parse(Statistics, snakemake.params.statistics)
    save(with_statistics(load(snakemake.input[0]), statistics), snakemake.output[0])
