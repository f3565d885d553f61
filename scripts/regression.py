"""Compare today's designs and tables with those in results/reference/."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.errors import WigglewellError
from wigglewell.workflow.baseline import command_to_store
from wigglewell.workflow.regression import moved_numbers, report

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake):
    moved = {result: lines for result in snakemake.input if (lines := moved_numbers(result))}
    if moved:
        raise WigglewellError(report(moved, command_to_store(moved, snakemake.params.studies, snakemake.params.asked)))
    print(f"All {len(snakemake.input)} designs and tables agree with the baseline.")
