"""Store today's designs and tables in results/reference/."""

from pathlib import Path
from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.workflow.baseline import BASELINE, store

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    for path in map(Path, snakemake.input):
        store(path)
        log.info(f"stored {path}")
    print(f"{BASELINE}/ holds today's {len(snakemake.input)} designs and tables.")
