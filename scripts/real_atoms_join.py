"""Turn all cells of a check with real atoms into each well's ν, σ and guarantee."""

from typing import TYPE_CHECKING

from wigglewell.workflow.job import job
from wigglewell.request.validation import parse
from wigglewell.storage.atomic import write_text
from wigglewell.storage.netcdf import save
from wigglewell.workflow.config.settings import Assessment, RealAtomsStudy
from wigglewell.workflow.studies.real_atoms import real_atoms_csv, real_atoms_result, unfinished, wells_of

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with job(snakemake) as log:
    settings, how = parse(RealAtomsStudy, snakemake.params.settings), parse(Assessment, snakemake.params.assessment)
    wells = wells_of(settings, dict(snakemake.input.items()), how.device, how.tolerances)
    if names := unfinished(wells):
        log.warning(
            f"These wells are less precise than was asked for, as their errors show: {', '.join(names)} (rounds)."
        )
    found = real_atoms_result(wells, {"cells": settings.cells, "device": how.device, "tolerances": how.tolerances})
    save(found, snakemake.output[0])
    write_text(snakemake.output[1], real_atoms_csv(found))
