"""Join the best recipes for each shear and budget, with what each guarantees and costs."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.request.validation import parse
from wigglewell.storage.atomic import write_text
from wigglewell.storage.netcdf import load, save
from wigglewell.workflow.config.entries import GeSweep
from wigglewell.workflow.studies.germanium import ge_csv, ge_sweep

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    winners = [load(path, "design") for path in snakemake.input]
    sweep = ge_sweep(winners, parse(GeSweep, snakemake.params.sweep), parse(Tolerances, snakemake.params.tolerances))
    save(sweep, snakemake.output[0])
    write_text(snakemake.output[1], ge_csv(sweep))
