"""Copy today's summaries and designs to results/reference/."""

from pathlib import Path
from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.storage.atomic import replacing

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    for path in map(Path, snakemake.input):
        with replacing("results/reference" / path.relative_to("results")) as draft:
            draft.write_bytes(path.read_bytes())
        log.info(f"stored {path}")
