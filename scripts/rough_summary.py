"""Set a study's rough wafers side by side, in a table and a figure."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.report.plots.rough import draw
from wigglewell.report.plots.style import save_figure
from wigglewell.storage.atomic import write_text
from wigglewell.storage.netcdf import load_named
from wigglewell.workflow.studies.rough import rough_csv

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    wafers = load_named(list(snakemake.input))
    write_text(snakemake.output.table, rough_csv(wafers))
    save_figure(draw(wafers), snakemake.output.figure)
