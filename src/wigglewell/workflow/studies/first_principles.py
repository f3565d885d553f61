"""The gaps of the superlattices in LDA, beside those of every model."""

from collections.abc import Mapping
from pathlib import Path

import xarray as xr

from wigglewell.physics.bands import BandSource
from wigglewell.physics.constants import Array
from wigglewell.physics.first_principles.abinit import lda_gap
from wigglewell.physics.first_principles.superlattices import CASES, Superlattice, gap_meV
from wigglewell.physics.models import MODELS
from wigglewell.storage.netcdf import opened
from wigglewell.storage.schema import result

KIND = "superlattice"


def _label(units: str, long_name: str) -> dict[str, str]:
    return {"units": units, "long_name": long_name}


def _eigenvalues(path: Path) -> Array:
    with opened(path, foreign=True) as bands:
        return bands.Eigenvalues.values.ravel()


def in_lda(case: Superlattice) -> xr.Dataset:
    gap, version = lda_gap(case, _eigenvalues)
    return result(KIND, case, {"lda_meV": ((), gap, _label("meV", "gap between the valleys in LDA"))}, abinit=version)


def beside_the_models(runs: Mapping[str, xr.Dataset], bands: BandSource) -> xr.Dataset:
    cases, first = [CASES[name] for name in runs], next(iter(runs.values()))
    variables = {
        "superlattice": ("superlattice", list(runs), _label("1", "name of the superlattice")),
        "description": ("superlattice", [case.label for case in cases], _label("1", "what its planes hold")),
        "shear": ("superlattice", [case.shear for case in cases], _label("1", "shear strain")),
        "cutoff_ha": (
            "superlattice",
            [case.cutoff_ha for case in cases],
            _label("hartree", "cutoff of the plane waves"),
        ),
        "lda_meV": ("superlattice", [run.lda_meV.item() for run in runs.values()], first.lda_meV.attrs),
    }
    for model in MODELS:
        label = _label("meV", f"gap in the {model} model") | {"missing": "where an envelope cannot hold the planes"}
        variables[f"{model}_meV"] = "superlattice", [gap_meV(case, model, bands) for case in cases], label
    return result("first principles", dict(zip(runs, cases, strict=True)), variables, abinit=first.abinit)


def first_principles_csv(table: xr.Dataset) -> str:
    return table.to_dataframe().to_csv(float_format="%.4g", lineterminator="\n")
