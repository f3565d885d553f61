"""Draw a map."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.maps.preview import preview

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    from wigglewell.plots.maps import draw
    from wigglewell.plots.style import save_figure

    figure = draw(preview(snakemake.input[0]))
    for path in snakemake.output:
        save_figure(figure, path)
