"""Designs and recipes with rough interfaces. Each one's landscapes are solved in batches."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from wigglewell.design.stored import evaluated_design
from wigglewell.guarantee.real_atoms import Cells
from wigglewell.physics.models import AVERAGED, ROUGH
from wigglewell.predict.evaluating import evaluate_profile
from wigglewell.predict.evaluation import Evaluation
from wigglewell.predict.predictions import Prediction
from wigglewell.predict.rough import solve_landscape, wafer_of
from wigglewell.predict.sampled import Resources
from wigglewell.reading.options import Reading
from wigglewell.reading.sources import read_file
from wigglewell.request.request import Request
from wigglewell.storage.export import as_spreadsheet_text
from wigglewell.storage.landscapes import read_dots, write_dots
from wigglewell.storage.schema import result
from wigglewell.workflow.config.settings import Assessment, RoughStudy

BATCH = "rough landscapes"
COLUMNS = ("level_spread_meV", "mean_atomistic_ueV", "mean_ueV", "mean_sampling_error_ueV", "std_ueV", "dot_shift_nm")


def _evaluation(name: str, path: str, settings: RoughStudy, how: Assessment, given: list | None = None) -> Evaluation:
    shear = settings.recipes[name].shear if name in settings.recipes else None
    device = how.device if shear is None else how.device.changed({"shear": shear})
    roughness = settings.roughness or how.roughness
    model, cells = ROUGH if given else AVERAGED, Cells(seed=settings.seed)
    measured = read_file(path, Reading())
    request = Request(device, measured.growth, how.tolerances, roughness=roughness, model=model, sampling=cells)
    return evaluate_profile(measured, request, resources=Resources(dots=given))


def batch_of_landscapes(name: str, path: str, settings: RoughStudy, how: Assessment, batch: int) -> xr.Dataset:
    flat = _evaluation(name, path, settings, how).chosen
    assert isinstance(flat, Prediction)
    wafer, numbers = wafer_of(flat, settings.seed), np.array_split(range(settings.landscapes), settings.batches)[batch]
    return result(BATCH, settings, write_dots([solve_landscape(wafer, int(i)) for i in numbers], wafer.axes))


def joined(name: str, path: str, settings: RoughStudy, how: Assessment, batches: Sequence[xr.Dataset]) -> xr.Dataset:
    """What `evaluate --model rough` stores, from these batches."""
    found = _evaluation(name, path, settings, how, [dots for batch in batches for dots in read_dots(batch)])
    return evaluated_design(found, {"rough": settings})


def rough_csv(wafers: dict[str, xr.Dataset]) -> str:
    import pandas as pd

    rows = {
        as_spreadsheet_text(name): {key: data[key].item() for key in COLUMNS}
        | {f"quantile_{p:g}_ueV": data.quantiles_ueV.sel(probability=p).item() for p in data.probability.values}
        for name, data in wafers.items()
    }
    return pd.DataFrame(rows).T.to_csv(index_label="name", float_format="%.5g", lineterminator="\n")
