"""Set each model's gaps beside those of LDA."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.physics.epm import compute_bands
from wigglewell.storage.atomic import write_text
from wigglewell.storage.netcdf import load_named, save
from wigglewell.workflow.studies.first_principles import KIND, beside_the_models, first_principles_csv

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    table = beside_the_models(load_named(list(snakemake.input), KIND), compute_bands)
    save(table, snakemake.output[0])
    write_text(snakemake.output[1], first_principles_csv(table))
