"""Compute the spin's numbers and a shuttle's errors for some designs."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.request.validation import parse
from wigglewell.storage.netcdf import load, save
from wigglewell.workflow.config.settings import Assessment
from wigglewell.workflow.studies.qubit import qubit_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    designs = {name: load(path, "design") for name, path in zip(snakemake.params.names, snakemake.input, strict=True)}
    save(qubit_table(designs, parse(Assessment, snakemake.params.assessment)), snakemake.output[0])
