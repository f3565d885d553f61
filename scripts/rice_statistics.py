"""Add the Rice statistics to a table of ν and σ."""

from typing import TYPE_CHECKING

from wigglewell.analysis.statistics import with_statistics
from wigglewell.physics.rice import Statistics
from wigglewell.pipeline.job import job
from wigglewell.pipeline.validation import parse
from wigglewell.storage.netcdf import load, save

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    statistics = parse(Statistics, snakemake.params.statistics)
    save(with_statistics(load(snakemake.input[0]), statistics), snakemake.output[0])
