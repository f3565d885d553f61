"""Choose among the candidates, and write the order."""

from pathlib import Path
from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.recommending.recommendation import recommendation_of
from wigglewell.recommending.stored import KIND, order_in, read_candidate
from wigglewell.storage.netcdf import load

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    order = order_in(snakemake.params.order)
    by_kind = {Path(file).stem: read_candidate(load(file, KIND)) for file in snakemake.input}
    found, folder = recommendation_of(order, by_kind), Path(snakemake.output[0])
    found.save(draft := folder.with_name(f".{folder.name}.part.new"))
    draft.replace(folder)  # so that a killed job leaves no half of an order
    log.info(found.text())
    for warning in [*found.reasons[: 0 if found.choice else 2], *found.warnings]:
        log.warning(warning)
