"""Join the best recipes for all reactors."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.guarantee.scenarios import Tolerances
from wigglewell.request.validation import parse
from wigglewell.storage.atomic import write_text
from wigglewell.storage.netcdf import load, save
from wigglewell.workflow.studies.reactors import reactor_csv, reactor_sweep

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    params, winners = snakemake.params, list(map(load, snakemake.input.winners))
    against = dict(zip(params.names, map(load, snakemake.input.against), strict=True))
    sweep = reactor_sweep(winners, against, parse(Tolerances, params.tolerances), params.target_ueV)
    save(sweep, snakemake.output[0])
    write_text(snakemake.output[1], reactor_csv(sweep))
