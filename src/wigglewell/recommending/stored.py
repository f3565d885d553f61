"""A candidate as NetCDF, for the workflow. `evaluate` and `export` take such a file as they take a design."""

import json
from dataclasses import asdict

import xarray as xr

from wigglewell.reading.sources import read_text
from wigglewell.recommending.candidates import Candidate
from wigglewell.recommending.order import order_of
from wigglewell.recommending.recipes import Recipe
from wigglewell.report.dossier import Dossier
from wigglewell.request.request import Request
from wigglewell.request.setup import source_of
from wigglewell.storage.record import write_records
from wigglewell.storage.schema import result

KIND = "candidate"


def candidate_result(found: Candidate | None, request: Request) -> xr.Dataset:
    """A kind that has no candidate leaves a file with no variables."""
    record = found and read_text(found.csv).stored
    variables = write_records([record]) if record else {}
    attributes = {"model": record.model} if record else {}
    parameters = {"request": request, "tolerances": request.tolerances}
    return result(KIND, parameters, variables, candidate=json.dumps(found and asdict(found)), **attributes)


def read_candidate(data: xr.Dataset) -> Candidate | None:
    if not (values := json.loads(data.attrs["candidate"])):
        return None
    monolayers, slab_percent = values["recipe"]
    return Candidate(Recipe(tuple(monolayers), slab_percent), Dossier.of_plain(values["dossier"]), values["csv"])


def order_in(sources: str) -> Request:
    """Return the request for the sections of some setups, which are given as JSON."""
    return order_of([source_of("the config", sections) for sections in json.loads(sources)])
