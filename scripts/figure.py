"""Draw one figure with the module of `wigglewell.report.plots` that its rule names."""

from importlib import import_module
from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.report.plots.looks import labelled
from wigglewell.storage.netcdf import load, load_named

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    from wigglewell.report.plots.style import save_figure

    draw = import_module(f"wigglewell.report.plots.{snakemake.params.module}").draw
    given = dict(snakemake.input.items())
    kinds, study = {"designs": "design", "fits": "fit"}, snakemake.params.get("study")
    named = [load_named(given[key], kind, study) for key, kind in kinds.items() if given.get(key)]
    with labelled(snakemake.params.get("labels", {})):
        figure = draw(*named, *map(load, given.get("tables", ())))
    for path in snakemake.output:
        save_figure(figure, path)
