"""Draw a map."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.workflow.maps.preview import preview

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    from wigglewell.report.plots.maps import draw
    from wigglewell.report.plots.style import save_figure

    figure = draw(preview(snakemake.input[0]))
    for path in snakemake.output:
        save_figure(figure, path)
