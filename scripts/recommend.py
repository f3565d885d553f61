"""Search for the config's need, and write the order."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.predict.workers import Workers
from wigglewell.recommending.order import order_of
from wigglewell.recommending.short_list import recommended
from wigglewell.request.setup import source_of

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    order = order_of([source_of("the config", sections) for sections in json.loads(snakemake.params.order)])
    found, folder = recommended(order, Workers(snakemake.threads)), Path(snakemake.output[0])
    found.save(draft := folder.with_name(f".{folder.name}.part.new"))
    draft.replace(folder)  # so that a killed job leaves no half of an order
    log.info(found.text())
    for warning in [*found.reasons[: 0 if found.choice else 2], *found.warnings]:
        log.warning(warning)
