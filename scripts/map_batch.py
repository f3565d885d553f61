"""Compute one batch of a map's points."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.request.validation import parse
from wigglewell.storage.bands import load_bands
from wigglewell.storage.netcdf import load, save
from wigglewell.workflow.config.map_plan import Plan
from wigglewell.workflow.maps.points import compute_batch

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    plan = parse(Plan, snakemake.params.plan)
    design = load(snakemake.input.design, "design") if plan.design else None
    batch = compute_batch(plan, int(snakemake.wildcards.batch), load_bands(snakemake.input.bands), design)
    save(batch.assign_attrs(code_digest=snakemake.params.code), snakemake.output[0])
