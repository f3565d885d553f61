"""Designs and recipes with rough interfaces. Each one's landscapes are solved in batches."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from wigglewell.answers.designs import evaluated_design
from wigglewell.answers.evaluating import evaluate_profile
from wigglewell.answers.evaluation import Evaluation
from wigglewell.answers.predictions import Prediction
from wigglewell.answers.rough import solve_landscape, wafer_of
from wigglewell.config.settings import Assessment, RoughStudy
from wigglewell.physics.models import AVERAGED, ROUGH
from wigglewell.physics.real_atoms.check import Cells
from wigglewell.reading.options import Reading
from wigglewell.reading.sources import read_file
from wigglewell.storage.export import as_spreadsheet_text
from wigglewell.storage.landscapes import read_dots, write_dots
from wigglewell.storage.schema import result

BATCH = "rough landscapes"
COLUMNS = ("level_spread_meV", "mean_atomistic_ueV", "mean_ueV", "mean_sampling_error_ueV", "std_ueV", "dot_shift_nm")


def _evaluation(name: str, path: str, settings: RoughStudy, how: Assessment, given: list | None = None) -> Evaluation:
    shear = settings.recipes[name].shear if name in settings.recipes else None
    device = how.device if shear is None else how.device.changed({"shear": shear})
    roughness = settings.roughness or how.roughness
    model, cells = ROUGH if given else AVERAGED, Cells(seed=settings.seed)
    measured = read_file(path, Reading())
    return evaluate_profile(measured, device, model, how.tolerances, cells=cells, roughness=roughness, dots=given)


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
