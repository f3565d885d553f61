"""A candidate as NetCDF, for the workflow. `evaluate` and `export` take such a file as they take a design."""

import json
from dataclasses import asdict

import xarray as xr

from wigglewell.ordering.candidates import Candidate
from wigglewell.ordering.order import Order
from wigglewell.ordering.recipes import Recipe
from wigglewell.papers.dossier import Dossier
from wigglewell.reading.sources import read_text
from wigglewell.storage.record import write_records
from wigglewell.storage.schema import result

KIND = "candidate"


def candidate_result(found: Candidate | None, order: Order) -> xr.Dataset:
    """A kind that has no candidate leaves a file with no variables."""
    record = found and read_text(found.csv).stored
    variables = write_records([record]) if record else {}
    attributes = {"model": record.model} if record else {}
    parameters = {"order": order, "tolerances": order.setup.tolerances}
    return result(KIND, parameters, variables, candidate=json.dumps(found and asdict(found)), **attributes)


def read_candidate(data: xr.Dataset) -> Candidate | None:
    if not (values := json.loads(data.attrs["candidate"])):
        return None
    monolayers, slab_percent = values["recipe"]
    return Candidate(Recipe(tuple(monolayers), slab_percent), Dossier.of_plain(values["dossier"]), values["csv"])
